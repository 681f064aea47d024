//! Observing a plain command's AL and Store through its output.
//!
//! After a normal halt the program runs again, with numbers put beneath it on the AL and probe code
//! after it. Three things keep a probe from blaming an implementation for something else: each
//! piece of code is first tried on known values, the reference vets each probe for rulings that it
//! would touch, and the status always comes from the first run.

mod calibration;
mod question;
mod script;

use std::sync::OnceLock;

use calibration::Calibration;
use question::Question;
use script::{Answer, Execute, Script};
use somacheck_interpreter::Observation;
use somacheck_judge::{Ending, Expectation, PartialState, Program};

use super::reference;
use crate::language::support;

/// How many times a program is run again. A probe that is fatal ends a run.
const MAX_RUNS: usize = 6;

/// The probing of one command in one language.
#[derive(Default)]
pub(crate) struct Prober {
    calibration: OnceLock<Calibration>,
}

impl Prober {
    /// Asks what `expectation` needs to know about the state in which `program` halts. On first
    /// use, `calibrate` runs the probe code on known values.
    pub(crate) fn observe(
        &self,
        program: &Program,
        expectation: &Expectation,
        calibrate: Execute<'_>,
        execute: Execute<'_>,
    ) -> PartialState {
        let dialect = support(program.language).dialect;
        if expectation.ending == Ending::Fatal || (dialect.redefines)(&program.source) {
            return PartialState::default();
        }
        let calibration =
            self.calibration.get_or_init(|| Calibration::learn(program.language, calibrate));
        let mut pending = question::plan(expectation, calibration);
        let mut answered = Vec::new();
        for _ in 0..MAX_RUNS {
            vet(program, &mut pending);
            if pending.is_empty() {
                break;
            }
            let script = script_of(program, &pending);
            let answers = script.run(program, execute);
            let count = answers.len();
            answered.extend(pending.drain(..count).zip(answers));
            // The questions about the AL take its values one by one, so they cannot resume.
            if answered.iter().any(|(question, _): &(Question, Answer)| question.is_about_al()) {
                pending.retain(|question| !question.is_about_al());
            }
            if count == 0 {
                break;
            }
        }
        question::conclude(expectation, calibration, &answered)
    }
}

fn script_of(program: &Program, questions: &[Question]) -> Script {
    let sentinels = if questions.iter().any(Question::is_about_al) {
        question::sentinels()
    } else {
        String::new()
    };
    Script::new(
        support(program.language).dialect,
        &sentinels,
        &program.source,
        questions.iter().map(|q| q.code.as_str()),
    )
}

/// The first piece that touches a ruling whose answer has not been learnt.
fn first_unfair_piece(script: &Script, program: &Program) -> (Option<usize>, Observation) {
    let mut accounted = support(program.language).dialect.learnt_rulings.to_vec();
    let learnt = accounted.len();
    let (mut unfair, mut reached) = (None, 0);
    let probe = program.with_source(&script.source);
    let observation = reference::trace(&probe, &mut |step| {
        for &ruling in step.rulings {
            if !accounted[..learnt].contains(&ruling) {
                unfair = unfair.or(script.piece_at(step.span.start));
            }
            accounted.extend(Some(ruling).filter(|ruling| !accounted.contains(ruling)));
        }
        reached = step.span.end + 1;
    });
    // A step that fails is not traced, so what only it touched shows in the observation alone.
    let touched_in_failing = reached < probe.source.len()
        && observation.touches.iter().any(|touch| !accounted.contains(&touch.ruling));
    (unfair.or(script.piece_at(reached).filter(|_| touched_in_failing)), observation)
}

/// Takes out each question whose answer would depend on a ruling.
fn vet(program: &Program, questions: &mut Vec<Question>) {
    let dialect = support(program.language).dialect;
    while !questions.is_empty() {
        let script = script_of(program, questions);
        let (unfair, observation) = first_unfair_piece(&script, program);
        let count = questions.len();
        if observation.clauses.iter().any(|mark| dialect.store_spoiled_by.contains(mark)) {
            questions.retain(|question| !question.is_about_store());
        }
        if questions.len() < count {
            continue;
        }
        if observation.touches.iter().any(|touch| dialect.all_spoiled_by.contains(&touch.ruling)) {
            return questions.clear();
        }
        match unfair {
            Some(index) => question::withdraw(questions, index, dialect),
            None => return,
        }
    }
}
