//! Files of results, merged into one record for each implementation.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, hash_map::Entry},
    path::Path,
};

use super::Input;
use crate::{
    fuzz::results::FuzzResults,
    report::{findings, json, markdown},
    results::{CaseResult, Results, Tested},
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
    /// The features that it has, by language.
    pub(super) features: BTreeMap<String, Vec<String>>,
    /// Each case once.
    pub(super) cases: Vec<CaseResult>,
    /// Its fuzzing runs, without their findings.
    pub(super) runs: Vec<FuzzResults>,
    /// Each finding of those runs once.
    pub(super) findings: Vec<CaseResult>,
}

/// A name and a version.
type Key = (String, Option<String>);

#[derive(Default)]
struct Parts {
    tests: Vec<Results>,
    runs: Vec<FuzzResults>,
}

/// The records of `inputs`, each of which follows the path that it was read from.
pub(crate) fn collect<'a>(inputs: impl IntoIterator<Item = (&'a Path, Input)>) -> Vec<Record> {
    let mut all: BTreeMap<Key, Parts> = BTreeMap::new();
    for (path, input) in inputs {
        match input {
            Input::Test(results) => {
                let key = key(Some(&results.implementation), path);
                all.entry(key).or_default().tests.push(results);
            }
            Input::Fuzz(run) => {
                let key = key(run.implementation.as_ref(), path);
                all.entry(key).or_default().runs.push(run);
            }
        }
    }
    all.into_iter().map(|(key, parts)| Record::of(key, parts)).collect()
}

/// Results that name no implementation go by the name of their file.
fn key(tested: Option<&Tested>, path: &Path) -> Key {
    match tested.filter(|tested| !tested.name.trim().is_empty()) {
        Some(tested) => (tested.name.clone(), tested.version.clone()),
        None => (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), None),
    }
}

impl Record {
    fn of((name, version): Key, Parts { tests, runs }: Parts) -> Self {
        let title = version.map_or_else(|| name.clone(), |version| format!("{name} {version}"));
        let mut record = Self { name, title: visible(&clip(&title, 120)), ..Self::default() };
        record.check_shards("test", tests.iter().map(|it| (&it.shard, Some(&it.implementation))));
        record.check_shards("fuzz", runs.iter().map(|it| (&it.shard, it.implementation.as_ref())));
        let tested = tests.iter().map(|results| &results.implementation);
        for tested in runs.iter().flat_map(|run| &run.implementation).chain(tested) {
            record.features.extend(tested.languages.clone());
        }
        record.merge_cases(tests);
        record.merge_runs(runs);
        record
    }

    fn check_shards<'a>(
        &mut self,
        command: &str,
        parts: impl Iterator<Item = (&'a Option<String>, Option<&'a Tested>)>,
    ) {
        // Each language may have been split in its own way.
        let mut splits: BTreeMap<_, BTreeSet<u64>> = BTreeMap::new();
        for (shard, tested) in parts {
            let Some(Ok(Shard { number, count })) = shard.as_deref().map(str::parse) else {
                continue;
            };
            let languages: Vec<_> = tested.iter().flat_map(|it| it.languages.keys()).collect();
            splits.entry((count, languages)).or_default().insert(number);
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

    fn merge_runs(&mut self, runs: Vec<FuzzResults>) {
        let mut seen = BTreeSet::new();
        let mut all = FuzzResults::default();
        let mut places = HashMap::new();
        for mut run in runs.into_iter().filter(|run| seen.insert(json(run))) {
            for finding in run.findings.drain(..) {
                let key = (finding.language.clone(), finding.kind, finding.program.clone());
                let place = *places.entry(key).or_insert(all.findings.len());
                match all.findings.get_mut(place) {
                    Some(first) => first.count = first.count.saturating_add(finding.count),
                    None => all.findings.push(finding),
                }
            }
            all.strict |= run.strict;
            all.fixed.append(&mut run.fixed);
            self.runs.push(run);
        }
        all.fixed.sort();
        all.fixed.dedup();
        self.findings = findings::as_cases(&all);
    }

    /// Its results for a job summary.
    pub(crate) fn to_markdown(&self) -> String {
        let mut out = markdown::of_cases(&self.title, &self.cases, &self.warnings);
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
