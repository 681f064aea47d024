//! `,` and `;`.

use super::Machine;
use super::frame::FrameKind;
use crate::sof::fault::{Flow, Kind};
use crate::sof::heap::Body;
use crate::sof::value::Value;

impl<const ON: bool> Machine<'_, ON> {
    /// Clause `object-field`. The next op is `FieldEnd`.
    pub(super) fn field_call(&mut self) -> Flow {
        self.log.mark("object-field");
        let (object, field) = self.pop_two()?;
        let Value::Object(table) = object else { return Err(object.is_not("an Object")) };
        self.stack.push(object)?;
        let field_end = self.next;
        self.next += 1;
        let Value::Identifier(name) = field else {
            self.enter(FrameKind::Field, self.frame.globals, self.stack.height(), field_end)?;
            self.scopes.enter_object(table);
            return self.call(field);
        };
        self.log.mark("call-identifier");
        let value = match self.heap.binding(table, name) {
            Some(value) => value,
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
        self.call(name)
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
}
