//! Clause `compare-equal`, on any two values.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::code::{Code, Op};
use super::fault::{Flow, exceeded};
use super::heap::{Body, Heap};
use super::log::Log;
use super::names::Names;
use super::text::Text;
use super::value::{Type, Value};
use crate::Limit;

/// One pair's share of [`Equality::met`], spare room included.
const PAIR_BYTES: usize = 128;

/// A task hashes its pair, which takes as long as several plain tokens.
const TASK_STEPS: usize = 8;

/// One comparison under way.
///
/// Ruling `other-equality`: Lists, code blocks and identifiers compare by structure. Functions are
/// never equal, but they are compared all the same: only those built alike touch the ruling.
pub(super) struct Equality<'a, const ON: bool> {
    heap: &'a Heap,
    names: &'a Names,
    code: &'a Code,
    log: &'a mut Log<ON>,
    tasks: Vec<Task>,
    /// The pairs of containers met so far, and whether each is still being compared.
    met: FxHashMap<(Value, Value), bool>,
    /// The rulings that the answer rests on, unless some part differs under all of them.
    rulings: Vec<&'static str>,
    /// Whether a part is unequal by one of those rulings.
    ruled_unequal: bool,
    /// The work done, in steps.
    pub(super) work: usize,
}

enum Task {
    Compare(Value, Value),
    Finish(Value, Value),
}

impl<'a, const ON: bool> Equality<'a, ON> {
    pub(super) fn new(
        heap: &'a Heap,
        names: &'a Names,
        code: &'a Code,
        log: &'a mut Log<ON>,
    ) -> Self {
        let (tasks, met, rulings) = Default::default();
        Self { heap, names, code, log, tasks, met, rulings, ruled_unequal: false, work: 0 }
    }

    pub(super) fn holds(&mut self, left: Value, right: Value) -> Flow<bool> {
        let mut possible = self.may_be_equal(left, right)?;
        while possible && let Some(task) = self.tasks.pop() {
            self.work += TASK_STEPS;
            match task {
                Task::Compare(left, right) => possible = self.may_be_equal(left, right)?,
                Task::Finish(left, right) => _ = self.met.insert((left, right), false),
            }
            if self.met.len() * PAIR_BYTES + size_of_val(&*self.tasks) > self.heap.limits.memory {
                return Err(exceeded(Limit::Memory));
            }
        }
        if possible {
            self.rulings.iter().for_each(|ruling| self.log.touch(ruling));
        }
        Ok(possible && !self.ruled_unequal)
    }

    /// False if the two differ under every fair reading. What they contain is left in `tasks`.
    fn may_be_equal(&mut self, left: Value, right: Value) -> Flow<bool> {
        let heap = self.heap;
        if left.is_number() && right.is_number() {
            return Ok(heap.order(left, right)? == Some(Ordering::Equal));
        }
        if left.kind() != right.kind() {
            return self.upcast(left, right);
        }
        Ok(match (left, right) {
            (Value::Str(left), Value::Str(right)) => {
                self.work += heap.strings[left].len() / 64;
                heap.strings[left] == heap.strings[right]
            }
            (Value::True | Value::False, _) => left == right,
            (Value::Object(first), Value::Object(second)) => {
                !self.enter(left, right) || self.objects(first, second)
            }
            _ => {
                let is_function = matches!(left.kind(), Type::Function | Type::Constructor);
                self.rest_on("other-equality", !is_function);
                !self.enter(left, right) || self.same_structure(left, right)
            }
        })
    }

    fn rest_on(&mut self, ruling: &'static str, equal: bool) {
        self.ruled_unequal |= !equal;
        if ON && !self.rulings.contains(&ruling) {
            self.rulings.push(ruling);
        }
    }

    /// Whether a pair of containers is new. One that is met inside itself counts as equal.
    fn enter(&mut self, left: Value, right: Value) -> bool {
        if let Some(&unfinished) = self.met.get(&(left, right)) {
            self.log.touch_if("other-equality", || unfinished);
            return false;
        }
        self.met.insert((left, right), true);
        self.tasks.push(Task::Finish(left, right));
        true
    }

    /// Clause `compare-objects`.
    fn objects(&mut self, left: usize, right: usize) -> bool {
        self.log.mark("compare-objects");
        let (left, right) = (&self.heap.tables[left].bindings, &self.heap.tables[right].bindings);
        left.len() == right.len()
            && left.iter().all(|(name, value)| {
                right
                    .get(name)
                    .map(|other| self.tasks.push(Task::Compare(*value, *other)))
                    .is_some()
            })
    }

    fn same_structure(&mut self, left: Value, right: Value) -> bool {
        let heap = self.heap;
        match (left, right) {
            (Value::List(left), Value::List(right)) => {
                self.elements(&heap.lists[left], &heap.lists[right])
            }
            (Value::Block(left), Value::Block(right)) => self.same_tokens(left, right),
            (Value::Function(left), Value::Function(right))
            | (Value::Constructor(left), Value::Constructor(right)) => {
                let (left, right) = (&heap.functions[left], &heap.functions[right]);
                left.arity == right.arity
                    && self.same_body(left.body, right.body)
                    && self.elements(&left.stored, &right.stored)
            }
            _ => left == right,
        }
    }

    fn same_body(&mut self, left: Body, right: Body) -> bool {
        match (left, right) {
            (Body::Function(left), Body::Function(right))
            | (Body::Constructor(left), Body::Constructor(right)) => self.same_tokens(left, right),
            _ => left == right,
        }
    }

    fn same_tokens(&mut self, left: usize, right: usize) -> bool {
        let (left, right) = (self.code.block(left), self.code.block(right));
        self.work += left.len();
        left.len() == right.len()
            && left.iter().zip(right).all(|pair| match pair {
                (Op::Literal(left @ (Value::Str(_) | Value::Big(_))), Op::Literal(right)) => {
                    left.kind() == right.kind() && self.elements(&[*left], &[*right])
                }
                (left, right) => left == right,
            })
    }

    fn elements(&mut self, left: &[Value], right: &[Value]) -> bool {
        self.tasks.extend(left.iter().zip(right).map(|(left, right)| Task::Compare(*left, *right)));
        left.len() == right.len()
    }

    /// Clause `compare-upcast`: a Boolean becomes a Number, and all else a String.
    fn upcast(&mut self, left: Value, right: Value) -> Flow<bool> {
        self.log.mark("compare-upcast");
        let (first, second) = match right.kind() {
            Type::String => (right, left),
            Type::Boolean if left.is_number() => (right, left),
            _ => (left, right),
        };
        let (equal, is_open) = match first {
            Value::Str(index) => {
                let text = Text::of(second, self.heap, self.names)?.text;
                self.work += text.len();
                (*self.heap.strings[index] == text, second.kind() == Type::Decimal)
            }
            Value::True | Value::False if second.is_number() => {
                let number = self.heap.float(second)?;
                (number == f64::from(first.is_truthy()), number != 0.0 && number != 1.0)
            }
            // No two other types share a text form.
            _ => (false, false),
        };
        if equal || is_open {
            self.rest_on("upcast-equality", equal);
        }
        Ok(equal || is_open)
    }
}
