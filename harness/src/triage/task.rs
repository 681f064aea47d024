//! All the runs that one difference needs: to confirm it, to reduce it, and to see it repeat.
//!
//! A task shares no state with the triage, so several can run at once.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use somacheck_judge::{Program, Status};

use super::{
    bucket::{Member, Repetition},
    candidates::Trials,
    reduction::Reducer,
    signature::{Signature, Symptom, symptom},
    spectrum,
};
use crate::{
    differential::{Comparison, Difference, Differential},
    engine::{
        backend::Kind,
        implementation::DEFAULT_STEPS,
        reference::ReferenceRun,
        runner::{NoOutcome, Terms},
    },
    interrupt,
    results::{FindingKind, Grade, Reduction},
    screen::{Screen, Screened},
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

    /// The same, but over after `time` at the latest.
    pub(crate) fn within(self, time: Option<Duration>) -> Self {
        Self([self.0, Self::start(time).0].into_iter().flatten().min())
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
    /// The case that showed the difference, unless a search did.
    pub(super) case: Option<Member>,
    /// Where that case is a pack, the program in it that went wrong.
    pub(super) part: Option<Arc<ReferenceRun>>,
    is_cancelled: AtomicBool,
}

/// What a task came to.
pub(crate) struct Reduced {
    pub(super) best: Difference,
    pub(super) reduction: Option<Reduction>,
    /// A smaller difference that was reached on the way, and may be another fault.
    pub(super) stray: Option<Difference>,
    pub(super) work: u64,
    pub(super) repetition: Repetition,
}

impl Reduced {
    /// `difference` as it is.
    pub(super) fn not(difference: &Difference, reduction: Option<Reduction>) -> Self {
        let best = difference.clone();
        Self { best, reduction, stray: None, work: 0, repetition: Repetition::Exact }
    }

    /// Whether it ran out of time or steps, and then did not when it was given more. Likewise if there
    /// was no time to see it outside its pack.
    pub(crate) fn is_dismissed(&self) -> bool {
        match self.repetition {
            Repetition::Vanishes => {
                matches!(self.best.outcome.status, Status::Timeout | Status::Limit)
            }
            _ => !self.best.witnesses.is_empty(),
        }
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
            case: None,
            part: None,
            is_cancelled: AtomicBool::new(false),
        }
    }

    /// Makes it end soon, as its result is no longer wanted.
    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether both are new, and went wrong in the same way.
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        !self.is_familiar && !other.is_familiar && self.symptom == other.symptom
    }

    /// Whether what another task came to will most likely make this one needless.
    pub(crate) fn is_explained_by(&self, other: &Reduced) -> bool {
        !self.is_familiar
            && other.repetition != Repetition::Vanishes
            && Signature::of(&other.best).explains(&self.signature)
    }

    pub(crate) fn run(&self, differential: Differential<'_>, clock: Clock) -> Reduced {
        // The triage needs this next, and may then hold a lock.
        spectrum::of_suite(self.signature.language);
        let runs = Runs { task: self, differential, clock, isolated: false };
        if !self.difference.witnesses.is_empty() {
            return runs.reduce_from_pack();
        }
        // A new process shows whether an adapter's earlier requests were the cause.
        let terms = clock.terms(self.difference.timed_out(), !self.is_familiar);
        match runs.repeat(&self.difference, terms) {
            Repetition::Vanishes => {
                Reduced { repetition: Repetition::Vanishes, ..Reduced::not(&self.difference, None) }
            }
            _ => runs.reduce(&self.difference),
        }
    }

    /// Reduces a failing case. Its candidates have no case, so the reference says what they must do.
    /// The case stays as it is if that does not show a failure.
    pub(super) fn run_case(&self, differential: Differential<'_>, clock: Clock) -> Reduced {
        let runs = Runs { task: self, differential, clock, isolated: false };
        let of_part = self.part.as_ref().and_then(|part| runs.compare(part));
        let of_part = of_part.filter(|it| matches!(it, Comparison::Differs(_)));
        let reduced = match of_part.or_else(|| runs.compare(&self.difference.run)) {
            None => return Reduced::not(&self.difference, Some(Reduction::CutShort)),
            Some(Comparison::Differs(difference)) => Some(runs.reduce(&difference)),
            Some(_) => None,
        };
        let fails =
            |it: &Difference| Grade::of(&it.verdict, differential.checker.strict) == Grade::Fail;
        match reduced.filter(|it| it.repetition != Repetition::Vanishes && fails(&it.best)) {
            Some(reduced) => Reduced { stray: reduced.stray.filter(fails), ..reduced },
            None => Reduced::not(&self.difference, clock.is_over().then_some(Reduction::CutShort)),
        }
    }

    /// Whether a known finding explains `reduced`, and is no larger.
    fn is_duplicate(&self, reduced: &Difference) -> bool {
        let (signature, tokens) = (Signature::of(reduced), reduced.tokens());
        self.known.iter().any(|(old, size)| old.explains(&signature) && *size <= tokens)
    }
}

