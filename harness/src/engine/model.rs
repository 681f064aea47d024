//! The model as an engine.

use somacheck_judge::{Cell, Language, Outcome, Status, Value};
use somacheck_model::{self as model, Readings};

use super::{
    implementation::{Identity, Implementation, Request},
    reference::Reference,
};
use crate::{language::support, text::strings};

/// The second oracle, under some answers to the rulings.
#[derive(Clone, Default)]
pub(crate) struct Model(pub(crate) Readings);

impl Implementation for Model {
    fn identity(&self) -> Identity {
        let languages = strings(Language::ALL.iter().filter(|&&it| support(it).model.is_some()));
        Identity { name: "model".to_owned(), languages, ..Reference.identity() }
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let Some(edition) = support(request.language).model else {
            return Outcome::because(Status::Declined, "this language has no model");
        };
        let Request { stdin, max_steps, max_output, .. } = *request;
        let (source, roots, readings) = (request.text(), &request.roots, &self.0);
        outcome_of(model::run(&model::Request {
            edition,
            source,
            stdin,
            roots,
            max_steps,
            max_output,
            readings,
        }))
    }
}

fn outcome_of(run: model::Outcome) -> Outcome {
    let (status, kind) = match run.status {
        model::Status::Halt => (Status::Halt, None),
        model::Status::Fatal(kind) => (Status::Fatal, Some(kind.to_owned())),
        model::Status::Limit => (Status::Limit, None),
    };
    let cell = |cell: model::Cell| Cell {
        value: value(cell.value),
        children: cell.children.into_iter().collect(),
    };
    let mut outcome = Outcome::new(status);
    outcome.error_kind = kind;
    outcome.stdout = Some(run.stdout);
    outcome.al = Some(run.al.into_iter().map(value).collect());
    outcome.store = Some(run.store.into_iter().collect());
    outcome.cells = run.cells.into_iter().map(cell).collect();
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
