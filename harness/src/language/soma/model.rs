//! The model's results as outcomes.

use somacheck_interpreter::soma::Edition;
use somacheck_model as model;

use crate::{
    implementation::Request,
    outcome::{Cell, Outcome, Status, Value},
};

pub(super) fn run(edition: Edition, readings: &model::Readings, request: &Request<'_>) -> Outcome {
    let result = model::run(&model::Request {
        edition: edition_of(edition),
        source: request.source,
        stdin: request.stdin,
        roots: &request.roots,
        max_steps: request.max_steps,
        max_output: request.max_output,
        readings,
    });
    let (status, kind) = match result.status {
        model::Status::Halt => (Status::Halt, None),
        model::Status::Fatal(kind) => (Status::Fatal, Some(kind.to_owned())),
        model::Status::Limit => (Status::Limit, None),
    };
    let cell = |cell: model::Cell| Cell {
        value: value(cell.value),
        children: cell.children.into_iter().collect(),
    };
    Outcome {
        error_kind: kind,
        stdout: Some(result.stdout),
        al: Some(result.al.into_iter().map(value).collect()),
        store: Some(result.store.into_iter().collect()),
        cells: result.cells.into_iter().map(cell).collect(),
        ..Outcome::new(status)
    }
}

pub(super) fn edition_of(edition: Edition) -> model::Edition {
    match edition {
        Edition::V1_0 => model::Edition::V1_0,
        Edition::V1_1 => model::Edition::V1_1,
    }
}

fn value(value: model::Value) -> Value {
    match value {
        model::Value::Int(digits) => Value::Int(digits),
        model::Value::Str(text) => Value::Str(text),
        model::Value::Bool(truth) => Value::Bool(truth),
        model::Value::CellRef(cell) => Value::CellRef(cell),
        model::Value::Nil => Value::bare("Nil"),
        model::Value::Void => Value::bare("Void"),
        model::Value::Block => Value::bare("Block"),
        model::Value::Thing => Value::bare("Thing"),
    }
}
