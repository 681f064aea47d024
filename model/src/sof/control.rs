//! Branches and loops.

use super::answers::Answer;
use super::calls::call;
use super::datum::Datum;
use super::machine::{Machine, Task};
use super::stop::{Step, Stop, require};

/// A `while` or `dowhile` that has called one of its two callables.
pub(super) struct Loop {
    body: Datum,
    condition: Datum,
    /// Whether that was the condition.
    tested: bool,
}

/// A `switch` that has called one of its callables.
pub(super) enum Switch {
    /// It was the condition of this body.
    Tested { body: Datum, rest: Box<Cases> },
    /// It was a body, and what lies above this height goes.
    Truncate(usize),
    /// It was a body, and the label and what lies above it go.
    Unlabel,
}

/// What a `switch` has yet to try.
pub(super) struct Cases {
    /// Bodies and conditions, lowest first. `None` if they are left on the stack.
    untested: Option<Vec<[Datum; 2]>>,
    default: Datum,
}

/// Ruling `condition-type`.
fn holds(machine: &Machine, condition: &Datum) -> Step<bool> {
    match condition {
        Datum::Bool(truth) => Ok(*truth),
        _ if machine.reads(Answer::ConditionTruthy) => Ok(condition.is_truthy()),
        _ if machine.reads(Answer::ConditionFalse) => Ok(false),
        _ => Err(Stop::Type),
    }
}

fn top_holds(machine: &mut Machine) -> Step<bool> {
    let condition = machine.pop()?;
    holds(machine, &condition)
}

/// `control-if`
pub(super) fn when(machine: &mut Machine) -> Step {
    let [body, condition] = machine.operands()?;
    if holds(machine, &condition)? { call(machine, body) } else { Ok(()) }
}

/// `control-ifelse`
pub(super) fn either(machine: &mut Machine) -> Step {
    let [body, condition, otherwise] = machine.operands()?;
    let chosen = if holds(machine, &condition)? { body } else { otherwise };
    call(machine, chosen)
}

/// `control-while` and `control-dowhile`.
pub(super) fn start_loop(machine: &mut Machine, body_first: bool) -> Step {
    let [body, condition] = machine.operands()?;
    if !body_first {
        machine.stack.commit();
    }
    advance(machine, Loop { body, condition, tested: body_first })
}

pub(super) fn resume_loop(machine: &mut Machine, round: Loop) -> Step {
    if round.tested && !top_holds(machine)? { Ok(()) } else { advance(machine, round) }
}

/// Calls the body after the condition, and the condition after the body.
fn advance(machine: &mut Machine, round: Loop) -> Step {
    let next = if round.tested { round.body.clone() } else { round.condition.clone() };
    machine.then(Task::Loop(Loop { tested: !round.tested, ..round }));
    call(machine, next)
}

/// Ruling `church-encoding`.
pub(super) fn repeat(machine: &mut Machine, callable: Datum, times: u64) -> Step {
    let Some(left) = times.checked_sub(1) else { return Ok(()) };
    machine.then(Task::Repeat(callable.clone(), left));
    call(machine, callable)
}

/// `control-switch`. Ruling `switch-stack`.
pub(super) fn switch(machine: &mut Machine) -> Step {
    let default = machine.pop()?;
    machine.stack.commit();
    let collects = machine.reads(Answer::SwitchCollectsFirst);
    let untested = if collects { Some(pop_cases(machine)?) } else { None };
    if machine.reads(Answer::SwitchBodySeesCases) {
        machine.then(Task::Switch(Switch::Unlabel));
    }
    try_next(machine, Box::new(Cases { untested, default }))
}

fn try_next(machine: &mut Machine, mut rest: Box<Cases>) -> Step {
    let case = match &mut rest.untested {
        Some(untested) => untested.pop(),
        None => pop_case(machine)?,
    };
    if let Some([body, condition]) = case {
        machine.then(Task::Switch(Switch::Tested { body, rest }));
        return call(machine, condition);
    }
    if machine.reads(Answer::SwitchBodySeesCases) {
        let label = machine.program.intern(LABEL);
        machine.push(Datum::Identifier(label))?;
    }
    // `control-switch-default`
    run_body(machine, rest.default)
}

fn run_body(machine: &mut Machine, body: Datum) -> Step {
    if machine.reads(Answer::SwitchDrops) {
        machine.then(Task::Switch(Switch::Truncate(machine.stack.height())));
    }
    call(machine, body)
}

pub(super) fn resume_switch(machine: &mut Machine, switch: Switch) -> Step {
    match switch {
        Switch::Tested { body, rest } => {
            if !top_holds(machine)? {
                machine.stack.commit();
                return try_next(machine, rest);
            }
            if rest.untested.is_none() && !machine.reads(Answer::SwitchBodySeesCases) {
                pop_to_label(machine)?;
            }
            run_body(machine, body)
        }
        Switch::Truncate(height) => {
            machine.stack.truncate(height);
            Ok(())
        }
        Switch::Unlabel => pop_to_label(machine),
    }
}

const LABEL: &str = "switch::";

/// Pops a value, and gives it unless it is the label.
fn pop_unless_label(machine: &mut Machine) -> Step<Option<Datum>> {
    machine.spend(1)?;
    let value = machine.pop()?;
    let is_label = value.as_name().is_ok_and(|name| *machine.program.names[name] == *LABEL);
    Ok((!is_label).then_some(value))
}

fn pop_to_label(machine: &mut Machine) -> Step {
    while pop_unless_label(machine)?.is_some() {}
    Ok(())
}

/// Pops a body and its condition, or else the label.
fn pop_case(machine: &mut Machine) -> Step<Option<[Datum; 2]>> {
    let Some(condition) = pop_unless_label(machine)? else { return Ok(None) };
    let body = pop_unless_label(machine)?.ok_or(Stop::StackAccess)?;
    Ok(Some([body, condition]))
}

/// Pops all the cases and the label, and gives the cases lowest first.
fn pop_cases(machine: &mut Machine) -> Step<Vec<[Datum; 2]>> {
    let mut cases = Vec::new();
    while let Some(case) = pop_case(machine)? {
        cases.push(case);
    }
    cases.reverse();
    Ok(cases)
}

/// Ruling `grammar-only`.
pub(super) fn assert(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let strict = machine.reads(Answer::StrictCatAndAssert);
    require(!strict || matches!(value, Datum::Bool(_)), Stop::Type)?;
    require(value.is_truthy(), Stop::Other)
}
