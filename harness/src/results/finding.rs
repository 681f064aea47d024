//! A result of fuzzing, as the library returns it and as JSON stores it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use somacheck_judge::{ClauseId, Mismatch, RulingId};

use super::{
    case::{CaseResult, FindingKind, Found, Grade, Origin, Reduction},
    graphs::CellGraphs,
};
use crate::text::strings;

/// One way in which an implementation differs from the oracle. `Display` shows it in full.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Finding {
    /// What sort of difference it is.
    pub kind: FindingKind,
    /// The program's language.
    #[serde(default)]
    pub language: String,
    /// The smallest program found that shows it.
    pub program: String,
    /// The program's input.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub stdin: String,
    /// The program's modules, by their path from its folder.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, String>,
    /// How many tokens the program has.
    #[serde(default)]
    pub tokens: usize,
    /// How many of the programs tried are put down to it.
    pub count: u64,
    /// The number of the first of them, counted from 1. It is 0 if only the baseline had it.
    #[serde(default)]
    pub first: u64,
    /// The clauses that the program rests on, the likeliest to be broken first.
    #[serde(default)]
    pub clauses: Vec<String>,
    /// The rulings on which a spec gap depends.
    #[serde(default)]
    pub rulings: Vec<String>,
    /// The readings that explain a spec gap, each as `ruling: answer`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<String>,
    /// Whether it is a spec gap that the implementation's readings do not explain.
    #[serde(default)]
    pub unexplained: bool,
    /// Whether it leaves the run passing.
    #[serde(default)]
    allowed: Option<bool>,
    /// Whether the implementation gave another result when the program was run again.
    #[serde(default)]
    pub unrepeatable: bool,
    /// Whether the baseline lists it.
    #[serde(default)]
    pub known: bool,
    /// The case file that holds it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// What was expected, and what was found.
    #[serde(default)]
    pub mismatches: Vec<Mismatch>,
    /// Why it fails, apart from its mismatches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// How far its program was reduced, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reduction: Option<Reduction>,
    /// The two Stores, where they are small and differ in shape.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    graphs: Option<Box<CellGraphs>>,
    /// The command that runs its case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rerun: Option<String>,
}

impl Finding {
    /// `None` unless `case` comes from a search.
    pub(super) fn of(case: &CaseResult) -> Option<Self> {
        let Found { tokens, count, first, file } = case.found()?.clone();
        Some(Self {
            kind: case.kind?,
            language: case.language.clone(),
            program: case.program.clone(),
            stdin: case.stdin.clone(),
            files: case.files.clone(),
            tokens,
            count,
            first,
            clauses: strings(&case.clauses),
            rulings: strings(&case.rulings),
            answers: case.answers.clone(),
            unexplained: case.unexplained,
            allowed: Some(case.outcome != Grade::Fail),
            unrepeatable: case.unrepeatable,
            known: case.outcome == Grade::Known,
            file,
            mismatches: case.mismatches.clone(),
            reason: case.reason.clone(),
            reduction: case.reduction,
            graphs: case.graphs.clone(),
            rerun: case.rerun.clone(),
        })
    }

    pub(crate) fn into_case(self, strict: bool) -> CaseResult {
        let Self { tokens, count, first, file, kind, reason, .. } = self;
        let is_allowed = self.allowed.unwrap_or(kind == FindingKind::SpecGap && !strict);
        let grade = if is_allowed { Grade::Differs } else { Grade::Fail };
        CaseResult {
            language: self.language,
            outcome: if self.known { Grade::Known } else { grade },
            kind: Some(kind),
            clauses: self.clauses.into_iter().map(ClauseId::new).collect(),
            rulings: self.rulings.into_iter().map(RulingId::new).collect(),
            answers: self.answers,
            unexplained: self.unexplained,
            program: self.program,
            stdin: self.stdin,
            files: self.files,
            reason,
            mismatches: self.mismatches,
            unrepeatable: self.unrepeatable,
            reduction: self.reduction,
            graphs: self.graphs,
            rerun: self.rerun,
            origin: Origin::Search(Found { tokens, count, first, file }),
            ..CaseResult::default()
        }
    }
}
