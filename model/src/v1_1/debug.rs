//! The feature `debug`.

use super::callbacks::{Sequel, call};
use super::core::is_true;
use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

/// `debug.type`. The documents name only Int, Str, Bool and Block.
pub(super) fn type_of(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let unnamed = matches!(value, Datum::Nil | Datum::Void | Datum::Ref(..));
    if unnamed && machine.reads(Answer::OtherDebugValues) {
        return machine.push(Datum::str(&format!("{}Type", value.type_name())));
    }
    machine.push(Datum::str(value.type_name()))
}

/// `debug.id`: for a CellRef, the identity of its Cell.
pub(super) fn identity(machine: &mut Machine) -> Step {
    let id = if let Datum::Ref(cell, _) = machine.pop()? { cell.0 } else { 0 };
    let offset = if machine.reads(Answer::OtherDebugValues) { 70_000_000 } else { 0 };
    machine.push(Datum::int(id + offset))
}

/// `condition message >debug.assert` runs the condition, and is fatal if that leaves False.
pub(super) fn assert(machine: &mut Machine) -> Step {
    let [condition, _message] = machine.operands()?;
    call(machine, condition, [], 1, Sequel::Assert)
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
