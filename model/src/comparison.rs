//! Order (1.0 §9.3 with errata 4, and the same words of 1.1).

use std::cmp::Ordering;

use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop};
use crate::strings;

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

/// Two Ints or two Strs have an order, and mixing types is an error. Rulings `other-order` and
/// `bool-order`: Bools have none.
pub(crate) fn order(machine: &mut Machine, a: &Datum, b: &Datum) -> Step<Ordering> {
    machine.spend_bytes(a.size().min(b.size()))?;
    match (a, b) {
        (Datum::Int(left), Datum::Int(right)) => Ok(left.cmp(right)),
        (Datum::Str(a), Datum::Str(b)) => Ok(strings::order(machine.readings, a, b)),
        (Datum::Bool(a), Datum::Bool(b)) if machine.reads(Answer::BoolsOrdered) => Ok(a.cmp(b)),
        _ => Err(Stop::Type),
    }
}
