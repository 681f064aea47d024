//! The built-in words (§9 to §13), and the two that make control flow (§10).

use super::{locals, reflection, things};
use crate::answers::Answer;
use crate::cells::STORE;
use crate::choices::Choices;
use crate::datum::{Block, Datum, Word};
use crate::machine::Machine;
use crate::stop::{Step, Stop};
use crate::{arithmetic, comparison, equality, stack, text, threads};

const CORE: &[Word] = &[
    Word("+", arithmetic::add),
    Word("-", arithmetic::subtract),
    Word("*", arithmetic::multiply),
    Word("/", arithmetic::divide),
    Word("==", equality::equal),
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

const OPTIONAL: &[Word] = &[
    Word("concat", text::concat),
    Word("list", things::list),
    Word("push", things::push),
    Word("pop", things::pop),
    Word("len", things::length),
];

fn vocabulary(readings: &Choices) -> impl Iterator<Item = &'static Word> {
    CORE.iter().chain(OPTIONAL.iter().filter(|word| !readings.lacks(word.0)))
}

/// The built-in of this name. §9.1: no program can override it.
pub(super) fn built_in(name: &str, readings: &Choices) -> Option<&'static Word> {
    vocabulary(readings).find(|word| word.0 == name)
}

/// Ruling `builtin-value`: the Store starts empty.
pub(crate) fn predefine(machine: &mut Machine) {
    if machine.reads(Answer::BuiltInsInStore) {
        for word in vocabulary(machine.readings) {
            machine.cells.create_child(STORE, &word.0.into(), Datum::Block(Block::Word(word)));
        }
    }
}

/// §10.4 and errata 11: `A B C >Choose` executes B if A is True, and else C.
fn choose(machine: &mut Machine) -> Step {
    let [a, b, c] = machine.operands()?;
    let (Datum::Bool(condition), Some(if_true), Some(if_false)) =
        (a, machine.runnable(&b), machine.runnable(&c))
    else {
        return Err(Stop::Type);
    };
    let (depth, lent) = (machine.thread().executions.len(), locals::for_branch(machine));
    machine.execute(if condition { if_true } else { if_false })?;
    // A built-in as a branch starts no execution.
    if let Some(branch) = machine.thread().executions.get_mut(depth) {
        branch.lent = lent;
    }
    Ok(())
}

/// §10.5 steps 1 and 2: pop the top value; if it is not a Block, stop.
fn chain(machine: &mut Machine) -> Step {
    let top = machine.pop()?;
    match machine.runnable(&top) {
        Some(block) => machine.chain(block),
        None if machine.reads(Answer::ChainLeavesNonBlock) => machine.push(top),
        None if machine.reads(Answer::ChainRefusesNonBlock) => Err(Stop::Type),
        None => Ok(()),
    }
}
