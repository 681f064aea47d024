//! Comparing an implementation with an oracle on one program.

use std::sync::Arc;

use somacheck_judge::{
    Conclusion, Ending, Expectation, Explanation, Facet, Outcome, Part, Program, Status, Value,
    Verdict,
};

use crate::{
    check::{Checker, fair_stops, work_of},
    engine::{
        reference::ReferenceRun,
        runner::{NoOutcome, Terms},
        running::Engine,
    },
    results::{FindingKind, Grade},
};

/// An implementation, and what it is compared with.
#[derive(Clone, Copy)]
pub(crate) struct Differential<'a> {
    pub(crate) checker: Checker<'a>,
    /// With none, the reference.
    pub(crate) oracle: Option<&'a Engine>,
    /// Whether a difference that the implementation's readings explain is one to report, though
    /// it fails nothing.
    pub(crate) shows_explained: bool,
    /// Whether only status and output are compared, which spares a command its probes.
    pub(crate) is_blind: bool,
}

pub(crate) enum Comparison {
    Agrees,
    /// It differs, as the implementation's readings say that it will.
    Explained,
    Differs(Box<Difference>),
    /// With the reason.
    Inconclusive(String),
    NoOutcome(NoOutcome),
}

/// A program on which the implementation does not do what the oracle does.
#[derive(Clone)]
pub(crate) struct Difference {
    pub(crate) kind: FindingKind,
    pub(crate) run: Arc<ReferenceRun>,
    pub(crate) expectation: Expectation,
    pub(crate) outcome: Outcome,
    pub(crate) verdict: Verdict,
    /// If it was seen only as a part of a pack, the longer programs that must show it if it does not.
    pub(crate) witnesses: Vec<Arc<Program>>,
}

impl<'a> Differential<'a> {
    /// A full comparison with the reference.
    pub(crate) fn new(checker: Checker<'a>) -> Self {
        Self { checker, oracle: None, shows_explained: false, is_blind: false }
    }

    pub(crate) fn compare(self, run: &Arc<ReferenceRun>, terms: Terms) -> Comparison {
        self.try_compare(run, terms).unwrap_or_else(|comparison| comparison)
    }

    fn try_compare(self, run: &Arc<ReferenceRun>, terms: Terms) -> Result<Comparison, Comparison> {
        let (language, annotations) = (run.program.language, &run.annotations);
        let mut engines = [self.checker.engine].into_iter().chain(self.oracle);
        if let Some(reason) = engines.find_map(|it| it.lacks(language, &annotations.features)) {
            return Err(Comparison::Inconclusive(reason));
        }
        let mut expectation = expect("reference", &run.outcome, run)?;
        if self.is_blind {
            [Facet::Al, Facet::Store].into_iter().for_each(|it| expectation.forget(it));
            expectation.graph = None;
        }
        if let Some(oracle) = self.oracle {
            expectation = ask(oracle, run, &expectation, terms)?;
            // The observer stopped at a word that the oracle has, and knows nothing of what follows.
            if self.shows_explained
                && expectation.ending == Ending::Halt
                && stops_at_unknown_word(run)
            {
                expectation.open.clear();
            }
        }
        expectation.fair_stops = fair_stops(language, annotations.decisive_rulings());
        let (outcome, verdict) =
            self.checker.check(run, &expectation, terms).map_err(Comparison::NoOutcome)?;
        Ok(match (FindingKind::of(&verdict), &verdict.conclusion) {
            (Some(_), _)
                if is_explained(&verdict)
                    && !self.shows_explained
                    && Grade::of(&verdict, self.checker.strict) != Grade::Fail =>
            {
                Comparison::Explained
            }
            (Some(kind), _) => {
                let run = Arc::clone(run);
                Comparison::Differs(Box::new(Difference {
                    kind,
                    run,
                    expectation,
                    outcome,
                    verdict,
                    witnesses: Vec::new(),
                }))
            }
            (None, Conclusion::Inconclusive(reason)) => Comparison::Inconclusive(reason.clone()),
            (None, _) => Comparison::Agrees,
        })
    }
}

fn expect(oracle: &str, outcome: &Outcome, run: &ReferenceRun) -> Result<Expectation, Comparison> {
    Expectation::of_oracle(outcome, &run.annotations).ok_or_else(|| {
        Comparison::Inconclusive(format!("the {oracle} ended with {}", outcome.describe_ending()))
    })
}

/// What `oracle` does, in the parts that the reference's observer says can be compared.
fn ask(
    oracle: &Engine,
    run: &ReferenceRun,
    of_reference: &Expectation,
    terms: Terms,
) -> Result<Expectation, Comparison> {
    let roots = of_reference.roots();
    let observe = |question: &Expectation| {
        oracle
            .observe(&run.program, question, work_of(run, question), terms)
            .map_err(Comparison::NoOutcome)
    };
    // An oracle may know a word at which the reference stops, and then goes on for long.
    let mut question = of_reference.clone();
    if question.ending == Ending::Fatal {
        question.ending = Ending::Halt;
    }
    let mut outcome = observe(&question)?;
    outcome.store.iter_mut().for_each(|store| store.retain(|name, _| roots.contains(name)));
    let mut expectation = expect("oracle", &outcome, run)?;
    // Only the reference marks a value that the text leaves open, such as an identity.
    let is_open_in_cell = run.outcome.cells.iter().any(|cell| is_open(&cell.value));
    if is_open_in_cell || run.outcome.al.iter().flatten().any(is_open) {
        expectation.forget(Facet::Al);
    }
    if is_open_in_cell {
        expectation.forget(Facet::Store);
    }
    Ok(expectation)
}

fn stops_at_unknown_word(run: &ReferenceRun) -> bool {
    run.meets_unknown_word()
        && run.annotations.decisive_rulings().all(|ruling| *ruling == *"exec-path")
}

pub(crate) fn is_explained(verdict: &Verdict) -> bool {
    matches!(verdict.explanation, Some(Explanation::Answers { .. }))
}

fn is_open(value: &Value) -> bool {
    match value {
        Value::List(items) => items.iter().any(is_open),
        other => matches!(other, Value::Open(_)),
    }
}

impl Difference {
    pub(crate) fn program(&self) -> &Program {
        &self.run.program
    }

    pub(crate) fn tokens(&self) -> usize {
        somacheck_generator::token_count(self.program())
    }

    /// Whether the implementation had to be waited for.
    pub(crate) fn timed_out(&self) -> bool {
        self.outcome.status == Status::Timeout
    }

    /// Whether `other`, a run of the same program, went wrong in the same way.
    pub(crate) fn is_repeated_by(&self, other: &Self) -> bool {
        // A mismatch of status holds the implementation's message, which may vary.
        let mut pairs = self.verdict.mismatches.iter().zip(&other.verdict.mismatches);
        self.kind == other.kind
            && (self.kind == FindingKind::Timeout || self.outcome.status == other.outcome.status)
            && pairs.all(|(ours, theirs)| ours == theirs || ours.part == Part::Status)
    }
}
