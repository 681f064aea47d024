//! Equality and order (1.0 §9.3, rulings `equality` and `string-order`).

use std::cmp::Ordering;

use super::arithmetic::{quadratic_cost, widen};
use crate::Ending;
use crate::soma::Flow;
use crate::soma::clauses::Rule;
use crate::soma::dialect::Dialect;
use crate::soma::machine::Machine;
use crate::soma::value::{Type, Value};

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    #[inline(always)]
    pub(super) fn equal(&mut self, a: Value, b: Value) -> Flow<bool> {
        match (a, b) {
            (Value::Int(a), Value::Int(b)) => Ok(a == b),
            _ => self.equal_otherwise(a, b),
        }
    }

    #[inline(never)]
    fn equal_otherwise(&mut self, a: Value, b: Value) -> Flow<bool> {
        match (a, b) {
            (Value::Id(_), Value::Id(_))
            | (Value::TypeName(_), Value::TypeName(_))
            | (Value::Thread(_), Value::Thread(_)) => return Ok(a == b),
            (Value::Str(a), Value::Str(b))
                if self.heap.strings[a].len() != self.heap.strings[b].len() =>
            {
                self.pass(Rule::CompareStrings);
                return Ok(false);
            }
            _ => {}
        }
        let (a, b) = (self.plain(a), self.plain(b));
        match (a.kind(), b.kind()) {
            (Type::Thing, Type::Thing) => self.pass(Rule::CompareThings),
            (Type::Bool, Type::Bool)
            | (Type::Nil | Type::Void, _)
            | (_, Type::Nil | Type::Void) => {
                self.touch("equality");
            }
            (Type::Int | Type::Str, Type::Int | Type::Str) => {
                return self.compare(a, b).map(Ordering::is_eq);
            }
            (a, b) => {
                self.touch("equality");
                return Err(self.incomparable(a, b));
            }
        }
        Ok(a == b)
    }

    #[inline(always)]
    pub(super) fn order(&mut self, a: Value, b: Value) -> Flow<Ordering> {
        match (a, b) {
            (Value::Int(a), Value::Int(b)) => Ok(a.cmp(&b)),
            _ => self.order_otherwise(a, b),
        }
    }

    #[inline(never)]
    fn order_otherwise(&mut self, a: Value, b: Value) -> Flow<Ordering> {
        let (a, b) = (self.plain(a), self.plain(b));
        if O && let (Value::Str(a), Value::Str(b)) = (a, b) {
            let mut pairs = self.heap.strings[a].bytes().zip(self.heap.strings[b].bytes());
            if pairs.find(|(a, b)| a != b).is_some_and(|(a, b)| !(a | b).is_ascii()) {
                self.touch("string-order");
            }
        }
        self.compare(a, b)
    }

    /// Two Ints or two Strs. The order of UTF-8 bytes is that of the scalar values.
    fn compare(&mut self, a: Value, b: Value) -> Flow<Ordering> {
        if let (Value::Str(a), Value::Str(b)) = (a, b) {
            self.pass(Rule::CompareStrings);
            self.charge_bytes(self.heap.strings[a].len().min(self.heap.strings[b].len()));
            return Ok(self.heap.strings[a].cmp(&self.heap.strings[b]));
        }
        let (Some(left), Some(right)) = (widen(&self.heap, a), widen(&self.heap, b)) else {
            return Err(self.incomparable(a.kind(), b.kind()));
        };
        let (ordering, bits) = (left.cmp(&right), left.bits().min(right.bits()));
        self.charge(quadratic_cost(bits, 0));
        Ok(ordering)
    }

    #[cold]
    fn incomparable(&mut self, a: Type, b: Type) -> Box<Ending> {
        if a == b || [a, b].iter().any(|kind| matches!(kind, Type::Nil | Type::Void)) {
            self.touch("equality");
        }
        if a != b {
            self.pass(Rule::CompareCrossType);
        }
        let complaint = format!("cannot compare {} with {}", a.with_article(), b.with_article());
        self.fail(Rule::WrongType, "type", &complaint)
    }

    /// `>min` and `>max`: the operand that lies further in `direction`.
    pub(super) fn extreme(&mut self, direction: Ordering) -> Flow {
        self.apply(|machine, [a, b]| {
            if let (Value::Str(_), Value::Str(_)) = (a, b) {
                machine.touch("library-misuse");
            }
            Ok(if machine.order(a, b)? == direction { a } else { b })
        })
    }
}
