//! Conditions, and the words that run one Block at most.

use crate::soma::Flow;
use crate::soma::clauses::Rule;
use crate::soma::code::START;
use crate::soma::dialect::Dialect;
use crate::soma::machine::Machine;
use crate::soma::value::Value;

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// `>Choose` (1.0 §10.4)
    #[inline(always)]
    pub(super) fn branch(&mut self) -> Flow {
        let [test, yes, no] = self.operands()?;
        let (yes, no) = (self.branch_operand(yes)?, self.branch_operand(no)?);
        let (rule, block) = match test {
            Value::True => (Rule::ChooseTrue, yes),
            Value::False => (Rule::ChooseFalse, no),
            _ => return Err(self.mistyped("a Bool beneath its Blocks", test)),
        };
        self.pass(rule);
        self.discard(3);
        self.call(block)
    }

    #[inline(always)]
    fn branch_operand(&mut self, operand: Value) -> Flow<usize> {
        match operand {
            Value::Block(block) => Ok(block),

            _ => Err(self.mistyped("a Block", operand)),
        }
    }

    /// A condition in 1.1 (ruling `choose-condition`).
    #[inline(always)]
    pub(super) fn truth(&mut self, condition: Value) -> bool {
        if !matches!(condition, Value::True | Value::False) {
            self.touch("choose-condition");
        }
        !matches!(condition, Value::False | Value::Nil | Value::Void)
    }

    /// `>and` and `>or`: `decisive` if the first operand is that, and else the second.
    pub(super) fn connect(&mut self, decisive: bool) -> Flow {
        self.apply(|machine, [a, b]| {
            if !matches!(b, Value::True | Value::False) {
                machine.touch("library-misuse");
            }
            Ok(if machine.truth(a) == decisive { decisive.into() } else { b })
        })
    }

    /// Pops `count` operands, and runs `block`.
    #[inline(always)]
    pub(super) fn execute(&mut self, count: usize, block: Value) -> Flow {
        let block = self.block_operand(block)?;
        self.discard(count);
        self.call(block)
    }

    #[inline(always)]
    pub(in crate::soma) fn executable(&mut self, value: Value) -> Flow<usize> {
        match value {
            Value::Block(block) => Ok(block),
            _ => Err(self.not_executable(value)),
        }
    }

    /// What a library word is to run. The printed definitions keep it in their Register, from
    /// which a CellRef may fairly be followed.
    #[inline(always)]
    pub(super) fn block_operand(&mut self, operand: Value) -> Flow<usize> {
        if O && matches!(operand, Value::Ref(_)) {
            self.touch("ref-read");
        }
        self.executable(operand)
    }

    /// Observes that a library word leaves an operand unused that should be a Block.
    #[inline(always)]
    pub(super) fn observe_unrun(&mut self, operand: Value) {
        if !matches!(operand, Value::Block(_)) {
            self.touch("library-misuse");
        }
    }

    pub(super) fn if_then(&mut self) -> Flow {
        let [test, block] = self.operands()?;
        if self.truth(test) {
            return self.execute(2, block);
        }
        self.observe_unrun(block);
        self.discard(2);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn if_else(&mut self) -> Flow {
        let [test, yes, no] = self.operands()?;
        let (chosen, other) = if self.truth(test) { (yes, no) } else { (no, yes) };
        self.observe_unrun(other);
        self.execute(3, chosen)
    }

    /// `>block`
    #[inline(always)]
    pub(super) fn own_block(&mut self) -> Flow {
        let block = self.thread.here.block as usize;
        if block == START {
            self.touch("block-at-top");
        }
        self.push(Value::Block(block))
    }
}
