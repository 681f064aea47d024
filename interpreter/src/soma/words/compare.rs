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
            (Type::Int | Type::Str, Type::Int | Type::Str) => {
                return self.compare(a, b).map(Ordering::is_eq);
            }
            (Type::Bool, Type::Bool) | (Type::Nil, Type::Nil) => self.touch("equality"),
            _ if E::COMPARED_WITH_ANY.iter().any(|&any| any == a || any == b) => {
                self.touch("equality");
            }
            (a, b) => {
                if a == b {
                    self.touch("equality");
                }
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
        match (a, b) {
            _ if !O => {}
            (Value::Str(a), Value::Str(b))
                if is_order_open::<E>(&self.heap.strings[a], &self.heap.strings[b]) =>
            {
                self.touch("string-order");
            }
            (Value::True | Value::False, Value::True | Value::False) => self.touch("equality"),
            _ => {}
        }
        self.compare(a, b)
    }

    /// The order of two keys of a dict, which may try `>==` on them first.
    #[inline(always)]
    pub(super) fn order_keys(&mut self, a: Value, b: Value) -> Flow<Ordering> {
        let order = self.order(a, b);
        let is_exempt = |key| E::COMPARED_WITH_ANY.contains(&key);
        if O && order.is_err() && (a.kind() == b.kind() || is_exempt(a) || is_exempt(b)) {
            self.touch("equality");
        }
        order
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

/// Whether another answer to `string-order` may order two Strs differently.
fn is_order_open<E: Dialect>(a: &str, b: &str) -> bool {
    let pairs = || a.bytes().zip(b.bytes());
    let Some(exact) = pairs().find(|(a, b)| a != b) else { return false };
    let caseless = pairs().find(|(a, b)| !a.eq_ignore_ascii_case(b));
    // Strs that differ only in case count as equal here, since their small letter comes first.
    let order = caseless
        .map_or(a.len().cmp(&b.len()), |(a, b)| E::caseless_rank(a).cmp(&E::caseless_rank(b)));
    caseless.is_some_and(|(a, b)| !(a | b).is_ascii()) || order != exact.0.cmp(&exact.1)
}
