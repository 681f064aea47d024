//! The words that rearrange the AL (1.0 §9.4 and §9.7, and the same words of 1.1).

use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

/// Operands of any type. 1.1's documents define these words by Register writes, so one answer to
/// `void-write` refuses Void here.
pub(crate) fn any_operands<const N: usize>(machine: &mut Machine) -> Step<[Datum; N]> {
    let operands = machine.operands()?;
    if machine.reads(Answer::VoidWriteFatalInLibrary) {
        require(!operands.iter().any(Datum::is_void), Stop::VoidWrite)?;
    }
    Ok(operands)
}

/// Duplicate the top value.
pub(crate) fn dup(machine: &mut Machine) -> Step {
    let [top] = any_operands(machine)?;
    machine.push_all([top.clone(), top])
}

/// Remove the top value.
pub(crate) fn drop(machine: &mut Machine) -> Step {
    any_operands::<1>(machine).map(|_| ())
}

/// Swap the top two values.
pub(crate) fn swap(machine: &mut Machine) -> Step {
    let [second, top] = any_operands(machine)?;
    machine.push_all([top, second])
}

/// Duplicate the second value and push it on top.
pub(crate) fn over(machine: &mut Machine) -> Step {
    let [second, top] = any_operands(machine)?;
    machine.push_all([second.clone(), top, second])
}

/// 1.1's `rot`: bring the third value to the top.
pub(crate) fn rot(machine: &mut Machine) -> Step {
    let [third, second, top] = any_operands(machine)?;
    machine.push_all([second, top, third])
}

/// The AL is unchanged.
pub(crate) fn noop(_machine: &mut Machine) -> Step {
    Ok(())
}
