//! Comparing many programs in one start of a plain command.

use std::sync::Arc;

use somacheck_generator::{pack, seal, unpack};
use somacheck_judge::{Expectation, Outcome, Program, Status, Stdout, judge};

use crate::{
    differential::{Comparison, Difference, Differential},
    engine::{backend::Kind, reference::ReferenceRun, runner::Terms, running::Engine},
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
    /// Whether each program costs a start, and packs can spare that.
    pub(crate) fn packs(self) -> bool {
        let mut engines = [self.checker.engine].into_iter().chain(self.oracle);
        engines.any(|it| it.kind() == Kind::Command)
    }

    /// Whether each side can be given a program's modules.
    pub(crate) fn takes_modules(self) -> bool {
        [self.checker.engine].into_iter().chain(self.oracle).all(Engine::takes_modules)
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
        let (mut pending, mut split) = (vec![&parts[..]], Vec::new());
        while let Some(parts) = pending.pop().filter(|_| !interrupt::requested()) {
            let seen = match self.launch(parts, terms) {
                Ok(seen) => seen,
                Err(whole) => {
                    let (first, second) = parts.split_at(parts.len() / 2);
                    pending.extend([second, first].into_iter().filter(|_| !first.is_empty()));
                    split.extend(whole.map(|whole| (parts, whole)));
                    continue;
                }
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
        // What went wrong in a pack and in neither half of it needs that many programs together.
        for (parts, whole) in split.into_iter().rev() {
            if parts
                .iter()
                .all(|it| matches!(results[it.place], Screened::Compared(Comparison::Agrees)))
            {
                results[parts[0].place] = Screened::Compared(Comparison::Differs(whole));
            }
        }
        results
    }

    /// What one pack of `parts` shows, up to the one in which the implementation stopped. It is empty if
    /// they have to run alone. After an error, which has any difference, smaller packs may tell.
    fn launch(
        self,
        parts: &[Part<'_>],
        terms: Terms,
    ) -> Result<Vec<Comparison>, Option<Box<Difference>>> {
        // The mark of an empty first part shows that the text was read.
        let empty = parts.first().map(|it| it.sealed.with_source(""));
        let Some(program) = pack(empty.iter().chain(parts.iter().map(|it| &*it.sealed))) else {
            return Ok(Vec::new());
        };
        let run = ReferenceRun::new(program, STEPS);
        if !run.is_packable() {
            return Err(None);
        }
        // All that it leaves has been printed, so no probe needs a second start.
        match (Self { is_blind: true, ..self }).compare(&Arc::new(run), terms) {
            Comparison::Agrees => Ok(parts.iter().map(|_| Comparison::Agrees).collect()),
            Comparison::Differs(whole) => apportion(parts, &whole).ok_or(Some(whole)),
            _ => Ok(Vec::new()),
        }
    }

    fn part<'r>(self, place: usize, run: &'r Arc<ReferenceRun>, shows: bool) -> Option<Part<'r>> {
        let (engine, language) = (self.checker.engine, run.program.language);
        let features = engine.capabilities.get(&language)?;
        let can_run = run.is_packable()
            && (run.program.files.is_empty() || self.takes_modules())
            && engine.lacks(language, &run.annotations.features).is_none();
        let sealed = can_run.then(|| seal(&run.program, features, shows))??;
        Some(Part { place, run, sealed: Arc::new(sealed) })
    }
}

/// Which of `parts` went wrong in the pack that gave `whole`, if that shows.
fn apportion(parts: &[Part<'_>], whole: &Difference) -> Option<Vec<Comparison>> {
    let (expected, actual) =
        (whole.expectation.stdout.as_ref()?.text(), whole.outcome.stdout.as_ref()?);
    let (expected, actual) = (unpack(expected).split_off(1), unpack(actual).split_off(1));
    let (has_begun, ended) = (!actual.is_empty(), actual.len().saturating_sub(1));
    let actual = if has_begun { actual } else { vec![""] };
    match whole.outcome.status {
        // Each smaller pack would be waited for again, and a lost mark misplaces the rest.
        Status::Timeout | Status::Limit => return Some(Vec::new()),
        Status::Halt if ended < parts.len() => return Some(Vec::new()),
        // A crash may lose what was in a buffer, and a text that is refused whole prints nothing.
        Status::Crash if parts.len() > 1 => return None,
        _ if parts.len() > 1 && !has_begun => return None,
        _ => {}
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
    Some(if seen.iter().any(|it| matches!(it, Comparison::Differs(_))) { seen } else { Vec::new() })
}
