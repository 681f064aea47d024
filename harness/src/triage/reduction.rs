//! Reducing a difference, so that each candidate shows the same fault and no other.

use std::{collections::HashSet, sync::Arc};

use somacheck_generator::{Interest, reduce};
use somacheck_judge::{Program, Status};

use super::signature::{Signature, Traits, may_hide, traits};
use crate::{
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
    language::support,
    results::FindingKind,
    screen::PACK,
};

/// Work is counted in runs of the reference, of which a run of the implementation costs this many.
pub(super) const RUN_COST: u64 = 8;
/// The most work for one difference.
const BUDGET: u64 = 4_000 * RUN_COST;
/// The work that waiting for a time-out counts as.
const WAIT_COST: u64 = 100 * RUN_COST;
/// A candidate may take this many steps of the reference, or four times those of the program.
const LEAST_STEPS: u64 = 3_000;

/// The faults found so far, each with the number of tokens in its program.
pub(super) type Known = [(Signature, usize)];

/// Runs candidates on the implementation. Each method gives `None` to stop.
pub(super) trait Trials {
    fn compare(&self, run: &Arc<ReferenceRun>) -> Option<Comparison>;

    /// What one pack shows of `runs`.
    fn screen(&self, runs: &[Arc<ReferenceRun>]) -> Option<Vec<Option<Comparison>>>;

    fn packs(&self) -> bool;
}

/// The state of one reduction.
pub(super) struct Reducer<'a> {
    /// The smallest difference so far.
    pub(super) best: Difference,
    /// Where the first try ended, if that may be another fault.
    pub(super) stray: Option<Difference>,
    pub(super) work: u64,
    /// Whether the time or the work ran out.
    pub(super) is_cut_short: bool,
    known: &'a Known,
    trials: &'a dyn Trials,
    /// Each step that brought in traits, with the difference before it.
    detours: Vec<(Traits, Difference)>,
    /// The traits that no step may bring in.
    barred: Traits,
    /// The candidates that showed no difference.
    passed: HashSet<Program>,
}

impl<'a> Reducer<'a> {
    /// Reduces `difference`.
    ///
    /// A step can bring in another fault, as when a read loses its write. So if the result has
    /// traits that a step brought in, a second try goes on from before that step, and avoids them.
    pub(super) fn run(difference: Difference, known: &'a Known, trials: &'a dyn Trials) -> Self {
        let (stray, work, is_cut_short, detours, barred, passed) = Default::default();
        let best = difference;
        let mut reducer =
            Self { best, stray, work, is_cut_short, known, trials, detours, barred, passed };
        reducer.reduce();
        let (reached, mut detours) =
            (traits(&reducer.best.run), std::mem::take(&mut reducer.detours));
        detours.retain(|(new, _)| !new.is_disjoint(&reached));
        reducer.barred = detours.iter().flat_map(|(new, _)| new & &reached).collect();
        if let Some((_, before)) = detours.into_iter().next().filter(|_| !reducer.is_cut_short) {
            let first = std::mem::replace(&mut reducer.best, before);
            reducer.reduce();
            if std::mem::take(&mut reducer.is_cut_short) {
                reducer.best = first;
            } else {
                reducer.stray = Some(first);
            }
        }
        reducer
    }

    /// Reduces by whole packs of candidates, and takes the smallest of each that differs. That saves
    /// most starts of a command. What no pack can hold is left to [`Self::reduce`].
    fn reduce_by_packs(&mut self) {
        let (start, mut asked) = (self.best.clone(), HashSet::new());
        while self.best.run.outcome.status == Status::Halt
            && self.best.run.is_settled()
            && !self.best.timed_out()
        {
            let runs = self.next_pack(&mut asked);
            let Some(seen) =
                Some(&runs).filter(|it| !it.is_empty()).and_then(|it| self.trials.screen(it))
            else {
                break;
            };
            self.work += RUN_COST;
            let mut differing = Vec::new();
            for (run, comparison) in runs.iter().zip(seen) {
                match comparison {
                    Some(Comparison::Agrees) => _ = self.passed.insert(run.program.clone()),
                    Some(Comparison::Differs(it)) if is_same_or_cause(&self.best, &it) => {
                        differing.push(*it)
                    }
                    _ => {}
                }
            }
            // A step that brings in traits is one to take alone, so that it can be taken back.
            differing.retain(|it| brought_in(&self.best.run, &it.run).is_empty());
            if let Some(smallest) =
                differing.into_iter().min_by_key(|it| (it.tokens(), it.program().source.len()))
            {
                self.best = smallest;
                asked.clear();
            }
        }
        if !self.best.witnesses.is_empty() {
            self.best = self.confirm().unwrap_or(start);
        }
    }

