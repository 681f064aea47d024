//! Arithmetic and order on Numbers.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::fault::{Flow, Kind, Stop};
use super::heap::Heap;
use super::log::Log;
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulus,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Arithmetic {
    pub(super) fn clause(self) -> &'static str {
        match self {
            Self::Add => "arith-add",
            Self::Subtract => "arith-subtract",
            Self::Multiply => "arith-multiply",
            Self::Divide => "arith-divide",
            Self::Modulus => "arith-modulus",
            Self::ShiftLeft => "arith-shift-left",
            Self::ShiftRight => "arith-shift-right",
        }
    }

    /// The result, where it fits a machine word and no ruling on signs bears on it.
    #[inline(always)]
    pub(super) fn on_words(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            _ if left < 0 || right < 0 => None,
            Self::Divide => left.checked_div(right),
            Self::Modulus => left.checked_rem(right),
            Self::ShiftLeft => (right < 32).then(|| left.checked_mul(1 << right))?,
            Self::ShiftRight => (right < 32).then(|| left >> right),
        }
    }
}

impl Comparison {
    pub(super) fn clause(self) -> &'static str {
        match self {
            Self::Less => "compare-less",
            Self::AtMost => "compare-at-most",
            Self::Greater => "compare-greater",
            Self::AtLeast => "compare-at-least",
        }
    }

    #[inline(always)]
    pub(super) fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

/// Ruling `int-width`: every implementation holds 32 bits.
pub(super) fn is_narrow(int: &BigInt) -> bool {
    int.to_i32().is_some()
}

/// Ruling `decimal-precision`: every implementation holds a small multiple of 2^-20 exactly.
pub(super) fn is_plain_decimal(decimal: f64) -> bool {
    decimal.abs() < 2f64.powi(31) && (decimal * 2f64.powi(20)).fract() == 0.0
}

impl Heap {
    /// The value of an Integer.
    pub(super) fn int(&self, value: Value) -> Flow<Cow<'_, BigInt>> {
        match value {
            Value::Int(small) => Ok(Cow::Owned(small.into())),
            Value::Big(index) => Ok(Cow::Borrowed(&self.integers[index])),
            _ => Err(value.is_not("an Integer")),
        }
    }

    /// The value of a Number, as a Decimal.
    pub(super) fn float(&self, value: Value) -> Flow<f64> {
        match value {
            Value::Int(small) => Ok(small as f64),
            Value::Big(index) => Ok(self.integers[index].to_f64().unwrap_or(f64::NAN)),
            Value::Decimal(bits) => Ok(f64::from_bits(bits)),
            _ => Err(value.is_not("a Number")),
        }
    }

    /// Clause `compare-equal`: an Integer becomes a Decimal where it meets one. NaN has no order.
    pub(super) fn order(&self, left: Value, right: Value) -> Flow<Option<Ordering>> {
        let floats = self.float(left)?.partial_cmp(&self.float(right)?);
        if has_decimal(left, right) {
            Ok(floats)
        } else {
            Ok(Some(self.int(left)?.cmp(&self.int(right)?)))
        }
    }

    fn truncated(&self, value: Value) -> Flow<Cow<'_, BigInt>> {
        let Value::Decimal(bits) = value else { return self.int(value) };
        let int = BigInt::from_f64(f64::from_bits(bits));
        int.map(Cow::Owned).ok_or_else(|| Kind::ARITHMETIC.error("this Decimal is not finite"))
    }
}

fn has_decimal(left: Value, right: Value) -> bool {
    matches!(left, Value::Decimal(_)) || matches!(right, Value::Decimal(_))
}

pub(super) fn integer_result<const ON: bool>(
    int: BigInt,
    heap: &mut Heap,
    log: &mut Log<ON>,
) -> Flow<Value> {
    log.touch_if("int-width", || !is_narrow(&int));
    heap.integer(int)
}

pub(super) fn decimal_result<const ON: bool>(decimal: f64, log: &mut Log<ON>) -> Value {
    log.touch_if("decimal-precision", || !is_plain_decimal(decimal));
    Value::decimal(decimal)
}

pub(super) fn calculate<const ON: bool>(
    operator: Arithmetic,
    (left, right): (Value, Value),
    heap: &mut Heap,
    log: &mut Log<ON>,
) -> Flow<Value> {
    let floats = (heap.float(left)?, heap.float(right)?);
    if has_decimal(left, right) {
        match operator {
            Arithmetic::Modulus if floats.1 == 0.0 => return Err(division_by_zero()),
            Arithmetic::Modulus => {
                log.touch("decimal-modulus");
                return Ok(decimal_result(floats.0 % floats.1, log));
            }
            Arithmetic::ShiftLeft | Arithmetic::ShiftRight => log.touch("decimal-shift"),
            _ => return on_decimals(operator, floats, log),
        }
    }
    let (left, right) = (heap.truncated(left)?, heap.truncated(right)?);
    let (left, right) = (&*left, &*right);
    let result = match operator {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide | Arithmetic::Modulus if right.is_zero() => {
            return Err(division_by_zero());
        }
        Arithmetic::Divide => {
            log.touch_if("int-division", || {
                (left.is_negative() || right.is_negative()) && !(left % right).is_zero()
            });
            left / right
        }
        Arithmetic::Modulus => {
            let remainder = left % right;
            log.touch_if("int-division", || {
                (left.is_negative() || right.is_negative()) && !remainder.is_zero()
            });
            remainder
        }
        Arithmetic::ShiftLeft => shift_left(left, shift_amount(left, right, log)?, heap)?,
        Arithmetic::ShiftRight => shift_right(left, shift_amount(left, right, log)?),
    };
    integer_result(result, heap, log)
}

fn on_decimals<const ON: bool>(
    operator: Arithmetic,
    (left, right): (f64, f64),
    log: &mut Log<ON>,
) -> Flow<Value> {
    log.mark("arith-mixed");
    let result = match operator {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        _ if right == 0.0 => return Err(division_by_zero()),
        _ => left / right,
    };
    Ok(decimal_result(result, log))
}

fn division_by_zero() -> Stop {
    Kind::ARITHMETIC.error("division by zero")
}

fn shift_amount<const ON: bool>(base: &BigInt, amount: &BigInt, log: &mut Log<ON>) -> Flow<u64> {
    log.touch_if("negative-shift", || {
        amount.is_negative() || (base.is_negative() && amount.is_positive())
    });
    if amount.is_negative() {
        return Err(Kind::ARITHMETIC.error("a shift by a negative amount"));
    }
    let amount = amount.to_u64().unwrap_or(u64::MAX);
    log.touch_if("int-width", || amount > 31);
    Ok(amount)
}

fn shift_left(base: &BigInt, amount: u64, heap: &Heap) -> Flow<BigInt> {
    if base.is_zero() {
        return Ok(BigInt::ZERO);
    }
    heap.allow_bits(base.bits().saturating_add(amount))?;
    Ok(base << amount)
}

/// Clause `arith-shift-right`: the shift is logical, which needs a width (ruling `negative-shift`).
fn shift_right(base: &BigInt, amount: u64) -> BigInt {
    if amount == 0 || !base.is_negative() {
        return base >> amount.min(base.bits());
    }
    (base & BigInt::from(u64::MAX)) >> amount.min(64)
}
