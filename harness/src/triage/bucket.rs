//! A finding, with all the differences that are put down to it and the case file that holds it.

use std::{
    fs,
    hash::{BuildHasher, BuildHasherDefault},
    path::{Path, PathBuf},
};

use rustc_hash::FxHasher;
use somacheck_judge::{ClauseId, Facet};

use super::{
    signature::{Signature, Symptom, distinctive_clauses, symptom},
    task::Repetition,
};
use crate::{
    case::{self, Case},
    catalog::Catalog,
    differential::Difference,
    engine::reference::ReferenceRun,
    error::Result,
    files::write_atomically,
    language::support,
    results::{CaseResult, Found, Grade, Origin},
};

/// The most clauses that a finding cites.
const CITED: usize = 3;

pub(super) struct Bucket {
    /// The smallest difference in it.
    pub(super) example: Difference,
    pub(super) signature: Signature,
    /// The signatures of the other reduced programs in it.
    variants: Vec<Signature>,
    /// How it has shown, the example's way first.
    pub(super) symptoms: Vec<Symptom>,
    pub(super) found: Found,
    /// Whether the baseline lists it.
    pub(super) is_known: bool,
    pub(super) repetition: Repetition,
    /// The case file, if this run created it.
    created: Option<PathBuf>,
}

impl Bucket {
    /// `number` is that of the program that led to `example`, or 0 for one from the baseline.
    pub(super) fn new(example: Difference, number: u64) -> Self {
        Self {
            signature: Signature::of(&example),
            variants: Vec::new(),
            symptoms: vec![symptom(&example)],
            found: Found {
                tokens: example.tokens(),
                count: number.min(1),
                first: number,
                file: None,
            },
            is_known: number == 0,
            repetition: Repetition::Exact,
            created: None,
            example,
        }
    }

    pub(super) fn vanishes(&self) -> bool {
        self.repetition == Repetition::Vanishes
    }

    pub(super) fn explains(&self, other: &Signature) -> bool {
        let mut own = std::iter::once(&self.signature).chain(&self.variants);
        !self.vanishes() && own.any(|own| own.explains(other))
    }

    /// The lower, the better it stands for its fault.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let Signature { kind, traits, .. } = &self.signature;
        (!self.is_known, *kind, self.found.tokens, traits.len(), self.found.first)
    }

    /// Puts `count` programs down to it, the first of which has the number `first`.
    pub(super) fn count(&mut self, count: u64, first: u64) {
        self.found.count += count;
        if self.found.first == 0 || first < self.found.first {
            self.found.first = first;
        }
    }

    /// Takes over `other`, whose file is deleted.
    pub(super) fn absorb(&mut self, other: Self) {
        for variant in std::iter::once(other.signature).chain(other.variants) {
            if variant.kind == self.signature.kind && !self.explains(&variant) {
                self.variants.push(variant);
            }
        }
        let unseen = other.symptoms.into_iter().filter(|it| !self.symptoms.contains(it));
        self.symptoms.extend(unseen.collect::<Vec<_>>());
        self.count(other.found.count, other.found.first);
        if let Some(path) = other.created.filter(|_| other.found.file != self.found.file) {
            // A file that stays is still a true case.
            let _ = fs::remove_file(path);
        }
    }

    /// Writes its case, under a name that depends on the program alone.
    pub(super) fn write(&mut self, folder: &Path, oracle: &str) -> Result<()> {
        let (program, kind) = (self.example.program(), self.signature.kind.label());
        let hash = BuildHasherDefault::<FxHasher>::default().hash_one(&program.source) as u32;
        let path = folder.join(format!("{}-{kind}-{hash:08x}.toml", program.language));
        let is_new = !path.exists();
        let case = self.case(&format!("{kind} found by comparison with {oracle}"));
        write_atomically(&path, case::to_toml(&[case]).as_bytes())?;
        self.found.file = Some(path.display().to_string());
        self.created = is_new.then_some(path);
        Ok(())
    }

    /// A case that expects only the open parts in which the example differs.
    fn case(&self, name: &str) -> Case {
        let Difference { run, expectation, outcome, verdict, .. } = &self.example;
        let is_at_open_point = !verdict.rulings.is_empty() || verdict.explanation.is_some();
        let mut kept = expectation.clone();
        if is_at_open_point {
            let differs = |facet| {
                let mut touches = expectation.open.iter();
                touches.any(|it| it.facet == facet && verdict.rulings.contains(&it.ruling))
            };
            let facets = expectation.open.iter().map(|touch| touch.facet);
            facets.filter(|&it| it != Facet::Whole && !differs(it)).for_each(|it| kept.forget(it));
        } else {
            kept = expectation.required();
        }
        // Paths read better than a graph, if they still tell the outcome apart.
        let by_paths = kept.by_paths(outcome);
        if !somacheck_judge::judge(&by_paths, outcome, false).mismatches.is_empty() {
            kept = by_paths;
        }
        let mut case = Case::new(name, run.program.clone(), kept);
        case.declare(&run.annotations);
        if !is_at_open_point {
            case.tolerates = std::mem::take(&mut case.rulings);
        }
        case.clauses = cited_clauses(run);
        let note = "The implementation did not give the same result on every run.";
        case.note = (self.repetition != Repetition::Exact).then(|| note.to_owned());
        case
    }

    pub(super) fn into_result(self, strict: bool) -> CaseResult {
        let Difference { run, verdict, .. } = self.example;
        let result = CaseResult::new(&run.program, verdict, strict);
        CaseResult {
            outcome: if self.is_known { Grade::Known } else { result.outcome },
            clauses: cited_clauses(&run),
            unobserved: Vec::new(),
            unrepeatable: self.repetition != Repetition::Exact,
            origin: Origin::Search(self.found),
            ..result
        }
    }
}

/// The latest clauses come first, as the earlier tokens of a reduced program only prepare them.
fn cited_clauses(run: &ReferenceRun) -> Vec<ClauseId> {
    let mut clauses: Vec<_> = distinctive_clauses(run).cloned().collect();
    if clauses.is_empty() {
        clauses.clone_from(&run.annotations.clauses);
    }
    let (catalog, support) = (Catalog::of(run.program.language), support(run.program.language));
    clauses.retain(|clause| catalog.describe(clause).is_some());
    // A library word starts before the Block that it runs, and is the likelier cause.
    clauses.sort_by_key(|clause| {
        let is_library_word = (support.is_derived)(clause) && !(support.is_building_block)(clause);
        (support.incidental.contains(&clause.as_str()), !is_library_word)
    });
    clauses.truncate(CITED);
    clauses
}
