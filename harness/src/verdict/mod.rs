//! The one comparison: an expectation and an outcome give a verdict.

mod graph;
mod names;
mod seen;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use names::CellNames;
pub(crate) use seen::Seen;

use crate::{
    case::{Expectation, Expected, Pattern, Stdout},
    outcome::{Outcome, Status},
    text::{clip, common_prefix, visible},
};

/// How many bytes of one side a mismatch keeps.
const KEPT: usize = 2000;

/// How an outcome measures up.
#[derive(Debug, Default)]
pub(crate) struct Verdict {
    pub(crate) mismatches: Vec<Mismatch>,
    /// What was expected, and could not be observed.
    pub(crate) unobserved: Vec<String>,
    /// Whether anything that was expected in so many words was observed.
    pub(crate) observed_something: bool,
}

/// One way in which an outcome is not as expected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Mismatch {
    /// The part of the outcome that is wrong.
    pub(crate) part: Part,
    /// What was expected. Output is given as it is; anything else in the notation of case files.
    pub(crate) expected: String,
    /// What was found.
    pub(crate) actual: String,
}

/// A part of an outcome.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Status,
    /// The kind of a fatal error.
    Error,
    Stdout,
    Al,
    Store,
    /// The shape of the Cells that the AL and the Store reach.
    Graph,
}

impl Part {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Status => "status",
            Self::Error => "error kind",
            Self::Stdout => "stdout",
            Self::Al => "AL",
            Self::Store => "Store",
            Self::Graph => "Cell graph",
        }
    }
}

/// Judges `outcome`. The kind of a fatal error counts only if `strict`.
pub(crate) fn compare(expectation: &Expectation, outcome: &Outcome, strict: bool) -> Verdict {
    let mut verdict = Verdict::default();
    if !verdict.check_ending(expectation, outcome) {
        // The state after another ending says nothing more, but the output shows where it came.
        if matches!(outcome.status, Status::Halt | Status::Fatal) {
            verdict.check_stdout(expectation, outcome);
        }
        verdict.unobserved.clear();
        return verdict;
    }
    if strict && outcome.status == Status::Fatal {
        verdict.check_error_kind(expectation, outcome);
    }
    verdict.check_stdout(expectation, outcome);
    let was_rejected = expectation.ending == Expected::Either && outcome.status == Status::Fatal;
    if expectation.concerns_state() && !was_rejected {
        verdict.check_state(expectation, outcome);
    }
    verdict
}

impl Verdict {
    fn record(&mut self, part: Part, expected: &str, actual: &str) {
        // Long texts are cut where they still agree, so that the difference survives.
        let common = common_prefix(expected, actual);
        let skip = expected.floor_char_boundary(common.saturating_sub(KEPT / 2));
        let cut = |text: &str| {
            format!("{}{}", if skip > 0 { "…" } else { "" }, clip(&text[skip..], KEPT))
        };
        self.mismatches.push(Mismatch { part, expected: cut(expected), actual: cut(actual) });
    }

    fn check_ending(&mut self, expectation: &Expectation, outcome: &Outcome) -> bool {
        let (allowed, wanted): (&[Status], _) = match expectation.ending {
            Expected::Halt => (&[Status::Halt], "a normal halt"),
            Expected::Fatal => (&[Status::Fatal], "a fatal error"),
            Expected::Either => (&[Status::Halt, Status::Fatal], "a normal halt or a fatal error"),
            Expected::Endless => (&[Status::Limit, Status::Timeout], "a run that never ends"),
        };
        let is_allowed = allowed.contains(&outcome.status);
        if !is_allowed {
            self.record(Part::Status, wanted, &describe_ending(outcome));
        }
        // A halt goes without saying, and a silent time-out looks like any hang.
        let says_more = expectation.stdout.as_ref().is_some_and(|out| !out.text().is_empty());
        self.observed_something = match expectation.ending {
            Expected::Halt => expectation.stdout.is_none() && !expectation.concerns_state(),
            Expected::Endless => !says_more,
            Expected::Fatal | Expected::Either => true,
        };
        is_allowed
    }

    fn check_error_kind(&mut self, expectation: &Expectation, outcome: &Outcome) {
        match (&expectation.error_kind, &outcome.error_kind) {
            (Some(wanted), Some(found)) if wanted != found => {
                self.record(Part::Error, wanted, &visible(found));
            }
            (Some(_), None) => self.unobserved.push("error".to_owned()),
            _ => {}
        }
    }

