//! The results of a fuzzing run, as reporters render them and as JSON stores them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Bench;
use crate::{
    results::{FORMAT, Tested},
    verdict::Mismatch,
};

/// The results of `somacheck fuzz` or `somacheck diff`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub(crate) struct FuzzResults {
    /// The version of this format, which is 1.
    pub(crate) format: u32,
    /// The version of somacheck that wrote it.
    pub(crate) somacheck: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) implementation: Option<Tested>,
    /// Whether a spec gap counted as a failure.
    #[serde(default)]
    pub(crate) strict: bool,
    /// The part of the run that this is, as `K/N`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<String>,
    pub(crate) seed: u64,
    /// How many programs were tried, not counting those made while shrinking.
    pub(crate) programs: u64,
    /// How many of them halted normally on the reference.
    pub(crate) halted: u64,
    /// How many could not be compared, as when either side reached a limit.
    pub(crate) inconclusive: u64,
    pub(crate) findings: Vec<Finding>,
    /// The baseline's programs that no longer show a difference.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) fixed: Vec<String>,
}

/// One way in which an implementation differs from the reference.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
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
    /// Whether the implementation gave another result when the program was run again.
    #[serde(default)]
    pub unrepeatable: bool,
    /// Whether the baseline lists it.
    #[serde(default)]
    pub known: bool,
    /// The case file that holds it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(default)]
    pub(crate) mismatches: Vec<Mismatch>,
    /// The command that runs its case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rerun: Option<String>,
}

/// What sort of difference a finding is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum FindingKind {
    /// A wrong result, in a part that no ruling affects.
    Bug,
    /// The implementation itself broke.
    Crash,
    /// The implementation twice gave no answer to a short program.
    Timeout,
    /// Another answer to a point that the text leaves open.
    SpecGap,
}

impl FindingKind {
    /// A bug shows in programs that touch a ruling as well, and can keep a loop from ending.
    pub(super) fn may_hide_a_bug(self) -> bool {
        matches!(self, Self::SpecGap | Self::Timeout)
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Bug => "bug",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::SpecGap => "spec-gap",
        }
    }
}

impl Finding {
    /// Whether it fails the run.
    pub(crate) fn fails(&self, strict: bool) -> bool {
        !self.known && (strict || self.kind != FindingKind::SpecGap)
    }
}

impl FuzzResults {
    /// The results before any program has run on `bench`.
    pub(super) fn empty(bench: &Bench<'_>) -> Self {
        Self {
            format: FORMAT,
            somacheck: env!("CARGO_PKG_VERSION").to_owned(),
            implementation: Some(Tested::of(bench.subject)),
            strict: bench.strict,
            ..Self::default()
        }
    }

    pub(crate) fn fails(&self) -> bool {
        !self.fixed.is_empty() || self.findings.iter().any(|finding| finding.fails(self.strict))
    }
}
