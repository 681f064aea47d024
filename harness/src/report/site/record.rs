//! The files of one run, merged.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use somacheck_judge::FeatureId;

use crate::{
    report::{findings, markdown},
    results::{CaseResult, Cause, Origin, Readings, Results},
    shard::Shard,
    text::{clip, visible},
};

/// How many missing shards are named.
const MAX_NAMED: usize = 8;

/// All that is known of one run of one implementation.
#[derive(Default)]
pub(crate) struct Record {
    /// Its name alone, from which its files are named, so that links outlast a new version.
    pub(super) name: String,
    /// Its name and version, fit to show.
    pub(crate) title: String,
    pub(super) version: Option<String>,
    /// When its last file was written, in RFC 3339.
    pub(super) date: Option<String>,
    /// The implementation's earlier runs, the latest first.
    pub(super) earlier: Vec<Record>,
    /// Why its results may mislead.
    pub(crate) warnings: Vec<String>,
    /// Whether a run of its cases showed too little to pass.
    is_in_doubt: bool,
    /// The features that it has, by language.
    pub(super) features: BTreeMap<String, Vec<FeatureId>>,
    pub(super) readings: Readings,
    /// Each case once.
    pub(super) cases: Vec<CaseResult>,
    pub(super) causes: Vec<Cause>,
    /// By language, how many cases the embedded suite has.
    suites: BTreeMap<String, usize>,
    /// Its fuzzing runs, without their findings.
    pub(super) runs: Vec<Results>,
    /// Each finding of those runs once.
    pub(super) findings: Vec<CaseResult>,
}

impl Record {
    /// `parts` are in the order of their dates, and have one version.
    pub(super) fn of(name: &str, parts: Vec<Results>) -> Self {
        let version = parts.first().and_then(|it| it.implementation.version.clone());
        let title =
            version.as_ref().map_or_else(|| name.to_owned(), |version| format!("{name} {version}"));
        let (title, date) =
            (visible(&clip(&title, 120)), parts.last().and_then(|it| it.date.clone()));
        let mut record = Self { name: name.to_owned(), title, version, date, ..Self::default() };
        let (runs, tests): (Vec<_>, Vec<_>) = parts.into_iter().partition(|it| it.search.is_some());
        record.check_shards("test", &tests);
        record.check_shards("fuzz", &runs);
        record.is_in_doubt = tests.iter().any(|results| results.doubt.is_some());
        for results in runs.iter().chain(&tests) {
            record.features.extend(results.implementation.languages.clone());
            record.suites.extend(results.suites.clone());
            record.readings.extend(results.readings.clone());
            record.warnings.extend(results.doubt.as_ref().map(|it| visible(&clip(it, 600))));
        }
        record.merge_cases(tests);
        record.merge_runs(runs);
        record
    }

    fn check_shards(&mut self, command: &str, parts: &[Results]) {
        // Each language may have been split in its own way.
        let mut splits: BTreeMap<_, BTreeSet<u64>> = BTreeMap::new();
        for part in parts {
            if let Some(Ok(Shard { number, count })) = part.shard.as_deref().map(str::parse) {
                let languages: Vec<_> = part.implementation.languages.keys().collect();
                splits.entry((count, languages)).or_default().insert(number);
            }
        }
        for ((count, _), present) in splits {
            let missing = (1..=count).filter(|number| !present.contains(number));
            let mut named: Vec<_> =
                missing.take(MAX_NAMED + 1).map(|number| format!("{number}/{count}")).collect();
            if let Some(excess) = named.get_mut(MAX_NAMED) {
                "more".clone_into(excess);
            }
            if !named.is_empty() {
                let named = named.join(", ");
                self.warnings.push(format!("the {command} run is missing shard {named}"));
            }
        }
    }

    fn merge_cases(&mut self, tests: Vec<Results>) {
        // The site is the same however the run was split, as this puts the cases in order.
        let (mut cases, mut causes) = (BTreeMap::new(), Vec::new());
        for test in tests {
            cases.extend(
                test.cases.into_iter().map(|it| ((it.language.clone(), it.id.clone()), it)),
            );
            causes.push(test.causes);
        }
        self.cases = cases.into_values().collect();
        self.causes = Cause::merge(&self.cases, causes);
    }

    fn merge_runs(&mut self, runs: Vec<Results>) {
        let (mut seen, mut places) = (BTreeSet::new(), HashMap::new());
        let mut all: Vec<CaseResult> = Vec::new();
        for mut run in runs.into_iter().filter(|run| seen.insert(run.to_json())) {
            for it in run.cases.drain(..) {
                let key = (it.id.clone(), it.language.clone(), it.kind, it.program.clone());
                let place = *places.entry(key).or_insert(all.len());
                match (all.get_mut(place).map(|first| &mut first.origin), it.found()) {
                    (None, _) => all.push(it),
                    (Some(Origin::Search(first)), Some(found)) => {
                        first.count = first.count.saturating_add(found.count);
                    }
                    _ => {}
                }
            }
            self.runs.push(run);
        }
        self.findings = findings::as_cases(&all);
    }

    /// Its results for a job summary.
    pub(crate) fn to_markdown(&self) -> String {
        let gaps = self.languages().into_iter().filter_map(|it| self.gap_in(it));
        let caveats: Vec<_> = self.warnings.iter().cloned().chain(gaps).collect();
        let mut out =
            markdown::of_cases(&self.title, &self.cases, &self.causes, &caveats, self.is_in_doubt);
        if !self.runs.is_empty() {
            out += &markdown::of_findings(&self.title, &self.runs, &self.findings);
        }
        out
    }

    /// What is missing, unless it has the whole embedded suite of `language`.
    pub(super) fn gap_in(&self, language: &str) -> Option<String> {
        let ran = self.cases_in(language).filter(|case| case.is_embedded()).count();
        let shown = visible(&clip(language, 120));
        match self.suites.get(language) {
            Some(&size) if ran >= size => None,
            Some(size) if ran > 0 => {
                Some(format!("only {ran} of the {size} embedded cases of {shown} ran"))
            }
            _ => Some(format!("no embedded case of {shown} ran")),
        }
    }

    /// Whether its passes in `language` show that it conforms.
    pub(super) fn is_whole_in(&self, language: &str) -> bool {
        self.warnings.is_empty() && self.gap_in(language).is_none()
    }

    /// The languages in which it has cases.
    pub(super) fn languages(&self) -> BTreeSet<&str> {
        self.cases.iter().map(|case| case.language.as_str()).collect()
    }

    pub(super) fn cases_in<'a>(
        &'a self,
        language: &'a str,
    ) -> impl Iterator<Item = &'a CaseResult> {
        self.cases.iter().filter(move |case| case.language == language)
    }
}
