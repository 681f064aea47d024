//! The AL. A word looks at its operands first and changes the AL last, so that a fatal error
//! leaves it as it was (ruling `fatal-al`).

use super::Machine;
use crate::Limit;
use crate::soma::dialect::Dialect;
use crate::soma::value::Value;
use crate::soma::{Flow, exceeded};

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    #[inline(always)]
    pub(in crate::soma) fn push(&mut self, value: Value) -> Flow {
        if self.thread.al.len() >= self.limits.al {
            return Err(exceeded(Limit::Al));
        }
        self.thread.al.push(value);
        Ok(())
    }

    /// Pushes values in order, at the cost of a step for each.
    pub(in crate::soma) fn push_all(&mut self, values: &[Value]) -> Flow {
        self.charge(values.len());
        self.heap.charge(size_of_val(values));
        values.iter().try_for_each(|&value| self.push(value))
    }

    /// The top `N` values, deepest first. They stay on the AL.
    #[inline(always)]
    pub(in crate::soma) fn operands<const N: usize>(&mut self) -> Flow<[Value; N]> {
        self.observe_reach(N);
        match self.thread.al.last_chunk() {
            Some(&operands) => Ok(operands),
            None => Err(self.underflow(N)),
        }
    }

    #[inline(always)]
    pub(in crate::soma) fn discard(&mut self, count: usize) {
        let al = &mut self.thread.al;
        al.truncate(al.len() - count);
    }

    #[inline(always)]
    pub(in crate::soma) fn pop(&mut self) -> Flow<Value> {
        let [value] = self.operands()?;
        self.discard(1);
        Ok(value)
    }

    /// Replaces the top `N` values, which are at least one, by what `rule` makes of them.
    #[inline(always)]
    pub(in crate::soma) fn apply<const N: usize>(
        &mut self,
        rule: impl FnOnce(&mut Self, [Value; N]) -> Flow<Value>,
    ) -> Flow {
        let operands = self.operands()?;
        let result = rule(self, operands)?;
        let al = &mut self.thread.al;
        let place = al.len() - N;
        al[place] = result;
        al.truncate(place + 1);
        Ok(())
    }

    /// Observes a look at the top `count` values, where another implementation may keep its own.
    #[inline(always)]
    pub(in crate::soma) fn observe_reach(&mut self, count: usize) {
        if !O {
            return;
        }
        let length = self.thread.al.len();
        if self.thread.number != 0 && length < count {
            self.touch("thread-start");
        }
        if self.state_floor().is_some_and(|floor| length < floor + count) {
            self.touch("loop-state");
        }
    }

    /// The ordinary value behind one that the text leaves open, for a use that depends on it.
    pub(in crate::soma) fn plain(&mut self, value: Value) -> Value {
        let (ruling, plain) = match value {
            Value::Id(id) => (E::IDENTITY_RULING, Value::Int(id)),
            Value::TypeName(kind) => ("type-names", self.heap.unchecked_string(kind.name().into())),

            Value::Thread(_) => ("thread-start", value),
            _ => return value,
        };
        self.touch(ruling);
        plain
    }
}
