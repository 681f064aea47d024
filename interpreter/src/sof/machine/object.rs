//! `,` and `;`, and the sharing of Objects.

use super::Machine;
use super::frame::FrameKind;
use crate::sof::builtin::Builtin;
use crate::sof::fault::{Flow, Kind};
use crate::sof::heap::{Body, Sharing};
use crate::sof::value::Value;

/// The methods that the 2025 text gives to Lists (ruling `builtin-methods`).
const LIST_METHODS: [&str; 11] = [
    "idx", "length", "head", "tail", "reverse", "split", "take", "after", "first", "second", "push",
];

impl<const ON: bool> Machine<'_, ON> {
    /// Clause `object-field`. The next op is `FieldEnd`.
    pub(super) fn field_call(&mut self) -> Flow {
        self.log.mark("object-field");
        let (object, field) = self.pop_two()?;
        self.note_builtin_method(Some(object), field);
        let Value::Object(table) = object else { return Err(object.is_not("an Object")) };
        self.stack.push(object)?;
        let field_end = self.next;
        self.next += 1;
        let Value::Identifier(name) = field else {
            if ON && self.callee(field).is_some() {
                self.log.touch("field-callable");
            }
            self.enter(FrameKind::Field, self.frame.globals, self.stack.height(), field_end)?;
            self.scopes.enter_object(table);
            return self.call(field);
        };
        self.log.mark("call-identifier");
        let value = match self.heap.binding(table, name) {
            Some(value) => {
                self.note_fetch(value);
                value
            }
            None => self.look_up(name).inspect(|_| self.log.touch("field-fallback"))?,
        };
        self.stack.push(value)
    }

    pub(super) fn field_end(&mut self) -> Flow {
        let left = &self.stack.values()[self.stack.floor..];
        let result = left.iter().rev().copied().find(|value| !value.is_marker());
        self.log.touch_if("field-callable", || left.len() != 1 || result.is_none());
        self.leave(result)
    }

    /// The first call of `;`. The next op is `Method`.
    pub(super) fn method_lookup(&mut self) -> Flow {
        self.log.mark("object-method");
        let name = self.pop()?;
        self.log.touch_if("method-callable", || !matches!(name, Value::Identifier(_)));
        if ON {
            let receiver = self.stack.visible().next();
            self.note_builtin_method(receiver, name);
        }
        self.call(name)
    }

    /// Ruling `builtin-methods`.
    fn note_builtin_method(&mut self, receiver: Option<Value>, name: Value) {
        self.log.touch_if("builtin-methods", || match (receiver, name) {
            (Some(Value::List(_)), Value::Identifier(name)) => {
                LIST_METHODS.contains(&self.names.text(name))
            }
            (Some(receiver), Value::Identifier(name)) => {
                receiver.is_number() && Builtin::in_math(self.names.text(name))
            }
            _ => false,
        });
    }

    /// Clause `object-method`.
    pub(super) fn method_call(&mut self) -> Flow {
        let method = self.pop()?;
        let Some(callee) =
            self.callee(method).filter(|callee| !matches!(callee.body, Body::Constructor(_)))
        else {
            self.log.touch("method-callable");
            return Err(method.is_not("a Function that constructs nothing"));
        };
        self.note_call(callee);
        if self.gather_arguments(callee)? > 0 {
            self.log.touch("method-callable");
            return Err(Kind::TYPE.error("a method call cannot be curried"));
        }
        let receiver = self.pop()?;
        let Value::Object(table) = receiver else {
            self.log.touch_if("method-callable", || matches!(receiver, Value::List(_)));
            return Err(receiver.is_not("an Object"));
        };
        self.stack.push(receiver)?;
        self.start(callee, Some(table))
    }

    /// A lookup gives `value`.
    #[inline(always)]
    pub(super) fn note_fetch(&mut self, value: Value) {
        if ON && let Value::Object(table) = value {
            let sharing = &mut self.heap.tables[table].sharing;
            self.log.touch_if("dup-object", || *sharing == Sharing::Diverged);
            *sharing = if *sharing == Sharing::Single { Sharing::Fetched } else { Sharing::Many };
        }
    }

    /// `value` is duplicated, or kept where it can be used with no lookup of its own.
    #[inline(always)]
    pub(super) fn note_copy(&mut self, value: Value) {
        if ON && let Value::Object(table) = value {
            let sharing = std::mem::replace(&mut self.heap.tables[table].sharing, Sharing::Many);
            self.log.touch_if("dup-object", || sharing == Sharing::Diverged);
        }
    }

    /// A field of the Object with this `table` is defined.
    pub(super) fn note_change(&mut self, table: usize) {
        if ON {
            match &mut self.heap.tables[table].sharing {
                sharing @ Sharing::Fetched => *sharing = Sharing::Diverged,
                Sharing::Many => self.log.touch("dup-object"),
                Sharing::Single | Sharing::Diverged => {}
            }
        }
    }
}
