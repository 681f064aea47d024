//! Copies values out of the heap.

use super::fault::{Flow, exceeded};
use super::heap::{Body, Heap};
use super::names::Names;
use super::text::decimal_text;
use super::value::Value;
use crate::{Cell, Limit, State};

/// How deep lists are copied.
const LIST_DEPTH: usize = 32;

/// How many values, and how many characters of each, a traced step shows.
const TRACED_VALUES: usize = 8;
const TRACED_CHARS: usize = 24;

pub(super) struct Copier<'a> {
    heap: &'a Heap,
    names: &'a Names,
    /// A copy shares nothing, so it needs a bound of its own.
    bytes_left: usize,
}

impl<'a> Copier<'a> {
    pub(super) fn new(heap: &'a Heap, names: &'a Names) -> Self {
        Self { heap, names, bytes_left: heap.limits.memory }
    }

    /// The `stack`, top first, and those `globals` that are `wanted`.
    pub(super) fn state(
        mut self,
        stack: impl Iterator<Item = Value>,
        globals: usize,
        wanted: impl Fn(&str, Value) -> bool,
    ) -> Flow<State> {
        let al = stack.map(|value| self.copy(value, 0)).collect::<Flow<_>>()?;
        let mut state = State { al, ..State::default() };
        let bindings = self.heap.tables[globals].bindings.iter();
        let mut bindings: Vec<_> =
            bindings.map(|(name, value)| (self.names.text(*name), *value)).collect();
        bindings.retain(|(name, value)| wanted(name, *value));
        bindings.sort_unstable_by_key(|(name, _)| *name);
        for (name, value) in bindings {
            state.store.push((name.to_owned(), state.cells.len()));
            state.cells.push(Cell { value: self.copy(value, 0)?, children: Vec::new() });
        }
        Ok(state)
    }

    fn copy(&mut self, value: Value, depth: usize) -> Flow<crate::Value> {
        let heap = self.heap;
        self.take(size_of::<crate::Value>())?;
        Ok(match value {
            Value::Int(small) => crate::Value::Int(self.own(&small.to_string())?),
            Value::Big(index) => crate::Value::Int(self.own(&heap.integers[index].to_string())?),
            Value::Decimal(bits) => crate::Value::Decimal(f64::from_bits(bits)),
            Value::True | Value::False => crate::Value::Bool(value.is_truthy()),
            Value::Str(index) => crate::Value::Str(self.own(&heap.strings[index])?),
            Value::Identifier(name) => crate::Value::Identifier(self.own(self.names.text(name))?),
            Value::List(index) if depth < LIST_DEPTH => {
                let mut elements = Vec::with_capacity(heap.lists[index].len());
                for element in &heap.lists[index] {
                    elements.push(self.copy(*element, depth + 1)?);
                }
                crate::Value::List(elements)
            }
            // A curried constructor is as much a Constructor as a Function.
            Value::Function(index)
                if matches!(heap.functions[index].body, Body::Constructor(_)) =>
            {
                crate::Value::Open(Box::new(crate::Value::Bare(value.kind().name())))
            }
            _ => crate::Value::Bare(value.kind().name()),
        })
    }

    fn own(&mut self, text: &str) -> Flow<String> {
        self.take(text.len() + size_of::<String>())?;
        Ok(text.to_owned())
    }

    fn take(&mut self, bytes: usize) -> Flow {
        self.bytes_left =
            self.bytes_left.checked_sub(bytes).ok_or_else(|| exceeded(Limit::Memory))?;
        Ok(())
    }

    /// The top of the `stack`, short enough for one line of a trace.
    pub(super) fn summary(&self, mut stack: impl Iterator<Item = Value>) -> String {
        let mut shown: Vec<_> =
            stack.by_ref().take(TRACED_VALUES).map(|value| self.brief(value)).collect();
        shown.extend(stack.next().map(|_| "…".to_owned()));
        shown.join(", ")
    }

    fn brief(&self, value: Value) -> String {
        let cut = |text: &str| match text.char_indices().nth(TRACED_CHARS) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text.to_owned(),
        };
        match value {
            Value::Int(small) => small.to_string(),
            Value::Big(index) => cut(&self.heap.integers[index].to_string()),
            Value::Decimal(bits) => decimal_text(f64::from_bits(bits)),
            Value::True | Value::False => value.is_truthy().to_string(),
            Value::Str(index) => format!("({})", cut(&self.heap.strings[index])),
            Value::Identifier(name) => format!("'{}", cut(self.names.text(name))),
            _ => value.kind().name().to_owned(),
        }
    }
}
