//! Results as JSON stores them: one shape for a test, and one for a search.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    case::{CaseResult, Grade, Origin},
    cause::Cause,
    finding::Finding,
    run::{Readings, Results, Search, Tested},
    summary::{Summary, is_zero},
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
    /// When the run ended, in RFC 3339.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    date: Option<String>,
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
    /// Whether the run stopped before all the selected cases had run.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    partial: bool,
    /// How many were then left.
    #[serde(default, skip_serializing_if = "is_zero")]
    not_run: usize,
    /// By language, how many cases the embedded suite has, if the run took any from it.
    #[serde(default)]
    suites: Option<BTreeMap<String, usize>>,
    summary: Summary,
    /// Each failed or known case is in exactly one. The one with most cases comes first.
    #[serde(default)]
    causes: Vec<Cause>,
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
    /// When the run ended, in RFC 3339.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    date: Option<String>,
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
    /// How many tokens they had in all.
    #[serde(default)]
    tokens: u64,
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
        Self {
            format: FORMAT,
            somacheck: env!("CARGO_PKG_VERSION").to_owned(),
            date: results.date.clone(),
            implementation: results.implementation.clone(),
            strict: results.strict,
            shard: results.shard.clone(),
            doubt: results.doubt.clone(),
            readings: results.readings.clone(),
            partial: results.not_run > 0,
            not_run: results.not_run,
            suites: Some(results.suites.clone()),
            summary: results.summary(),
            causes: results.causes.clone(),
            cases: results.cases.clone(),
        }
    }
}

impl StoredSearch {
    pub(crate) fn new(results: &Results, search: Search) -> Self {
        let Results { implementation, strict, shard, mut cases, doubt, readings, .. } =
            results.clone();
        cases.retain(|case| case.found().is_none());
        let (fixed, lost): (Vec<_>, _) = cases.into_iter().partition(|case| case.mended);
        Self {
            format: FORMAT,
            somacheck: env!("CARGO_PKG_VERSION").to_owned(),
            date: results.date.clone(),
            implementation: Some(implementation),
            strict,
            shard,
            doubt,
            readings,
            explained: search.explained,
            seed: search.seed,
            programs: search.programs,
            tokens: search.tokens,
            halted: search.halted,
            inconclusive: search.inconclusive,
            findings: results.findings(),
            fixed: fixed.into_iter().map(|case| case.program).collect(),
            lost,
        }
    }
}

impl From<StoredTest> for Results {
    fn from(mut stored: StoredTest) -> Self {
        let suites = stored.suites.take().unwrap_or_else(|| stored.upgrade());
        Self {
            implementation: stored.implementation,
            date: stored.date,
            strict: stored.strict,
            shard: stored.shard,
            cases: stored.cases,
            causes: stored.causes,
            suites,
            not_run: stored.not_run,
            doubt: stored.doubt,
            readings: stored.readings,
            ..Self::default()
        }
    }
}

impl StoredTest {
    /// Works out what the first release did not record, and returns the sizes of its suites.
    fn upgrade(&mut self) -> BTreeMap<String, usize> {
        for case in &mut self.cases {
            let rest = case.id.strip_prefix(&case.language);
            case.own = !rest.is_some_and(|rest| rest.starts_with(['/', ':']));
            let now_passes = case.reason.as_ref().is_some_and(|it| it.starts_with("it now "));
            case.mended = case.outcome == Grade::Fail && now_passes;
        }
        self.causes = Cause::all(&self.cases, Vec::new());
        let sizes = [("soma-1.0", 1088), ("soma-1.1", 1019), ("sof", 782)];
        sizes.into_iter().map(|(language, size)| (language.to_owned(), size)).collect()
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
                tokens: stored.tokens,
                explained: stored.explained,
            }),
            doubt,
            readings: stored.readings,
            date: stored.date,
            ..Self::default()
        }
    }
}
