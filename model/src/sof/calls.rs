//! Calls, functions and currying.

use num_traits::{Signed, ToPrimitive};

use super::answers::Answer;
use super::datum::{Body, Datum, Function};
use super::machine::{Machine, Task};
use super::scopes::{Kind, TableId};
use super::stack::Marker;
use super::stop::{Step, Stop, require};
use super::{modules, objects};

/// `function-create` and `object-constructor`. Ruling `negative-arity`.
pub(super) fn create(machine: &mut Machine, constructs: bool) -> Step {
    let [Datum::Block(code), Datum::Int(count)] = machine.operands()? else {
        return Err(Stop::Type);
    };
    let missing = match count.is_negative() {
        false => Some(count.to_usize().unwrap_or(usize::MAX)),
        true if machine.reads(Answer::NegativeArityIsZero) => Some(0),
        true if machine.reads(Answer::NegativeArityFailsLate) => None,
        true => return Err(Stop::Type),
    };
    let body = Body::Code { code, globals: machine.scopes.innermost.globals, constructs };
    machine.push(Function { body, missing, held: None }.into())
}

/// `call-once`
pub(super) fn call_top(machine: &mut Machine) -> Step {
    let callee = machine.pop()?;
    call(machine, callee)
}

/// `call-twice`
pub(super) fn call_twice(machine: &mut Machine) -> Step {
    machine.then(Task::Call);
    call_top(machine)
}

pub(super) fn call(machine: &mut Machine, callee: Datum) -> Step {
    let result = match callee {
        // `call-identifier`
        Datum::Identifier(name) => machine.look_up(name)?,
        // `call-block`
        Datum::Block(code) => return machine.start(code),
        Datum::Function(function) => return call_function(machine, *function, None),
        // Rulings `call-boolean`, `call-number` and `call-container`.
        Datum::Bool(truth) if machine.reads(Answer::BooleanChooses) => {
            let [lower, upper] = machine.operands()?;
            if truth { lower } else { upper }
        }
        Datum::Bool(_) if machine.reads(Answer::BooleanCallFails) => return Err(Stop::Type),
        Datum::Int(_) | Datum::Decimal(_) if machine.reads(Answer::NumberCallFails) => {
            return Err(Stop::Type);
        }
        Datum::List(_) | Datum::Object(_) if machine.reads(Answer::ContainerCallFails) => {
            return Err(Stop::Type);
        }
        // `call-primitive`
        value => value,
    };
    machine.push(result)
}

/// Runs a function, on the nametable of `object` if there is one, or curries it.
pub(super) fn call_function(
    machine: &mut Machine,
    function: Function,
    object: Option<TableId>,
) -> Step {
    match take_arguments(machine, function)? {
        Taken::All(arguments) => enter(machine, function.body, arguments, object),
        Taken::Curried(function) => machine.push(function.into()),
    }
}

/// What a function finds on the stack.
pub(super) enum Taken {
    /// Its arguments, lowest first.
    All(Vec<Datum>),
    Curried(Function),
}

pub(super) fn take_arguments(machine: &mut Machine, function: Function) -> Step<Taken> {
    let missing = function.missing.ok_or(Stop::Type)?;
    let found = machine.count_down_to(Marker::Curry, missing)?;
    let mut arguments = machine.pop_many(found)?;
    // `curry-call`
    for held in function.held.map_or_else(Vec::new, |list| machine.lists[list].clone()) {
        machine.spend(1)?;
        arguments.push(objects::fetch(machine, &held)?);
    }
    if found == missing {
        return Ok(Taken::All(arguments));
    }
    // `curry-create`. Ruling `curry-marker-fate`.
    if !machine.reads(Answer::CurryMarkerStays) {
        machine.unmark(Marker::Curry)?;
    }
    let held = Some(machine.new_list(arguments)?);
    Ok(Taken::Curried(Function { missing: Some(missing - found), held, ..function }))
}

/// `call-function`, `object-new` and `module-globals`.
pub(super) fn enter(
    machine: &mut Machine,
    body: Body,
    arguments: Vec<Datum>,
    object: Option<TableId>,
) -> Step {
    match body {
        Body::Builtin(builtin) => {
            machine.push_all(arguments)?;
            (builtin.rule)(machine)
        }
        Body::Code { code, globals, constructs } => {
            let (kind, table) = match object {
                _ if constructs => (Kind::Constructor, machine.scopes.new_table()),
                Some(fields) => (Kind::Method, fields),
                None => (Kind::Function, machine.scopes.new_table()),
            };
            machine.open(kind, table).globals = globals;
            machine.push_all(arguments)?;
            machine.start(code)
        }
    }
}

/// `function-return` and `function-return-nothing`. Rulings `top-level-return` and
/// `constructor-return`.
pub(super) fn return_early(machine: &mut Machine, with_value: bool) -> Step {
    let is_field = |kind| matches!(kind, Kind::Field | Kind::SharedField);
    let target = machine.scopes.all().map(|scope| scope.kind).find(|&kind| !is_field(kind));
    let is_top_level = target == Some(Kind::Module);
    require(!(is_top_level && machine.reads(Answer::TopLevelReturnFails)), Stop::Other)?;
    let mut result = if with_value { Some(machine.pop()?) } else { None };
    let refused = with_value && machine.reads(Answer::ConstructorReturnFails);
    require(!(refused && target == Some(Kind::Constructor)), Stop::Other)?;
    while is_field(machine.scopes.innermost.kind) {
        let floor = machine.scopes.innermost.floor;
        machine.scopes.close();
        machine.stack.truncate(floor);
    }
    if is_top_level {
        machine.push_all(result.take())?;
    }
    machine.tasks.truncate(machine.scopes.innermost.tasks);
    leave(machine, result)
}

/// Ends the innermost scope. `function-end`: what a function left is dropped.
pub(super) fn leave(machine: &mut Machine, returned: Option<Datum>) -> Step {
    let scope = machine.scopes.innermost;
    let result = match scope.kind {
        Kind::Module => return modules::finish(machine),
        Kind::SharedField => {
            machine.scopes.close();
            return Ok(());
        }
        Kind::Field => objects::field_result(machine)?,
        Kind::Function | Kind::Method => returned,
        Kind::Constructor => returned
            .filter(|_| machine.reads(Answer::ConstructorReturnsValue))
            .or(Some(Datum::Object(scope.table))),
    };
    machine.scopes.close();
    machine.stack.truncate(scope.floor);
    machine.push_all(result)?;
    machine.stack.commit();
    Ok(())
}
