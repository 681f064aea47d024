//! The input and output of a reference run, in memory, and the run in the judge's terms.

use std::collections::BTreeMap;

use somacheck_interpreter::{
    self as interpreter, Ending, Host, HostError, Limit, Limits, Observation, Run, Step,
};
use somacheck_judge::{
    Annotations, Cell, ClauseId, Facet, FeatureId, Outcome, RulingId, Status, Touch, Value,
};

use super::implementation::Request;
use crate::limits;

/// Output kept in memory, up to a bound.
pub(crate) struct Capture {
    text: String,
    max: usize,
}

impl Capture {
    pub(crate) fn new(max: usize) -> Self {
        Self { text: String::new(), max }
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<(), HostError> {
        let room = text.floor_char_boundary(self.max - self.text.len());
        self.text.push_str(&text[..room]);
        if room == text.len() { Ok(()) } else { Err(HostError) }
    }
}

/// A host that reads nothing but the request.
pub(super) struct MemoryHost<'a> {
    pub(super) output: Capture,
    stdin: &'a str,
    files: &'a BTreeMap<String, String>,
    /// The first module that was asked for and is not among `files`.
    pub(super) missing_module: Option<String>,
    on_step: &'a mut dyn FnMut(&Step<'_>),
}

impl<'a> MemoryHost<'a> {
    pub(super) fn new(request: &Request<'a>, on_step: &'a mut dyn FnMut(&Step<'_>)) -> Self {
        let Request { stdin, files, max_output, .. } = *request;
        Self { output: Capture::new(max_output), stdin, files, missing_module: None, on_step }
    }
}

impl Host for MemoryHost<'_> {
    fn write(&mut self, text: &str) -> Result<(), HostError> {
        self.output.write(text)
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        let line = self.stdin.split_inclusive('\n').next();
        self.stdin = &self.stdin[line.map_or(0, str::len)..];
        Ok(line.map(str::to_owned))
    }

    fn load_module(&mut self, path: &str) -> Option<String> {
        let text = self.files.get(path).cloned();
        if text.is_none() {
            self.missing_module.get_or_insert_with(|| path.to_owned());
        }
        text
    }

    fn trace(&mut self, step: &Step<'_>) -> Result<(), HostError> {
        (self.on_step)(step);
        Ok(())
    }
}

/// A run of a reference as an outcome, with what its observer saw.
pub(crate) fn outcome_of(run: Run, output: Capture, limits: &Limits) -> (Outcome, Annotations) {
    let mut outcome = match run.ending {
        Ending::Halt => Outcome::new(Status::Halt),
        Ending::Fatal(fault) => {
            let mut outcome = Outcome::because(Status::Fatal, fault.message);
            outcome.error_kind = Some(fault.kind.to_owned());
            outcome
        }
        Ending::Limit(Limit::Host) => {
            let (cause, _) = limits::describe(Limit::Host, limits);
            Outcome::because(Status::Limit, format!("{cause} of {} bytes", output.max))
        }
        Ending::Limit(limit) => Outcome::because(Status::Limit, limits::describe(limit, limits).0),
    };
    outcome.stdout = Some(output.text);
    if let Some(state) = run.state {
        outcome.al = Some(state.al.into_iter().map(value_of).collect());
        outcome.store = Some(state.store.into_iter().collect());
        let cells = state.cells.into_iter().map(|cell| Cell {
            value: value_of(cell.value),
            children: cell.children.into_iter().collect(),
        });
        outcome.cells = cells.collect();
    }
    (outcome, annotations_of(run.observation, run.steps))
}

fn annotations_of(observation: Observation, steps: u64) -> Annotations {
    let touch = |touch: interpreter::Touch| Touch {
        ruling: RulingId::new(touch.ruling),
        facet: match touch.facet {
            interpreter::Facet::Whole => Facet::Whole,
            interpreter::Facet::Output => Facet::Output,
            interpreter::Facet::Al => Facet::Al,
            interpreter::Facet::Store => Facet::Store,
        },
    };
    let mut annotations = Annotations::default();
    annotations.clauses = observation.clauses.into_iter().map(ClauseId::new).collect();
    annotations.touches = observation.touches.into_iter().map(touch).collect();
    annotations.features = observation.features.into_iter().map(FeatureId::new).collect();
    annotations.comparable_output = observation.comparable_output;
    annotations.roots = observation.roots;
    annotations.steps = steps;
    annotations
}

fn value_of(value: interpreter::Value) -> Value {
    use interpreter::Value as From;
    match value {
        From::Int(digits) => Value::Int(digits),
        From::Str(text) => Value::Str(text),
        From::Bool(truth) => Value::Bool(truth),
        From::CellRef(cell) => Value::CellRef(cell),
        From::Decimal(number) => Value::Decimal(number),
        From::Identifier(name) => Value::Identifier(name),
        From::List(items) => Value::List(items.into_iter().map(value_of).collect()),
        From::Bare(name) => Value::bare(name),
        From::Open(value) => Value::Open(Box::new(value_of(*value))),
    }
}
