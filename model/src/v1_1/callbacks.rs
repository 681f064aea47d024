//! How a library word runs a Block that it was given, and goes on afterwards.

use super::lists::Traversal;
use super::stdlib::Loop;
use super::{debug, lists, stdlib};
use crate::answers::Answer;
use crate::datum::{Block, Datum, Word};
use crate::machine::{Machine, Task};
use crate::stack;
use crate::stop::{Step, Stop, require};

/// What a library word does once the Block has ended.
pub(crate) enum Sequel {
    /// `times`: run the remaining rounds.
    Repeat { rounds: u64, body: Datum },
    /// `while` and `do`: run the condition.
    Test(Loop),
    /// `while` and `do`: act on what the condition left.
    Decide(Loop),
    /// The words that visit a container: take the Block's result, and visit the next entry.
    Visit(Traversal),
    /// `al.drain`: take the new accumulator, and the next item.
    Drain { action: Datum },
    /// `debug.assert`: act on what the condition left.
    Assert,
    /// Take the word's own values from beneath the Block's result.
    Unwrap { count: usize },
}

pub(crate) fn resume(machine: &mut Machine, sequel: Sequel) -> Step {
    match sequel {
        Sequel::Repeat { rounds, body } => stdlib::repeat(machine, rounds, body),
        Sequel::Test(looping) => looping.test(machine),
        Sequel::Decide(looping) => looping.decide(machine),
        Sequel::Visit(traversal) => traversal.take_result(machine),
        Sequel::Drain { action } => lists::drain_next(machine, action),
        Sequel::Assert => debug::conclude(machine),
        Sequel::Unwrap { count } => {
            let al = &mut machine.thread().al;
            let start = al.len().checked_sub(count + 1).ok_or(Stop::Underflow)?;
            al.drain(start..start + count);
            Ok(())
        }
    }
}

/// Runs `block` on `arguments`, and then goes on with `sequel`.
///
/// The word keeps `state` on the AL beneath the arguments, and takes it from beneath the Block's
/// one result. Rulings `loop-state` and `callback-state`: there is none.
pub(super) fn call(
    machine: &mut Machine,
    block: Datum,
    state: Vec<Datum>,
    arguments: impl IntoIterator<Item = Datum>,
    sequel: Sequel,
) -> Step {
    machine.then(Task::Library(Box::new(sequel)));
    if !state.is_empty() {
        machine.then(Task::Library(Box::new(Sequel::Unwrap { count: state.len() })));
    }
    machine.execute_value(block)?;
    machine.push_all(state.into_iter().chain(arguments))
}

/// A Block of the library's own, which a program may come across and not look into.
pub(super) fn library_block() -> Datum {
    Datum::Block(Block::Word(&Word("loop", stack::noop)))
}

/// Ruling `library-misuse`: an operand that never runs need not be a Block.
pub(super) fn check_block(machine: &Machine, operand: &Datum) -> Step {
    require(operand.is_block() || !machine.reads(Answer::LibraryChecksBlocks), Stop::Type)
}
