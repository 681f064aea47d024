//! Arithmetic, comparison and logic, on the stack and in place.

use std::cmp::Ordering;

use super::Machine;
use crate::sof::code::Operator;
use crate::sof::equality::Equality;
use crate::sof::fault::Flow;
use crate::sof::names::Name;
use crate::sof::number::{Arithmetic, calculate};
use crate::sof::value::{Type, Value};

impl Operator {
    fn clause(self) -> &'static str {
        match self {
            Self::Arithmetic(operator) => operator.clause(),
            Self::Comparison(operator) => operator.clause(),
            Self::Equal => "compare-equal",
            Self::Unequal => "compare-unequal",
            Self::And => "logic-and",
            Self::Or => "logic-or",
            Self::Xor => "logic-xor",
        }
    }

    fn depends_on_order(self) -> bool {
        match self {
            Self::Arithmetic(operator) => {
                !matches!(operator, Arithmetic::Add | Arithmetic::Multiply)
            }
            other => matches!(other, Self::Comparison(_)),
        }
    }
}

impl<const ON: bool> Machine<'_, ON> {
    #[inline(always)]
    pub(super) fn binary(&mut self, operator: Operator) -> Flow {
        self.log.mark(operator.clause());
        match self.pop_two()? {
            (Value::Identifier(name), right) => self.update_in_place(operator, name, right),
            (left, right) => {
                let result = self.apply(operator, left, right)?;
                self.stack.push(result)
            }
        }
    }

    #[inline(never)]
    fn update_in_place(&mut self, operator: Operator, name: Name, right: Value) -> Flow {
        self.log.mark("inplace-update");
        let left = self.look_up(name)?;
        self.log.touch_if("inplace-order", || {
            operator.depends_on_order()
                && self.heap.order(left, right).is_ok_and(|order| order != Some(Ordering::Equal))
        });
        let result = self.apply(operator, left, right)?;
        self.define(name, result);
        Ok(())
    }

    #[inline(always)]
    fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Flow<Value> {
        if let (Value::Int(left), Value::Int(right)) = (left, right) {
            match operator {
                Operator::Arithmetic(operator) => {
                    if let Some(result) = operator.on_words(left, right)
                        && result.unsigned_abs() <= self.budget.quiet_int
                    {
                        return Ok(Value::Int(result));
                    }
                }
                Operator::Comparison(operator) => {
                    return Ok(operator.holds(left.cmp(&right)).into());
                }
                Operator::Equal => return Ok((left == right).into()),
                Operator::Unequal => return Ok((left != right).into()),
                _ => {}
            }
        }
        self.apply_to_any(operator, left, right)
    }

    #[inline(never)]
    fn apply_to_any(&mut self, operator: Operator, left: Value, right: Value) -> Flow<Value> {
        let truth = match operator {
            Operator::Arithmetic(operator) => {
                let result = calculate(operator, (left, right), &mut self.heap, &mut self.log)?;
                self.charge_for_width([left, right, result]);
                return Ok(result);
            }
            Operator::Comparison(operator) => {
                self.heap.order(left, right)?.is_some_and(|order| operator.holds(order))
            }
            Operator::Equal => self.equal(left, right)?,
            Operator::Unequal => !self.equal(left, right)?,
            Operator::And => self.truth(left) & self.truth(right),
            Operator::Or => self.truth(left) | self.truth(right),
            Operator::Xor => self.truth(left) ^ self.truth(right),
        };
        Ok(truth.into())
    }

    fn charge_for_width(&mut self, values: [Value; 3]) {
        let [left, right, result] = values.map(|value| match value {
            Value::Big(index) => self.heap.integers[index].bits() as usize / 64,
            _ => 0,
        });
        self.budget.spend(left + right + result + left * right / 16);
        if matches!(values[2], Value::Big(_)) {
            self.note_growth();
        }
    }

    fn equal(&mut self, left: Value, right: Value) -> Flow<bool> {
        let mut equality = Equality::new(&self.heap, &self.names, &self.code, &mut self.log);
        let equal = equality.holds(left, right)?;
        self.budget.spend(equality.work);
        Ok(equal)
    }

    fn truth(&mut self, value: Value) -> bool {
        if value.kind() != Type::Boolean {
            self.log.mark("logic-truthiness");
        }
        value.is_truthy()
    }

    pub(super) fn not(&mut self) -> Flow {
        self.log.mark("logic-not");
        let value = self.pop()?;
        let negation = !self.truth(value);
        self.stack.push(negation.into())
    }
}
