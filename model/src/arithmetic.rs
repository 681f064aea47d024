//! Integer arithmetic (1.0 §9.2, and the same words of 1.1).

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, Zero};

use crate::answers::Answer;
use crate::choices::Choices;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::syntax::{MAX_DIGITS, Token};

/// The answers to `int-width` that are two's complement, with their widths in bits.
const WIDTHS: [(Answer, u32); 5] = [
    (Answer::Wrap32, 32),
    (Answer::Wrap64, 64),
    (Answer::Checked32, 32),
    (Answer::Checked64, 64),
    (Answer::Checked128, 128),
];

/// The low bits of a number, as a signed Int of the chosen width. `None` if no width is chosen.
fn wrapped(readings: &Choices, number: &BigInt) -> Option<BigInt> {
    let &(_, bits) = WIDTHS.iter().find(|width| readings.has(width.0))?;
    let half = BigInt::from(1) << (bits - 1);
    Some((number + &half).mod_floor(&(&half * 2)) - &half)
}

/// Ruling `int-width`: integers are unbounded.
fn fits(readings: &Choices, number: &BigInt) -> bool {
    if readings.has(Answer::Checked53) {
        return number.bits() <= 53;
    }
    wrapped(readings, number).is_none_or(|wrapped| wrapped == *number)
}

/// Pushes a result, which may not fit the width.
pub(crate) fn push_int(machine: &mut Machine, number: BigInt) -> Step {
    require(number.bits() as usize <= 4 * MAX_DIGITS, Stop::Limit)?;
    let wraps = machine.reads(Answer::Wrap32) || machine.reads(Answer::Wrap64);
    require(wraps || fits(machine.readings, &number), Stop::Other)?;
    machine.push(Datum::int(wrapped(machine.readings, &number).unwrap_or(number)))
}

/// The token for an integer. Rulings `int-literal` and `wide-literal`: any size is well formed.
pub(crate) fn literal(readings: &Choices, number: BigInt) -> Step<Token> {
    require(!readings.has(Answer::WideLiteralRejected) || fits(readings, &number), Stop::Syntax)?;
    Ok(Token::Literal(Datum::int(number)))
}

/// 1.0 §15.5, for an integer, which may not fit the width.
pub(crate) fn push_literal(machine: &mut Machine, number: &Rc<BigInt>) -> Step {
    if number.bits() < 32 {
        return machine.push(Datum::Int(number.clone()));
    }
    machine.spend_bytes(number.bits() as usize / 8)?;
    push_int(machine, BigInt::clone(number))
}

/// Pop two integers (b, a); push a + b.
pub(crate) fn add(machine: &mut Machine) -> Step {
    let (a, b) = machine.int_operands()?;
    push_int(machine, &*a + &*b)
}

/// Pop two integers (b, a); push a - b.
pub(crate) fn subtract(machine: &mut Machine) -> Step {
    let (a, b) = machine.int_operands()?;
    push_int(machine, &*a - &*b)
}

/// Pop two integers (b, a); push a * b.
pub(crate) fn multiply(machine: &mut Machine) -> Step {
    let (a, b) = machine.int_operands()?;
    push_int(machine, &*a * &*b)
}

/// Pop two integers (b, a); push a / b, by integer division.
pub(crate) fn divide(machine: &mut Machine) -> Step {
    let (a, b) = machine.int_operands()?;
    // Only 1.0 leaves `divide-by-zero` open.
    if b.is_zero() {
        if machine.reads(Answer::DivideByZeroIsZero) {
            return machine.push(Datum::int(0));
        } else if machine.reads(Answer::DivideByZeroIsVoid) {
            return machine.push(Datum::Void);
        }
    }
    push_int(machine, quotient(machine, &a, &b)?)
}

/// 1.1's `%`. Ruling `remainder-sign`: it is what `/` leaves. Ruling `remainder-zero`: a zero
/// divisor is fatal.
pub(crate) fn remainder(machine: &mut Machine) -> Step {
    let (a, b) = machine.int_operands()?;
    let rest = if b.is_zero() {
        require(machine.reads(Answer::RemainderByZeroIsDividend), Stop::DivideByZero)?;
        BigInt::clone(&a)
    } else if machine.reads(Answer::RemainderFloors) {
        a.mod_floor(&b)
    } else if machine.reads(Answer::RemainderTruncates) {
        &*a % &*b
    } else if machine.reads(Answer::RemainderEuclidean) {
        a.rem_euclid(&b)
    } else {
        &*a - &*b * quotient(machine, &a, &b)?
    };
    push_int(machine, rest)
}

/// Ruling `int-division`: the quotient is rounded down.
fn quotient(machine: &Machine, a: &BigInt, b: &BigInt) -> Step<BigInt> {
    require(!b.is_zero(), Stop::DivideByZero)?;
    Ok(if machine.reads(Answer::DivisionTruncates) {
        a / b
    } else if machine.reads(Answer::DivisionEuclidean) {
        a.div_euclid(b)
    } else {
        a.div_floor(b)
    })
}
