//! Looking names up, and binding them.

use super::Machine;
use super::frame::FrameKind;
use crate::sof::builtin::Builtin;
use crate::sof::fault::{Flow, Kind, quote};
use crate::sof::names::Name;
use crate::sof::scopes::Level;
use crate::sof::value::Value;

impl<const ON: bool> Machine<'_, ON> {
    /// The innermost binding that the program made of `name`.
    #[inline(always)]
    pub(super) fn find(&mut self, name: Name) -> Option<Value> {
        let local = self.scopes.find(&self.heap, self.modules.level, name);
        local.or_else(|| self.heap.binding(self.frame.globals, name))
    }

    /// Clause `call-identifier`.
    #[inline(always)]
    pub(super) fn look_up(&mut self, name: Name) -> Flow<Value> {
        if ON && !self.is_local(name) {
            self.log.mark("scope-outer");
        }
        let value = match self.find(name) {
            Some(value) => value,
            None => self.look_up_builtin(name)?,
        };
        if ON && let Value::Builtin(builtin) = value {
            builtin.note_feature(&mut self.log);
        }
        self.note_fetch(value);
        Ok(value)
    }

    /// Every global nametable starts with the built-ins, so they are kept once, beneath them all.
    fn look_up_builtin(&mut self, name: Name) -> Flow<Value> {
        let text = self.names.text(name);
        Builtin::in_prelude(text).map(Value::Builtin).ok_or_else(|| {
            self.log.touch_if("module-stack", || {
                self.scopes.find(&self.heap, Level::default(), name).is_some()
            });
            self.log.touch_if("extra-builtins", || Builtin::is_likely_extra(text));
            Kind::NAME.error(format!("{} is not defined", quote(text)))
        })
    }

    /// Whether a lookup of `name` ends in the innermost nametable, found or not.
    pub(super) fn is_local(&mut self, name: Name) -> bool {
        self.frame.kind == FrameKind::Module
            || self.scopes.find(&self.heap, self.frame.level, name).is_some()
    }

    #[inline(always)]
    pub(super) fn def(&mut self) -> Flow {
        self.log.mark("name-def");
        let (name, value) = self.pop_definition()?;
        self.define(name, value);
        Ok(())
    }

    pub(super) fn global_def(&mut self) -> Flow {
        self.log.mark("name-globaldef");
        let (name, value) = self.pop_definition()?;
        self.define_global(name, value);
        Ok(())
    }

    /// Binds a name in the innermost nametable.
    #[inline(always)]
    pub(super) fn define(&mut self, name: Name, value: Value) {
        if self.frame.kind == FrameKind::Module {
            return self.define_global(name, value);
        }
        self.log.mark("scope-local");
        self.note_rebinding(name);
        let is_new = match self.frame.kind {
            FrameKind::Function => self.scopes.bind(self.frame.level, name, value),
            _ => self.define_field(name, value),
        };
        if is_new {
            self.note_binding();
        }
    }

    fn define_field(&mut self, name: Name, value: Value) -> bool {
        let table = self.scopes.receiver();
        self.log.touch_if("field-callable", || self.frame.kind == FrameKind::Field);
        self.note_change(table);
        self.note_copy(value);
        let is_new = self.heap.bind(table, name, value);
        if is_new {
            self.scopes.add_field(name, self.frame.kind == FrameKind::Constructor);
        }
        is_new
    }

    #[inline(always)]
    pub(super) fn define_global(&mut self, name: Name, value: Value) {
        self.note_rebinding(name);
        if self.heap.bind(self.frame.globals, name, value) {
            self.note_binding();
        }
    }

    #[inline(always)]
    fn note_rebinding(&mut self, name: Name) {
        if ON && let Some(builtin) = Builtin::in_prelude(self.names.text(name)) {
            self.library.note_rebound(builtin);
        }
    }
}
