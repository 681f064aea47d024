//! Sorting files of results into implementations, and each one's into its runs.

use std::{
    collections::{BTreeMap, HashMap},
    path::Path,
};

use super::record::Record;
use crate::results::Results;

/// The latest record of each implementation in `inputs`, each of which follows its path.
pub(crate) fn collect<'a>(inputs: impl IntoIterator<Item = (&'a Path, Results)>) -> Vec<Record> {
    let mut all: BTreeMap<String, Vec<Results>> = BTreeMap::new();
    for (path, results) in inputs {
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = Some(results.implementation.name.clone()).filter(|it| !it.trim().is_empty());
        all.entry(name.unwrap_or_else(stem)).or_default().push(results);
    }
    all.into_iter().filter_map(|(name, files)| history(&name, files)).collect()
}

/// Runs are in the order of their versions if those are all numbers, and otherwise of their dates.
fn history(name: &str, mut files: Vec<Results>) -> Option<Record> {
    files.sort_by(|a, b| a.date.cmp(&b.date));
    let mut runs: Vec<Vec<Results>> = Vec::new();
    for file in files {
        let version = &file.implementation.version;
        match runs.iter_mut().rfind(|run| run[0].implementation.version == *version) {
            Some(run) if !run.iter().any(|other| is_rerun(other, &file)) => run.push(file),
            _ => runs.push(vec![file]),
        }
    }
    let numbers = |run: &Vec<Results>| -> Option<Vec<u64>> {
        let version = run[0].implementation.version.as_ref()?.trim_start_matches('v');
        version.split('.').map(|number| number.parse().ok()).collect()
    };
    // A commit may be all digits too, but has no dot.
    if runs.iter().all(|run| numbers(run).is_some_and(|it| it.len() > 1 || it[0] < 10_000)) {
        runs.sort_by_key(numbers);
    }
    let mut records: Vec<_> = runs.into_iter().map(|run| Record::of(name, run)).collect();
    let mut latest = records.pop()?;
    latest.earlier = records.into_iter().rev().collect();
    Some(latest)
}

/// Whether `later` runs cases of `earlier` again, and is not just more of the same run.
fn is_rerun(earlier: &Results, later: &Results) -> bool {
    if earlier.search.is_some() || later.search.is_some() {
        return false;
    }
    let outcomes: HashMap<_, _> =
        earlier.cases.iter().map(|it| ((&it.language, &it.id), it.outcome)).collect();
    // A shard that agrees must still stay with the others of its run.
    let is_new_shard = later.shard.is_some() && later.date != earlier.date;
    later.cases.iter().any(|it| {
        outcomes.get(&(&it.language, &it.id)).is_some_and(|&old| old != it.outcome || is_new_shard)
    })
}
