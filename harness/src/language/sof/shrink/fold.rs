//! Replaces computations by their results, where deleting them would starve later words.

use somacheck_interpreter::{Ending, State, Value, sof::TokenKind};

use super::pieces::split;
use crate::{
    fuzz::{Draft, Piece, Trial, join},
    language::sof::generate::rehearse,
};

/// The most tokens of an expression that is replaced by its value.
const LONGEST_CONSTANT: usize = 9;

fn state_after(code: &[Piece]) -> Option<State> {
    let run = rehearse(&join(code));
    run.state.filter(|state| run.ending == Ending::Halt && state.al.len() < 100)
}

/// Code that pushes `value`, or something of its type where it has no literal.
fn literal(value: &Value) -> String {
    match value {
        Value::Int(text) | Value::Identifier(text) => text.clone(),
        Value::Decimal(decimal) => TokenKind::Decimal(*decimal).to_string(),
        Value::Str(text) => TokenKind::Str(text.as_str().into()).to_string(),
        Value::Bool(truth) => truth.to_string(),
        Value::List(elements) => {
            format!("[ {}]", elements.iter().map(|it| literal(it) + " ").collect::<String>())
        }
        Value::Bare("Function") => "{ } 0 function".to_owned(),
        Value::Bare("Constructor") => "{ } 0 constructor".to_owned(),
        Value::Bare("Object") => "{ } 0 constructor .".to_owned(),
        _ => "{ }".to_owned(),
    }
}

/// Code that pushes `values`, which are top first.
fn pushes(values: &[Value]) -> Vec<Piece> {
    values.iter().rev().flat_map(|value| split(&literal(value))).collect()
}

/// Replaces the start of the program by literals for the values and the globals that it leaves.
pub(super) fn fold_prefix(draft: &mut Draft<'_, '_>) {
    for cut in (2..draft.len()).rev().step_by(draft.len() / 48 + 1) {
        let Some(state) = state_after(&draft.pieces()[..cut]) else { continue };
        let globals = state
            .store
            .iter()
            .map(|(name, cell)| format!("{} {name} def", literal(&state.cells[*cell].value)));
        let whole = globals.flat_map(|code| split(&code)).chain(pushes(&state.al)).collect();
        let tops = (0..=state.al.len().min(3)).map(|count| pushes(&state.al[..count]));
        let splice = |draft: &mut Draft<'_, '_>, new: Vec<Piece>| draft.try_splice(0..cut, &new);
        if draft.try_first_fit(tops, splice) || splice(draft, whole) == Trial::Kept {
            return;
        }
    }
}

/// Replaces each stretch of code that needs nothing from outside by the one value that it leaves.
pub(super) fn fold_constants(draft: &mut Draft<'_, '_>) {
    for start in (0..draft.len()).rev() {
        draft.try_first_fit((start + 2..=start + LONGEST_CONSTANT).rev(), |draft, end| {
            let code = draft.pieces().get(start..end).filter(|_| draft.is_balanced(start..end));
            match code.and_then(state_after) {
                Some(state) if state.al.len() == 1 => {
                    draft.try_splice(start..end, &pushes(&state.al))
                }
                _ => Trial::Unfit,
            }
        });
    }
}

/// Turns `VALUE name def … name .` into `… VALUE`.
pub(super) fn inline_definitions(draft: &mut Draft<'_, '_>) {
    for name in (1..draft.len()).rev() {
        let is_definition =
            draft.pieces().get(name + 1).is_some_and(|word| word.text.ends_with("def"));
        let starts = (0..name).rev().take(if is_definition { 40 } else { 0 });
        draft.try_first_fit(starts, |draft, start| {
            let pieces = draft.pieces();
            let is_value =
                state_after(&pieces[start..name]).is_some_and(|state| state.al.len() == 1);
            if !is_value {
                return Trial::Unfit;
            }
            let uses = substitute(&pieces[name + 2..], &pieces[name].text, &pieces[start..name]);
            draft.try_splice(start..draft.len(), &uses)
        });
    }
}

/// `code` with `value` in place of each lookup of `name`.
fn substitute(code: &[Piece], name: &str, value: &[Piece]) -> Vec<Piece> {
    let mut result: Vec<Piece> = Vec::new();
    for piece in code {
        let looks_up =
            matches!(&*piece.text, "." | ":") && result.pop_if(|last| last.text == name).is_some();
        if looks_up {
            result.extend_from_slice(value);
            result.extend((piece.text == ":").then(|| Piece::new(".")));
        } else {
            result.push(piece.clone());
        }
    }
    result
}

/// Takes one argument from a function, with the code that supplies it and the code that binds it.
pub(super) fn drop_arguments(draft: &mut Draft<'_, '_>) {
    for open in (0..draft.len()).rev() {
        let Some(close) = draft.block_end(open).filter(|_| draft.is_small()) else { continue };
        let mut pieces = draft.pieces().to_vec();
        let Some(arity) = pieces.get(close + 1).and_then(|piece| piece.text.parse::<usize>().ok())
        else {
            continue;
        };
        pieces[close + 1].text = arity.saturating_sub(1).to_string();
        let binders = (0..=2.min(close - open - 1)).rev();
        let suppliers = (0..open).rev().chain(close + 3..pieces.len());
        let candidates =
            binders.flat_map(|binder| suppliers.clone().map(move |supplier| (binder, supplier)));
        draft.try_first_fit(candidates.filter(|_| arity > 0), |draft, (binder, supplier)| {
            let is_kept =
                |index: &usize| *index != supplier && !(open + 1..=open + binder).contains(index);
            draft.try_pieces((0..pieces.len()).filter(is_kept).map(|index| &pieces[index]))
        });
    }
}
