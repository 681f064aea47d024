//! Tests of the model by itself. The harness runs the conformance suites and the fuzzer on it.

mod answers;
mod bounds;
mod catalog;
mod faults;
mod probes;
mod readings;
mod sof;

use somacheck_model::{Edition, Outcome, Readings, Request, Status, Value, run};

const STEPS: u64 = 1_000_000;
const OUTPUT: usize = 1000;

/// `readings`, with these answers on top.
fn with(readings: &Readings, answers: &[(&str, &str)]) -> Readings {
    let mut readings = readings.clone();
    for (ruling, answer) in answers {
        readings.choose(ruling, answer).unwrap();
    }
    readings
}

/// The readings that answers such as `int-width=wraps-32 rot=absent` give.
fn readings(answers: &str) -> Readings {
    let pairs = answers.split_whitespace().map(|answer| answer.split_once('=').unwrap());
    with(&Readings::default(), &pairs.collect::<Vec<_>>())
}

fn outcome(edition: Edition, source: &str, readings: &Readings) -> Outcome {
    let (stdin, roots) = ("", &["a".to_owned()]);
    run(&Request { edition, source, stdin, roots, max_steps: STEPS, max_output: OUTPUT, readings })
}

/// A run in one line: its output, its AL with the top first, and its status unless it halts.
fn summary(edition: Edition, source: &str, readings: &Readings) -> String {
    let outcome = outcome(edition, source, readings);
    let al = outcome.al.iter().map(|value| match value {
        Value::Int(digits) => digits.clone(),
        Value::Str(text) => format!("({text})"),
        Value::Bool(truth) => truth.to_string(),
        Value::CellRef(_) => "CellRef".into(),
        other => format!("{other:?}"),
    });
    let status = match outcome.status {
        Status::Halt => None,
        Status::Fatal(kind) => Some(kind.to_owned()),
        Status::Limit => Some("limit".to_owned()),
    };
    outcome.stdout + &al.chain(status).collect::<Vec<_>>().join(" ")
}
