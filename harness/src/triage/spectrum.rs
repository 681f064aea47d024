//! How often passing runs have each trait. One that they seldom have says much about a failure.
//!
//! The passing runs are the embedded suite's written cases, less those that were seen to fail, and the first
//! passing programs of a search. So a short run has as much to go on as a whole one.

use std::{collections::HashMap, sync::OnceLock};

use somacheck_judge::{ClauseId, Language};

use super::signature::{Traits, traits};
use crate::{
    case::{self, Case},
    engine::reference::ReferenceRun,
};

/// How many passing programs of a search count. They are long, and more would drown out the cases.
const SAMPLE: u32 = 300;
/// Enough steps for a case to show its traits.
const STEPS: u64 = 10_000;

pub(super) struct Spectrum {
    language: Language,
    /// The cases of the suite that failed.
    failing: Index,
    programs: Index,
}

/// For each trait, the numbers of the runs that have it, in order.
#[derive(Default)]
pub(super) struct Index {
    len: u32,
    runs: HashMap<ClauseId, Vec<u32>>,
}

impl Spectrum {
    pub(super) fn new(language: Language) -> Self {
        Self { language, failing: Index::default(), programs: Index::default() }
    }

    pub(super) fn add_passing(&mut self, run: &ReferenceRun) {
        if self.programs.len < SAMPLE {
            self.programs.add(traits(run));
        }
    }

    pub(super) fn add_failing(&mut self, case: &Case) {
        if !case.is_own && !case.is_generated() {
            self.failing.add(traits_of_case(case));
        }
    }

    /// How many passing runs have all of `traits`.
    pub(super) fn count(&self, traits: &[&ClauseId]) -> usize {
        let suite = of_suite(self.language).count(traits);
        suite.saturating_sub(self.failing.count(traits)) + self.programs.count(traits)
    }

    /// The share of a search's passing programs that have all of `traits`.
    pub(super) fn share_of_programs(&self, traits: &Traits) -> f64 {
        self.programs.count(&Vec::from_iter(traits)) as f64 / f64::from(self.programs.len.max(1))
    }

    /// How rare it is for a passing run to have all of `traits`, in bits.
    pub(super) fn rarity(&self, traits: &[&ClauseId]) -> f64 {
        ((self.count(&[]) + 1) as f64 / (self.count(traits) + 1) as f64).log2()
    }
}

impl Index {
    fn add(&mut self, traits: Traits) {
        traits.into_iter().for_each(|it| self.runs.entry(it).or_default().push(self.len));
        self.len += 1;
    }

    fn count(&self, traits: &[&ClauseId]) -> usize {
        let lists = traits.iter().map(|&it| self.runs.get(it).map_or(&[][..], Vec::as_slice));
        match lists.clone().min_by_key(|list| list.len()) {
            None => self.len as usize,
            Some(only) if traits.len() == 1 => only.len(),
            Some(shortest) => {
                let has_all = |run: &&u32| lists.clone().all(|it| it.binary_search(run).is_ok());
                shortest.iter().filter(has_all).count()
            }
        }
    }
}

/// The trait of a case that cites `clause`.
pub(super) fn citing(clause: &ClauseId) -> ClauseId {
    ClauseId::new(format!("cites {clause}"))
}

/// The embedded cases of `language`. The first call runs them all on the reference.
pub(super) fn of_suite(language: Language) -> &'static Index {
    const COUNT: usize = Language::ALL.len();
    static SUITES: [OnceLock<Index>; COUNT] = [const { OnceLock::new() }; COUNT];
    SUITES[language as usize].get_or_init(|| {
        let mut index = Index::default();
        let cases = case::load_written(language).expect("the tests load each suite");
        cases.iter().for_each(|case| index.add(traits_of_case(case)));
        index
    })
}

fn traits_of_case(case: &Case) -> Traits {
    let mut traits = traits(&ReferenceRun::new(case.program.clone(), STEPS));
    traits.extend(case.clauses.iter().map(citing));
    traits
}
