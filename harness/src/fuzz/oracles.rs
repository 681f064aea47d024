//! Checks of the references themselves, for libFuzzer and for seeded tests.
//!
//! Each takes any bytes, tries them in every language, and describes the first thing that is wrong.

use std::sync::LazyLock;

use super::{Bench, Exam, Trial, bench::Forecast, campaign};
use crate::{
    implementation::{
        Ability, Identity, Implementation, Program, Request, Settings, Subject,
        reference::{Model, Reference},
    },
    language::{self, Language},
    outcome::{Outcome, Status},
};

/// The most steps for which the invariants are checked, as each check visits the whole state.
const STEPS: u64 = 2_000;

/// The most candidates that a shrinker may offer in one check.
const TRIALS: usize = 400;

static SECOND_OPINION: LazyLock<Subject> = LazyLock::new(|| {
    Subject::of(Box::new(SecondOpinion), &Settings::default()).expect("it has every language")
});

/// Printing a parsed program gives text that parses to the same program.
pub fn round_trip(bytes: &[u8]) -> Result<(), String> {
    check_each(bytes, |program| program.language.fuzzable().check_round_trip(&program.source))
}

/// No text makes a parser or a reference panic or hang.
pub fn raw_bytes(bytes: &[u8]) -> Result<(), String> {
    let source = String::from_utf8_lossy(bytes);
    language::ALL.iter().try_for_each(|&language| {
        let program = Program::new(language, source.clone());
        Reference.run(&Request { max_steps: STEPS, ..Request::new(&program) });
        explained(&program, language.fuzzable().check_round_trip(&source))
    })
}

/// The rules for Void and Nil hold after every step.
pub fn invariants(bytes: &[u8]) -> Result<(), String> {
    check_each(bytes, |program| {
        program.language.fuzzable().check_invariants(&program.source, STEPS)
    })
}

/// The reference does what the model does, also where a ruling decides, but for a race between
/// threads: the two do not cut every word into the same turns.
pub fn reference_equals_model(bytes: &[u8]) -> Result<(), String> {
    let bench = Bench::new(&SECOND_OPINION, true, None);
    check_each(bytes, |program| {
        if !has_model(program.language) {
            return Ok(());
        }
        let forecast = Forecast::of(program.clone());
        if forecast.observation.touches.iter().any(|touch| touch.ruling == "thread-schedule") {
            return Ok(());
        }
        match bench.examine(&forecast) {
            Exam::Differs(difference) => Err(format!("{:#?}", difference.mismatches)),
            Exam::Agrees | Exam::Inconclusive(_) => Ok(()),
        }
    })
}

/// Shrinking any text ends, never returns to a program, and offers none after it is stopped.
pub fn shrinker(bytes: &[u8]) -> Result<(), String> {
    check_each(bytes, |program| {
        let mut verdicts = bytes.iter().rev().take(TRIALS);
        let (mut kept, mut stopped) = (vec![program.source.clone()], false);
        let mut result = Ok(());
        program.language.fuzzable().shrink(&program.source, &mut |candidate| {
            if stopped || kept.iter().any(|old| old == candidate) {
                result = Err(format!("{candidate:?} is offered again, or after a stop"));
            }
            let trial = verdicts.next().map_or(Trial::Stop, |byte| match byte % 16 {
                0 => Trial::Kept,
                1..8 => Trial::Lost,
                _ => Trial::Unfit,
            });
            kept.extend((trial == Trial::Kept).then(|| candidate.to_owned()));
            stopped |= trial == Trial::Stop;
            trial
        });
        result
    })
}

/// Checks the programs that `bytes` generate, and `bytes` as a program if they are UTF-8.
fn check_each(bytes: &[u8], check: impl Fn(&Program) -> Result<(), String>) -> Result<(), String> {
    let programs = |ability: &Ability| {
        let text = str::from_utf8(bytes).ok().map(|text| Program::new(ability.language, text));
        text.into_iter().chain([campaign::generate(ability, bytes)])
    };
    let mut programs = SECOND_OPINION.abilities.iter().flat_map(programs);
    programs.try_for_each(|program| explained(&program, check(&program)))
}

fn explained(program: &Program, result: Result<(), String>) -> Result<(), String> {
    result.map_err(|cause| {
        format!("{} program {:?}: {cause}", program.language.name(), program.source)
    })
}

pub(crate) fn has_model(language: &'static dyn Language) -> bool {
    language.run_model(&Request::new(&Program::new(language, ""))).is_some()
}

/// What the reference is set against when the user names no implementation.
///
/// That is the model. For a language with none, it is the reference without its observer, after the
/// checks that need no second implementation. A check that fails shows as a crash.
pub(crate) struct SecondOpinion;

impl Implementation for SecondOpinion {
    fn identity(&self) -> Identity {
        Model.identity()
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        request.language.run_model(request).unwrap_or_else(|| {
            let (fuzzable, source) = (request.language.fuzzable(), request.source);
            match fuzzable
                .check_round_trip(source)
                .and_then(|()| fuzzable.check_invariants(source, STEPS))
            {
                Ok(()) => Reference.run(request),
                Err(cause) => Outcome::because(Status::Crash, cause),
            }
        })
    }
}
