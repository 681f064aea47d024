//! Reducing a difference, so that each candidate shows the same fault and no other.

use std::{collections::HashSet, sync::Arc};

use somacheck_generator::{Interest, reduce};
use somacheck_judge::{Program, Status};

use super::{
    candidates::{
        BUDGET, RUN_COST, Trials, adds_no_error_or_ruling, brought_in, cost, is_same_or_cause,
        steps_for,
    },
    packs::Packs,
    signature::{Signature, Traits, traits},
};
use crate::{
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
};

/// The work that waiting for a time-out counts as.
const WAIT_COST: u64 = 100 * RUN_COST;

/// The faults found so far, each with the number of tokens in its program.
pub(super) type Known = [(Signature, usize)];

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
        let mut is_reduced = false;
        if trials.packs() {
            let mut packs = Packs::new(trials, &mut reducer.passed);
            let smaller = packs.reduce(&reducer.best);
            is_reduced = smaller.is_some();
            reducer.best = smaller.unwrap_or(reducer.best);
            reducer.work += packs.work.get();
        }
        // Where starts are dear, what the packs could not try is not worth one each.
        if !reducer.best.witnesses.is_empty() || is_reduced && trials.is_dear() {
            reducer.is_cut_short = trials.is_over() || reducer.work > BUDGET;
            return reducer;
        }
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

    fn reduce(&mut self) {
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
        let run = Arc::new(ReferenceRun::new(program.clone(), steps_for(&self.best)));
        self.work += if run.outcome.status == Status::Limit { RUN_COST } else { 0 } + cost(&run);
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
