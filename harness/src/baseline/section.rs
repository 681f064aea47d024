//! What a baseline knows of one language.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::results::FindingKind;

/// By the name of the language.
pub(super) type Sections = BTreeMap<String, Section>;

/// Each list is in the file's order.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Section {
    /// The optional features that the implementation had.
    pub(super) features: Vec<String>,
    /// The parts of an outcome that it showed.
    pub(super) observed: Vec<String>,
    /// The ids of the cases that fail.
    pub(super) failures: Vec<String>,
    /// Those of `failures` that are crashes.
    pub(super) crashes: Vec<String>,
    /// Those of `failures` that are time-outs.
    pub(super) timeouts: Vec<String>,
    /// The ids of the cases that fail only under `--strict`.
    pub(super) strict_failures: Vec<String>,
    /// The ids of the cases in which nothing can be observed. A section without this list does
    /// not say how its failures fail either, so any kind of failure is known.
    pub(super) skipped: Option<Vec<String>>,
    /// Each ruling that was observed, as `ruling: answer`.
    pub(super) readings: Vec<String>,
    /// The ids of the cases whose difference the readings do not explain.
    pub(super) unexplained: Vec<String>,
    pub(super) findings: Vec<Fault>,
    /// The ids of the cases that may pass or fail. The user keeps this list.
    pub(super) flaky: Vec<String>,
    /// The ids of the cases that the user holds to be wrong, each with the reason.
    pub(super) disputed: BTreeMap<String, String>,
}

/// A program on which fuzzing has shown a difference.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fault {
    pub(super) program: String,
    #[serde(default)]
    pub(super) stdin: String,
    /// Its modules, by their path.
    #[serde(default)]
    pub(super) files: BTreeMap<String, String>,
    /// With none, any kind is known.
    pub(super) kind: Option<FindingKind>,
}
