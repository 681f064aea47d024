//! Replaces computations by their results, where deleting them would starve later words.

use somacheck_interpreter::soma::{self, Edition};
use somacheck_interpreter::{Ending, Job, Snapshot, State, Value};

use crate::fuzz::{Draft, Piece, Silent, Trial, join};

/// The most Cells that a folded prefix rebuilds.
const CELLS: usize = 12;

/// Replaces the start of the program by literals for the values that it leaves.
pub(super) fn fold_prefix(edition: Edition, draft: &mut Draft<'_, '_>) {
    let stride = draft.len() / 48 + 1;
    for cut in (2..draft.len()).rev().step_by(stride) {
        let Some(state) = state_after(edition, &draft.pieces()[..cut]) else { continue };
        let al: Vec<_> = state.al.iter().rev().flat_map(|value| literal(edition, value)).collect();
        let tops = (0..=state.al.len().min(4)).map(|count| {
            state.al[..count].iter().rev().flat_map(|value| literal(edition, value)).collect()
        });
        let whole = [writes(edition, &state), al].concat();
        let splice = |draft: &mut Draft<'_, '_>, new: Vec<Piece>| draft.try_splice(0..cut, &new);
        if draft.try_first_fit(tops, splice) || splice(draft, whole) == Trial::Kept {
            return;
        }
    }
}

fn state_after(edition: Edition, prefix: &[Piece]) -> Option<State> {
    let source = join(prefix);
    let mut job = Job::new(&source);
    job.snapshot = Snapshot::Written;
    job.limits.steps = 20_000;
    let run = soma::run(edition, &job, &mut Silent);
    run.state.filter(|state| run.ending == Ending::Halt && state.al.len() < 1000)
}

/// Tokens that push `value`, or something of its type where it has no literal.
fn literal(edition: Edition, value: &Value) -> Vec<Piece> {
    Piece::words(match value {
        Value::Int(digits) => digits,
        Value::Str(text) if edition == Edition::V1_0 => {
            return vec![Piece::new(format!(
                "\"{}\"",
                text.replace('\\', "\\\\").replace('"', "\\\"")
            ))];
        }
        Value::Str(text) => {
            return vec![Piece::new(format!(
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
fn writes(edition: Edition, state: &State) -> Vec<Piece> {
    let mut paths = state.store.clone();
    let mut pieces = Vec::new();
    for index in 0..CELLS {
        let Some((path, cell)) = paths.get(index).cloned() else { break };
        let cell = &state.cells[cell];
        if cell.children.is_empty() || !matches!(cell.value, Value::Bare("Nil" | "Void")) {
            pieces.extend(literal(edition, &cell.value));
            pieces.push(Piece::new(format!("!{path}")));
        }
        paths.extend(cell.children.iter().map(|(name, child)| (format!("{path}.{name}"), *child)));
    }
    pieces
}
