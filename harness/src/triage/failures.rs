//! The causes of the failing cases of a test.

use std::sync::Arc;

use somacheck_generator::{parts, unpack};

use super::{
    bucket::Member,
    findings::Triage,
    task::{Clock, Reduced, Task},
};
use crate::{
    case::Case,
    differential::{Difference, Differential},
    engine::{implementation::DEFAULT_STEPS, reference::ReferenceRun},
    parallel,
    results::{CaseResult, Reduction},
};

/// How many cases are reduced before the causes so far are looked at again. It does not follow the
/// number of jobs, so that the causes do not.
const WAVE: usize = 4;

/// A case on which the implementation went wrong and the reference does not.
pub(crate) struct Failure<'a> {
    /// Its place among the results.
    pub(crate) index: usize,
    pub(crate) case: &'a Case,
    pub(crate) difference: Difference,
}

pub(crate) struct Diagnosis {
    /// The smallest program of each cause, with the places of its cases.
    pub(crate) causes: Vec<(CaseResult, Vec<usize>)>,
    /// How many cases were reduced to the end.
    pub(crate) reduced: usize,
}

/// Reduces `failures` until `clock` runs out, and puts each down to a cause.
pub(crate) fn diagnose(
    mut failures: Vec<Failure<'_>>,
    differential: Differential<'_>,
    clock: Clock,
    jobs: usize,
) -> Diagnosis {
    let mut triage = Triage::new(None, "");
    failures.iter().for_each(|failure| triage.note_failure(failure.case));
    // A short case is the cheapest to reduce, and the least likely to hold two faults.
    failures
        .sort_by_cached_key(|failure| (failure.case.is_generated(), failure.difference.tokens()));
    let task = |(Failure { index, case, difference }, number): (Failure<'_>, u64)| {
        let part = failing_part(&difference);
        let mut task = Task::new(number, difference);
        task.part = part;
        // A generated case cites no more than that a program runs.
        let clauses = if case.is_generated() { Vec::new() } else { case.clauses.clone() };
        task.case = Some(Member { index, clauses, is_generated: case.is_generated() });
        task
    };
    let mut pending: Vec<_> = failures.into_iter().zip(1..).map(task).collect();
    let mut reduced = 0;
    while !pending.is_empty() {
        let mut wave = if clock.is_over() {
            std::mem::take(&mut pending)
        } else {
            next_wave(&mut pending, &triage)
        };
        wave.iter_mut().for_each(|task| triage.brief(task));
        let mut results =
            parallel::map(&wave, jobs, |it| it.run_case(differential, clock)).into_iter();
        for task in &wave {
            let unreached = || Reduced::not(&task.difference, Some(Reduction::CutShort));
            let result = results.next().unwrap_or_else(unreached);
            reduced += usize::from(result.reduction == Some(Reduction::Complete));
            triage.commit(task, result).expect("it has no folder to write to");
        }
    }
    let mut causes = triage.into_causes(differential.checker.strict);
    causes.retain(|(_, cases)| !cases.is_empty());
    Diagnosis { causes, reduced }
}

/// Takes the cases that are likeliest to show a new cause, each with another first clause: those that
/// no cause explains, or else those that went wrong in a new way. The others come last, in case they
/// hide one.
fn next_wave(pending: &mut Vec<Task>, triage: &Triage<'_>) -> Vec<Task> {
    for is_familiar in [Triage::explains, Triage::has_seen] {
        let mut clauses = Vec::new();
        let is_new = |task: &mut Task| {
            let clause = task.case.as_ref().and_then(|case| case.clauses.first()).cloned();
            let is_new = !clauses.contains(&clause) && !is_familiar(triage, task);
            clauses.extend(is_new.then_some(clause));
            is_new
        };
        let wave: Vec<_> = pending.extract_if(.., is_new).take(WAVE).collect();
        if !wave.is_empty() {
            return wave;
        }
    }
    pending.drain(..WAVE.min(pending.len())).collect()
}

/// If `difference` is in a pack, the run of its first program that printed something else.
fn failing_part(difference: &Difference) -> Option<Arc<ReferenceRun>> {
    let (expected, actual) =
        (difference.expectation.stdout.as_ref()?, difference.outcome.stdout.as_ref()?);
    let (expected, actual) = (unpack(expected.text()), unpack(actual));
    let ended = expected.iter().zip(&actual).take(actual.len() - 1);
    let place = ended.take_while(|(ours, theirs)| ours == theirs).count();
    let part = parts(difference.program()).into_iter().nth(place)?;
    Some(Arc::new(ReferenceRun::new(part, DEFAULT_STEPS)))
}
