//! Comparing many programs in one start of a plain command.

use std::sync::Arc;

use somacheck_generator::{pack, seal, unpack};
use somacheck_judge::{Expectation, Outcome, Program, Status, Stdout, judge};

use crate::{
    differential::{Comparison, Difference, Differential},
    engine::{backend::Kind, reference::ReferenceRun, runner::Terms},
    interrupt,
    results::FindingKind,
};

/// How many programs go into one pack.
pub(crate) const PACK: usize = 32;
/// The most steps of a pack. A slow implementation still ends it well within its time.
const STEPS: u64 = 150_000;

#[derive(Clone, Copy)]
pub(crate) struct Screen {
    /// Whether each program's AL and Store are printed, and so compared.
    pub(crate) shows: bool,
    /// Whether those that follow a difference get no further start.
    pub(crate) stops: bool,
}

pub(crate) enum Screened {
    Compared(Comparison),
    /// No pack can tell, so it has to run by itself.
    Alone,
    /// It came after a difference.
    Untried,
}

/// A program that can be packed, with its place among those that were asked about.
struct Part<'a> {
    place: usize,
    run: &'a Arc<ReferenceRun>,
    sealed: Arc<Program>,
}

impl Differential<'_> {
    /// Whether each program costs a start, so that packing pays.
    pub(crate) fn packs(self) -> bool {
        [self.checker.engine].into_iter().chain(self.oracle).any(|it| it.kind() == Kind::Command)
    }

    /// What a pack shows of each of `runs`.
    pub(crate) fn screen(
        self,
        runs: &[Arc<ReferenceRun>],
        terms: Terms,
        screen: Screen,
    ) -> Vec<Screened> {
        let part = |(place, run)| self.part(place, run, screen.shows);
        let parts: Vec<_> = runs.iter().enumerate().filter_map(part).collect();
        let mut results: Vec<_> = runs.iter().map(|_| Screened::Alone).collect();
        let mut pending = vec![&parts[..]];
        while let Some(parts) = pending.pop().filter(|_| !interrupt::requested()) {
            let Some(program) = pack(parts.iter().map(|it| &*it.sealed)) else { continue };
            let run = ReferenceRun::new(program, STEPS);
            if run.outcome.status != Status::Halt || !run.is_settled() {
                let (first, second) = parts.split_at(parts.len() / 2);
                pending.extend([second, first].into_iter().filter(|_| !first.is_empty()));
                continue;
            }
            // All that it leaves has been printed, so no probe needs a second start.
            let seen = match (Self { is_blind: true, ..self }).compare(&Arc::new(run), terms) {
                Comparison::Agrees => parts.iter().map(|_| Comparison::Agrees).collect(),
                Comparison::Differs(whole) => apportion(parts, &whole),
                _ => continue,
            };
            let is_over =
                screen.stops && seen.iter().any(|it| matches!(it, Comparison::Differs(_)));
            pending.extend((!seen.is_empty()).then(|| &parts[seen.len()..]));
            parts
                .iter()
                .zip(seen)
                .for_each(|(part, it)| results[part.place] = Screened::Compared(it));
            if is_over {
                pending
                    .drain(..)
                    .flatten()
                    .for_each(|part| results[part.place] = Screened::Untried);
            }
        }
        results
    }

    fn part<'r>(self, place: usize, run: &'r Arc<ReferenceRun>, shows: bool) -> Option<Part<'r>> {
        let (engine, language) = (self.checker.engine, run.program.language);
        let features = engine.capabilities.get(&language)?;
        let can_run = run.outcome.status == Status::Halt
            && run.is_settled()
            && engine.lacks(language, &run.annotations.features).is_none();
        let sealed = can_run.then(|| seal(&run.program, features, shows))??;
        Some(Part { place, run, sealed: Arc::new(sealed) })
    }
}

/// A comparison for each of `parts` up to the one in which the implementation stopped.
fn apportion(parts: &[Part<'_>], whole: &Difference) -> Vec<Comparison> {
    let (Some(expected), Some(actual)) = (&whole.expectation.stdout, &whole.outcome.stdout) else {
        return Vec::new();
    };
    let (expected, actual) = (unpack(expected.text()), unpack(actual));
    // The output of a hang may be stuck in a buffer, and a mark that is lost misplaces the rest.
    let (ended, has_halted) = (actual.len() - 1, whole.outcome.status == Status::Halt);
    if whole.timed_out() || ended < parts.len() && has_halted {
        return Vec::new();
    }
    let packed = Arc::new(whole.program().clone());
    let compare = |(index, (part, (expected, actual))): (usize, (&Part<'_>, (&str, &str)))| {
        let is_last = index == ended.min(parts.len() - 1);
        let mut outcome = if is_last { whole.outcome.clone() } else { Outcome::new(Status::Halt) };
        let mut expectation = Expectation::default();
        (expectation.stdout, outcome.stdout) =
            (Some(Stdout::Exactly(expected.to_owned())), Some(actual.to_owned()));
        let verdict = judge(&expectation, &outcome, false);
        let Some(kind) = FindingKind::of(&verdict) else { return Comparison::Agrees };
        let (run, witnesses) =
            (Arc::clone(part.run), vec![Arc::clone(&part.sealed), Arc::clone(&packed)]);
        Comparison::Differs(Box::new(Difference {
            kind,
            run,
            expectation,
            outcome,
            verdict,
            witnesses,
        }))
    };
    let seen: Vec<_> =
        parts.iter().zip(expected.into_iter().zip(actual)).enumerate().map(compare).collect();
    if seen.iter().any(|it| matches!(it, Comparison::Differs(_))) { seen } else { Vec::new() }
}
