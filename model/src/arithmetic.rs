//! Integer arithmetic (1.0 §9.2, and the same words of 1.1).

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, Zero};

use crate::Edition;
use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::syntax::MAX_DIGITS;

/// The answers to `int-width`: the width in bits, and whether an overflow wraps.
const WIDTHS: [(Answer, u32, bool); 4] = [
    (Answer::Wrap32, 32, true),
    (Answer::Wrap64, 64, true),
    (Answer::Checked32, 32, false),
    (Answer::Checked64, 64, false),
];

/// Ruling `int-width`: integers are unbounded.
pub(crate) fn push_int(machine: &mut Machine, number: BigInt) -> Step {
    require(number.bits() as usize <= 4 * MAX_DIGITS, Stop::Limit)?;
    let Some(&(_, bits, wraps)) = WIDTHS.iter().find(|width| machine.reads(width.0)) else {
        return machine.push(Datum::int(number));
    };
    let half = BigInt::from(1) << (bits - 1);
    let wrapped = (&number + &half).mod_floor(&(&half * 2)) - &half;
    require(wraps || wrapped == number, Stop::Other)?;
    machine.push(Datum::int(wrapped))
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
    if b.is_zero() && machine.request.edition == Edition::V1_0 {
        if machine.reads(Answer::DivideByZeroIsZero) {
            return machine.push(Datum::int(0));
        } else if machine.reads(Answer::DivideByZeroIsVoid) {
            return machine.push(Datum::Void);
        }
    }
    push_int(machine, quotient(machine, &a, &b)?)
}

/// 1.1's `%`: the remainder of `/`.
pub(crate) fn remainder(machine: &mut Machine) -> Step {
    let (a, b) = machine.int_operands()?;
    push_int(machine, &*a - &*b * quotient(machine, &a, &b)?)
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
