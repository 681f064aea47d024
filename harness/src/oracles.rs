//! Checks of the references themselves, for libFuzzer and for seeded tests.
//!
//! Each takes any bytes, tries them in every language, and describes the first thing that is wrong.

use std::sync::{Arc, LazyLock};

use somacheck_generator::{Interest, generate, reduce};
use somacheck_judge::{Language, Program};

use crate::{
    catalog::Catalog,
    check::Checker,
    differential::{Comparison, Differential},
    engine::{
        implementation::{Implementation, Request},
        reference::{self, Reference, ReferenceRun},
        runner::Terms,
        running::Engine,
        target::Target,
    },
    language::support,
};

/// The most steps for which the invariants are checked, as each check visits the whole state.
const STEPS: u64 = 2_000;

/// The most steps for which the reference is compared with the model.
const COMPARED_STEPS: u64 = 300_000;

/// The most candidates that a reducer may offer in one check.
const CANDIDATES: usize = 400;

/// Printing a parsed program gives text that parses to the same program.
pub fn round_trip(bytes: &[u8]) -> Result<(), String> {
    check_each(bytes, |program| (support(program.language).check_round_trip)(&program.source))
}

/// No text makes a parser or a reference panic or hang.
pub fn raw_bytes(bytes: &[u8]) -> Result<(), String> {
    let source = String::from_utf8_lossy(bytes);
    Language::ALL.iter().try_for_each(|&language| {
        let program = Program::new(language, source.clone());
        Reference.run(&Request { max_steps: STEPS, ..Request::new(&program) });
        explained(&program, (support(language).check_round_trip)(&source))
    })
}

/// The rules for Void and Nil hold after every step.
pub fn invariants(bytes: &[u8]) -> Result<(), String> {
    check_each(bytes, |program| {
        reference::check_invariants(&Request { max_steps: STEPS, ..Request::new(program) })
    })
}

/// The reference does what the model does, also where a ruling decides, but for a race between
/// threads, since the two do not cut every word into the same turns, and for random numbers.
pub fn reference_equals_model(bytes: &[u8]) -> Result<(), String> {
    static MODEL: LazyLock<Engine> = LazyLock::new(|| Target::model().start().expect("it starts"));
    let checker = Checker { engine: &MODEL, strict: true, profiles: None };
    let differential = Differential { shows_explained: true, ..Differential::new(checker) };
    check_each(bytes, |program| {
        let run = Arc::new(ReferenceRun::new(program.clone(), COMPARED_STEPS));
        let touches = |ruling: &str| run.annotations.touches.iter().any(|it| it.ruling == *ruling);
        if touches("thread-schedule") || touches("random-values") {
            return Ok(());
        }
        match differential.compare(&run, Terms::default()) {
            Comparison::Differs(difference) => Err(format!("{:#?}", difference.verdict.mismatches)),
            _ => Ok(()),
        }
    })
}

/// Reducing any text ends, never returns to a program, and offers none after it is stopped.
pub fn shrinker(bytes: &[u8]) -> Result<(), String> {
    check_each(bytes, |program| {
        let mut answers = bytes.iter().rev().take(CANDIDATES);
        let (mut kept, mut stopped) = (vec![program.clone()], false);
        let mut result = Ok(());
        reduce(program, |candidate| {
            if stopped || kept.contains(candidate) {
                result = Err(format!("{:?} is offered again, or after a stop", candidate.source));
            }
            let interest = answers.next().map_or(Interest::Stop, |byte| match byte % 16 {
                0 => Interest::Interesting,
                1..8 => Interest::Uninteresting,
                _ => Interest::Invalid,
            });
            kept.extend((interest == Interest::Interesting).then(|| candidate.clone()));
            stopped |= interest == Interest::Stop;
            interest
        });
        result
    })
}

/// Checks the programs that `bytes` generate, and `bytes` as a program if they are UTF-8.
fn check_each(bytes: &[u8], check: impl Fn(&Program) -> Result<(), String>) -> Result<(), String> {
    let programs = |&language: &Language| {
        let features: Vec<_> =
            Catalog::of(language).features.iter().map(|it| it.id.clone()).collect();
        let text = str::from_utf8(bytes).ok().map(|text| Program::new(language, text));
        text.into_iter().chain([generate(language, &features, bytes)])
    };
    let mut programs = Language::ALL.iter().flat_map(programs);
    programs.try_for_each(|program| explained(&program, check(&program)))
}

fn explained(program: &Program, result: Result<(), String>) -> Result<(), String> {
    result.map_err(|cause| {
        format!("{} program {:?}: {cause}", program.language.name(), program.source)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn random_numbers_may_differ_between_the_reference_and_the_model() {
        super::reference_equals_model(b"0 1000000 random:int :").unwrap();
    }
}
