//! Replaces computations by their results, where deleting them would leave later words without
//! operands.

use somacheck_interpreter::soma::{self, Edition};
use somacheck_interpreter::{Ending, Host, HostError, Job, Snapshot, State, Value};

use crate::interest::Interest;
use crate::reducer::Reducer;
use crate::token::{Token, join};

/// The most Cells that a folded prefix rebuilds.
const CELLS: usize = 12;

/// Replaces the start of the program by literals for the values that it leaves.
pub(super) fn fold_prefix(edition: Edition, reducer: &mut Reducer<'_>) {
    let stride = reducer.len() / 48 + 1;
    for cut in (2..reducer.len()).rev().step_by(stride) {
        let Some(state) = state_after(edition, &reducer.tokens()[..cut]) else { continue };
        let al: Vec<_> = state.al.iter().rev().flat_map(|value| literal(edition, value)).collect();
        let tops = (0..=state.al.len().min(4)).map(|count| {
            state.al[..count].iter().rev().flat_map(|value| literal(edition, value)).collect()
        });
        let whole = [writes(edition, &state), al].concat();
        let splice = |reducer: &mut Reducer<'_>, new: Vec<Token>| reducer.try_splice(0..cut, &new);
        if reducer.try_first_valid(tops, splice) || splice(reducer, whole) == Interest::Interesting
        {
            return;
        }
    }
}

fn state_after(edition: Edition, prefix: &[Token]) -> Option<State> {
    let source = join(prefix);
    let mut job = Job::new(&source);
    job.snapshot = Snapshot::Written;
    job.limits.steps = 20_000;
    let run = soma::run(edition, &job, &mut Silent);
    run.state.filter(|state| run.ending == Ending::Halt && state.al.len() < 1000)
}

/// Tokens that push `value`, or something of its type where it has no literal.
fn literal(edition: Edition, value: &Value) -> Vec<Token> {
    Token::words(match value {
        Value::Int(digits) => digits,
        Value::Str(text) if edition == Edition::V1_0 => {
            return vec![Token::new(format!(
                "\"{}\"",
                text.replace('\\', "\\\\").replace('"', "\\\"")
            ))];
        }
        Value::Str(text) => {
            return vec![Token::new(format!(
                "({})",
                text.replace('\\', "\\5C\\").replace(')', "\\29\\")
            ))];
        }
        Value::Bool(true) => "True",
        Value::Bool(false) => "False",
        Value::Bare("Block") => "{}",
        Value::Bare("Void") => "Void",
        _ => "Nil",
    })
}

/// Tokens that build the first Cells of the Store in `state`.
fn writes(edition: Edition, state: &State) -> Vec<Token> {
    let mut paths = state.store.clone();
    let mut tokens = Vec::new();
    for index in 0..CELLS {
        let Some((path, cell)) = paths.get(index).cloned() else { break };
        let cell = &state.cells[cell];
        if cell.children.is_empty() || !matches!(cell.value, Value::Bare("Nil" | "Void")) {
            tokens.extend(literal(edition, &cell.value));
            tokens.push(Token::new(format!("!{path}")));
        }
        paths.extend(cell.children.iter().map(|(name, child)| (format!("{path}.{name}"), *child)));
    }
    tokens
}

/// A host that has no input and drops all output.
struct Silent;

impl Host for Silent {
    fn write(&mut self, _: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(None)
    }
}
