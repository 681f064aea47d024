//! The transition function (1.0 §15): one op at a time.

use super::Machine;
use crate::soma::clauses::Rule;
use crate::soma::code::{Head, Op, Path, PathId, START};
use crate::soma::dialect::Dialect;
use crate::soma::value::Value;
use crate::soma::words::Word;
use crate::soma::{Flow, exceeded};
use crate::{Limit, Step};

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// Steps until the turn is over.
    pub(super) fn burn(&mut self) -> Flow {
        while self.fuel > 0 {
            self.fuel -= 1;
            if O { self.observe_step(Self::trace_or_step)? } else { self.step()? }
        }
        Ok(())
    }

    #[inline(never)]
    fn trace_or_step(&mut self) -> Flow {
        if self.tracing { self.traced_step() } else { self.step() }
    }

    #[inline(always)]
    fn step(&mut self) -> Flow {
        let address = self.thread.here.next as usize;
        self.thread.here.next += 1;
        match self.ops[address] {
            Op::Int(integer) => self.push_as(Rule::LiteralPushed, Value::Int(integer.into())),
            Op::Literal(index) => {
                self.push_as(Rule::LiteralPushed, self.code.constants[index as usize])
            }
            Op::Known(index) => self.push_known(self.code.constants[index as usize]),
            Op::Block(after) => {
                self.push_as(Rule::BlockPushed, Value::Block(address + 1))?;
                self.thread.here.next = after;
                Ok(())
            }
            Op::RunBlock(after) => {
                self.pass(Rule::ExecBlock);
                self.thread.here.next = after;
                self.call(address + 1)
            }
            Op::End => self.end_block(),
            Op::Read(path) => {
                let value = self.at_path(
                    path,
                    #[inline(always)]
                    |machine, path| E::read(machine, path),
                )?;
                self.push(value)
            }
            Op::Ref(path) => {
                let value = E::take_ref(self, self.code.path(path))?;
                self.push(value)
            }
            Op::Write(path) => self.write(path),
            Op::Replace(path) => self.replace(path),
            Op::Exec(path) => {
                let block = E::target(self, self.code.path(path))?;
                self.pass(Rule::ExecPath);
                self.call(block)
            }
            Op::Word(word) => self.word(word),
        }
    }

    /// Applies a path rule. Each arm inlines it for one common shape, which folds its loops away.
    #[inline(always)]
    fn at_path<T>(&mut self, id: PathId, rule: impl FnOnce(&mut Self, Path<'_>) -> T) -> T {
        let path = self.code.path(id);
        match (path.head, path.rest) {
            _ if O => rule(self, path),
            (Head::Top(name), []) => rule(self, Path { head: Head::Top(name), rest: &[], ..path }),
            (Head::Register, &[name]) => {
                rule(self, Path { head: Head::Register, rest: &[name], ..path })
            }
            _ => rule(self, path),
        }
    }

    #[inline(always)]
    fn push_as(&mut self, rule: Rule, value: Value) -> Flow {
        self.pass(rule);
        self.push(value)
    }

    #[inline(always)]
    fn push_known(&mut self, value: Value) -> Flow {
        if O {
            self.observe_predefined_read(value);
        }
        self.push(value)
    }

    /// Observes that a read of an existing Cell gives `value`.
    pub(in crate::soma) fn observe_read(&mut self, value: Value) {
        self.pass(Rule::Read);
        if value == Value::Void {
            self.pass(Rule::ReadVoid);
        }
    }

    /// The same for a predefined Cell, which may hold a word.
    pub(in crate::soma) fn observe_predefined_read(&mut self, value: Value) {
        self.observe_read(value);
        if let Value::Block(address @ ..START) = value {
            self.pass(Rule::WordAsValue);
            self.observer.record.use_feature_of::<E>(Word::ALL[address / 2]);
        }
    }

    #[inline(always)]
    fn write(&mut self, path: PathId) -> Flow {
        let [value] = self.operands()?;
        self.at_path(
            path,
            #[inline(always)]
            |machine, path| E::write(machine, path, value),
        )?;
        self.discard(1);
        Ok(())
    }

    fn replace(&mut self, path: PathId) -> Flow {
        let [value] = self.operands()?;
        E::replace(self, self.code.path(path), value);
        self.discard(1);
        Ok(())
    }

    #[inline(never)]
    fn traced_step(&mut self) -> Flow {
        let before = self.thread.here;
        let is_end = self.ops[before.next as usize] == Op::End;
        let token = super::Frame { next: before.next + 1, ..before }.token();
        let since = self.observer.record.begin_step();
        self.step()?;
        let clauses = self.observer.record.clauses_since::<E>(since);
        if is_end && clauses.is_empty() {
            return Ok(());
        }
        let step = Step {
            span: self.code.span(token),
            thread: self.thread.number,
            depth: before.depth as usize,
            al: &self.describe_al(),
            clauses: &clauses,
            rulings: self.observer.record.rulings_of_step(),
        };
        self.host.trace(&step).map_err(|_| exceeded(Limit::Host))
    }
}
