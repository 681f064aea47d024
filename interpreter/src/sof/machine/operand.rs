//! Taking operands, and the words that only move them.

use super::Machine;
use super::frame::FrameKind;
use crate::sof::fault::{Flow, Kind, Stop};
use crate::sof::names::Name;
use crate::sof::value::Value;

impl<const ON: bool> Machine<'_, ON> {
    /// Takes the top value or marker.
    #[inline(always)]
    pub(super) fn take(&mut self) -> Flow<Value> {
        self.note_reach(1);
        self.stack.take().ok_or_else(|| self.stack_access_error())
    }

    /// Takes an operand. Clause `stack-marker`: markers are invisible.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Flow<Value> {
        let value = self.take()?;
        if value.is_marker() { self.pop_beneath_marker() } else { Ok(value) }
    }

    #[cold]
    fn pop_beneath_marker(&mut self) -> Flow<Value> {
        self.dropped_marker = true;
        loop {
            let value = self.take()?;
            if !value.is_marker() {
                self.log.mark("stack-marker");
                return Ok(value);
            }
        }
    }

    /// Takes two operands, and returns the lower one first.
    #[inline(always)]
    pub(super) fn pop_two(&mut self) -> Flow<(Value, Value)> {
        let upper = self.pop()?;
        Ok((self.pop()?, upper))
    }

    pub(super) fn pop_string(&mut self) -> Flow<usize> {
        match self.pop()? {
            Value::Str(index) => Ok(index),
            other => Err(other.is_not("a String")),
        }
    }

    /// Takes a value and the name above it.
    #[inline(always)]
    pub(super) fn pop_definition(&mut self) -> Flow<(Name, Value)> {
        match self.pop_two()? {
            (value, Value::Identifier(name)) => Ok((name, value)),
            (_, other) => Err(other.is_not("an Identifier")),
        }
    }

    #[cold]
    fn stack_access_error(&mut self) -> Stop {
        if self.frame.kind == FrameKind::Module {
            self.log.touch_if("module-stack", || !self.outer_frames.is_empty());
            return Kind::STACK_ACCESS.error("the stack has too few values");
        }
        self.log.mark("error-delimiter");
        self.log.touch_if("field-callable", || self.frame.kind == FrameKind::Field);
        Kind::STACK_ACCESS.error("the function has too few values above its delimiter")
    }

    #[inline(always)]
    pub(super) fn dup(&mut self) -> Flow {
        self.log.mark("stack-dup");
        let value = self.pop()?;
        self.note_copy(value);
        self.stack.push(value)?;
        self.stack.push(value)
    }

    #[inline(always)]
    pub(super) fn swap(&mut self) -> Flow {
        self.log.mark("stack-swap");
        let (lower, upper) = self.pop_two()?;
        self.stack.push(upper)?;
        self.stack.push(lower)
    }

    pub(super) fn push_marker(&mut self, clause: &'static str, marker: Value) -> Flow {
        self.log.mark(clause);
        self.stack.push_marker(marker)
    }

    pub(super) fn make_list(&mut self) -> Flow {
        self.log.mark("list-create");
        self.log.touch_if("marker-fate", || self.dropped_marker);
        let mut elements = Vec::new();
        loop {
            match self.take()? {
                Value::ListMarker => break,
                Value::CurryMarker => self.dropped_marker = true,
                element => elements.push(element),
            }
        }
        self.stack.forget_popped();
        self.budget.spend(elements.len() / 16);
        elements.reverse();
        let list = self.heap.list(elements.into());
        self.stack.push(list)
    }
}
