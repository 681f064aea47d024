//! Runs one program on the reference and on the implementation, and names the difference.

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use somacheck_interpreter::{Facet, Observation};

use super::FindingKind;
use crate::{
    case::{Expectation, Expected},
    implementation::{Program, Request, Subject, reference},
    interrupt,
    language::Language,
    outcome::{Outcome, Status},
    verdict::{self, Mismatch, Part},
};

/// Rising bounds on the reference's steps. Most programs fit the first, and only a user's own gets
/// the last. Knowing which one a program fits keeps a runaway implementation cheap.
const STEPS: [u64; 3] = [3_000, 300_000, 100_000_000];
/// How many times as many steps an implementation gets, as it counts them in its own way.
const STEP_MARGIN: u64 = 20;
const SPARE_STEPS: u64 = 240_000;
/// The least time that a program is given to answer.
const LEAST_PATIENCE: Duration = Duration::from_millis(250);
/// The most output of a program that is compared.
const MAX_OUTPUT: usize = 16 << 20;

/// The implementation under test, and the terms on which it is compared.
pub(crate) struct Bench<'a> {
    pub(crate) subject: &'a Subject,
    pub(crate) strict: bool,
    deadline: Option<Instant>,
    patience: OnceLock<Duration>,
}

/// What the reference does with a program.
#[derive(Clone)]
pub(crate) struct Forecast {
    pub(crate) program: Program,
    pub(crate) outcome: Outcome,
    pub(crate) observation: Observation,
    /// The least of [`STEPS`] that it fits.
    steps: u64,
}

/// How the implementation measured up on one program.
pub(crate) enum Exam {
    Agrees,
    /// With the reason.
    Inconclusive(String),
    Differs(Box<Difference>),
}

/// A program on which the implementation is not as the reference.
pub(crate) struct Difference {
    pub(crate) kind: FindingKind,
    pub(crate) forecast: Forecast,
    pub(crate) outcome: Outcome,
    /// What it failed to do. Only a spec gap's depends on a ruling.
    pub(crate) expectation: Expectation,
    pub(crate) mismatches: Vec<Mismatch>,
}

impl Forecast {
    pub(crate) fn of(program: Program) -> Self {
        Self::within(program, STEPS[0], STEPS[1])
    }

    pub(crate) fn of_any_length(program: Program) -> Self {
        Self::within(program, STEPS[0], STEPS[2])
    }

    /// The forecast for a changed program, which may not take far longer than this one.
    pub(crate) fn for_variant(&self, program: Program) -> Self {
        Self::within(program, STEPS[0], self.steps)
    }

    fn within(program: Program, steps: u64, most: u64) -> Self {
        let request =
            Request { max_steps: steps, max_output: MAX_OUTPUT, ..Request::new(&program) };
        let (outcome, observation) = reference::observe(&request);
        match STEPS.into_iter().find(|more| (steps + 1..=most).contains(more)) {
            Some(more) if outcome.status == Status::Limit => Self::within(program, more, most),
            _ => Self { program, outcome, observation, steps },
        }
    }

    /// The rulings whose other answers could change anything, the status included.
    pub(crate) fn decisive_rulings(&self) -> impl Iterator<Item = &'static str> {
        let touches = self.observation.touches.iter();
        touches.filter(|touch| touch.facet == Facet::Whole).map(|touch| touch.ruling)
    }

    /// `expectation` without each part that a ruling affects, but for those that `keep` accepts.
    fn without_open_parts(
        &self,
        mut expectation: Expectation,
        keep: impl Fn(Facet) -> bool,
    ) -> Expectation {
        for touch in self.observation.touches.iter().filter(|touch| !keep(touch.facet)) {
            expectation.forget(touch.facet);
        }
        expectation
    }
}

impl<'a> Bench<'a> {
    /// A bench that may be used for `time` from now, or for ever.
    pub(crate) fn new(subject: &'a Subject, strict: bool, time: Option<Duration>) -> Self {
        let deadline = time.map(|time| Instant::now() + time);
        Self { subject, strict, deadline, patience: OnceLock::new() }
    }

