//! Results as JSON stores them: one shape for a test, and one for a search.

use serde::{Deserialize, Serialize};

use super::{
    case::{CaseResult, Origin, Summary},
    finding::Finding,
    run::{Readings, Results, Search, Tested},
};

/// The version of the JSON formats.
pub(crate) const FORMAT: u32 = 1;

/// The results of `somacheck test`.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema), schemars(rename = "Results"))]
pub(crate) struct StoredTest {
    /// The version of this format, which is 1.
    format: u32,
    /// The version of somacheck that wrote it.
    somacheck: String,
    implementation: Tested,
    /// Whether a different reading counted as a failure.
    #[serde(default)]
    strict: bool,
    /// The part of the run that this is, as `K/N`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard: Option<String>,
    /// Why the run shows too little to pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    doubt: Option<String>,
    /// By language, the answer to each ruling that was observed.
    #[serde(default)]
    readings: Readings,
    summary: Summary,
    cases: Vec<CaseResult>,
}

/// The results of `somacheck fuzz` or `somacheck diff`.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema), schemars(rename = "FuzzResults"))]
pub(crate) struct StoredSearch {
    /// The version of this format, which is 1.
    format: u32,
    /// The version of somacheck that wrote it.
    somacheck: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    implementation: Option<Tested>,
    /// Whether a spec gap counted as a failure.
    #[serde(default)]
    strict: bool,
    /// The part of the run that this is, as `K/N`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard: Option<String>,
    /// Why the run shows too little to pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    doubt: Option<String>,
    /// By language, the answer to each ruling that was observed.
    #[serde(default)]
    readings: Readings,
    seed: u64,
    /// How many programs were tried, not counting those made while shrinking.
    programs: u64,
    /// How many of them halted normally on the reference.
    halted: u64,
    /// How many could not be compared.
    inconclusive: u64,
    /// How many differed as the implementation's readings say that they will.
    #[serde(default)]
    explained: u64,
    findings: Vec<Finding>,
    /// The baseline's programs that no longer show a difference.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fixed: Vec<String>,
    /// What else the baseline records and this run lacks, such as a feature.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    lost: Vec<CaseResult>,
}

impl StoredTest {
    pub(crate) fn new(results: &Results) -> Self {
        let Results { implementation, strict, shard, cases, doubt, readings, .. } = results.clone();
        let (somacheck, summary) = (env!("CARGO_PKG_VERSION").to_owned(), results.summary());
        Self {
            format: FORMAT,
            somacheck,
            implementation,
            strict,
            shard,
            doubt,
            readings,
            summary,
            cases,
        }
    }
}

impl StoredSearch {
    pub(crate) fn new(results: &Results, search: Search) -> Self {
        let Results { implementation, strict, shard, mut cases, doubt, readings, .. } =
            results.clone();
        cases.retain(|case| case.found().is_none());
        let (fixed, lost): (Vec<_>, _) = cases.into_iter().partition(CaseResult::is_mended);
        Self {
            format: FORMAT,
            somacheck: env!("CARGO_PKG_VERSION").to_owned(),
            implementation: Some(implementation),
            strict,
            shard,
            doubt,
            readings,
            explained: search.explained,
            seed: search.seed,
            programs: search.programs,
            halted: search.halted,
            inconclusive: search.inconclusive,
            findings: results.findings(),
            fixed: fixed.into_iter().map(|case| case.program).collect(),
            lost,
        }
    }
}

impl From<StoredTest> for Results {
    fn from(
        StoredTest { implementation, strict, shard, doubt, readings, cases, .. }: StoredTest,
    ) -> Self {
        Self { implementation, strict, shard, cases, doubt, readings, ..Self::default() }
    }
}

impl From<StoredSearch> for Results {
    fn from(stored: StoredSearch) -> Self {
        let StoredSearch { strict, shard, doubt, seed, programs, halted, inconclusive, .. } =
            stored;
        let found = stored.findings.into_iter().map(|finding| finding.into_case(strict));
        let fixed = stored.fixed.iter().map(|program| CaseResult::mended("", program));
        let lost = stored.lost.into_iter().map(|it| CaseResult { origin: Origin::Baseline, ..it });
        Self {
            implementation: stored.implementation.unwrap_or_default(),
            strict,
            shard,
            cases: found.chain(fixed).chain(lost).collect(),
            search: Some(Search {
                seed,
                programs,
                halted,
                inconclusive,
                explained: stored.explained,
            }),
            doubt,
            readings: stored.readings,
            warnings: Vec::new(),
        }
    }
}