#[derive(Clone, Copy)]
struct Runs<'a> {
    task: &'a Task,
    differential: Differential<'a>,
    clock: Clock,
    /// Whether an adapter gets a new process for each candidate.
    isolated: bool,
}

impl Trials for Runs<'_> {
    fn compare(&self, run: &Arc<ReferenceRun>) -> Option<Comparison> {
        self.quickly(|terms| self.differential.compare(run, terms))
    }

    fn confirm(&self, run: &Arc<ReferenceRun>) -> Comparison {
        let comparison = (!self.is_unwanted())
            .then(|| self.differential.compare(run, self.clock.terms(true, false)));
        comparison
            .filter(|_| !self.is_unwanted())
            .unwrap_or(Comparison::NoOutcome(NoOutcome::CutShort))
    }

    fn screen(&self, runs: &[Arc<ReferenceRun>], shows: bool) -> Option<Vec<Screened>> {
        self.quickly(|terms| self.differential.screen(runs, terms, Screen { shows, stops: true }))
    }

    fn packs(&self) -> bool {
        self.differential.packs()
    }

    fn is_dear(&self) -> bool {
        self.differential.is_blind
    }

    fn is_over(&self) -> bool {
        self.clock.is_over() || self.is_unwanted()
    }
}

impl Runs<'_> {
    fn is_unwanted(&self) -> bool {
        interrupt::requested() || self.task.is_cancelled.load(Ordering::Relaxed)
    }

    /// Quick runs, unless it is too late for that.
    fn quickly<T>(&self, run: impl FnOnce(Terms) -> T) -> Option<T> {
        let may_go_on = !self.is_over();
        may_go_on
            .then(|| run(self.clock.terms(true, self.isolated)))
            .filter(|_| !self.is_unwanted())
    }

    /// Reduces what a pack showed. If that comes to nothing that shows by itself, the longer programs
    /// that it was seen in take its place.
    fn reduce_from_pack(&self) -> Reduced {
        let reduced = self.reduce(&self.task.difference);
        if reduced.best.witnesses.is_empty() || self.is_over() {
            return reduced;
        }
        let run =
            |it: &Arc<Program>| Arc::new(ReferenceRun::new(Program::clone(it), DEFAULT_STEPS));
        let alone =
            self.task.difference.witnesses.iter().find_map(|it| match self.confirm(&run(it)) {
                Comparison::Differs(difference) => Some(self.reduce(&difference)),
                _ => None,
            });
        alone.unwrap_or(Reduced { repetition: Repetition::Vanishes, ..reduced })
    }

    fn reduce(&self, difference: &Difference) -> Reduced {
        let first = self.reduce_once(difference);
        // If state that leaks has misled the reduction, each candidate gets a new process.
        let has_memory = self.differential.checker.engine.kind() == Kind::Adapter;
        if first.repetition != Repetition::Vanishes || !has_memory {
            return first;
        }
        let second = Self { isolated: true, ..*self }.reduce_once(difference);
        Reduced { work: first.work + second.work, ..second }
    }

    fn reduce_once(&self, difference: &Difference) -> Reduced {
        let Reducer { best, stray, work, is_cut_short, .. } =
            Reducer::run(difference.clone(), &self.task.known, self);
        let reduction = Some(if is_cut_short { Reduction::CutShort } else { Reduction::Complete });
        let repetition = self.verify(&best);
        let stray =
            stray.filter(|it| repetition == Repetition::Exact && self.verify(it) == repetition);
        Reduced { best, reduction, stray, work, repetition }
    }

    fn verify(&self, difference: &Difference) -> Repetition {
        if self.task.is_duplicate(difference) || !difference.witnesses.is_empty() {
            return Repetition::Exact;
        }
        let is_late = self.clock.is_over();
        let repeats = if self.differential.is_blind { 1 } else { REPEATS };
        let count = if is_late || difference.kind == FindingKind::Timeout { 1 } else { repeats };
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