    /// Whether to stop. An outcome that arrives after that means nothing.
    pub(crate) fn is_over(&self) -> bool {
        interrupt::requested() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Once a program has timed out, later ones get less time: a fault that makes many of them
    /// hang would use up the run.
    pub(crate) fn examine(&self, forecast: &Forecast) -> Exam {
        self.examine_within(forecast, self.patience.get().copied())
    }

    /// Waits for the whole time-out.
    pub(crate) fn examine_patiently(&self, forecast: &Forecast) -> Exam {
        self.examine_within(forecast, None)
    }

    fn examine_within(&self, forecast: &Forecast, patience: Option<Duration>) -> Exam {
        let Some(expectation) = Expectation::of_reference(&forecast.outcome, &forecast.observation)
        else {
            return Exam::Inconclusive(format!(
                "the reference reached {}",
                verdict::describe_ending(&forecast.outcome)
            ));
        };
        if let Some(feature) = self.missing_feature(forecast) {
            return Exam::Inconclusive(format!("it needs the feature `{feature}`"));
        }
        let time_left =
            self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let outcome = self.subject.run(&Request {
            max_steps: forecast.steps * STEP_MARGIN + SPARE_STEPS,
            patience: patience.into_iter().chain(time_left).min(),
            ..Request::expecting(&forecast.program, &expectation)
        });
        if outcome.status == Status::Timeout && !self.is_over() {
            self.patience.get_or_init(|| self.ample_time(forecast.program.language));
        }
        // A slow implementation is no fault, and another fair reading may well loop for ever.
        let may_take_long =
            || forecast.steps > STEPS[0] || forecast.decisive_rulings().next().is_some();
        match outcome.status {
            Status::Timeout if !may_take_long() => self.classify(forecast, expectation, outcome),
            Status::Halt | Status::Fatal | Status::Crash => {
                self.classify(forecast, expectation, outcome)
            }
            _ => Exam::Inconclusive(format!(
                "the implementation ended with {}",
                verdict::describe_ending(&outcome)
            )),
        }
    }

    /// Many times what the implementation takes for the least of programs.
    fn ample_time(&self, language: &'static dyn Language) -> Duration {
        let started = Instant::now();
        self.subject.run(&Request::new(&Program::new(language, language.samples().smoke_test)));
        LEAST_PATIENCE.max(started.elapsed() * 10)
    }

    fn missing_feature(&self, forecast: &Forecast) -> Option<&'static str> {
        let present = &self.subject.ability(forecast.program.language)?.features;
        let mut used = forecast.observation.features.iter().copied();
        used.find(|feature| !present.iter().any(|id| id == feature))
    }

    fn classify(&self, forecast: &Forecast, whole: Expectation, outcome: Outcome) -> Exam {
        let mismatches_of =
            |expectation: &_| verdict::compare(expectation, &outcome, self.strict).mismatches;
        let all = mismatches_of(&whole);
        if all.is_empty() {
            return Exam::Agrees;
        }
        let required = match forecast.decisive_rulings().next() {
            Some(_) => Expectation { ending: Expected::Either, ..Expectation::default() },
            None => forecast.without_open_parts(whole.clone(), |_| false),
        };
        let (kind, expectation) = match outcome.status {
            Status::Crash => (FindingKind::Crash, required),
            Status::Timeout => (FindingKind::Timeout, required),
            _ if !mismatches_of(&required).is_empty() => (FindingKind::Bug, required),
            _ => {
                let differs = |facet| all.iter().any(|mismatch| is_part_of(mismatch.part, facet));
                (FindingKind::SpecGap, forecast.without_open_parts(whole, differs))
            }
        };
        let mismatches = mismatches_of(&expectation);
        let forecast = forecast.clone();
        Exam::Differs(Box::new(Difference { kind, forecast, outcome, expectation, mismatches }))
    }
}

fn is_part_of(part: Part, facet: Facet) -> bool {
    matches!(
        (part, facet),
        (Part::Stdout, Facet::Output)
            | (Part::Al | Part::Graph, Facet::Al)
            | (Part::Store | Part::Graph, Facet::Store)
    )
}

impl Difference {
    pub(crate) fn source(&self) -> &str {
        &self.forecast.program.source
    }

    pub(crate) fn tokens(&self) -> usize {
        self.forecast.program.language.fuzzable().token_count(self.source())
    }

    /// Whether `other`, a run of the same program, went wrong in just the same way.
    pub(crate) fn is_as(&self, other: &Self) -> bool {
        // How a run ended is told with its message, which is no part of the result.
        let is_same = |(a, b): (&Mismatch, &Mismatch)| a == b || a.part == Part::Status;
        (self.kind, self.outcome.status) == (other.kind, other.outcome.status)
            && self.mismatches.iter().zip(&other.mismatches).all(is_same)
    }

    /// The rulings on which what it expects depends, sorted.
    pub(crate) fn rulings(&self) -> Vec<&'static str> {
        let touches = self.forecast.observation.touches.iter();
        let mut rulings: Vec<_> = touches
            .filter(|touch| self.expectation.depends_on(touch))
            .map(|it| it.ruling)
            .collect();
        rulings.sort_unstable();
        rulings.dedup();
        rulings
    }
}
