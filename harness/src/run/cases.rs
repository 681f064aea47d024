//! Judging cases on several threads, and stopping when the rest would only waste time.

use std::{
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
    time::Instant,
};

use somacheck_judge::{Verdict, judge};

use crate::{
    case::Case,
    check::{Checker, expectation_of, observe_case},
    differential::Difference,
    engine::runner::{NoOutcome, Terms},
    interrupt, parallel,
    results::{CaseResult, FindingKind, Grade, Origin, Skip},
};

/// After this many time-outs in a row, as many cases from all over the rest are tried.
const PATIENCE: usize = 4;
/// How many failures of an adapter are run again in a new process, to see whether state leaks.
const LEAK_SAMPLE: usize = 10;

pub(super) struct Judged<'a> {
    pub(super) case: &'a Case,
    pub(super) result: CaseResult,
    /// How it went wrong, if that is a fault which the reference lacks.
    pub(super) difference: Option<Difference>,
    /// Whether it was waited for in vain.
    hung: bool,
}

/// Why a run ended before its last case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Interrupted,
    Failure,
    Hangs,
}

pub(super) struct Judging<'a> {
    pub(super) checker: Checker<'a>,
    pub(super) jobs: usize,
    /// Is told each result, and says whether the run stops there.
    pub(super) on_result: &'a (dyn Fn(&CaseResult) -> bool + Sync),
}

impl Judging<'_> {
    /// The cases that were judged, in their order.
    pub(super) fn run<'c>(&self, cases: &'c [Case]) -> (Vec<Judged<'c>>, Option<Stop>) {
        let slots: Vec<_> = cases.iter().map(|case| (case, OnceLock::new())).collect();
        let left = || slots.iter().filter(|(_, slot)| slot.get().is_none());
        let mut patience = PATIENCE;
        let stop = loop {
            match self.fill(left().collect(), patience) {
                Some(Stop::Hangs) => {}
                stop => break stop,
            }
            let can_run =
                |case: &Case| self.checker.engine.lacks(case.language(), &case.features).is_none();
            let rest: Vec<_> = left().filter(|(case, _)| can_run(case)).collect();
            // So few are as soon run as sampled.
            if rest.len() > PATIENCE {
                let sample = rest.iter().rev().step_by(rest.len().div_ceil(PATIENCE));
                let sample: Vec<_> = sample.copied().collect();
                let count = sample.len();
                if let Some(stop) = self.fill(sample, count) {
                    break Some(stop);
                }
            }
            patience *= 2;
        };
        let mut judged = Vec::new();
        for (it, is_last) in slots.into_iter().filter_map(|(_, slot)| slot.into_inner()) {
            judged.push(it);
            // What ran beside the first failure is dropped, so that the jobs make no difference.
            if is_last {
                break;
            }
        }
        let is_whole = judged.len() == cases.len();
        (judged, stop.filter(|_| !is_whole))
    }

    /// Judges the case of each slot, until `patience` in a row hang.
    fn fill<'c>(
        &self,
        slots: Vec<&(&'c Case, OnceLock<(Judged<'c>, bool)>)>,
        patience: usize,
    ) -> Option<Stop> {
        let (stop, hangs) = (OnceLock::new(), AtomicUsize::new(0));
        parallel::map(&slots, self.jobs, |(case, slot)| {
            if stop.get().is_some() {
                return;
            }
            let judged = judge_fully(self.checker, case, Terms::default());
            if interrupt::requested() {
                return;
            }
            let is_last = (self.on_result)(&judged.result);
            if is_last {
                stop.get_or_init(|| Stop::Failure);
            } else if !judged.hung {
                if judged.result.outcome != Grade::Skip {
                    hangs.store(0, Ordering::Relaxed);
                }
            } else if hangs.fetch_add(1, Ordering::Relaxed) + 1 >= patience {
                stop.get_or_init(|| Stop::Hangs);
            }
            slot.get_or_init(|| (judged, is_last));
        });
        interrupt::requested().then_some(Stop::Interrupted).or(stop.into_inner())
    }

    /// Marks each failure that an adapter does not repeat in a new process. They are all tried only
    /// if a sample shows one, as each costs a start.
    pub(super) fn mark_leaks(&self, judged: &mut [Judged<'_>]) {
        let is_suspect =
            |it: &&mut Judged<'_>| it.result.kind.is_some_and(|it| it != FindingKind::Timeout);
        let suspects: Vec<_> = judged.iter_mut().filter(is_suspect).collect();
        let passes_alone = |case: &&Case| {
            let terms = Terms { isolated: true, ..Terms::default() };
            judge_case(self.checker, case, terms).outcome == Grade::Pass
        };
        let step = suspects.len().div_ceil(LEAK_SAMPLE).max(1);
        let every = |step| suspects.iter().map(|it| it.case).step_by(step).collect::<Vec<_>>();
        let mut leaks = parallel::map(&every(step), self.jobs, passes_alone);
        if !leaks.contains(&true) {
            return;
        }
        if step > 1 {
            leaks = parallel::map(&every(1), self.jobs, passes_alone);
        }
        let reason = "it passes in a new process: does the adapter keep state between requests?";
        for (leak, _) in suspects.into_iter().zip(leaks).filter(|(_, is_leak)| *is_leak) {
            (leak.result.outcome, leak.result.unrepeatable) = (Grade::Fail, true);
            (leak.result.reason, leak.difference) = (Some(reason.to_owned()), None);
        }
    }
}

