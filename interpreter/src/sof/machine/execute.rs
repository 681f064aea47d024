//! The loop that runs ops.

use super::Machine;
use crate::sof::code::{CallWord, Op};
use crate::sof::fault::{Flow, Kind, Stop, exceeded, quote};
use crate::sof::names::Name;
use crate::sof::snapshot::Copier;
use crate::sof::syntax::Word;
use crate::sof::value::Value;
use crate::{Ending, Limit, Step};

impl<const ON: bool> Machine<'_, ON> {
    /// Runs until something stops the machine.
    pub(super) fn execute(&mut self) -> Stop {
        loop {
            let (address, height) = (self.next, self.stack.height());
            if let Err(mut stop) = self.step(address) {
                if let Ending::Fatal(fault) = &mut *stop {
                    fault.span = self.code.spans[address];
                    self.stack.undo_pops(height);
                }
                return stop;
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, address: usize) -> Flow {
        self.budget.fuel -= 1;
        if self.budget.fuel < 0 {
            self.checkpoint(self.code.ops[address] == Op::End)?;
        }
        if ON && let Some(mut contexts) = self.contexts.take() {
            contexts.before(self, address);
            self.contexts = Some(contexts);
        }
        self.next = address + 1;
        let nesting = self.nesting;
        self.perform(self.code.ops[address])?;
        if ON && self.tracing && self.code.ops[address] != Op::End {
            self.trace(address, nesting)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn perform(&mut self, op: Op) -> Flow {
        match op {
            Op::Literal(value) => self.push_literal(value),
            Op::Block(length) => {
                let start = self.next;
                self.next += length;
                self.push_literal(Value::Block(start))
            }
            Op::End => {
                self.budget.fuel += 1;
                self.end_of_code()
            }
            Op::NameToCall(name) => self.name_to_call(name),
            Op::NameToDef(name) => self.name_to_def(name),
            Op::Binary(operator) => self.binary(operator),
            Op::Dup => self.dup(),
            Op::Pop => {
                self.log.mark("stack-pop");
                self.pop().map(drop)
            }
            Op::Swap => self.swap(),
            Op::Def => self.def(),
            Op::Call(word) => {
                self.log.mark(if word == CallWord::Once { "call-once" } else { "call-twice" });
                let callee = self.pop()?;
                self.call(callee)
            }
            Op::If => self.if_then(),
            Op::IfElse => self.if_else(),
            Op::Return => self.return_value(),
            Op::LoopTest => self.loop_test(),
            Op::LoopDecide => self.loop_decide(),
            Op::SwitchTest => self.switch_test(),
            Op::SwitchDecide => self.switch_decide(),
            Op::SwitchEnd => self.switch_end(),
            Op::FieldEnd => self.field_end(),
            Op::Method => self.method_call(),
            Op::Word(word) => self.word(word),
        }
    }

    #[inline(never)]
    fn word(&mut self, word: Word) -> Flow {
        match word {
            Word::GlobalDef => self.global_def(),
            Word::Dexport => self.dexport(),
            Word::Export => self.export(),
            Word::Use => self.use_module(),
            Word::Write => self.write("io-write", ""),
            Word::WriteLn => self.write("io-writeln", "\n"),
            Word::Input => self.input_word(),
            Word::InputLn => self.input_line(),
            Word::While | Word::DoWhile => self.loop_start(word),
            Word::Switch => self.switch_start(),
            Word::Function | Word::Constructor => self.make_function(word),
            Word::ReturnNothing | Word::ReturnZero => self.return_nothing(),
            Word::Not => self.not(),
            Word::FieldCall => self.field_call(),
            Word::MethodCall => self.method_lookup(),
            Word::NativeCall => self.native_call(),
            Word::ListStart => self.push_marker("list-marker", Value::ListMarker),
            Word::Curry => self.push_marker("curry-marker", Value::CurryMarker),
            Word::ListEnd => self.make_list(),
            _ => self.grammar_only(word),
        }?;
        self.note_growth();
        Ok(())
    }

    #[inline(always)]
    fn push_literal(&mut self, value: Value) -> Flow {
        self.log.mark("literal-push");
        self.stack.push(value)
    }

    /// Whether this op may do the work of the next one too, with nothing to show between them.
    #[inline(always)]
    fn may_fuse(&self) -> bool {
        !ON && self.budget.fuel > 0
    }

    #[inline(always)]
    fn skip_fused_op(&mut self) {
        self.budget.fuel -= 1;
        self.next += 1;
    }

    #[inline(always)]
    fn name_to_call(&mut self, name: Name) -> Flow {
        if self.may_fuse()
            && let Some(value) = self.find(name)
        {
            self.skip_fused_op();
            return self.stack.push(value);
        }
        self.push_literal(Value::Identifier(name))
    }

    #[inline(always)]
    fn name_to_def(&mut self, name: Name) -> Flow {
        if self.may_fuse()
            && let Some(value) = self.stack.take_beneath_name()
        {
            self.skip_fused_op();
            self.define(name, value);
            return Ok(());
        }
        self.push_literal(Value::Identifier(name))
    }

    /// The words that only the grammar names (ruling `grammar-only`).
    fn grammar_only(&mut self, word: Word) -> Flow {
        self.log.touch("grammar-only");
        match word {
            Word::Cat => self.cat(),
            Word::Assert if !self.pop()?.is_truthy() => {
                Err(Kind::other("error").error("an assertion failed"))
            }
            _ => Ok(()),
        }
    }

    fn native_call(&mut self) -> Flow {
        self.log.mark("native-call");
        let name = self.pop_string()?;
        let name = &self.heap.strings[name];
        self.log.touch_if("native-functions", || name.starts_with("klfr."));
        Err(Kind::NATIVE.error(format!("there is no native function {}", quote(name))))
    }

    #[cold]
    fn trace(&mut self, address: usize, depth: usize) -> Flow {
        let al = Copier::new(&self.heap, &self.names).summary(self.stack.visible());
        let (clauses, rulings) = self.log.take_step();
        let span = self.code.spans[address];
        let step = Step { span, thread: 0, depth, al: &al, clauses: &clauses, rulings: &rulings };
        self.host.trace(&step).map_err(|_| exceeded(Limit::Host))
    }
}
