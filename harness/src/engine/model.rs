//! The model as an engine.

use somacheck_judge::{Cell, Outcome, Status, Value};
use somacheck_model::{self as model, Edition, Readings, sof};

use super::{
    implementation::{Identity, Implementation, Request},
    reference::Reference,
};
use crate::language::{model::Modelled, support};

/// The second oracle, under some answers to the rulings.
#[derive(Clone, Default)]
pub(crate) struct Model(pub(crate) Readings);

impl Implementation for Model {
    fn identity(&self) -> Identity {
        Identity { name: "model".to_owned(), ..Reference.identity() }
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        match support(request.language).model {
            Modelled::Soma(edition) => self.run_soma(edition, request),
            Modelled::Sof => self.run_sof(request),
        }
    }
}

impl Model {
    fn run_soma(&self, edition: Edition, request: &Request<'_>) -> Outcome {
        let Request { stdin, max_steps, max_output, .. } = *request;
        let (source, roots, readings) = (request.text(), &request.roots, &self.0);
        let run = model::run(&model::Request {
            edition,
            source,
            stdin,
            roots,
            max_steps,
            max_output,
            readings,
        });
        let cell = |cell: model::Cell| Cell {
            value: value(cell.value),
            children: cell.children.into_iter().collect(),
        };
        let mut outcome = ending(run.status, run.stdout);
        outcome.al = Some(run.al.into_iter().map(value).collect());
        outcome.store = Some(run.store.into_iter().collect());
        outcome.cells = run.cells.into_iter().map(cell).collect();
        outcome
    }

    fn run_sof(&self, request: &Request<'_>) -> Outcome {
        let Request { stdin, files, max_steps, max_output, .. } = *request;
        let (source, roots, readings) = (request.text(), &request.roots, &self.0);
        let run = sof::run(&sof::Request {
            source,
            stdin,
            files,
            roots,
            max_steps,
            max_output,
            readings,
        });
        let (names, values): (Vec<_>, Vec<_>) = run.store.into_iter().unzip();
        let cell = |value| Cell { value: sof_value(value), children: Default::default() };
        let mut outcome = ending(run.status, run.stdout);
        outcome.al = Some(run.al.into_iter().map(sof_value).collect());
        outcome.store = Some(names.into_iter().zip(0..).collect());
        outcome.cells = values.into_iter().map(cell).collect();
        outcome
    }
}

fn ending(status: model::Status, stdout: String) -> Outcome {
    let (status, kind) = match status {
        model::Status::Halt => (Status::Halt, None),
        model::Status::Fatal(kind) => (Status::Fatal, Some(kind.to_owned())),
        model::Status::Limit => (Status::Limit, None),
    };
    let mut outcome = Outcome::new(status);
    (outcome.error_kind, outcome.stdout) = (kind, Some(stdout));
    outcome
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

fn sof_value(value: sof::Value) -> Value {
    match value {
        sof::Value::Int(digits) => Value::Int(digits),
        sof::Value::Decimal(text) => Value::Decimal(text.parse().unwrap_or(f64::NAN)),
        sof::Value::Str(text) => Value::Str(text),
        sof::Value::Bool(truth) => Value::Bool(truth),
        sof::Value::Identifier(name) => Value::Identifier(name),
        sof::Value::List(items) => Value::List(items.into_iter().map(sof_value).collect()),
        sof::Value::Block => Value::bare("Block"),
        sof::Value::Function => Value::bare("Function"),
        sof::Value::Constructor => Value::bare("Constructor"),
        sof::Value::Object => Value::bare("Object"),
    }
}
