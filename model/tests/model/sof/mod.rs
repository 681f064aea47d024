//! Tests of the model of SOF.

mod bounds;
mod examples;
mod probes;
mod readings;

use std::collections::BTreeMap;

use somacheck_model::sof::{Outcome, Request, Value, run};
use somacheck_model::{Readings, Status};

use crate::{OUTPUT, STEPS};

const MODULES: [(&str, &str); 4] = [
    ("lib/answer.sof", "42 answer dexport 1 private def"),
    ("lib/get.sof", "7 n def { n . return } 0 function get dexport"),
    ("lib/peek.sof", "a ."),
    ("ring.sof", "\".ring\" use"),
];

fn outcome(source: &str, readings: &Readings) -> Outcome {
    let files = &BTreeMap::from(MODULES.map(|(path, text)| (path.into(), text.into())));
    let (stdin, roots) = (" one two\r\nthree", &["a", "b", "convert:int"].map(String::from));
    run(&Request { source, stdin, files, roots, max_steps: STEPS, max_output: OUTPUT, readings })
}

fn show(value: &Value) -> String {
    match value {
        Value::Int(text) | Value::Decimal(text) => text.clone(),
        Value::Bool(truth) => truth.to_string(),
        Value::Str(text) => format!("({text})"),
        Value::Identifier(name) => format!("'{name}"),
        Value::List(items) => format!("[{}]", items.iter().map(show).collect::<Vec<_>>().join(" ")),
        other => format!("{other:?}"),
    }
}

/// A run in one line: its output, its stack with the top first, and its status unless it halts.
fn summary(source: &str, readings: &Readings) -> String {
    let outcome = outcome(source, readings);
    let status = match outcome.status {
        Status::Halt => None,
        Status::Fatal(kind) => Some(kind.to_owned()),
        Status::Limit => Some("limit".to_owned()),
    };
    outcome.stdout + &outcome.al.iter().map(show).chain(status).collect::<Vec<_>>().join(" ")
}

fn disguised(readings: &Readings) -> Readings {
    let mut readings = readings.clone();
    readings.disguise();
    readings
}
