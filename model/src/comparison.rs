//! Comparison (1.0 §9.3 with errata 4, and the same words of 1.1).

use std::cmp::Ordering;

use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop};

/// Pop (b, a); push whether a == b.
pub(crate) fn equal(machine: &mut Machine) -> Step {
    let [a, b] = machine.operands()?;
    let same = are_equal(machine, &a, &b)?;
    machine.push(Datum::Bool(same))
}

/// Pop (b, a); push whether a < b.
pub(crate) fn less(machine: &mut Machine) -> Step {
    test_order(machine, Ordering::is_lt)
}

/// Pop (b, a); push whether a > b.
pub(crate) fn greater(machine: &mut Machine) -> Step {
    test_order(machine, Ordering::is_gt)
}

/// Pop (b, a); push whether the order of a and b passes `test`.
pub(crate) fn test_order(machine: &mut Machine, test: fn(Ordering) -> bool) -> Step {
    let [a, b] = machine.operands()?;
    let ordering = order(machine, &a, &b)?;
    machine.push(Datum::Bool(test(ordering)))
}

/// Things are equal by identity (1.0 §13.5). Ruling `equality`: Bools compare by value, and Nil and
/// Void with anything; the rest is an error.
pub(crate) fn are_equal(machine: &mut Machine, a: &Datum, b: &Datum) -> Step<bool> {
    let of_any_values = machine.reads(Answer::EqualityOfAnyValues);
    let by_identity = of_any_values || machine.reads(Answer::EqualityOfAnyType);
    match (a, b) {
        (Datum::Int(_) | Datum::Str(_), Datum::Int(_) | Datum::Str(_)) => {
            Ok(order(machine, a, b)?.is_eq())
        }
        (Datum::Thing(this), Datum::Thing(that)) => Ok(this == that),
        _ if machine.reads(Answer::EqualityOfIntAndStrOnly) => Err(Stop::Type),
        (Datum::Bool(a), Datum::Bool(b)) => Ok(a == b),
        (Datum::Nil, Datum::Nil) | (Datum::Void, Datum::Void) => Ok(true),
        (Datum::Nil | Datum::Void, _) | (_, Datum::Nil | Datum::Void) => Ok(false),
        (Datum::Block(a), Datum::Block(b)) if by_identity => Ok(a == b),
        (Datum::Ref(a, _), Datum::Ref(b, _)) if by_identity => Ok(a == b),
        _ if of_any_values => Ok(false),
        _ => Err(Stop::Type),
    }
}

/// "String and integer comparisons are defined. Cross-type comparison is an error."
/// Ruling `string-order`: by Unicode scalar value.
pub(crate) fn order(machine: &mut Machine, a: &Datum, b: &Datum) -> Step<Ordering> {
    machine.spend_bytes(a.size().min(b.size()))?;
    match (a, b) {
        (Datum::Int(left), Datum::Int(right)) => Ok(left.cmp(right)),
        (Datum::Str(a), Datum::Str(b)) if machine.reads(Answer::StringOrderUtf16) => {
            Ok(a.encode_utf16().cmp(b.encode_utf16()))
        }
        (Datum::Str(a), Datum::Str(b)) if machine.reads(Answer::StringOrderCollated) => {
            let weight = |c: char| (c.is_ascii(), c);
            Ok(a.chars().map(weight).cmp(b.chars().map(weight)))
        }
        (Datum::Str(a), Datum::Str(b)) => Ok(a.chars().cmp(b.chars())),
        (Datum::Bool(a), Datum::Bool(b)) if machine.reads(Answer::EqualityOfAnyType) => {
            Ok(a.cmp(b))
        }
        _ => Err(Stop::Type),
    }
}
