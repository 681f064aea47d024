//! The algorithm of `=`.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ptr;

use super::answers::Answer;
use super::datum::{Body, Datum, EMPTY_LIST, Function, ListId};
use super::machine::Machine;
use super::scopes::TableId;
use super::stop::{Step, Stop, require};
use super::syntax::{CodeId, Token};
use super::{operators, text};

/// Two values that have parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pair {
    Objects(TableId, TableId),
    Lists(ListId, ListId),
    Blocks(CodeId, CodeId),
}

/// What is left to check.
enum Goal {
    Values(Datum, Datum),
    Parts(Pair),
    /// All the parts of this pair were equal.
    Done(Pair),
}

/// `compare-equal`. Ruling `cyclic-equality`.
pub(super) fn equal(machine: &mut Machine, left: &Datum, right: &Datum) -> Step<bool> {
    let mut goals = Vec::new();
    // Each pair that was met, and whether it is done. One that is met again before then is a cycle.
    let mut met = BTreeMap::new();
    let mut same = values(machine, left, right, &mut goals)?;
    while same && let Some(goal) = goals.pop() {
        match goal {
            Goal::Values(left, right) => same = values(machine, &left, &right, &mut goals)?,
            Goal::Parts(pair) => match met.get(&pair) {
                Some(&done) => {
                    require(done || !machine.reads(Answer::CyclicEqualityFails), Stop::Other)?;
                }
                None => {
                    met.insert(pair, false);
                    goals.push(Goal::Done(pair));
                    same = parts(machine, pair, &mut goals)?;
                }
            },
            Goal::Done(pair) => _ = met.insert(pair, true),
        }
    }
    Ok(same)
}

/// Whether two values are equal, provided that the goals which this adds are met.
fn values(machine: &mut Machine, left: &Datum, right: &Datum, goals: &mut Vec<Goal>) -> Step<bool> {
    let mut provided = |pair| {
        goals.push(Goal::Parts(pair));
        true
    };
    // `compare-others`. Ruling `other-equality`.
    let structural = !machine.reads(Answer::OthersNeverEqual);
    Ok(match (left, right) {
        _ if left.is_number() && right.is_number() => {
            operators::compare(machine, left, right)? == Some(Ordering::Equal)
        }
        (Datum::Bool(left), Datum::Bool(right)) => left == right,
        (Datum::Str(left), Datum::Str(right)) => {
            machine.spend_bytes(left.len().min(right.len()))?;
            left == right
        }
        // `compare-objects`
        (&Datum::Object(left), &Datum::Object(right)) => provided(Pair::Objects(left, right)),
        (Datum::Identifier(left), Datum::Identifier(right)) => structural && left == right,
        (&Datum::List(left), &Datum::List(right)) => {
            structural && provided(Pair::Lists(left, right))
        }
        (&Datum::Block(left), &Datum::Block(right)) => {
            structural && provided(Pair::Blocks(left, right))
        }
        (Datum::Function(left), Datum::Function(right)) => {
            machine.reads(Answer::FunctionsEqual) && functions(left, right, provided)
        }
        _ => upcast(machine, left, right)?,
    })
}

fn functions(left: &Function, right: &Function, mut provided: impl FnMut(Pair) -> bool) -> bool {
    let held = |function: &Function| function.held.unwrap_or(EMPTY_LIST);
    (left.missing, left.constructs()) == (right.missing, right.constructs())
        && provided(Pair::Lists(held(left), held(right)))
        && match (left.body, right.body) {
            (Body::Code { code: left, .. }, Body::Code { code: right, .. }) => {
                provided(Pair::Blocks(left, right))
            }
            (Body::Builtin(left), Body::Builtin(right)) => ptr::eq(left, right),
            _ => false,
        }
}

/// `compare-upcast`. Rulings `upcast-equality` and `upcast-boolean-string`.
fn upcast(machine: &mut Machine, left: &Datum, right: &Datum) -> Step<bool> {
    if machine.reads(Answer::NoUpcast) {
        return Ok(false);
    }
    let numeric = left.is_number() || right.is_number() || machine.reads(Answer::BooleanViaNumber);
    let [left, right] = [left, right].map(|value| match *value {
        Datum::Bool(truth) if numeric => Datum::int(u8::from(truth)),
        _ => value.clone(),
    });
    if left.is_number() && right.is_number() {
        return Ok(operators::compare(machine, &left, &right)? == Some(Ordering::Equal));
    }
    Ok(text::of(machine, &left)? == text::of(machine, &right)?)
}

/// Whether two values have the same shape. Their parts become goals, the first on top.
fn parts(machine: &mut Machine, pair: Pair, goals: &mut Vec<Goal>) -> Step<bool> {
    let goal = |(left, right): (&Datum, &Datum)| Goal::Values(left.clone(), right.clone());
    let (same, steps) = match pair {
        Pair::Objects(left, right) => {
            let (left, right) = (&machine.scopes.tables[left], &machine.scopes.tables[right]);
            goals.extend(left.values().zip(right.values()).rev().map(goal));
            (left.keys().eq(right.keys()), left.len().max(right.len()))
        }
        Pair::Lists(left, right) => {
            let (left, right) = (&machine.lists[left], &machine.lists[right]);
            goals.extend(left.iter().zip(right).rev().map(goal));
            (left.len() == right.len(), left.len().min(right.len()))
        }
        Pair::Blocks(left, right) => {
            let [left, right] = [left, right].map(|code| &machine.program.code[code].tokens);
            let (mut same, mut steps) = (left.len() == right.len(), 0);
            for tokens in left.iter().zip(right) {
                steps += 1;
                match tokens {
                    (&Token::Block(left), &Token::Block(right)) => {
                        goals.push(Goal::Parts(Pair::Blocks(left, right)));
                    }
                    (Token::Str(left), Token::Str(right)) => {
                        goals.push(Goal::Values(
                            Datum::Str(left.clone()),
                            Datum::Str(right.clone()),
                        ));
                    }
                    (Token::Int(left), Token::Int(right)) => {
                        goals.push(Goal::Values(
                            Datum::Int(left.clone()),
                            Datum::Int(right.clone()),
                        ));
                    }
                    (left, right) => same &= left == right,
                }
            }
            (same, steps)
        }
    };
    machine.spend(steps)?;
    Ok(same)
}
