//! Lists, the one kind of Thing that the text shows (§13, §20.11, errata 9).

use crate::answers::Answer;
use crate::datum::{Datum, Thing};
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

/// §13.3: `>list` creates a Thing with an identity of its own.
pub(super) fn list(machine: &mut Machine) -> Step {
    machine.lists.push(Vec::new());
    machine.push(Datum::Thing(Thing::List(machine.lists.len() - 1)))
}

/// Ruling `push-order`: `>push` takes its operands in either order.
/// Ruling `push-result`: the list stays on the AL.
pub(super) fn push(machine: &mut Machine) -> Step {
    let (list, item, stays) = match machine.operands()? {
        [Datum::Thing(Thing::List(list)), item] if !machine.reads(Answer::PushItemFirstOnly) => {
            (list, item, true)
        }
        [item, Datum::Thing(Thing::List(list))] if !machine.reads(Answer::PushListFirstOnly) => {
            (list, item, !machine.reads(Answer::PushConsumesTopList))
        }
        _ => return Err(Stop::Type),
    };
    machine.lists[list].push(item);
    machine.push_all(stays.then_some(Datum::Thing(Thing::List(list))))
}

/// Ruling `thing-words`: `>pop` takes the list. Ruling `empty-pop`: an empty one gives Void.
pub(super) fn pop(machine: &mut Machine) -> Step {
    let list = list_operand(machine)?;
    let item = machine.lists[list].pop();
    require(item.is_some() || !machine.reads(Answer::EmptyPopFatal), Stop::Other)?;
    let nothing = if machine.reads(Answer::EmptyPopIsNil) { Datum::Nil } else { Datum::Void };
    push_result(machine, list, item.unwrap_or(nothing), Answer::PopLeavesList)
}

/// Ruling `thing-words`: `>len` takes the list.
pub(super) fn length(machine: &mut Machine) -> Step {
    let list = list_operand(machine)?;
    push_result(machine, list, Datum::int(machine.lists[list].len()), Answer::LenLeavesList)
}

fn list_operand(machine: &mut Machine) -> Step<usize> {
    match machine.pop()? {
        Datum::Thing(Thing::List(list)) => Ok(list),
        _ => Err(Stop::Type),
    }
}

fn push_result(machine: &mut Machine, list: usize, result: Datum, list_stays: Answer) -> Step {
    if machine.reads(list_stays) {
        machine.push(Datum::Thing(Thing::List(list)))?;
    }
    machine.push(result)
}
