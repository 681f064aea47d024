//! What became of one program, be it a case or a finding.

use std::{collections::BTreeMap, path::PathBuf, time::Duration};

use serde::{Deserialize, Serialize};
use somacheck_judge::{
    ClauseId, Conclusion, Explanation, Mismatch, Part, Program, RulingId, Verdict,
};

use super::graphs::CellGraphs;
use crate::text::fingerprint;

/// What became of one case.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct CaseResult {
    pub(crate) id: String,
    pub(crate) language: String,
    pub(crate) outcome: Grade,
    /// How it went wrong. Given where there are mismatches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) kind: Option<FindingKind>,
    /// What it tests. A failure is filed under the first.
    #[serde(default)]
    pub(crate) clauses: Vec<ClauseId>,
    /// The rulings whose answers it expects. A different reading is filed under the first.
    #[serde(default)]
    pub(crate) rulings: Vec<RulingId>,
    /// The readings that explain its difference, each as `ruling: answer`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) answers: Vec<String>,
    /// Whether it differs in a way that the implementation's readings do not explain. Its mismatches
    /// are then against what those give.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) unexplained: bool,
    #[serde(default)]
    pub(crate) program: String,
    /// The program's input.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) stdin: String,
    /// The program's modules, by their path from its folder.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) files: BTreeMap<String, String>,
    /// Why the text demands this. Given where there are mismatches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<String>,
    /// Why it was skipped, or why it fails apart from its mismatches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) mismatches: Vec<Mismatch>,
    /// What it expects and could not be observed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unobserved: Vec<String>,
    /// Whether the implementation gave another result when the program was run again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) unrepeatable: bool,
    /// Whether the baseline lists it, and it no longer goes wrong. That fails the run.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) mended: bool,
    /// What the baseline says of it: that it is flaky, or why it is disputed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) remark: Option<String>,
    /// Whether it comes from the user's own case files.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) own: bool,
    /// How far its program was reduced, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reduction: Option<Reduction>,
    /// The two Stores, where they are small and differ in shape.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) graphs: Option<Box<CellGraphs>>,
    /// The command that runs this case alone. Given where it neither passed nor was skipped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rerun: Option<String>,
    /// How long it took to run and judge.
    #[serde(skip)]
    pub(crate) took: Duration,
    #[serde(skip)]
    pub(crate) skip: Option<Skip>,
    #[serde(skip)]
    pub(crate) origin: Origin,
}

/// A case's outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Grade {
    /// All that was observed is as expected.
    Pass,
    /// It violates the text, or reads it differently under `--strict`.
    Fail,
    /// It answers an open point in another way than the reference.
    Differs,
    /// It fails, and the baseline says so.
    Known,
    /// It was not run, or nothing that it expects could be observed.
    #[default]
    Skip,
}

/// What sort of difference a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum FindingKind {
    /// A wrong result, in a part that no ruling affects.
    Bug,
    /// The implementation itself broke.
    Crash,
    /// The implementation ran out of time or steps, or flooded its output, where it should end.
    Timeout,
    /// Another answer to a point that the text leaves open.
    SpecGap,
}

/// How far a program was reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Reduction {
    /// No step makes it smaller.
    Complete,
    /// The time or the work for it ran out.
    CutShort,
}

/// Why a case was skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    /// The implementation lacks a feature.
    Feature,
    /// It cannot be given the case, or shows nothing that the case expects.
    Unobservable,
    /// It did not end in time, and may only be slow.
    Slow,
    /// The harness could not run it.
    Harness,
}

/// Where a result comes from.
#[derive(Clone, Debug, Default)]
pub(crate) enum Origin {
    /// An embedded suite.
    #[default]
    Suite,
    /// The case files under this path.
    Path(PathBuf),
    /// A comparison with an oracle.
    Search(Found),
    /// A probe for a reading.
    Probe,
    /// An entry of the baseline that no longer holds.
    Baseline,
}

/// What a search knows of a finding. [`Finding`](crate::Finding) describes the fields.
#[derive(Clone, Debug, Default)]
pub(crate) struct Found {
    pub(crate) tokens: usize,
    pub(crate) count: u64,
    pub(crate) first: u64,
    pub(crate) file: Option<String>,
}

impl CaseResult {
    /// The result of `verdict` on `program`.
    pub(crate) fn new(program: &Program, verdict: Verdict, strict: bool) -> Self {
        let kind = FindingKind::of(&verdict);
        let outcome = Grade::of(&verdict, strict);
        let (mut answers, mut unexplained, mut reason) = (Vec::new(), false, None);
        match (verdict.conclusion, verdict.explanation) {
            (Conclusion::Inconclusive(why), _) | (_, Some(Explanation::Ruled(why))) => {
                reason = Some(why)
            }
            (_, Some(Explanation::Answers { answers: named, .. })) => {
                answers.extend(named.iter().map(|(ruling, answer)| format!("{ruling}: {answer}")));
            }
            (_, explanation) => unexplained = explanation.is_some(),
        }
        Self {
            language: program.language.name().to_owned(),
            outcome,
            kind,
            rulings: verdict.rulings,
            answers,
            unexplained,
            program: program.source.clone(),
            stdin: program.stdin.clone(),
            files: program.files.clone(),
            skip: (outcome == Grade::Skip).then_some(Skip::Unobservable),
            reason,
            mismatches: verdict.mismatches,
            unobserved: verdict.unobserved,
            ..Self::default()
        }
    }

