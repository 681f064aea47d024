//! What a run leaves behind, in the shape of the adapter protocol.

use std::collections::BTreeSet;
use std::ptr;

use super::answers::Answer;
use super::datum::{Body, Datum};
use super::decimal::Decimal;
use super::machine::Machine;
use super::scopes::MAIN_GLOBALS;
use super::stop::{Step, Stop};
use super::{prelude, text};
use crate::Status;

/// The most memory in an outcome. Values that share their parts in the machine do not share them here.
const MAX_BYTES: usize = 1 << 26;

/// How deep the Lists of an outcome may nest, so that callers can walk them by recursion.
const MAX_DEPTH: usize = 256;

/// The end of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// How the program ended.
    pub status: Status,
    /// What it printed.
    pub stdout: String,
    /// The stack, top first, without markers. Empty after [`Status::Limit`], as is `store`.
    pub al: Vec<Value>,
    /// The requested globals that exist, in the order of their names, without the built-ins.
    pub store: Vec<(String, Value)>,
}

/// A value of the final state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// An Integer, in decimal.
    Int(String),
    /// A Decimal, as text that parses as an `f64`. It may be `Infinity`, `-Infinity` or `NaN`.
    Decimal(String),
    /// A Boolean.
    Bool(bool),
    /// A String.
    Str(String),
    /// An identifier, by its name.
    Identifier(String),
    /// A List. Lists nest at most 256 deep.
    List(Vec<Value>),
    /// Any code block.
    Block,
    /// Any function.
    Function,
    /// Any constructor. Under a disguise, a curried one is a [`Value::Function`].
    Constructor,
    /// Any Object.
    Object,
}

pub(super) fn observe(machine: Machine, result: Step) -> Outcome {
    let status = result.map_or_else(Stop::status, |()| Status::Halt);
    let state = if status == Status::Limit { None } else { final_state(&machine, status) };
    let limit = Outcome { status: Status::Limit, stdout: "".into(), al: vec![], store: vec![] };
    Outcome { stdout: machine.stdout, ..state.unwrap_or(limit) }
}

/// `None` if the state is too large to report. Ruling `fatal-al`.
fn final_state(machine: &Machine, status: Status) -> Option<Outcome> {
    let mut copier = Copier { machine, bytes_left: MAX_BYTES };
    let copy = |value| copier.value(value, 0);
    let al = if status == Status::Halt || machine.reads(Answer::FatalPopsOperands) {
        machine.stack.values().map(copy).collect::<Option<_>>()?
    } else {
        machine.stack.committed_values().map(copy).collect::<Option<_>>()?
    };
    let globals = &machine.scopes.tables[MAIN_GLOBALS];
    let mut store = Vec::new();
    for root in machine.request.roots.iter().collect::<BTreeSet<_>>() {
        let value = machine.program.name(root).and_then(|name| globals.get(&name));
        if let Some(value) = value.filter(|value| !is_builtin(machine, root, value)) {
            store.push((root.clone(), copier.value(value, 0)?));
        }
    }
    Some(Outcome { status, stdout: String::new(), al, store })
}

/// Whether `value` is what the prelude binds to `name`.
fn is_builtin(machine: &Machine, name: &str, value: &Datum) -> bool {
    let Datum::Function(function) = value else { return false };
    let Body::Builtin(builtin) = function.body else { return false };
    function.held.is_none()
        && prelude::find(name, machine.choices).is_some_and(|usual| ptr::eq(usual, builtin))
}

struct Copier<'a> {
    machine: &'a Machine<'a>,
    bytes_left: usize,
}

impl Copier<'_> {
    fn value(&mut self, value: &Datum, depth: usize) -> Option<Value> {
        let machine = self.machine;
        let cost = match value {
            // Writing an Integer in decimal takes time in the square of its size.
            Datum::Int(_) => value.size() + value.size().pow(2) / 1024,
            &Datum::Identifier(name) => machine.program.names[name].len(),
            _ => value.size(),
        };
        self.bytes_left = self.bytes_left.checked_sub(cost + size_of::<Value>())?;
        Some(match value {
            Datum::Int(number) => Value::Int(number.to_string()),
            Datum::Decimal(number) => Value::Decimal(decimal(number)),
            Datum::Bool(truth) => Value::Bool(*truth),
            Datum::Str(text) => Value::Str(text.to_string()),
            &Datum::Identifier(name) => Value::Identifier(machine.program.names[name].to_string()),
            Datum::List(_) if depth == MAX_DEPTH => return None,
            &Datum::List(list) => {
                let elements = machine.lists[list].iter().map(|it| self.value(it, depth + 1));
                Value::List(elements.collect::<Option<_>>()?)
            }
            Datum::Block(_) => Value::Block,
            Datum::Function(function) => {
                let disguised = machine.choices.disguised && function.held.is_some();
                if function.constructs() && !disguised {
                    Value::Constructor
                } else {
                    Value::Function
                }
            }
            Datum::Object(_) => Value::Object,
        })
    }
}

fn decimal(number: &Decimal) -> String {
    match number {
        Decimal::Binary(number) if number.is_finite() => format!("{number:?}"),
        Decimal::Binary(number) => text::not_finite(*number).into(),
        Decimal::Scaled(scaled) => format!("{}e{}", scaled.coefficient, scaled.exponent),
    }
}
