//! The results of a test run, as reporters render them and as JSON stores them.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{implementation::Subject, verdict::Mismatch};

/// The version of the JSON formats.
pub(crate) const FORMAT: u32 = 1;

/// The results of `somacheck test`.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Results {
    /// The version of this format, which is 1.
    pub(crate) format: u32,
    /// The version of somacheck that wrote it.
    pub(crate) somacheck: String,
    pub(crate) implementation: Tested,
    /// Whether a different reading counted as a failure.
    #[serde(default)]
    pub(crate) strict: bool,
    /// The part of the run that this is, as `K/N`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<String>,
    pub(crate) summary: Summary,
    pub(crate) cases: Vec<CaseResult>,
}

/// The implementation that was tested.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Tested {
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) version: Option<String>,
    /// Each language in which it was tested, with the optional features that it has.
    #[serde(default)]
    pub(crate) languages: BTreeMap<String, Vec<String>>,
}

/// How many cases had each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Summary {
    pub(crate) pass: usize,
    pub(crate) fail: usize,
    pub(crate) differs: usize,
    pub(crate) known: usize,
    pub(crate) skip: usize,
}

/// What became of one case.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub(crate) struct CaseResult {
    pub(crate) id: String,
    pub(crate) language: String,
    pub(crate) outcome: Grade,
    /// What it tests. A failure is filed under the first.
    #[serde(default)]
    pub(crate) clauses: Vec<String>,
    /// The rulings whose answers it expects.
    #[serde(default)]
    pub(crate) rulings: Vec<String>,
    #[serde(default)]
    pub(crate) program: String,
    /// The program's input.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) stdin: String,
    /// Why the text demands this. Given where there are mismatches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<String>,
    /// Why it was skipped, or why it fails with no mismatch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) mismatches: Vec<Mismatch>,
    /// What it expects and could not be observed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unobserved: Vec<String>,
    /// The command that runs this case alone. Given where it neither passed nor was skipped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rerun: Option<String>,
}

/// A case's outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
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

impl Tested {
    pub(crate) fn of(subject: &Subject) -> Self {
        let abilities = subject.abilities.iter();
        Self {
            name: subject.name.clone(),
            version: subject.version.clone(),
            languages: abilities.map(|a| (a.language.name().into(), a.features.clone())).collect(),
        }
    }
}

impl Grade {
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

impl Summary {
    pub(crate) fn of<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut summary = Self::default();
        cases.into_iter().for_each(|case| summary.count(case.outcome));
        summary
    }

    pub(crate) fn count(&mut self, grade: Grade) {
        *match grade {
            Grade::Pass => &mut self.pass,
            Grade::Fail => &mut self.fail,
            Grade::Differs => &mut self.differs,
            Grade::Known => &mut self.known,
            Grade::Skip => &mut self.skip,
        } += 1;
    }
}

impl Results {
    pub(crate) fn new(implementation: Tested, cases: Vec<CaseResult>) -> Self {
        Self {
            format: FORMAT,
            somacheck: env!("CARGO_PKG_VERSION").to_owned(),
            implementation,
            strict: false,
            shard: None,
            summary: Summary::of(&cases),
            cases,
        }
    }
}
