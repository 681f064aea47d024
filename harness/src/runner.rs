//! Running cases on an implementation, in parallel and with results in a stable order.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use crate::{
    case::Case,
    implementation::Subject,
    interrupt,
    outcome::Status,
    results::{CaseResult, Grade},
    verdict,
};

/// Runs one case. Under `strict` a different reading fails, and so does another kind of error.
pub(crate) fn judge(case: &Case, subject: &Subject, strict: bool) -> CaseResult {
    let mut result = CaseResult {
        id: case.id.clone(),
        language: case.language().name().to_owned(),
        outcome: Grade::Skip,
        clauses: case.clauses.clone(),
        rulings: case.rulings.clone(),
        program: case.program.source.clone(),
        stdin: case.program.stdin.clone(),
        note: None,
        reason: missing_ability(case, subject),
        mismatches: Vec::new(),
        unobserved: Vec::new(),
        rerun: None,
    };
    if result.reason.is_some() {
        return result;
    }
    let outcome = subject.run(&case.request());
    if outcome.status == Status::Declined {
        return CaseResult { reason: outcome.message, ..result };
    }
    let verdict = verdict::compare(&case.expectation, &outcome, strict);
    if !verdict.mismatches.is_empty() {
        result.outcome =
            if strict || case.rulings.is_empty() { Grade::Fail } else { Grade::Differs };
        result.note.clone_from(&case.note);
    } else if verdict.observed_something {
        result.outcome = Grade::Pass;
    } else {
        result.reason = Some("nothing that it expects can be observed".to_owned());
    }
    CaseResult { mismatches: verdict.mismatches, unobserved: verdict.unobserved, ..result }
}

fn missing_ability(case: &Case, subject: &Subject) -> Option<String> {
    let Some(ability) = subject.ability(case.language()) else {
        return Some(format!("it is in {}", case.language().name()));
    };
    let missing = case.features.iter().find(|feature| !ability.features.contains(feature));
    missing.map(|feature| format!("it needs the feature `{feature}`"))
}

/// `work` on each of `items`, on up to `jobs` threads. After Ctrl-C the results are incomplete.
pub(crate) fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let indices = indices.take_while(|&index| index < items.len() && !interrupt::requested());
        indices.map(|index| (index, work(&items[index]))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        // If the system grants fewer threads than were asked for, the others do the work.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..jobs.min(items.len())).filter_map(spawn).collect();
        let mut results = worker();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
