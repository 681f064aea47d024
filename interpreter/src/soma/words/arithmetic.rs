//! Integer arithmetic (1.0 §9.2): in a machine word where it fits, and unbounded where not.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Word;
use crate::soma::Flow;
use crate::soma::dialect::Dialect;
use crate::soma::heap::Heap;
use crate::soma::machine::Machine;
use crate::soma::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// The result, if it fits and no ruling or error is near.
    #[inline(always)]
    fn narrow(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => (a >= 0 && b > 0).then(|| a / b),
            Self::Remainder => (a >= 0 && b > 0).then(|| a % b),
        }
    }

    /// Division rounds down (ruling `int-division`).
    fn wide(self, a: &BigInt, b: &BigInt) -> BigInt {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a.div_floor(b),
            Self::Remainder => a.mod_floor(b),
        }
    }

    fn divides(self) -> Option<Word> {
        match self {
            Self::Divide => Some(Word::Divide),
            Self::Remainder => Some(Word::Remainder),
            _ => None,
        }
    }
}

/// An Int as a wide integer.
pub(super) fn widen(heap: &Heap, value: Value) -> Option<Cow<'_, BigInt>> {
    match value {
        Value::Int(narrow) => Some(Cow::Owned(narrow.into())),
        Value::Big(index) => Some(Cow::Borrowed(&heap.integers[index])),
        _ => None,
    }
}

/// The steps for work that grows with the product of two integers' sizes.
pub(super) fn quadratic_cost(a_bits: u64, b_bits: u64) -> usize {
    ((a_bits / 64 + 1).saturating_mul(b_bits / 64 + 1) / 16) as usize
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    #[inline(always)]
    pub(super) fn arithmetic(&mut self, operator: Operator) -> Flow {
        self.apply(|machine, [a, b]| machine.calculate(operator, a, b))
    }

    #[inline(always)]
    pub(super) fn add_constant(&mut self, constant: i64) -> Flow {
        self.apply(|machine, [a]| machine.calculate(Operator::Add, a, Value::Int(constant)))
    }

    pub(super) fn absolute(&mut self) -> Flow {
        self.apply(|machine, [a]| {
            let a = machine.plain(a);
            let operator = if machine.is_negative(a) { Operator::Subtract } else { Operator::Add };
            machine.calculate(operator, Value::Int(0), a)
        })
    }

    pub(super) fn is_negative(&self, value: Value) -> bool {
        match value {
            Value::Int(narrow) => narrow < 0,
            Value::Big(index) => self.heap.integers[index] < BigInt::ZERO,
            _ => false,
        }
    }

    #[inline(always)]
    fn calculate(&mut self, operator: Operator, a: Value, b: Value) -> Flow<Value> {
        let result = if let (Value::Int(a), Value::Int(b)) = (a, b)
            && let Some(result) = operator.narrow(a, b)
        {
            Value::Int(result)
        } else {
            self.calculate_wide(operator, a, b)?
        };
        self.observe_width(result);
        Ok(result)
    }

    #[inline(never)]
    fn calculate_wide(&mut self, operator: Operator, a: Value, b: Value) -> Flow<Value> {
        let (a, b) = (self.plain(a), self.plain(b));
        let (Some(left), Some(right)) = (widen(&self.heap, a), widen(&self.heap, b)) else {
            let wrong = if matches!(b, Value::Int(_) | Value::Big(_)) { a } else { b };
            return Err(self.mistyped("an Int", wrong));
        };
        if let Some(word) = operator.divides()
            && b == Value::Int(0)
        {
            return Err(self.refuse(word, "divide-by-zero", "divides by zero"));
        }
        let (left_bits, right_bits) = (left.bits(), right.bits());
        let cost = match operator {
            Operator::Add | Operator::Subtract => quadratic_cost(left_bits.max(right_bits), 0),
            _ => quadratic_cost(left_bits, right_bits),
        };
        if operator == Operator::Multiply && left_bits.min(right_bits) > 0 {
            self.heap.check_integer(left_bits + right_bits - 1)?;
        }
        let result = operator.wide(&left, &right);
        let is_rounded = O
            && operator.divides().is_some()
            && (self.is_negative(a) || self.is_negative(b))
            && !left.is_multiple_of(&right);
        if is_rounded {
            self.touch("int-division");
        }
        self.charge(cost);
        self.heap.integer(result)
    }

    /// Only integers of 32 bits are required (ruling `int-width`).
    #[inline(always)]
    pub(super) fn observe_width(&mut self, result: Value) {
        match result {
            Value::Int(narrow) if i32::try_from(narrow).is_err() => self.touch("int-width"),
            Value::Big(_) => self.touch("int-width"),
            _ => {}
        }
    }
}
