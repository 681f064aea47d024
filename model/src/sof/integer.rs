//! Integers: their width, their division and their shifts.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, One, Signed, ToPrimitive, Zero};

use super::answers::Answer;
use super::choices::Choices;
use super::stop::{Step, Stop, require};
use super::syntax::Arithmetic;

/// The size of the largest unbounded Integer that the model computes.
const MAX_BITS: u64 = 200_000;

/// Ruling `int-width`: the number of bits, if it is bounded.
fn width(choices: &Choices) -> Option<u64> {
    let widths = [
        (Answer::Wraps64, 64),
        (Answer::Checked64, 64),
        (Answer::Wraps128, 128),
        (Answer::Wraps32, 32),
    ];
    widths.into_iter().find(|&(answer, _)| choices.has(answer)).map(|(_, bits)| bits)
}

/// The bound that `number` is past, if it is past one: Integers lie in `-bound..bound`.
fn exceeded_bound(number: &BigInt, choices: &Choices) -> Option<BigInt> {
    let bound = BigInt::one() << (width(choices).filter(|&bits| number.bits() >= bits)? - 1);
    (*number != -&bound).then_some(bound)
}

fn wrap(number: &BigInt, bound: &BigInt) -> BigInt {
    (number + bound).mod_floor(&(bound * 2)) - bound
}

/// The Integer for an exact result. Ruling `int-width`.
pub(super) fn fit(number: impl Into<Rc<BigInt>>, choices: &Choices) -> Step<Rc<BigInt>> {
    let number = number.into();
    match exceeded_bound(&number, choices) {
        None => require(number.bits() <= MAX_BITS, Stop::Limit).map(|()| number),
        Some(_) if choices.has(Answer::Checked64) => Err(Stop::Arithmetic),
        Some(bound) => Ok(wrap(&number, &bound).into()),
    }
}

/// Ruling `int-range`: what a literal or a conversion gives to [`fit`], unless it is refused.
pub(super) fn admit(number: BigInt, choices: &Choices) -> Option<BigInt> {
    match exceeded_bound(&number, choices) {
        Some(_) if choices.has(Answer::RangeRefused) => None,
        Some(bound) if choices.has(Answer::RangeWraps) => Some(wrap(&number, &bound)),
        Some(bound) if choices.has(Answer::RangeSaturates) => {
            Some(number.clamp(-&bound, bound - 1))
        }
        _ => Some(number),
    }
}

/// `arith-add`, `arith-subtract`, `arith-multiply`, `arith-divide` and `arith-modulus`, exactly.
pub(super) fn compute(
    operation: Arithmetic,
    left: &BigInt,
    right: &BigInt,
    choices: &Choices,
) -> Step<BigInt> {
    Ok(match operation {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide => divide(left, right, choices)?.0,
        Arithmetic::Modulus => divide(left, right, choices)?.1,
    })
}

/// The quotient and the remainder. Ruling `int-division`.
pub(super) fn divide(left: &BigInt, right: &BigInt, choices: &Choices) -> Step<(BigInt, BigInt)> {
    require(!right.is_zero(), Stop::Arithmetic)?;
    Ok(if choices.has(Answer::DivisionFloors) {
        left.div_mod_floor(right)
    } else if choices.has(Answer::DivisionEuclidean) {
        left.div_rem_euclid(right)
    } else {
        left.div_rem(right)
    })
}

/// `arith-shift-left` and `arith-shift-right`. Rulings `negative-shift` and `wide-shift`.
pub(super) fn shift(
    base: &BigInt,
    amount: &BigInt,
    leftward: bool,
    choices: &Choices,
) -> Step<BigInt> {
    use Answer::{ShiftExtends, ShiftExtendsAndMasks, ShiftExtendsAndReverses};
    let (mut amount, leftward) = if !amount.is_negative() {
        (amount.clone(), leftward)
    } else if choices.has_any(&[Answer::ShiftReverses, ShiftExtendsAndReverses]) {
        (-amount, !leftward)
    } else if choices.has_any(&[Answer::ShiftMasks, ShiftExtendsAndMasks]) {
        (amount.mod_floor(&64.into()), leftward)
    } else {
        return Err(Stop::Arithmetic);
    };
    let width = width(choices);
    if let Some(bits) = width.map(BigInt::from).filter(|bits| amount >= *bits) {
        require(!choices.has(Answer::WideShiftFails), Stop::Arithmetic)?;
        // Shifting by more than the width does what shifting by the width does.
        amount = if choices.has(Answer::WideShiftMasks) { amount % bits } else { bits };
    }
    let amount = amount.to_u64().unwrap_or(u64::MAX).min(MAX_BITS + 1);
    let extends = choices.has_any(&[ShiftExtends, ShiftExtendsAndReverses, ShiftExtendsAndMasks]);
    Ok(if leftward {
        base << amount
    } else if base.is_negative() && amount > 0 && !extends {
        base.mod_floor(&(BigInt::one() << width.unwrap_or(64))) >> amount
    } else {
        base >> amount
    })
}