/// Files each case that hung under one cause, as nothing tells them apart.
pub(super) fn mark_hangs(judged: &mut [Judged<'_>]) {
    for it in judged.iter_mut().filter(|it| it.hung && it.result.outcome == Grade::Fail) {
        (it.result.reason, it.difference) =
            (Some("it hangs on nearly every program".to_owned()), None);
    }
}

pub(crate) fn judge_case(checker: Checker<'_>, case: &Case, terms: Terms) -> CaseResult {
    judge_fully(checker, case, terms).result
}

fn judge_fully<'c>(checker: Checker<'_>, case: &'c Case, terms: Terms) -> Judged<'c> {
    let started = Instant::now();
    let checked = match checker.engine.lacks(case.language(), &case.features) {
        Some(reason) => Err((Skip::Feature, reason)),
        None => check(checker, case, terms).map_err(|cause| match cause {
            NoOutcome::Failed(_) => (Skip::Harness, cause.to_string()),
            _ => (Skip::Slow, cause.to_string()),
        }),
    };
    let (verdict, difference, skip) = match checked {
        Ok((verdict, difference)) => (verdict, difference, None),
        Err((skip, reason)) => (Verdict::inconclusive(reason), None, Some(skip)),
    };
    let hung = skip == Some(Skip::Slow) || difference.as_ref().is_some_and(Difference::timed_out);
    let mut result = CaseResult::new(&case.program, verdict, checker.strict);
    let others = case.rulings.iter().filter(|ruling| !result.rulings.contains(ruling));
    result.rulings.extend(others.cloned().collect::<Vec<_>>());
    let result = CaseResult {
        id: case.id.clone(),
        clauses: case.clauses.clone(),
        note: case.note.clone().filter(|_| result.kind.is_some()),
        skip: skip.or(result.skip),
        own: case.is_own,
        took: started.elapsed(),
        origin: case.argument.clone().map_or(Origin::Suite, Origin::Path),
        ..result
    };
    // A user's own case may ask for what the reference does not do either.
    let is_reducible = |it: &Difference| {
        !result.own || !judge(&it.expectation, &it.run.outcome, checker.strict).is_fault()
    };
    Judged { case, difference: difference.filter(is_reducible), hung, result }
}

/// The verdict, and the difference if it is a fault.
fn check(
    checker: Checker<'_>,
    case: &Case,
    terms: Terms,
) -> Result<(Verdict, Option<Difference>), NoOutcome> {
    let run = observe_case(case);
    let expectation = expectation_of(case, &run);
    let (outcome, verdict) = checker.check(&run, &expectation, terms)?;
    let kind = FindingKind::of(&verdict).filter(|_| verdict.is_fault());
    let difference = kind.map(|kind| Difference {
        kind,
        run: Arc::new(run),
        expectation,
        outcome,
        verdict: verdict.clone(),
        witnesses: Vec::new(),
    });
    Ok((verdict, difference))
}
