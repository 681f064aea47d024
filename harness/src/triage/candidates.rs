//! How a candidate of a reduction is tried, and when it may take the place of the program.

use std::sync::Arc;

use somacheck_judge::Status;

use super::signature::{Signature, Traits, may_hide, traits};
use crate::{
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
    language::support,
    results::FindingKind,
    screen::Screened,
};

/// A candidate may take this many steps of the reference, or four times those of the program.
const LEAST_STEPS: u64 = 3_000;

/// Work is counted in short runs of the reference, of which a run of the implementation costs this many.
pub(super) const RUN_COST: u64 = 8;
/// The most work for one difference.
pub(super) const BUDGET: u64 = 4_000 * RUN_COST;

/// The work that `run` took.
pub(super) fn cost(run: &ReferenceRun) -> u64 {
    1 + run.program.source.len() as u64 / 1_000 + run.annotations.steps / 5_000
}

/// Runs candidates on the implementation. It gives `None` when the reduction must stop.
pub(super) trait Trials {
    fn compare(&self, run: &Arc<ReferenceRun>) -> Option<Comparison>;

    /// The same, even if the time is up.
    fn confirm(&self, run: &Arc<ReferenceRun>) -> Comparison;

    /// What a pack shows of `runs`, up to the first that differs.
    fn screen(&self, runs: &[Arc<ReferenceRun>], shows: bool) -> Option<Vec<Screened>>;

    /// Whether packing pays.
    fn packs(&self) -> bool;

    /// Whether the time allows for only a few starts.
    fn is_dear(&self) -> bool;

    fn is_over(&self) -> bool;
}

pub(super) fn steps_for(current: &Difference) -> u64 {
    LEAST_STEPS.max(4 * current.run.annotations.steps)
}

/// Whether `candidate` goes wrong as `current` does, or shows the fault behind it.
pub(super) fn is_same_or_cause(current: &Difference, candidate: &Difference) -> bool {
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
pub(super) fn brought_in(current: &ReferenceRun, candidate: &ReferenceRun) -> Traits {
    let support = support(current.program.language);
    let (before, after) = (traits(current), traits(candidate));
    let lost_library_word = before.difference(&after).any(|it| (support.is_derived)(it));
    let is_harmless = |mark: &str| {
        support.incidental.contains(&mark) || lost_library_word && (support.is_building_block)(mark)
    };
    after.difference(&before).filter(|it| !is_harmless(it)).cloned().collect()
}

pub(super) fn adds_no_error_or_ruling(current: &ReferenceRun, candidate: &ReferenceRun) -> bool {
    let ends_alike = match candidate.outcome.status {
        Status::Halt => true,
        Status::Fatal => candidate.outcome.error_kind == current.outcome.error_kind,
        _ => false,
    };
    let was_touched = |ruling| current.annotations.decisive_rulings().any(|old| old == ruling);
    ends_alike && candidate.annotations.decisive_rulings().all(was_touched)
}