    /// The first candidates for the best program that have not been asked about.
    fn next_pack(&self, asked: &mut HashSet<Program>) -> Vec<Arc<ReferenceRun>> {
        let mut runs = Vec::new();
        reduce(self.best.program(), |candidate| {
            if !self.passed.contains(candidate) && asked.insert(candidate.clone()) {
                let run = ReferenceRun::new(candidate.clone(), self.steps());
                if run.outcome.status != Status::Halt || !run.is_settled() {
                    asked.remove(candidate);
                    return Interest::Invalid;
                }
                runs.push(Arc::new(run));
            }
            if runs.len() < PACK { Interest::Uninteresting } else { Interest::Stop }
        });
        runs
    }

    /// The best program, or else its sealed form, if that differs by itself too.
    fn confirm(&self) -> Option<Difference> {
        let sealed = self.best.witnesses.iter().take(1);
        let sealed = sealed.map(|it| Arc::new(ReferenceRun::new(Program::clone(it), self.steps())));
        std::iter::once(Arc::clone(&self.best.run)).chain(sealed).find_map(|run| {
            match self.trials.compare(&run)? {
                Comparison::Differs(difference) => Some(*difference),
                _ => None,
            }
        })
    }

    fn steps(&self) -> u64 {
        LEAST_STEPS.max(4 * self.best.run.annotations.steps)
    }

    fn reduce(&mut self) {
        if self.trials.packs() && self.barred.is_empty() {
            self.reduce_by_packs();
        }
        let mut is_known = false;
        reduce(&self.best.program().clone(), |candidate| {
            if is_known {
                return Interest::Stop;
            }
            let interest =
                if self.work > BUDGET { Interest::Stop } else { self.try_candidate(candidate) };
            self.is_cut_short |= interest == Interest::Stop;
            if interest == Interest::Interesting {
                let (signature, tokens) = (Signature::of(&self.best), self.best.tokens());
                is_known =
                    self.known.iter().any(|(old, size)| *old == signature && tokens <= *size);
            }
            interest
        });
    }

    fn try_candidate(&mut self, program: &Program) -> Interest {
        if self.passed.contains(program) {
            return Interest::Uninteresting;
        }
        let run = Arc::new(ReferenceRun::new(program.clone(), self.steps()));
        self.work += if run.outcome.status == Status::Limit { RUN_COST } else { 1 };
        if !adds_no_error_or_ruling(&self.best.run, &run) {
            return Interest::Invalid;
        }
        let brought_in = brought_in(&self.best.run, &run);
        if !brought_in.is_disjoint(&self.barred) {
            return Interest::Invalid;
        }
        self.work += RUN_COST;
        let candidate = match self.trials.compare(&run) {
            None => return Interest::Stop,
            Some(Comparison::Differs(candidate)) => *candidate,
            Some(other) => {
                self.work += if matches!(other, Comparison::NoOutcome(_)) { WAIT_COST } else { 0 };
                self.passed.insert(program.clone());
                return Interest::Uninteresting;
            }
        };
        self.work += if candidate.timed_out() { WAIT_COST } else { 0 };
        if !is_same_or_cause(&self.best, &candidate) {
            return Interest::Uninteresting;
        }
        let before = std::mem::replace(&mut self.best, candidate);
        self.detours.extend((!brought_in.is_empty()).then_some((brought_in, before)));
        Interest::Interesting
    }
}

/// Whether `candidate` goes wrong as `current` does, or shows the fault behind it.
fn is_same_or_cause(current: &Difference, candidate: &Difference) -> bool {
    let (old, new) = (Signature::of(current), Signature::of(candidate));
    // A crash in a deep recursion is a spec gap until the depth is seen not to matter.
    let is_excused_stop = old.kind == FindingKind::SpecGap
        && current.outcome.status == candidate.outcome.status
        && new.kind != FindingKind::SpecGap;
    let is_same = (old.kind, &old.site, old.answers.is_some())
        == (new.kind, &new.site, new.answers.is_some());
    is_same || is_excused_stop || may_hide(old.kind, new.kind)
}

/// The telling traits that `candidate` has and `current` lacks. A library word may be written in the
/// language, so what takes its place was there before.
fn brought_in(current: &ReferenceRun, candidate: &ReferenceRun) -> Traits {
    let support = support(current.program.language);
    let (before, after) = (traits(current), traits(candidate));
    let lost_library_word = before.difference(&after).any(|it| (support.is_derived)(it));
    let is_harmless = |mark: &str| {
        support.incidental.contains(&mark) || lost_library_word && (support.is_building_block)(mark)
    };
    after.difference(&before).filter(|it| !is_harmless(it)).cloned().collect()
}

fn adds_no_error_or_ruling(current: &ReferenceRun, candidate: &ReferenceRun) -> bool {
    let ends_alike = match candidate.outcome.status {
        Status::Halt => true,
        Status::Fatal => candidate.outcome.error_kind == current.outcome.error_kind,
        _ => false,
    };
    let was_touched = |ruling| current.annotations.decisive_rulings().any(|old| old == ruling);
    ends_alike && candidate.annotations.decisive_rulings().all(was_touched)
}
