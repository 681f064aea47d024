//! The programs that were the first to cover something, kept to be mutated.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use somacheck_judge::{ClauseId, Language, Program, Status};

use crate::{case, engine::reference::ReferenceRun};

/// A longer or slower program makes poor material: each of its mutants would be as dear.
const MAX_BYTES: usize = 4096;
const MAX_STEPS: u64 = 30_000;

pub(crate) struct Entry {
    pub(crate) program: Program,
    pub(super) clauses: Vec<ClauseId>,
}

#[derive(Default)]
pub(crate) struct Corpus {
    /// By language.
    seen: [FxHashSet<u32>; Language::ALL.len()],
    pub(crate) entries: Vec<Arc<Entry>>,
}

impl Corpus {
    /// Keeps the program of `run` if it has a context that no kept one has.
    pub(crate) fn learn(&mut self, run: &ReferenceRun) {
        let seen = &mut self.seen[run.program.language as usize];
        if is_material(run) && run.contexts.iter().any(|it| !seen.contains(it)) {
            seen.extend(&run.contexts);
            self.entries.push(Entry::of(run));
        }
    }

    /// Keeps it even if it covers nothing new.
    pub(crate) fn keep(&mut self, run: &ReferenceRun) {
        self.seen[run.program.language as usize].extend(&run.contexts);
        self.entries.push(Entry::of(run));
    }
}

impl Entry {
    fn of(run: &ReferenceRun) -> Arc<Self> {
        Arc::new(Self { program: run.program.clone(), clauses: run.annotations.clauses.clone() })
    }
}

fn is_material(run: &ReferenceRun) -> bool {
    let is_valid =
        run.outcome.error_kind.as_deref() != Some("syntax") && run.outcome.status != Status::Limit;
    is_valid && run.program.source.len() <= MAX_BYTES && run.annotations.steps <= MAX_STEPS
}

/// The written cases of the embedded suite. The first call runs them all on the reference.
pub(super) fn of_suite(language: Language) -> &'static [Arc<Entry>] {
    const COUNT: usize = Language::ALL.len();
    static SUITES: [OnceLock<Vec<Arc<Entry>>>; COUNT] = [const { OnceLock::new() }; COUNT];
    SUITES[language as usize].get_or_init(|| {
        let cases = case::load_written(language).expect("the tests load each suite");
        let runs = cases.into_iter().map(|case| ReferenceRun::new(case.program, MAX_STEPS));
        runs.filter(is_material).map(|run| Entry::of(&run)).collect()
    })
}
