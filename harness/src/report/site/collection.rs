//! Files of results, merged into one record for each implementation.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, hash_map::Entry},
    path::Path,
};

use somacheck_judge::FeatureId;

use crate::{
    report::{findings, markdown},
    results::{CaseResult, Origin, Readings, Results, Tested},
    shard::Shard,
    text::{clip, counted, visible},
};

/// How many missing shards are named.
const MAX_NAMED: usize = 8;

/// All that is known of one version of one implementation.
#[derive(Default)]
pub(crate) struct Record {
    /// Its name alone, from which its files are named, so that links outlast a new version.
    pub(super) name: String,
    /// Its name and version, fit to show.
    pub(crate) title: String,
    /// Why its results may mislead.
    pub(crate) warnings: Vec<String>,
    /// Whether a run of its cases showed too little to pass.
    is_in_doubt: bool,
    /// The features that it has, by language.
    pub(super) features: BTreeMap<String, Vec<FeatureId>>,
    pub(super) readings: Readings,
    /// Each case once.
    pub(super) cases: Vec<CaseResult>,
    /// Its fuzzing runs, without their findings.
    pub(super) runs: Vec<Results>,
    /// Each finding of those runs once.
    pub(super) findings: Vec<CaseResult>,
}

/// A name and a version.
type Key = (String, Option<String>);

/// The records of `inputs`, each of which follows the path that it was read from.
pub(crate) fn collect<'a>(inputs: impl IntoIterator<Item = (&'a Path, Results)>) -> Vec<Record> {
    let mut all: BTreeMap<Key, Vec<Results>> = BTreeMap::new();
    for (path, results) in inputs {
        all.entry(key(&results.implementation, path)).or_default().push(results);
    }
    all.into_iter().map(|(key, parts)| Record::of(key, parts)).collect()
}

/// Results that name no implementation go by the name of their file.
fn key(tested: &Tested, path: &Path) -> Key {
    if tested.name.trim().is_empty() {
        return (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), None);
    }
    (tested.name.clone(), tested.version.clone())
}

impl Record {
    fn of((name, version): Key, parts: Vec<Results>) -> Self {
        let title = version.map_or_else(|| name.clone(), |version| format!("{name} {version}"));
        let mut record = Self { name, title: visible(&clip(&title, 120)), ..Self::default() };
        let (runs, tests): (Vec<_>, Vec<_>) = parts.into_iter().partition(|it| it.search.is_some());
        record.check_shards("test", &tests);
        record.check_shards("fuzz", &runs);
        record.is_in_doubt = tests.iter().any(|results| results.doubt.is_some());
        for results in runs.iter().chain(&tests) {
            record.features.extend(results.implementation.languages.clone());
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
        let mut places = HashMap::new();
        let mut disputed = BTreeSet::new();
        for case in tests.into_iter().flat_map(|results| results.cases) {
            match places.entry((case.language.clone(), case.id.clone())) {
                Entry::Vacant(place) => {
                    place.insert(self.cases.len());
                    self.cases.push(case);
                }
                Entry::Occupied(place) => {
                    let kept = &mut self.cases[*place.get()];
                    if kept.outcome != case.outcome {
                        disputed.insert(*place.get());
                    }
                    if case.outcome.gravity() > kept.outcome.gravity() {
                        *kept = case;
                    }
                }
            }
        }
        if !disputed.is_empty() {
            self.warnings.push(format!(
                "its files disagree on {}, and the worse outcome is shown; to keep runs apart, \
                 give each its own --name",
                counted(disputed.len(), "case")
            ));
        }
        // The site is then the same however the run was split.
        self.cases.sort_by(|a, b| (&a.language, &a.id).cmp(&(&b.language, &b.id)));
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
        let mut out =
            markdown::of_cases(&self.title, &self.cases, &self.warnings, self.is_in_doubt);
        if !self.runs.is_empty() {
            out += &markdown::of_findings(&self.title, &self.runs, &self.findings);
        }
        out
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
