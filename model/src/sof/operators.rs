//! Arithmetic, order and logic, and their in-place forms.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::answers::Answer;
use super::choices::Choices;
use super::datum::Datum;
use super::decimal::{Decimal, Ties};
use super::machine::Machine;
use super::stop::{Step, Stop, require};
use super::syntax::{Arithmetic, Operator};
use super::{equality, integer};

/// `inplace-update` and `inplace-local`. Ruling `inplace-order`.
pub(super) fn binary(machine: &mut Machine, operator: Operator) -> Step {
    let [lower, upper] = machine.operands()?;
    let Datum::Identifier(name) = lower else {
        let result = apply(machine, operator, &lower, &upper)?;
        return machine.push(result);
    };
    let variable = machine.look_up(name)?;
    let result = if machine.reads(Answer::VariableOnRight) {
        apply(machine, operator, &upper, &variable)?
    } else {
        apply(machine, operator, &variable, &upper)?
    };
    machine.scopes.define(name, result);
    Ok(())
}

/// `logic-not`
pub(super) fn not(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    machine.push(Datum::Bool(!value.is_truthy()))
}

fn apply(machine: &mut Machine, operator: Operator, left: &Datum, right: &Datum) -> Step<Datum> {
    let mut order =
        |test: fn(Ordering) -> bool| Ok(compare(machine, left, right)?.is_some_and(test));
    Ok(Datum::Bool(match operator {
        // `compare-less`, `compare-greater`, `compare-at-most` and `compare-at-least`.
        Operator::Less => order(Ordering::is_lt)?,
        Operator::Greater => order(Ordering::is_gt)?,
        Operator::AtMost => order(Ordering::is_le)?,
        Operator::AtLeast => order(Ordering::is_ge)?,
        // `compare-equal` and `compare-unequal`.
        Operator::Equal => equality::equal(machine, left, right)?,
        Operator::Unequal => !equality::equal(machine, left, right)?,
        // `logic-and`, `logic-or` and `logic-xor`.
        Operator::And => left.is_truthy() && right.is_truthy(),
        Operator::Or => left.is_truthy() || right.is_truthy(),
        Operator::Xor => left.is_truthy() != right.is_truthy(),
        Operator::Arithmetic(operation) => return arithmetic(machine, operation, left, right),
        Operator::ShiftLeft => return shift(machine, left, right, true),
        Operator::ShiftRight => return shift(machine, left, right, false),
    }))
}

/// The order of two Numbers. NaN has none.
pub(super) fn compare(
    machine: &mut Machine,
    left: &Datum,
    right: &Datum,
) -> Step<Option<Ordering>> {
    require(left.is_number() && right.is_number(), Stop::Type)?;
    machine.spend_bytes(left.size() + right.size())?;
    Ok(match (left, right) {
        (Datum::Int(left), Datum::Int(right)) => Some(left.cmp(right)),
        _ => to_decimal(left, machine.choices)?.compare(&to_decimal(right, machine.choices)?),
    })
}

/// `arith-mixed`. Ruling `decimal-modulus`.
pub(super) fn arithmetic(
    machine: &mut Machine,
    operation: Arithmetic,
    left: &Datum,
    right: &Datum,
) -> Step<Datum> {
    require(left.is_number() && right.is_number(), Stop::Type)?;
    match operation {
        Arithmetic::Add | Arithmetic::Subtract => {
            machine.spend_bytes(left.size() + right.size())?
        }
        _ => machine.spend_product(left.size(), right.size())?,
    }
    let choices = machine.choices;
    let exact = match (left, right, operation) {
        (Datum::Int(left), Datum::Int(right), _) => {
            integer::compute(operation, left, right, choices)
        }
        (.., Arithmetic::Modulus) if choices.has(Answer::ModulusTruncates) => {
            integer::compute(operation, &truncate(left)?, &truncate(right)?, choices)
        }
        (.., Arithmetic::Modulus) if choices.has(Answer::ModulusRounds) => {
            let round = |value| round(value, choices).ok_or(Stop::Arithmetic);
            integer::compute(operation, &round(left)?, &round(right)?, choices)
        }
        _ => {
            let (left, right) = (to_decimal(left, choices)?, to_decimal(right, choices)?);
            return left.compute(operation, &right, choices).map(Datum::Decimal);
        }
    };
    integer::fit(exact?, choices).map(Datum::Int)
}

/// Ruling `decimal-shift`.
fn shift(machine: &mut Machine, base: &Datum, amount: &Datum, leftward: bool) -> Step<Datum> {
    require(base.is_number() && amount.is_number(), Stop::Type)?;
    if machine.reads(Answer::ShiftWantsIntegers) {
        base.as_int().and(amount.as_int())?;
    }
    let exact = integer::shift(&truncate(base)?, &truncate(amount)?, leftward, machine.choices)?;
    let result = Datum::Int(integer::fit(exact, machine.choices)?);
    machine.spend_bytes(base.size() + amount.size() + result.size())?;
    Ok(result)
}

/// A Number as a Decimal.
pub(super) fn to_decimal(value: &Datum, choices: &Choices) -> Step<Decimal> {
    match value {
        Datum::Decimal(number) => Ok(number.clone()),
        _ => Ok(Decimal::from_int(value.as_int()?, choices)),
    }
}

/// An argument that the text types as a Decimal. Ruling `integer-for-float`.
pub(super) fn decimal_argument(value: &Datum, choices: &Choices) -> Step<Decimal> {
    require(matches!(value, Datum::Decimal(_)) || !choices.has(Answer::FloatsOnly), Stop::Type)?;
    to_decimal(value, choices)
}

/// A Number without its fraction.
fn truncate(value: &Datum) -> Step<BigInt> {
    match value {
        Datum::Decimal(number) => number.ratio().map(|it| it.0 / it.1).ok_or(Stop::Arithmetic),
        _ => value.as_int().cloned(),
    }
}

/// The nearest Integer to a finite Number. Ruling `rounding-ties`.
pub(super) fn round(value: &Datum, choices: &Choices) -> Option<BigInt> {
    let Datum::Decimal(number) = value else { return value.as_int().ok().cloned() };
    let ties = if choices.has(Answer::TiesUp) {
        Ties::Up
    } else if choices.has(Answer::TiesToEven) {
        Ties::Even
    } else {
        Ties::Away
    };
    Some(number.ratio()?.round(ties))
}
