//! The predicate for reducing a difference: a candidate must show the same fault, and no other.

use std::sync::Arc;

use somacheck_generator::{Interest, reduce};
use somacheck_judge::{Program, Status};

use super::signature::{Signature, may_hide, traits};
use crate::{
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
    results::FindingKind,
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

/// The state of one reduction.
pub(crate) struct Reduction {
    /// The smallest difference so far.
    pub(super) best: Difference,
    pub(super) work: u64,
    /// The known faults that rejected candidates showed.
    pub(super) avoided: Vec<Signature>,
}

impl Reduction {
    pub(super) fn new(best: Difference) -> Self {
        Self { best, work: 0, avoided: Vec::new() }
    }

    /// Reduces `best`. `compare` gives `None` to stop.
    pub(super) fn run(
        &mut self,
        known: &Known,
        compare: impl Fn(&Arc<ReferenceRun>) -> Option<Comparison>,
    ) {
        let mut is_known = false;
        reduce(&self.best.program().clone(), |candidate| {
            if is_known || self.work > BUDGET {
                return Interest::Stop;
            }
            let interest = self.try_candidate(candidate, known, &compare);
            if interest == Interest::Interesting {
                let (signature, tokens) = (Signature::of(&self.best), self.best.tokens());
                is_known = known.iter().any(|(old, size)| *old == signature && tokens <= *size);
            }
            interest
        });
    }

    fn try_candidate(
        &mut self,
        program: &Program,
        known: &Known,
        compare: impl Fn(&Arc<ReferenceRun>) -> Option<Comparison>,
    ) -> Interest {
        let steps = LEAST_STEPS.max(4 * self.best.run.annotations.steps);
        let run = Arc::new(ReferenceRun::new(program.clone(), steps));
        self.work += if run.outcome.status == Status::Limit { RUN_COST } else { 1 };
        if !adds_no_error_or_ruling(&self.best.run, &run) {
            return Interest::Invalid;
        }
        self.work += RUN_COST;
        let candidate = match compare(&run) {
            None => return Interest::Stop,
            Some(Comparison::Differs(candidate)) => *candidate,
            Some(Comparison::NoOutcome(_)) => {
                self.work += WAIT_COST;
                return Interest::Uninteresting;
            }
            Some(_) => return Interest::Uninteresting,
        };
        self.work += if candidate.timed_out() { WAIT_COST } else { 0 };
        let (old, new) = (Signature::of(&self.best), Signature::of(&candidate));
        // A crash in a deep recursion is a spec gap until the depth is seen not to matter.
        let is_excused_stop = old.kind == FindingKind::SpecGap
            && self.best.outcome.status == candidate.outcome.status
            && new.kind != FindingKind::SpecGap;
        let is_cause = may_hide(old.kind, new.kind) || is_excused_stop;
        let is_same = (old.kind, &old.site, old.answers.is_some())
            == (new.kind, &new.site, new.answers.is_some());
        if !is_cause && (!is_same || self.brings_in_known_fault(&candidate, &new, known)) {
            return Interest::Uninteresting;
        }
        self.best = candidate;
        Interest::Interesting
    }

    /// Whether deleting tokens has brought in a known fault, as when a read loses its write.
    fn brings_in_known_fault(
        &mut self,
        candidate: &Difference,
        after: &Signature,
        known: &Known,
    ) -> bool {
        let mut old_words = self.best.program().source.split_whitespace();
        let mut new_words = candidate.program().source.split_whitespace();
        if !new_words.all(|word| old_words.any(|old| old == word)) {
            return false;
        }
        let before = traits(&self.best.run);
        let brought_in = known.iter().map(|(fault, _)| fault).find(|fault| {
            fault.kind != FindingKind::SpecGap
                && fault.explains(after)
                && !fault.traits.is_subset(&before)
        });
        self.avoided.extend(brought_in.cloned());
        brought_in.is_some()
    }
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
