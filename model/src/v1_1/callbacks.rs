//! How a library word runs a Block that it was given, and goes on afterwards.

use super::lists::Traversal;
use super::{debug, lists, stdlib};
use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::{Machine, Task};
use crate::stop::{Step, Stop, require};

/// What a library word does once the Block has ended.
pub(crate) enum Sequel {
    /// `times`: run the remaining rounds.
    Repeat { rounds: u64, body: Datum },
    /// `while` and `do`: run the condition.
    Test { condition: Datum, body: Datum },
    /// `while` and `do`: act on what the condition left.
    Decide { condition: Datum, body: Datum },
    /// The words that visit a container: take the Block's result, and visit the next entry.
    Visit(Traversal),
    /// `al.drain`: take the new accumulator, and the next item.
    Drain { action: Datum },
    /// `debug.assert`: act on what the condition left.
    Assert,
    /// Take the word's own state from beneath the Block's results.
    Unwrap { results: usize },
}

pub(crate) fn resume(machine: &mut Machine, sequel: Sequel) -> Step {
    match sequel {
        Sequel::Repeat { rounds, body } => stdlib::repeat(machine, rounds, body),
        Sequel::Test { condition, body } => stdlib::test(machine, condition, body),
        Sequel::Decide { condition, body } => stdlib::decide(machine, condition, body),
        Sequel::Visit(traversal) => traversal.take_result(machine),
        Sequel::Drain { action } => lists::drain_next(machine, action),
        Sequel::Assert => debug::conclude(machine),
        Sequel::Unwrap { results } => {
            let al = &mut machine.thread().al;
            al.remove(al.len().checked_sub(results + 1).ok_or(Stop::Underflow)?);
            Ok(())
        }
    }
}

/// Runs `block` on `arguments`; it should leave `results` values in their place.
///
/// Ruling `loop-state`: the word keeps nothing of its own on the AL meanwhile.
pub(super) fn call(
    machine: &mut Machine,
    block: Datum,
    arguments: impl IntoIterator<Item = Datum>,
    results: usize,
    sequel: Sequel,
) -> Step {
    machine.then(Task::Library(Box::new(sequel)));
    let keeps_state = machine.reads(Answer::LoopStateOnAl);
    if keeps_state {
        machine.then(Task::Library(Box::new(Sequel::Unwrap { results })));
    }
    machine.execute_value(block.clone())?;
    machine.push_all(keeps_state.then_some(block).into_iter().chain(arguments))
}

/// Ruling `library-misuse`: an operand that never runs need not be a Block.
pub(super) fn check_block(machine: &Machine, operand: &Datum) -> Step {
    require(operand.is_block() || !machine.reads(Answer::LibraryChecksOperands), Stop::Type)
}
