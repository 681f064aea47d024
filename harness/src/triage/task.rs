//! All the runs that one difference needs: to confirm it, to reduce it, and to see it repeat.
//!
//! A task shares no state with the triage, so several can run at once.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

use somacheck_judge::Status;

use super::{
    reduction::Reduction,
    signature::{Signature, Symptom, symptom},
};
use crate::{
    differential::{Comparison, Difference, Differential},
    engine::{
        backend::Kind,
        runner::{NoOutcome, Terms},
    },
    interrupt,
    results::FindingKind,
};

/// How many times a reduced program is run again before its result counts as repeatable.
const REPEATS: usize = 4;
/// How long past the deadline a program may run, so that a hang is still seen for one.
const GRACE: Duration = Duration::from_secs(5);

/// When a run must end.
#[derive(Clone, Copy)]
pub(crate) struct Clock(Option<Instant>);

impl Clock {
    pub(crate) fn start(time: Option<Duration>) -> Self {
        Self(time.and_then(|time| Instant::now().checked_add(time)))
    }

    pub(crate) fn is_over(self) -> bool {
        interrupt::requested() || self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// When half of the time that is left will have gone.
    pub(crate) fn halfway(self) -> Option<Instant> {
        self.0.map(|deadline| deadline - deadline.saturating_duration_since(Instant::now()) / 2)
    }

    pub(crate) fn terms(self, quick: bool, isolated: bool) -> Terms {
        Terms { quick, isolated, until: self.0.and_then(|deadline| deadline.checked_add(GRACE)) }
    }
}

pub(crate) struct Task {
    /// The number of the program that showed the difference, counted from 1.
    pub(super) number: u64,
    pub(crate) difference: Difference,
    pub(super) signature: Signature,
    pub(super) symptom: Symptom,
    /// Whether a finding already explained it when it was admitted.
    pub(crate) is_familiar: bool,
    pub(super) known: Vec<(Signature, usize)>,
    is_cancelled: AtomicBool,
}

/// What a task came to.
pub(crate) struct Reduced {
    pub(super) reduction: Reduction,
    pub(super) repetition: Repetition,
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

impl Reduced {
    /// Whether it ran out of time or steps, and then did not when it was given more.
    pub(crate) fn is_dismissed(&self) -> bool {
        self.repetition == Repetition::Vanishes
            && matches!(self.reduction.best.outcome.status, Status::Timeout | Status::Limit)
    }
}

impl Task {
    pub(super) fn new(number: u64, difference: Difference) -> Self {
        Self {
            number,
            signature: Signature::of(&difference),
            symptom: symptom(&difference),
            difference,
            is_familiar: false,
            known: Vec::new(),
            is_cancelled: AtomicBool::new(false),
        }
    }

    /// Makes it end soon, as its result is no longer wanted.
    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether what another task came to will most likely make this one needless.
    pub(crate) fn is_explained_by(&self, other: &Reduced) -> bool {
        !self.is_familiar
            && other.repetition != Repetition::Vanishes
            && Signature::of(&other.reduction.best).explains(&self.signature)
    }

    pub(crate) fn run(&self, differential: Differential<'_>, clock: Clock) -> Reduced {
        let runs = Runs { task: self, differential, clock };
        let mut reduction = Reduction::new(self.difference.clone());
        // A new process shows whether an adapter's earlier requests were the cause.
        let terms = clock.terms(self.difference.timed_out(), !self.is_familiar);
        let mut repetition = runs.repeat(&self.difference, terms);
        if repetition != Repetition::Vanishes {
            let has_memory = differential.checker.engine.kind() == Kind::Adapter;
            // If state that leaks has misled the reduction, each candidate gets a new process.
            for isolated in [false, true].into_iter().take(1 + usize::from(has_memory)) {
                reduction.best.clone_from(&self.difference);
                runs.reduce(&mut reduction, isolated);
                let is_duplicate = self.is_duplicate(&reduction.best);
                repetition =
                    if is_duplicate { Repetition::Exact } else { runs.verify(&reduction.best) };
                if repetition != Repetition::Vanishes {
                    break;
                }
            }
        }
        Reduced { reduction, repetition }
    }

    /// Whether a known finding explains `reduced`, and is no larger.
    fn is_duplicate(&self, reduced: &Difference) -> bool {
        let (signature, tokens) = (Signature::of(reduced), reduced.tokens());
        self.known.iter().any(|(old, size)| old.explains(&signature) && *size <= tokens)
    }
}

struct Runs<'a> {
    task: &'a Task,
    differential: Differential<'a>,
    clock: Clock,
}

impl Runs<'_> {
    fn is_unwanted(&self) -> bool {
        interrupt::requested() || self.task.is_cancelled.load(Ordering::Relaxed)
    }

    fn reduce(&self, reduction: &mut Reduction, isolated: bool) {
        reduction.run(&self.task.known, |run| {
            let terms = self.clock.terms(true, isolated);
            let may_go_on = !self.clock.is_over() && !self.is_unwanted();
            may_go_on.then(|| self.differential.compare(run, terms)).filter(|_| !self.is_unwanted())
        });
    }

    fn verify(&self, difference: &Difference) -> Repetition {
        let is_late = self.clock.is_over();
        let count = if is_late || difference.kind == FindingKind::Timeout { 1 } else { REPEATS };
        let terms = |index| self.clock.terms(is_late && difference.timed_out(), index == 0);
        let repetitions = (0..count).map(|index| self.repeat(difference, terms(index)));
        repetitions.min().unwrap_or(Repetition::Exact)
    }

    /// Runs the program once more. A run that cannot be finished refutes only a time-out.
    fn repeat(&self, difference: &Difference, terms: Terms) -> Repetition {
        let comparison =
            (!self.is_unwanted()).then(|| self.differential.compare(&difference.run, terms));
        match comparison.filter(|_| !self.is_unwanted()) {
            Some(Comparison::Differs(again)) if difference.is_repeated_by(&again) => {
                Repetition::Exact
            }
            Some(Comparison::Differs(again)) if again.kind == difference.kind => Repetition::Varies,
            // The deadline came while it hung once more.
            Some(Comparison::NoOutcome(NoOutcome::CutShort)) => Repetition::Exact,
            Some(Comparison::NoOutcome(_)) | None if !difference.timed_out() => Repetition::Exact,
            _ => Repetition::Vanishes,
        }
    }
}
