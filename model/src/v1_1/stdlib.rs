//! The words of the group `stdlib`: logic, comparison, arithmetic helpers and control flow.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use super::callbacks::{Sequel, call, check_block, library_block};
use super::core::is_true;
use crate::answers::Answer;
use crate::arithmetic::push_int;
use crate::comparison::{order, test_order};
use crate::datum::Datum;
use crate::equality::are_equal;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

pub(super) fn not(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    machine.push(Datum::Bool(!is_true(machine, &value)?))
}

/// Ruling `logic-operands`: the upper operand need not be a Bool.
fn logic_operands(machine: &mut Machine) -> Step<[Datum; 2]> {
    let operands = machine.operands()?;
    let is_bool = matches!(operands[1], Datum::Bool(_));
    require(is_bool || !machine.reads(Answer::LogicWantsBools), Stop::Type)?;
    Ok(operands)
}

pub(super) fn and(machine: &mut Machine) -> Step {
    let [a, b] = logic_operands(machine)?;
    machine.push(if is_true(machine, &a)? { b } else { Datum::Bool(false) })
}

pub(super) fn or(machine: &mut Machine) -> Step {
    let [a, b] = logic_operands(machine)?;
    machine.push(if is_true(machine, &a)? { Datum::Bool(true) } else { b })
}

/// `=!`
pub(super) fn not_equal(machine: &mut Machine) -> Step {
    let [a, b] = machine.operands()?;
    let differ = !are_equal(machine, &a, &b)?;
    machine.push(Datum::Bool(differ))
}

/// `=<`
pub(super) fn at_most(machine: &mut Machine) -> Step {
    test_order(machine, Ordering::is_le)
}

/// `=>`
pub(super) fn at_least(machine: &mut Machine) -> Step {
    test_order(machine, Ordering::is_ge)
}

fn int_operand(machine: &mut Machine) -> Step<Rc<BigInt>> {
    let value = machine.pop()?;
    machine.spend_bytes(value.size())?;
    if let Datum::Int(number) = value { Ok(number) } else { Err(Stop::Type) }
}

pub(super) fn increment(machine: &mut Machine) -> Step {
    let number = int_operand(machine)?;
    push_int(machine, &*number + 1)
}

pub(super) fn decrement(machine: &mut Machine) -> Step {
    let number = int_operand(machine)?;
    push_int(machine, &*number - 1)
}

pub(super) fn absolute(machine: &mut Machine) -> Step {
    let number = int_operand(machine)?;
    push_int(machine, number.abs())
}

pub(super) fn minimum(machine: &mut Machine) -> Step {
    extreme(machine, Ordering::Less)
}

pub(super) fn maximum(machine: &mut Machine) -> Step {
    extreme(machine, Ordering::Greater)
}

/// Ruling `min-max-operands`: any two values that have an order.
fn extreme(machine: &mut Machine, wanted: Ordering) -> Step {
    let [a, b] = machine.operands()?;
    let is_int = matches!(a, Datum::Int(_));
    require(is_int || !machine.reads(Answer::MinMaxWantInts), Stop::Type)?;
    let first_wins = order(machine, &a, &b)? == wanted;
    machine.push(if first_wins { a } else { b })
}

/// `^` executes the Block on top of the AL, once.
pub(super) fn execute(machine: &mut Machine) -> Step {
    let block = machine.pop()?;
    machine.execute_value(block)
}

/// `condition body >if`
pub(super) fn when(machine: &mut Machine) -> Step {
    let [condition, body] = machine.operands()?;
    check_block(machine, &body)?;
    if is_true(machine, &condition)? { machine.execute_value(body) } else { Ok(()) }
}

/// `condition a b >ifelse`
pub(super) fn either(machine: &mut Machine) -> Step {
    let [condition, if_true, if_false] = machine.operands()?;
    check_block(machine, &if_true).and(check_block(machine, &if_false))?;
    let branch = if is_true(machine, &condition)? { if_true } else { if_false };
    machine.execute_value(branch)
}

/// `count body >times`. Rulings `times-zero` and `times-negative`: a count below 1 runs nothing.
pub(super) fn times(machine: &mut Machine) -> Step {
    let [Datum::Int(count), body] = machine.operands()? else { return Err(Stop::Type) };
    check_block(machine, &body)?;
    let rounds = match count.sign() {
        // No budget lasts for more rounds than a u64 counts.
        Sign::Plus => u64::try_from(&*count).unwrap_or(u64::MAX),
        Sign::NoSign if machine.reads(Answer::TimesZeroFatal) => return Err(Stop::Other),
        Sign::NoSign => machine.reads(Answer::TimesZeroRunsOnce).into(),
        Sign::Minus if machine.reads(Answer::TimesNegativeFatal) => return Err(Stop::Other),
        Sign::Minus => machine.reads(Answer::TimesNegativeRunsOnce).into(),
    };
    repeat(machine, rounds, body)
}

pub(super) fn repeat(machine: &mut Machine, rounds: u64, body: Datum) -> Step {
    if rounds == 0 {
        return Ok(());
    }
    call(machine, body.clone(), Vec::new(), [], Sequel::Repeat { rounds: rounds - 1, body })
}

/// `condition body >while`
pub(super) fn test_then_repeat(machine: &mut Machine) -> Step {
    let operands = machine.operands()?;
    let [condition, body] = operands.clone();
    check_block(machine, &body)?;
    Loop { condition, body, operands }.test(machine)
}

/// `body condition >do`
pub(super) fn repeat_then_test(machine: &mut Machine) -> Step {
    let operands = machine.operands()?;
    let [body, condition] = operands.clone();
    Loop { condition, body, operands }.round(machine)
}

/// A `while` or a `do` that is under way.
pub(crate) struct Loop {
    condition: Datum,
    body: Datum,
    /// Those two, in the order in which the word took them.
    operands: [Datum; 2],
}

impl Loop {
    pub(super) fn test(self, machine: &mut Machine) -> Step {
        let mut state = Vec::new();
        if machine.reads(Answer::LoopStateOnAl) {
            state.extend(self.operands.clone());
            state.push(library_block());
        }
        call(machine, self.condition.clone(), state, [], Sequel::Decide(self))
    }

    pub(super) fn decide(self, machine: &mut Machine) -> Step {
        let verdict = machine.pop()?;
        if is_true(machine, &verdict)? { self.round(machine) } else { Ok(()) }
    }

    fn round(self, machine: &mut Machine) -> Step {
        call(machine, self.body.clone(), Vec::new(), [], Sequel::Test(self))
    }
}
