//! The built-in words (§9 to §13), and the two that make control flow (§10).

use super::{reflection, things};
use crate::answers::Answer;
use crate::datum::{Datum, Word};
use crate::machine::Machine;
use crate::stop::{Step, Stop};
use crate::{Readings, arithmetic, comparison, stack, text, threads};

const CORE: &[Word] = &[
    Word("+", arithmetic::add),
    Word("-", arithmetic::subtract),
    Word("*", arithmetic::multiply),
    Word("/", arithmetic::divide),
    Word("==", comparison::equal),
    Word("<", comparison::less),
    Word(">", comparison::greater),
    Word("dup", stack::dup),
    Word("drop", stack::drop),
    Word("swap", stack::swap),
    Word("over", stack::over),
    Word("noop", stack::noop),
    Word("print", text::print),
    Word("dump", text::dump),
    Word("type", reflection::type_of),
    Word("id", reflection::identity),
    Word("Choose", choose),
    Word("Chain", chain),
    Word("thread", threads::spawn),
    Word("result", threads::result),
    Word("ToPath", reflection::to_path),
    Word("FromPath", reflection::from_path),
];

const INTRODUCTION: &[Word] = &[Word("concat", text::concat)];

const THINGS: &[Word] = &[Word("list", things::list), Word("push", things::push)];

const MORE_THINGS: &[Word] = &[Word("pop", things::pop), Word("len", things::length)];

/// The built-in of this name. §9.1: no program can override it.
pub(super) fn built_in(name: &str, readings: &Readings) -> Option<&'static Word> {
    let introduction = if readings.has(Answer::NoConcat) { &[] } else { INTRODUCTION };
    let things = if readings.has(Answer::NoThings) { &[] } else { THINGS };
    let more =
        if things.is_empty() || readings.has(Answer::NoPopOrLen) { &[] } else { MORE_THINGS };
    CORE.iter().chain(introduction).chain(things).chain(more).find(|word| word.0 == name)
}

/// §10.4 and errata 11: `A B C >Choose` executes B if A is True, and else C.
fn choose(machine: &mut Machine) -> Step {
    match machine.operands()? {
        [Datum::Bool(condition), Datum::Block(if_true), Datum::Block(if_false)] => {
            machine.execute(if condition { if_true } else { if_false })
        }
        _ => Err(Stop::Type),
    }
}

/// §10.5 steps 1 and 2: pop the top value; if it is not a Block, stop.
fn chain(machine: &mut Machine) -> Step {
    match machine.pop()? {
        Datum::Block(block) => machine.chain(block),
        other if machine.reads(Answer::ChainLeavesNonBlock) => machine.push(other),
        _ if machine.reads(Answer::ChainRefusesNonBlock) => Err(Stop::Type),
        _ => Ok(()),
    }
}
