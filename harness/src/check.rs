//! The one path from a program and an expectation to a verdict.

use somacheck_judge::{
    Conclusion, Ending, Expectation, Facet, Language, Outcome, RulingId, Status, Verdict, judge,
};

use crate::{
    case::Case,
    catalog::Catalog,
    engine::{
        implementation::DEFAULT_STEPS,
        reference::ReferenceRun,
        runner::{ENDLESS_STEPS, NoOutcome, Terms, Work},
        running::Engine,
    },
    language::support,
    readings::{Profiles, Run},
};

/// An implementation, and how strictly it is judged.
#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub(crate) engine: &'a Engine,
    /// Whether the kind of a fatal error is compared.
    pub(crate) strict: bool,
    /// Its readings. With none, any result passes in the parts that an open point affects.
    pub(crate) profiles: Option<&'a Profiles>,
}

impl Checker<'_> {
    /// Runs the program of `run`, and judges the outcome. The reference's run only sets the budget.
    pub(crate) fn check(
        self,
        run: &ReferenceRun,
        expectation: &Expectation,
        terms: Terms,
    ) -> Result<(Outcome, Verdict), NoOutcome> {
        let work = work_of(run, expectation);
        let outcome = self.engine.observe(&run.program, expectation, work, terms)?;
        let mut verdict = judge(expectation, &outcome, self.strict);
        let is_settled =
            matches!(verdict.conclusion, Conclusion::Wrong | Conclusion::Inconclusive(_));
        if is_settled || expectation.open.is_empty() || expectation.ending == Ending::Endless {
            return Ok((outcome, verdict));
        }
        let engine = self.engine;
        if let Some(profile) = self.profiles.map(|it| it.get(engine, run.program.language)) {
            let run = Run {
                engine,
                profile,
                reference: run,
                expectation,
                outcome: &outcome,
                work,
                terms,
            };
            if let Some(fit) = run.fit(&verdict)? {
                verdict = verdict.by_readings(fit);
            }
        } else if verdict.conclusion == Conclusion::Hang {
            let mut widened = expectation.clone();
            let rulings = rulings_that_may_loop(run, expectation);
            widened.fair_stops.extend(rulings.map(|ruling| (outcome.status, ruling.clone())));
            verdict = judge(&widened, &outcome, self.strict);
        }
        Ok((outcome, verdict))
    }
}

/// What `case` expects, with the parts that its rulings leave open in `run`, the reference's.
pub(crate) fn expectation_of(case: &Case, run: &ReferenceRun) -> Expectation {
    let mut expectation = case.expectation.clone();
    expectation.open = case.open_points(&run.annotations);
    expectation.fair_stops =
        fair_stops(case.language(), case.rulings.iter().chain(&case.tolerates));
    expectation
}

/// The reference's run of `case`.
pub(crate) fn observe_case(case: &Case) -> ReferenceRun {
    let is_endless = case.expectation.ending == Ending::Endless;
    ReferenceRun::new(case.program.clone(), if is_endless { ENDLESS_STEPS } else { DEFAULT_STEPS })
}

/// The crashes and limits that answers to `rulings` allow, as when the host's stack bounds depth.
pub(crate) fn fair_stops<'a>(
    language: Language,
    rulings: impl IntoIterator<Item = &'a RulingId>,
) -> Vec<(Status, RulingId)> {
    let rulings = rulings.into_iter().filter_map(|id| Catalog::of(language).ruling(id));
    rulings.flat_map(|it| it.fair_stops().map(|status| (status, it.id.clone()))).collect()
}

pub(crate) fn work_of(run: &ReferenceRun, expectation: &Expectation) -> Work {
    let printed = run.outcome.stdout.as_ref().map_or(0, String::len);
    let expected = expectation.stdout.as_ref().map_or(0, |stdout| stdout.text().len());
    let steps = match (expectation.ending, run.outcome.status) {
        (Ending::Halt | Ending::Either, Status::Halt)
        | (Ending::Fatal | Ending::Either, Status::Fatal) => run.annotations.steps,
        (Ending::Endless, _) => return Work::new(&run.program, 0, expected),
        // A user's own case may use a word at which the reference stops.
        _ => Work::UNKNOWN_STEPS,
    };
    Work::new(&run.program, steps, printed.max(expected))
}

/// Without readings, any loop may be one that another answer to an open point keeps from ending.
fn rulings_that_may_loop<'a>(
    run: &ReferenceRun,
    expectation: &'a Expectation,
) -> impl Iterator<Item = &'a RulingId> {
    let loops = support(run.program.language).loops;
    let has_loop = run.annotations.clauses.iter().any(|it| loops.contains(&it.as_str()));
    let decisive = expectation.open.iter().filter(move |it| has_loop && it.facet == Facet::Whole);
    decisive.map(|touch| &touch.ruling)
}
