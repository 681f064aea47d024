//! One cause, with all the differences that are put down to it and the case file that holds it.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use somacheck_judge::{ClauseId, Facet, Status};

use super::signature::{Signature, Symptom, symptom};
use crate::{
    case::{self, Case},
    differential::Difference,
    error::Result,
    files::write_atomically,
    results::{CaseResult, CellGraphs, Found, Grade, Origin, Reduction},
    text::fingerprint,
};

pub(super) struct Bucket {
    /// The smallest difference in it.
    pub(super) example: Difference,
    /// How far that was reduced, if it could be at all.
    pub(super) reduction: Option<Reduction>,
    pub(super) signature: Signature,
    /// The signatures of the other reduced programs in it.
    variants: Vec<Signature>,
    /// How it has shown, the example's way first.
    pub(super) symptoms: Vec<Symptom>,
    /// How many examples it has taken in, its own among them.
    pub(super) examples: usize,
    /// How many of those have each trait.
    pub(super) tally: BTreeMap<ClauseId, usize>,
    /// The failing cases that are put down to it.
    pub(super) cases: Vec<Member>,
    pub(super) found: Found,
    /// Whether the baseline lists it.
    pub(super) is_known: bool,
    pub(super) repetition: Repetition,
    /// The case file, if this run created it.
    created: Option<PathBuf>,
}

/// A failing case.
#[derive(Clone)]
pub(super) struct Member {
    /// Its place among the results.
    pub(super) index: usize,
    pub(super) clauses: Vec<ClauseId>,
    pub(super) is_generated: bool,
}

/// What further runs of a program showed. The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Repetition {
    /// One showed no difference, or another kind.
    Vanishes,
    /// The same kind of difference with another result, as when an address is printed.
    Varies,
    Exact,
}

impl Bucket {
    /// `number` is that of the program that led to `example`, or 0 for one from the baseline.
    pub(super) fn new(example: Difference, reduction: Option<Reduction>, number: u64) -> Self {
        let signature = Signature::of(&example);
        Self {
            reduction,
            variants: Vec::new(),
            symptoms: vec![symptom(&example)],
            examples: 1,
            tally: signature.traits.iter().map(|it| (it.clone(), 1)).collect(),
            cases: Vec::new(),
            found: Found {
                tokens: example.tokens(),
                count: number.min(1),
                first: number,
                file: None,
            },
            is_known: number == 0,
            repetition: Repetition::Exact,
            created: None,
            signature,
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

    /// How the example should end, and how it does.
    pub(super) fn ending(&self) -> (Status, Status) {
        (self.example.run.outcome.status, self.example.outcome.status)
    }

    pub(super) fn first_citation(&self) -> Option<&ClauseId> {
        self.cases.first()?.clauses.first()
    }

    pub(super) fn cites_first(&self, clause: &ClauseId) -> bool {
        self.first_citation() == Some(clause)
    }

    /// The lower, the better it stands for its fault.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let Signature { kind, traits, .. } = &self.signature;
        let size = (self.found.tokens, traits.len(), self.example.program().source.len());
        (!self.is_known, *kind, size, self.found.first)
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
        self.examples += other.examples;
        for (mark, count) in other.tally {
            *self.tally.entry(mark).or_default() += count;
        }
        self.cases.extend(other.cases);
        self.count(other.found.count, other.found.first);
        if let Some(path) = other.created.filter(|_| other.found.file != self.found.file) {
            // A file that stays is still a true case.
            let _ = fs::remove_file(path);
        }
    }

    /// Writes its case, under a name that depends on the program alone.
    pub(super) fn write(
        &mut self,
        folder: &Path,
        oracle: &str,
        clauses: Vec<ClauseId>,
    ) -> Result<()> {
        let (program, kind) = (self.example.program(), self.signature.kind.label());
        let hash = fingerprint(&program.source);
        let path = folder.join(format!("{}-{kind}-{hash}.toml", program.language));
        let is_new = !path.exists();
        let case =
            Case { clauses, ..self.case(&format!("{kind} found by comparison with {oracle}")) };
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
        let note = "The implementation did not give the same result on every run.";
        case.note = (self.repetition != Repetition::Exact).then(|| note.to_owned());
        case
    }

    pub(super) fn into_result(self, clauses: Vec<ClauseId>, strict: bool) -> CaseResult {
        let Difference { run, verdict, expectation, outcome, .. } = self.example;
        let graphs = CellGraphs::of(&expectation, &outcome, &verdict).map(Box::new);
        let result = CaseResult::new(&run.program, verdict, strict);
        CaseResult {
            outcome: if self.is_known { Grade::Known } else { result.outcome },
            clauses,
            unobserved: Vec::new(),
            unrepeatable: self.repetition != Repetition::Exact,
            reduction: self.reduction,
            graphs,
            origin: Origin::Search(self.found),
            ..result
        }
    }
}
