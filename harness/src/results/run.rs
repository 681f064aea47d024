//! The results of a whole run.

use std::{
    collections::BTreeMap,
    env,
    process::ExitCode,
    time::{Duration, SystemTime},
};

use serde::{Deserialize, Serialize};
use somacheck_judge::{FeatureId, RulingId};

use super::{
    case::{CaseResult, Grade},
    cause::Cause,
    finding::Finding,
    summary::Summary,
};
use crate::{catalog::Catalog, check::Checker, readings::Profiles};

/// The results of a [`Test`](crate::Test) or a [`Fuzz`](crate::Fuzz) run. `Display` gives the report
/// that the command prints.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Results {
    pub(crate) implementation: Tested,
    /// When the run ended, in RFC 3339.
    pub(crate) date: Option<String>,
    /// How long it took.
    pub(crate) took: Duration,
    pub(crate) strict: bool,
    /// The part of the run that this is, as `K/N`.
    pub(crate) shard: Option<String>,
    /// Each case. For a search, each finding.
    pub(crate) cases: Vec<CaseResult>,
    /// Why the cases fail. A search has none, as its findings are causes.
    pub(crate) causes: Vec<Cause>,
    /// By language, how many cases the embedded suite has, if the run took any from it.
    pub(crate) suites: BTreeMap<String, usize>,
    /// How many of the selected cases were left when the run stopped.
    pub(crate) not_run: usize,
    pub(crate) search: Option<Search>,
    pub(crate) readings: Readings,
    /// Why the run shows too little to pass.
    pub(crate) doubt: Option<String>,
    /// What is amiss, and does not change the verdict.
    pub(crate) warnings: Vec<String>,
}

/// By language, the answer to each ruling that was observed.
pub(crate) type Readings = BTreeMap<String, BTreeMap<RulingId, String>>;

/// The implementation that was tested.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct Tested {
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) version: Option<String>,
    /// Each language in which it was tested, with the optional features that it has.
    #[serde(default)]
    pub(crate) languages: BTreeMap<String, Vec<FeatureId>>,
}

/// How far a search went.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Search {
    pub(crate) seed: u64,
    pub(crate) programs: u64,
    pub(crate) tokens: u64,
    pub(crate) halted: u64,
    pub(crate) inconclusive: u64,
    pub(crate) explained: u64,
}

impl Results {
    pub(crate) fn new(checker: Checker<'_>, cases: Vec<CaseResult>) -> Self {
        let Checker { engine, strict, profiles } = checker;
        let languages = engine.capabilities.iter();
        let implementation = Tested {
            name: engine.name.clone(),
            version: engine.version.clone(),
            languages: languages
                .map(|(it, features)| (it.to_string(), Catalog::of(*it).abridge(features)))
                .collect(),
        };
        let readings = profiles.into_iter().flat_map(Profiles::known).map(|(language, profile)| {
            let found =
                profile.observed().into_iter().map(|(ruling, it)| (ruling.clone(), it.to_string()));
            (language.to_string(), found.collect())
        });
        let (readings, date) = (readings.collect(), Some(now()));
        Self { implementation, date, strict, cases, readings, ..Self::default() }
    }

    /// Whether nothing failed, and enough was judged to say so.
    pub fn passed(&self) -> bool {
        !self.has_failure() && self.doubt.is_none()
    }

    /// The command's exit status: 0 if the run passed, 1 for a failure, and 2 if too little was
    /// judged.
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if self.has_failure() { 1 } else { 2 * u8::from(self.doubt.is_some()) })
    }

    /// The ids of the cases that fail, apart from those that the baseline lists.
    pub fn failures(&self) -> impl Iterator<Item = &str> {
        self.with(Grade::Fail).filter(|case| !case.id.is_empty()).map(|case| case.id.as_str())
    }

    /// What fuzzing found, the gravest kind first. Known findings are among them.
    pub fn findings(&self) -> Vec<Finding> {
        self.cases.iter().filter_map(Finding::of).collect()
    }

    pub(crate) fn has_failure(&self) -> bool {
        self.with(Grade::Fail).next().is_some()
    }

    pub(crate) fn with(&self, grade: Grade) -> impl Iterator<Item = &CaseResult> {
        self.cases.iter().filter(move |case| case.outcome == grade)
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary::of(&self.cases)
    }
}

/// The time, or that of `SOURCE_DATE_EPOCH`, with which a run can be repeated byte for byte.
fn now() -> String {
    /// The first second that RFC 3339 cannot write.
    const YEAR_10000: u64 = 253_402_300_800;
    let fixed = env::var("SOURCE_DATE_EPOCH").ok().and_then(|it| it.parse().ok());
    let since_epoch = fixed.filter(|&seconds| seconds < YEAR_10000).map(Duration::from_secs);
    let since_epoch = since_epoch.or_else(|| SystemTime::UNIX_EPOCH.elapsed().ok());
    let time = SystemTime::UNIX_EPOCH + since_epoch.unwrap_or_default();
    humantime::format_rfc3339_seconds(time).to_string()
}
