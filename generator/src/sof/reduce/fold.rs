//! Replaces computations by their results, where deleting them would leave later words without
//! operands.

use somacheck_interpreter::{Ending, State, Value, sof::TokenKind};

use crate::interest::Interest;
use crate::reducer::Reducer;
use crate::sof::modules::Files;
use crate::sof::reference::run_reference;
use crate::sof::tokens::split;
use crate::token::{Token, join};

/// The most tokens of an expression that is replaced by its value.
const LONGEST_CONSTANT: usize = 9;

fn state_after(code: &[Token]) -> Option<State> {
    let run = run_reference(&join(code), &Files::new());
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
        Value::Open(value) => literal(value),
        Value::Bare("Function") => "{ } 0 function".to_owned(),
        Value::Bare("Constructor") => "{ } 0 constructor".to_owned(),
        Value::Bare("Object") => "{ } 0 constructor .".to_owned(),
        _ => "{ }".to_owned(),
    }
}

/// Code that pushes `values`, which are top first.
fn pushes(values: &[Value]) -> Vec<Token> {
    values.iter().rev().flat_map(|value| split(&literal(value))).collect()
}

/// Replaces the start of the program by literals for the values and the globals that it leaves.
pub(super) fn fold_prefix(reducer: &mut Reducer<'_>) {
    for cut in (2..reducer.len()).rev().step_by(reducer.len() / 48 + 1) {
        let Some(state) = state_after(&reducer.tokens()[..cut]) else { continue };
        let globals = state
            .store
            .iter()
            .map(|(name, cell)| format!("{} {name} def", literal(&state.cells[*cell].value)));
        let whole = globals.flat_map(|code| split(&code)).chain(pushes(&state.al)).collect();
        let tops = (0..=state.al.len().min(3)).map(|count| pushes(&state.al[..count]));
        let splice = |reducer: &mut Reducer<'_>, new: Vec<Token>| reducer.try_splice(0..cut, &new);
        if reducer.try_first_valid(tops, splice) || splice(reducer, whole) == Interest::Interesting
        {
            return;
        }
    }
}

/// Replaces each stretch of code that needs nothing from outside by the one value that it leaves.
pub(super) fn fold_constants(reducer: &mut Reducer<'_>) {
    for start in (0..reducer.len()).rev() {
        reducer.try_first_valid((start + 2..=start + LONGEST_CONSTANT).rev(), |reducer, end| {
            let code = reducer.tokens().get(start..end).filter(|_| reducer.is_balanced(start..end));
            match code.and_then(state_after) {
                Some(state) if state.al.len() == 1 => {
                    reducer.try_splice(start..end, &pushes(&state.al))
                }
                _ => Interest::Invalid,
            }
        });
    }
}

/// Turns `VALUE name def … name .` into `… VALUE`.
pub(super) fn inline_definitions(reducer: &mut Reducer<'_>) {
    for name in (1..reducer.len()).rev() {
        let is_definition =
            reducer.tokens().get(name + 1).is_some_and(|word| word.text.ends_with("def"));
        let starts = (0..name).rev().take(if is_definition { 40 } else { 0 });
        reducer.try_first_valid(starts, |reducer, start| {
            let tokens = reducer.tokens();
            let is_value =
                state_after(&tokens[start..name]).is_some_and(|state| state.al.len() == 1);
            if !is_value {
                return Interest::Invalid;
            }
            let uses = substitute(&tokens[name + 2..], &tokens[name].text, &tokens[start..name]);
            reducer.try_splice(start..reducer.len(), &uses)
        });
    }
}

/// `code` with `value` in place of each lookup of `name`.
fn substitute(code: &[Token], name: &str, value: &[Token]) -> Vec<Token> {
    let mut result: Vec<Token> = Vec::new();
    for token in code {
        let looks_up =
            matches!(&*token.text, "." | ":") && result.pop_if(|last| last.text == name).is_some();
        if looks_up {
            result.extend_from_slice(value);
            result.extend((token.text == ":").then(|| Token::new(".")));
        } else {
            result.push(token.clone());
        }
    }
    result
}

/// Takes one argument from a function, with the code that supplies it and the code that binds it.
pub(super) fn drop_arguments(reducer: &mut Reducer<'_>) {
    for open in (0..reducer.len()).rev() {
        let Some(close) = reducer.block_end(open).filter(|_| reducer.is_small()) else { continue };
        let mut tokens = reducer.tokens().to_vec();
        let Some(arity) = tokens.get(close + 1).and_then(|token| token.text.parse::<usize>().ok())
        else {
            continue;
        };
        tokens[close + 1].text = arity.saturating_sub(1).to_string();
        let binders = (0..=2.min(close - open - 1)).rev();
        let suppliers = (0..open).rev().chain(close + 3..tokens.len());
        let candidates =
            binders.flat_map(|binder| suppliers.clone().map(move |supplier| (binder, supplier)));
        reducer.try_first_valid(candidates.filter(|_| arity > 0), |reducer, (binder, supplier)| {
            let is_kept =
                |index: &usize| *index != supplier && !(open + 1..=open + binder).contains(index);
            reducer.try_tokens((0..tokens.len()).filter(is_kept).map(|index| &tokens[index]))
        });
    }
}
