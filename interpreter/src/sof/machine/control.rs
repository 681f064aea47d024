//! Conditions, loops and `switch`.

use super::Machine;
use crate::sof::fault::{Flow, Kind};
use crate::sof::syntax::Word;
use crate::sof::value::Value;

/// A loop or a `switch` that is under way.
#[derive(Clone, Copy)]
pub(super) struct Control {
    body: Value,
    /// A loop's condition, or a switch's default body.
    other: Value,
    /// The height at which the innermost switch of this frame began its latest call.
    switch_base: Option<usize>,
}

impl Control {
    pub(super) fn callables(&self) -> [Value; 2] {
        [self.body, self.other]
    }
}

impl<const ON: bool> Machine<'_, ON> {
    #[inline(always)]
    fn condition(&mut self, value: Value) -> Flow<bool> {
        match value {
            Value::True => Ok(true),
            Value::False => Ok(false),
            _ => {
                self.log.touch("condition-type");
                Err(value.is_not("a Boolean"))
            }
        }
    }

    #[inline(always)]
    pub(super) fn if_then(&mut self) -> Flow {
        self.log.mark("control-if");
        let (body, condition) = self.pop_two()?;
        if self.condition(condition)? { self.call(body) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn if_else(&mut self) -> Flow {
        self.log.mark("control-ifelse");
        let otherwise = self.pop()?;
        let (body, condition) = self.pop_two()?;
        let chosen = if self.condition(condition)? { body } else { otherwise };
        self.call(chosen)
    }

    /// The control of the op that is running.
    #[inline(always)]
    fn control(&self) -> Control {
        self.controls[self.controls.len() - 1]
    }

    fn switch_base(&self) -> Option<usize> {
        self.controls[self.frame.controls..].last()?.switch_base
    }

    /// Ruling `switch-stack`: the text has the other cases still lie beneath a running one.
    #[inline(always)]
    pub(super) fn note_reach(&mut self, count: usize) {
        if ON && self.switch_base().is_some_and(|base| self.stack.height() < base + count) {
            self.log.touch("switch-stack");
        }
    }

    pub(super) fn loop_start(&mut self, word: Word) -> Flow {
        self.log.mark(if word == Word::While { "control-while" } else { "control-dowhile" });
        let (body, condition) = self.pop_two()?;
        self.controls.push(Control { body, other: condition, switch_base: self.switch_base() });
        if word == Word::DoWhile { self.call(body) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn loop_test(&mut self) -> Flow {
        self.call(self.control().other)
    }

    #[inline(always)]
    pub(super) fn loop_decide(&mut self) -> Flow {
        let verdict = self.pop()?;
        if self.condition(verdict)? {
            self.next -= 2;
            return self.call(self.control().body);
        }
        self.controls.pop();
        Ok(())
    }

    pub(super) fn switch_start(&mut self) -> Flow {
        self.log.mark("control-switch");
        let default = self.pop()?;
        if ON && self.has_loose_cases() {
            self.log.touch("switch-stack");
        }
        self.controls.push(Control { body: default, other: default, switch_base: None });
        Ok(())
    }

    /// Ruling `switch-stack`: whether there is a case to test, and no label beneath whole pairs.
    fn has_loose_cases(&self) -> bool {
        let count = self.stack.operands().take_while(|value| !self.is_label(*value)).count();
        count >= 2 && (count % 2 == 1 || self.stack.operands().nth(count).is_none())
    }

    pub(super) fn switch_test(&mut self) -> Flow {
        let switch = self.suspend_switch();
        let condition = self.pop()?;
        if self.is_label(condition) {
            self.log.mark("control-switch-default");
            self.next += 1;
            return self.call_in_switch(switch, switch.other);
        }
        let body = self.pop()?;
        if self.is_label(body) {
            self.log.touch("switch-stack");
            return Err(Kind::STACK_ACCESS.error("this switch has a condition with no body"));
        }
        self.call_in_switch(Control { body, ..switch }, condition)
    }

    pub(super) fn switch_decide(&mut self) -> Flow {
        let verdict = self.pop()?;
        let switch = self.suspend_switch();
        self.log.touch_if("switch-stack", || switch.switch_base != Some(self.stack.height()));
        if !self.condition(verdict)? {
            self.next -= 2;
            self.controls.push(switch);
            return Ok(());
        }
        loop {
            let value = self.pop().inspect_err(|_| self.log.touch("switch-stack"))?;
            if self.is_label(value) {
                return self.call_in_switch(switch, switch.body);
            }
        }
    }

    /// Ruling `switch-stack`: what the body left stays.
    pub(super) fn switch_end(&mut self) -> Flow {
        let base = self.suspend_switch().switch_base;
        self.log.touch_if("switch-stack", || base != Some(self.stack.height()));
        Ok(())
    }

    /// Takes the running switch off the controls, so that it may take its own operands.
    fn suspend_switch(&mut self) -> Control {
        let switch = self.control();
        self.controls.pop();
        switch
    }

    fn call_in_switch(&mut self, switch: Control, callable: Value) -> Flow {
        self.controls.push(Control { switch_base: Some(self.stack.height()), ..switch });
        self.call(callable)
    }

    fn is_label(&self, value: Value) -> bool {
        matches!(value, Value::Identifier(name) if self.names.text(name) == "switch::")
    }
}