    fn check_stdout(&mut self, expectation: &Expectation, outcome: &Outcome) {
        let Some(wanted) = &expectation.stdout else { return };
        let Some(found) = &outcome.stdout else { return self.unobserved.push("stdout".into()) };
        let stops_short = wanted.text().starts_with(found.as_str()) && wanted.text() != found;
        let matches = match (wanted, expectation.ending, outcome.status) {
            (_, Expected::Either, Status::Fatal) if stops_short => true,
            // The rest may have been in a buffer when the run was cut short.
            (_, _, Status::Limit | Status::Timeout) if stops_short => {
                return self.unobserved.push("stdout".into());
            }
            (Stdout::Exactly(text), ..) => text == found,
            (Stdout::StartsWith(text), ..) => found.starts_with(text),
        };
        self.observed_something = true;
        if !matches {
            let end = match wanted {
                Stdout::Exactly(_) => found.len(),
                Stdout::StartsWith(text) => found.ceil_char_boundary(text.len()),
            };
            self.record(Part::Stdout, wanted.text(), &found[..end]);
        }
    }

    fn check_state(&mut self, expectation: &Expectation, outcome: &Outcome) {
        let projected;
        let seen = match &outcome.probed {
            Some(seen) => seen,
            None => {
                projected = Seen::project(outcome, expectation);
                &projected
            }
        };
        if let Some(wanted) = &expectation.al {
            self.check_al(wanted, seen.al.as_deref());
        }
        self.check_store(expectation, seen);
        if let Some(wanted) = &expectation.graph {
            self.check_graph(wanted, outcome, &expectation.roots());
        }
    }

    fn check_al(&mut self, wanted: &[Pattern], found: Option<&[Pattern]>) {
        let Some(found) = found else { return self.unobserved.push("al".to_owned()) };
        self.observed_something = true;
        if Pattern::all_admit(wanted, found) {
            let unseen = found.iter().enumerate().filter(|(_, seen)| **seen == Pattern::Unseen);
            self.unobserved.extend(unseen.map(|(index, _)| format!("al[{index}]")));
        } else {
            self.record(Part::Al, &Pattern::show_list(wanted), &Pattern::show_list(found));
        }
    }

    fn check_store(&mut self, expectation: &Expectation, seen: &Seen) {
        let mut wrong = Vec::new();
        for (path, wanted) in &expectation.store {
            match seen.store.get(path).filter(|found| **found != Pattern::Unseen) {
                None => self.unobserved.push(format!("store.{path}")),
                Some(found) if wanted.admits(found) => self.observed_something = true,
                Some(found) => {
                    wrong.push([wanted, found].map(|p| format!("{} = {p}", visible(path))))
                }
            }
        }
        for (index, (first, second, same)) in expectation.cell_pairs().into_iter().enumerate() {
            match seen.pairs.get(&index) {
                None => self.unobserved.push(format!("identity of {first} and {second}")),
                Some(found) if *found == Some(same) => self.observed_something = true,
                Some(found) => wrong.push([Some(same), *found].map(|relation| {
                    let relation = match relation {
                        Some(true) => "are one Cell",
                        Some(false) => "are two Cells",
                        None => "do not both exist",
                    };
                    format!("{} and {} {relation}", visible(first), visible(second))
                })),
            }
        }
        if !wrong.is_empty() {
            let (wanted, found): (Vec<_>, Vec<_>) = wrong.into_iter().map(|[a, b]| (a, b)).unzip();
            self.record(Part::Store, &wanted.join("\n"), &found.join("\n"));
        }
    }

    fn check_graph(&mut self, wanted: &Outcome, found: &Outcome, roots: &[String]) {
        if (wanted.al.is_none() || found.al.is_none())
            && (wanted.store.is_none() || found.store.is_none())
        {
            return self.unobserved.push("graph".to_owned());
        }
        self.observed_something = true;
        // A wrong AL or path would only be reported twice.
        if self.mismatches.iter().all(|mismatch| mismatch.part < Part::Al)
            && let Some([expected, actual]) = graph::first_difference(wanted, found, roots)
        {
            self.record(Part::Graph, &expected, &actual);
        }
    }
}

/// How a run ended, in words, with the implementation's own message.
pub(crate) fn describe_ending(outcome: &Outcome) -> String {
    let ending = match outcome.status {
        Status::Halt => return "a normal halt".to_owned(),
        Status::Fatal => "a fatal error",
        Status::Limit => "a limit",
        Status::Crash => "a crash",
        Status::Timeout => "a time-out",
        Status::Declined => "no run",
    };
    match outcome.message.as_deref().map(str::trim).filter(|message| !message.is_empty()) {
        Some(message) => format!("{ending}: {}", visible(&clip(message, 400))),
        None => ending.to_owned(),
    }
}