    /// The failure that stands for an entry of the baseline.
    pub(crate) fn of_baseline(id: String, language: &str, reason: String) -> Self {
        let (language, reason) = (language.to_owned(), Some(reason));
        Self {
            id,
            language,
            outcome: Grade::Fail,
            reason,
            origin: Origin::Baseline,
            ..Self::default()
        }
    }

    /// The failure that stands for a listed finding that no longer shows.
    pub(crate) fn mended(language: &str, program: &str) -> Self {
        let reason = "it no longer differs, but the baseline lists it: run with --update-baseline";
        Self {
            program: program.to_owned(),
            mended: true,
            ..Self::of_baseline(String::new(), language, reason.into())
        }
    }

    /// Fails a known failure that is not of the `listed` kind.
    pub(crate) fn expect_kind(&mut self, listed: FindingKind) {
        if let Some(kind) = self.kind.filter(|&kind| kind != listed && self.outcome == Grade::Known)
        {
            let (listed, kind) = (listed.noun(), kind.noun());
            self.outcome = Grade::Fail;
            self.reason =
                Some(format!("the baseline lists it as a {listed}, and it is now a {kind}"));
        }
    }

    /// Fails an unexplained result that a baseline with readings lacks.
    pub(crate) fn fail_as_unlisted(&mut self) {
        let reason = "it is unexplained, and the baseline does not list it: mend it, or run with --update-baseline";
        (self.outcome, self.reason) = (Grade::Fail, Some(reason.to_owned()));
    }

    /// Whether it fails, be that known or not.
    pub(crate) fn fails(&self) -> bool {
        matches!(self.outcome, Grade::Fail | Grade::Known)
    }

    /// Whether it is a case of an embedded suite, and no probe or entry of a baseline.
    pub(crate) fn is_embedded(&self) -> bool {
        let file = self.id.strip_prefix(&self.language).and_then(|rest| rest.strip_prefix('/'));
        !self.own && file.is_some_and(|file| !file.starts_with("readings::"))
    }

    /// Its outcome as far as the implementation is concerned: a mended case is no failure.
    pub(crate) fn standing(&self) -> Grade {
        if self.mended { Grade::Pass } else { self.outcome }
    }

    /// What names a cause or a finding. It depends on nothing but the program, or the reason where
    /// that is all there is, so a link to it outlasts a new run.
    pub(crate) fn fingerprint(&self) -> String {
        let reason = self.reason.as_deref().filter(|_| self.mismatches.is_empty());
        let content = (&self.language, &self.program, &self.stdin, &self.files, self.kind, reason);
        fingerprint(&serde_json::to_string(&content).expect("these are only strings"))
    }

    pub(crate) fn found(&self) -> Option<&Found> {
        match &self.origin {
            Origin::Search(found) => Some(found),
            _ => None,
        }
    }

    /// Whether its mismatches come from another answer to a ruling. Results that were stored
    /// without a `kind` tell that only by their rulings.
    pub(crate) fn is_reading(&self) -> bool {
        self.kind.map_or(!self.rulings.is_empty(), |kind| kind == FindingKind::SpecGap)
    }

    /// Whether its mismatches are no failure without `--strict`.
    pub(crate) fn fails_only_if_strict(&self) -> bool {
        self.is_reading() || self.mismatches.iter().all(|mismatch| mismatch.part == Part::Error)
    }
}

impl Grade {
    /// Under `strict` a different reading fails, unless the text itself gives it.
    pub(crate) fn of(verdict: &Verdict, strict: bool) -> Self {
        let in_text =
            matches!(verdict.explanation, Some(Explanation::Answers { in_text: true, .. }));
        match verdict.conclusion {
            Conclusion::Pass => Self::Pass,
            Conclusion::Inconclusive(_) => Self::Skip,
            Conclusion::Differs if in_text || !strict => Self::Differs,
            _ => Self::Fail,
        }
    }

    /// Higher for an outcome that needs more attention.
    pub(crate) fn gravity(self) -> u8 {
        match self {
            Self::Skip => 0,
            Self::Pass => 1,
            Self::Differs => 2,
            Self::Known => 3,
            Self::Fail => 4,
        }
    }
}

impl FindingKind {
    pub(crate) fn of(verdict: &Verdict) -> Option<Self> {
        match verdict.conclusion {
            Conclusion::Wrong => Some(Self::Bug),
            Conclusion::Crash => Some(Self::Crash),
            Conclusion::Hang => Some(Self::Timeout),
            Conclusion::Differs => Some(Self::SpecGap),
            _ => None,
        }
    }

    /// Its name in files.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Bug => "bug",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::SpecGap => "spec-gap",
        }
    }

    /// Its name in a sentence.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Timeout => "time-out",
            Self::SpecGap => "spec gap",
            other => other.label(),
        }
    }
}
