//! Where an outcome departs from an expectation, part by part.

use crate::{
    expectation::{Ending, Expectation, Stdout},
    graph,
    mismatch::{Mismatch, Part},
    outcome::{Outcome, Status},
    pattern::{PartialState, Pattern},
    text::unambiguous,
};

#[derive(Debug, Default)]
pub(crate) struct Comparison {
    pub(crate) mismatches: Vec<Mismatch>,
    /// What was expected, and could not be observed.
    pub(crate) unobserved: Vec<String>,
    /// Whether anything that the expectation states was observed.
    pub(crate) observed_something: bool,
}

/// Compares every part, open or not. The kind of a fatal error counts only if `strict`.
pub(crate) fn compare(expectation: &Expectation, outcome: &Outcome, strict: bool) -> Comparison {
    let mut comparison = Comparison::default();
    if !comparison.check_ending(expectation, outcome) {
        // The state after another ending says nothing more, but the output shows where it came.
        if matches!(outcome.status, Status::Halt | Status::Fatal) {
            comparison.check_stdout(expectation, outcome);
        }
        comparison.unobserved.clear();
        return comparison;
    }
    if strict && outcome.status == Status::Fatal {
        comparison.check_error_kind(expectation, outcome);
    }
    comparison.check_stdout(expectation, outcome);
    let was_rejected = expectation.ending == Ending::Either && outcome.status == Status::Fatal;
    if expectation.concerns_state() && !was_rejected {
        comparison.check_state(expectation, outcome);
    }
    comparison
}

impl Comparison {
    fn record(&mut self, part: Part, expected: &str, actual: &str) {
        self.mismatches.push(Mismatch::new(part, expected, actual));
    }

    fn check_ending(&mut self, expectation: &Expectation, outcome: &Outcome) -> bool {
        let (allowed, wanted): (&[Status], _) = match expectation.ending {
            Ending::Halt => (&[Status::Halt], "a normal halt"),
            Ending::Fatal => (&[Status::Fatal], "a fatal error"),
            Ending::Either => (&[Status::Halt, Status::Fatal], "a normal halt or a fatal error"),
            Ending::Endless => (&[Status::Limit, Status::Timeout], "a run that never ends"),
        };
        let is_allowed = allowed.contains(&outcome.status);
        if !is_allowed {
            self.record(Part::Status, wanted, &outcome.describe_ending());
        }
        // A halt alone proves nothing if more is expected, and neither does a silent time-out.
        let says_more = expectation.stdout.as_ref().is_some_and(|out| !out.text().is_empty());
        self.observed_something = match expectation.ending {
            Ending::Halt => expectation.stdout.is_none() && !expectation.concerns_state(),
            Ending::Endless => !says_more,
            Ending::Fatal | Ending::Either => true,
        };
        is_allowed
    }

    fn check_error_kind(&mut self, expectation: &Expectation, outcome: &Outcome) {
        match (&expectation.error_kind, &outcome.error_kind) {
            (Some(wanted), Some(found)) if wanted != found => {
                self.record(Part::Error, wanted, &unambiguous(found));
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
            (_, Ending::Either, Status::Fatal) if stops_short => true,
            // The error may have come at any point, and the report is not the program's output.
            (_, Ending::Either, Status::Fatal) if outcome.stdout_ends_in_report => true,
            (_, _, Status::Fatal) if outcome.stdout_ends_in_report => {
                found.starts_with(wanted.text())
            }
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
                projected = expectation.project(outcome);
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

    fn check_store(&mut self, expectation: &Expectation, seen: &PartialState) {
        let mut wrong = Vec::new();
        for (path, wanted) in &expectation.store {
            match seen.store.get(path).filter(|found| **found != Pattern::Unseen) {
                None => self.unobserved.push(format!("store.{path}")),
                Some(found) if wanted.admits(found) => self.observed_something = true,
                Some(found) => {
                    wrong.push([wanted, found].map(|p| format!("{} = {p}", unambiguous(path))))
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
                    format!("{} and {} {relation}", unambiguous(first), unambiguous(second))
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
