//! The one path from a program and an expectation to a verdict.

use somacheck_judge::{
    Conclusion, Ending, Expectation, Facet, Language, Outcome, RulingId, Status, Verdict, judge,
};
use somacheck_model::Readings;

use crate::{
    case::Case,
    catalog::Catalog,
    engine::{
        implementation::{DEFAULT_STEPS, Implementation},
        model::Model,
        reference::ReferenceRun,
        runner::{ENDLESS_STEPS, NoOutcome, Terms, Work},
        running::Engine,
    },
    language::support,
};

/// An implementation, and how strictly it is judged.
#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub(crate) engine: &'a Engine,
    /// Whether the kind of a fatal error is compared.
    pub(crate) strict: bool,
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
        if verdict.conclusion == Conclusion::Hang {
            let mut widened = expectation.clone();
            let rulings = rulings_that_loop(run, expectation, work).into_iter();
            widened.fair_stops.extend(rulings.map(|ruling| (outcome.status, ruling)));
            verdict = judge(&widened, &outcome, self.strict);
        }
        Ok((outcome, verdict))
    }

    pub(crate) fn check_case(self, case: &Case, terms: Terms) -> Result<Verdict, NoOutcome> {
        let run = observe_case(case);
        let mut expectation = case.expectation.clone();
        expectation.open = case.open_points(&run.annotations);
        expectation.fair_stops =
            fair_stops(case.language(), case.rulings.iter().chain(&case.tolerates));
        self.check(&run, &expectation, terms).map(|(_, verdict)| verdict)
    }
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

/// The open points of `expectation` that have a listed answer under which the program never ends.
fn rulings_that_loop(run: &ReferenceRun, expectation: &Expectation, work: Work) -> Vec<RulingId> {
    let decisive = expectation.open.iter().filter(|touch| touch.facet == Facet::Whole);
    let rulings: Vec<_> = decisive.map(|touch| touch.ruling.clone()).collect();
    let support = support(run.program.language);
    let Some(edition) = support.model else {
        let loops = run.annotations.clauses.iter().any(|it| support.loops.contains(&it.as_str()));
        return if loops { rulings } else { Vec::new() };
    };
    // Another answer may lead to a ruling that the reference never reached, so each is also tried
    // with every other.
    let all = Readings::alternatives(edition);
    let request = work.request(&run.program);
    let never_ends = |answers: [&(&str, &str); 2]| {
        let mut readings = Readings::default();
        answers.iter().all(|(ruling, answer)| readings.choose(ruling, answer).is_ok())
            && Model(readings).run(&request).status == Status::Limit
    };
    if Model::default().run(&request).status == Status::Limit {
        return Vec::new();
    }
    let loops = |ruling: &RulingId| {
        let mut own = all.iter().filter(|(id, _)| ruling == *id);
        own.any(|first| all.iter().any(|second| never_ends([second, first])))
    };
    rulings.into_iter().find(loops).into_iter().collect()
}
