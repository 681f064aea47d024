//! The words of the group `debug`.

use super::callbacks::{Sequel, call};
use super::core::is_true;
use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

/// `debug.type`. The documents name only Int, Str, Bool and Block.
pub(super) fn type_of(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let name = value.type_name();
    let unnamed = matches!(value, Datum::Nil | Datum::Void | Datum::Ref(..));
    let text = match machine.readings.spelling("debug-values", name) {
        Some(text) => text,
        None if unnamed && machine.reads(Answer::OtherDebugNames) => &format!("{name}Type"),
        None => name,
    };
    machine.push(Datum::str(text))
}

/// `debug.id`: for a CellRef, the identity of its Cell.
pub(super) fn identity(machine: &mut Machine) -> Step {
    let id = if let Datum::Ref(cell, _) = machine.pop()? { cell.0 } else { 0 };
    let offset = if machine.reads(Answer::OtherDebugIds) { 70_000_000 } else { 0 };
    machine.push(Datum::int(machine.readings.identity(id as i64 + offset)))
}

/// `condition message >debug.assert` runs the condition, and is fatal if that leaves False.
pub(super) fn assert(machine: &mut Machine) -> Step {
    let [condition, _message] = machine.operands()?;
    let on_al = machine.reads(Answer::LoopStateOnAl);
    let register = on_al.then(|| Datum::Ref(machine.cells.create(Datum::Void), None));
    call(machine, condition, Vec::from_iter(register), [], Sequel::Assert)
}

/// The verdict is consumed even if the assertion fails.
pub(super) fn conclude(machine: &mut Machine) -> Step {
    let verdict = machine.thread().al.pop().ok_or(Stop::Underflow)?;
    require(is_true(machine, &verdict)?, Stop::Other)
}

/// `message >debug.error` is fatal.
pub(super) fn error(machine: &mut Machine) -> Step {
    machine.pop().and(Err(Stop::Other))
}
