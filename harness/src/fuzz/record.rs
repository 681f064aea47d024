//! A finding, and the case file that holds it.

use std::{
    fs,
    hash::{BuildHasher, BuildHasherDefault},
    path::{Path, PathBuf},
};

use rustc_hash::FxHasher;

use super::{Finding, FindingKind, bench::Difference, signature::telling_clauses};
use crate::{
    case::{self, Case},
    error::Result,
    files::write_atomically,
};

/// The most clauses that a finding cites.
const CITED: usize = 3;

pub(super) struct Record {
    pub(super) finding: Finding,
    /// The case file, if this run created it.
    created: Option<PathBuf>,
}

impl Record {
    /// `number` is that of the program that led to `difference`.
    pub(super) fn new(difference: &Difference, number: u64) -> Self {
        let program = &difference.forecast.program;
        let is_gap = difference.kind == FindingKind::SpecGap;
        let finding = Finding {
            kind: difference.kind,
            language: program.language.name().to_owned(),
            program: program.source.clone(),
            stdin: program.stdin.clone(),
            tokens: difference.tokens(),
            count: 1,
            first: number,
            clauses: cited_clauses(difference),
            rulings: if is_gap { owned(difference.rulings()) } else { Vec::new() },
            unrepeatable: false,
            known: false,
            file: None,
            mismatches: difference.mismatches.clone(),
            rerun: None,
        };
        Self { finding, created: None }
    }

    /// Puts program `number` down to this finding.
    pub(super) fn count(&mut self, number: u64) {
        self.finding.count += 1;
        if self.finding.first == 0 {
            self.finding.first = number;
        }
    }

    /// Takes the place of `old`, whose file goes.
    pub(super) fn absorb(&mut self, old: Self) {
        self.finding.count += old.finding.count;
        if self.finding.first == 0 || old.finding.first < self.finding.first {
            self.finding.first = old.finding.first;
        }
        if let Some(path) = old.created.filter(|_| old.finding.file != self.finding.file) {
            // A file that stays is still a true case.
            let _ = fs::remove_file(path);
        }
    }

    /// Writes the case, under a name that depends on the program alone.
    pub(super) fn write(&mut self, difference: &Difference, folder: Option<&Path>) -> Result<()> {
        let Some(folder) = folder else { return Ok(()) };
        let Finding { language, kind, program, .. } = &self.finding;
        let hash = BuildHasherDefault::<FxHasher>::default().hash_one(program) as u32;
        let path = folder.join(format!("{language}-{}-{hash:08x}.toml", kind.label()));
        let is_new = !path.exists();
        write_atomically(&path, case::to_toml(&[self.case(difference)]).as_bytes())?;
        self.finding.file = Some(path.display().to_string());
        self.created = is_new.then_some(path);
        Ok(())
    }

    fn case(&self, difference: &Difference) -> Case {
        let mut expectation = difference.expectation.clone();
        expectation.prefer_paths(&difference.outcome);
        let name = format!("{} found by comparison with the reference", self.finding.kind.label());
        let unsteady = "The implementation did not give the same result on every run.";
        let is_gap = self.finding.kind == FindingKind::SpecGap;
        Case {
            note: self.finding.unrepeatable.then(|| unsteady.to_owned()),
            clauses: self.finding.clauses.clone(),
            rulings: self.finding.rulings.clone(),
            tolerates: if is_gap { Vec::new() } else { owned(difference.rulings()) },
            features: owned(difference.forecast.observation.features.clone()),
            ..Case::new(&name, difference.forecast.program.clone(), expectation)
        }
    }
}

/// In a shrunk program, what comes last is what the rest prepares.
fn cited_clauses(difference: &Difference) -> Vec<String> {
    let forecast = &difference.forecast;
    let mut clauses = telling_clauses(forecast);
    if clauses.is_empty() {
        clauses.clone_from(&forecast.observation.clauses);
    }
    let language = forecast.program.language;
    clauses.retain(|clause| language.catalog().describe(clause).is_some());
    // But a library word starts before the Block that it runs, and matters more.
    let fuzzable = language.fuzzable();
    let is_library_word =
        |clause| fuzzable.is_derived(clause) && !fuzzable.is_building_block(clause);
    clauses.sort_by_key(|clause| (fuzzable.is_incidental(clause), !is_library_word(*clause)));
    clauses.truncate(CITED);
    owned(clauses)
}

fn owned(ids: Vec<&str>) -> Vec<String> {
    ids.into_iter().map(str::to_owned).collect()
}
