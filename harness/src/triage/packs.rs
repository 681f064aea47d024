//! Reducing with few starts of a command: each start tries a whole pack of candidates.

use std::{cell::Cell, collections::HashSet, sync::Arc};

use somacheck_generator::{Interest, reduce, seeded_bytes, token_count};
use somacheck_judge::Program;

use super::candidates::{BUDGET, RUN_COST, Trials, brought_in, cost, is_same_or_cause, steps_for};
use crate::{
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
    results::FindingKind,
    screen::{PACK, Screened},
};

/// For each gamble, the chances in 256 that it takes a step which deletes, and one which does not.
const GAMBLES: [(u8, u8); 10] = [
    (200, 0),
    (128, 0),
    (128, 0),
    (64, 0),
    (64, 0),
    (32, 0),
    (16, 128),
    (0, 255),
    (0, 160),
    (0, 80),
];
/// How many candidates one gamble looks at.
const LOOKS: usize = 120;

pub(super) struct Packs<'a> {
    trials: &'a dyn Trials,
    /// The candidates that showed no difference.
    passed: &'a mut HashSet<Program>,
    starts: u64,
    pub(super) work: Cell<u64>,
}

impl<'a> Packs<'a> {
    pub(super) fn new(trials: &'a dyn Trials, passed: &'a mut HashSet<Program>) -> Self {
        Self { trials, passed, starts: 0, work: Cell::new(0) }
    }

    /// A smaller difference that shows outside a pack too, if there is one.
    pub(super) fn reduce(&mut self, difference: &Difference) -> Option<Difference> {
        let best = self.descend(difference.clone(), true);
        let sealed = best.witnesses.first()?;
        self.alone(&best.run).or_else(|| {
            // Only the code that printed its state shows it, so that code becomes part of it.
            self.passed.clear();
            let run = Arc::new(ReferenceRun::new(Program::clone(sealed), steps_for(&best)));
            let printing = self.descend(Difference { run, ..best.clone() }, false);
            self.alone(&printing.run)
        })
    }

    fn alone(&self, run: &Arc<ReferenceRun>) -> Option<Difference> {
        match self.trials.confirm(run) {
            Comparison::Differs(difference) => Some(*difference),
            _ => None,
        }
    }

    /// Takes the smallest candidate of each pack that differs, until none does.
    fn descend(&mut self, mut best: Difference, shows: bool) -> Difference {
        let mut asked = HashSet::new();
        while best.run.is_packable()
            && best.kind != FindingKind::Timeout
            && self.work.get() <= BUDGET
        {
            let mut runs = self.single_steps(&best, &asked);
            if runs.is_empty() {
                break;
            }
            runs.extend(self.gambles(&best, &asked));
            runs.sort_by_cached_key(|run| {
                (token_count(&run.program), run.program.source.len(), run.program.source.clone())
            });
            runs.dedup_by(|a, b| a.program == b.program);
            let Some(seen) = self.trials.screen(&runs, shows) else { break };
            if seen.iter().all(|it| matches!(it, Screened::Alone)) {
                break;
            }
            self.starts += 1;
            self.work.update(|work| work + RUN_COST);
            let mut smallest = None;
            for (run, screened) in runs.iter().zip(seen) {
                match screened {
                    Screened::Untried => continue,
                    Screened::Compared(Comparison::Agrees) => {
                        _ = self.passed.insert(run.program.clone())
                    }
                    Screened::Compared(Comparison::Differs(it))
                        if Arc::ptr_eq(&it.run, run) && is_same_or_cause(&best, &it) =>
                    {
                        _ = smallest.get_or_insert(it)
                    }
                    _ => {}
                }
                asked.insert(run.program.clone());
            }
            best = smallest.map_or(best, |it| *it);
        }
        best
    }

    /// The run of `candidate`, if it is worth asking about. One that brings in traits is left to be
    /// tried alone, where its step can be taken back.
    fn admit(
        &self,
        best: &Difference,
        asked: &HashSet<Program>,
        candidate: &Program,
    ) -> Option<Arc<ReferenceRun>> {
        let is_new = !self.passed.contains(candidate) && !asked.contains(candidate);
        let run = is_new.then(|| ReferenceRun::new(candidate.clone(), steps_for(best)))?;
        self.work.update(|work| work + cost(&run));
        (run.is_packable() && brought_in(&best.run, &run).is_empty()).then(|| Arc::new(run))
    }

    fn single_steps(&self, best: &Difference, asked: &HashSet<Program>) -> Vec<Arc<ReferenceRun>> {
        let mut runs = Vec::new();
        reduce(best.program(), |candidate| match self.admit(best, asked, candidate) {
            None => Interest::Invalid,
            Some(run) => {
                runs.push(run);
                if runs.len() < PACK { Interest::Uninteresting } else { Interest::Stop }
            }
        });
        runs
    }

    /// Candidates several steps away, for which steps were taken on trust.
    fn gambles(&self, best: &Difference, asked: &HashSet<Program>) -> Vec<Arc<ReferenceRun>> {
        let mut runs = Vec::new();
        for (number, (deleting, other)) in (0..).zip(GAMBLES) {
            let mut luck = seeded_bytes(self.starts, number).into_iter().take(LOOKS);
            let (mut chain, mut tokens) = (Vec::new(), best.tokens());
            reduce(best.program(), |candidate| {
                let (Some(luck), count) = (luck.next(), token_count(candidate)) else {
                    return Interest::Stop;
                };
                let is_lucky = luck < if count < tokens { deleting } else { other };
                let Some(run) = is_lucky.then(|| self.admit(best, asked, candidate)).flatten()
                else {
                    return Interest::Uninteresting;
                };
                tokens = count;
                chain.push(run);
                Interest::Interesting
            });
            // The further along, the less likely it is to differ still.
            let last = chain.len();
            runs.extend(
                (1..)
                    .zip(chain)
                    .filter(|(steps, _): &(usize, _)| steps.is_power_of_two() || *steps == last)
                    .map(|(_, run)| run),
            );
        }
        runs
    }
}
