//! Fields and methods.

use super::answers::Answer;
use super::calls::{self, Taken};
use super::datum::Datum;
use super::library;
use super::machine::{Machine, Task};
use super::scopes::{Kind, TableId};
use super::stop::{Step, Stop, require};

/// An Object with the same fields as `value`, or `value` itself if it is no Object.
pub(super) fn copy(machine: &mut Machine, value: &Datum) -> Step<Datum> {
    let &Datum::Object(original) = value else { return Ok(value.clone()) };
    machine.spend(machine.scopes.tables[original].len())?;
    let table = machine.scopes.new_table();
    machine.scopes.tables[table] = machine.scopes.tables[original].clone();
    Ok(Datum::Object(table))
}

/// Reads a value from a place that keeps it. Ruling `dup-object`.
pub(super) fn fetch(machine: &mut Machine, value: &Datum) -> Step<Datum> {
    if machine.reads(Answer::ObjectsAreValues) { copy(machine, value) } else { Ok(value.clone()) }
}

/// `object-field`. Rulings `field-fallback`, `field-callable` and `builtin-methods`.
pub(super) fn field(machine: &mut Machine) -> Step {
    let [receiver, callee] = machine.operands()?;
    let Datum::Object(fields) = receiver else {
        let method = library::method(machine, &receiver, &callee).ok_or(Stop::Type)?;
        return machine.push_all([receiver, method.function().into()]);
    };
    if let Datum::Identifier(name) = callee {
        let value = match machine.scopes.tables[fields].get(&name).cloned() {
            Some(value) => fetch(machine, &value)?,
            None if machine.reads(Answer::FieldsOnly) => return Err(Stop::Name),
            None => machine.look_up(name)?,
        };
        return machine.push_all([receiver, value]);
    }
    machine.push(receiver)?;
    let shares_stack = machine.reads(Answer::FieldSharesStack);
    call_on(machine, fields, if shares_stack { Kind::SharedField } else { Kind::Field }, callee)
}

/// Calls with an Object as the local nametable. Ruling `field-callable`.
fn call_on(machine: &mut Machine, fields: TableId, kind: Kind, callee: Datum) -> Step {
    machine.open(kind, fields);
    let as_method =
        [Answer::FieldFunctionIsMethod, Answer::FieldNeedsValue, Answer::FieldSharesStack];
    match callee {
        Datum::Function(function) if machine.choices.has_any(&as_method) => {
            calls::call_function(machine, *function, Some(fields))
        }
        callee => calls::call(machine, callee),
    }
}

/// Ruling `field-callable`: the top value that the callable of `,` has left.
pub(super) fn field_result(machine: &mut Machine) -> Step<Option<Datum>> {
    match machine.pop() {
        Err(Stop::StackAccess) if !machine.reads(Answer::FieldNeedsValue) => Ok(None),
        result => result.map(Some),
    }
}

/// `object-method`, as far as its first call. Ruling `builtin-methods`.
pub(super) fn method(machine: &mut Machine) -> Step {
    let callee = machine.pop()?;
    // A name that is defined keeps its usual meaning.
    if machine.reads(Answer::BuiltinMethods)
        && let Datum::Identifier(name) = callee
        && let Err(Stop::Name) = machine.look_up(name)
    {
        let receiver = machine.pop()?;
        let method = library::method(machine, &receiver, &callee).ok_or(Stop::Name)?;
        let arguments = machine.pop_many(method.arity - 1)?;
        machine.push(receiver.clone())?;
        machine.push_all(arguments.into_iter().chain([receiver]))?;
        return (method.rule)(machine);
    }
    machine.then(Task::Method);
    calls::call(machine, callee)
}

/// `object-method`, from its second call on. Ruling `method-callable`.
pub(super) fn second_call(machine: &mut Machine) -> Step {
    let any_callable = machine.reads(Answer::AnyMethod);
    let callee = machine.pop()?;
    let Datum::Function(function) = callee else {
        require(any_callable, Stop::Type)?;
        let fields = receiver(machine)?.ok_or(Stop::Type)?;
        return call_on(machine, fields, Kind::SharedField, callee);
    };
    require(any_callable || !function.constructs(), Stop::Type)?;
    match calls::take_arguments(machine, *function)? {
        Taken::All(arguments) => {
            let fields = receiver(machine)?;
            calls::enter(machine, function.body, arguments, fields)
        }
        Taken::Curried(function) if any_callable => {
            receiver(machine)?;
            machine.push(function.into())
        }
        Taken::Curried(_) => Err(Stop::Type),
    }
}

/// The fields of the receiver, which stays on the stack. A List has none.
fn receiver(machine: &mut Machine) -> Step<Option<TableId>> {
    let receiver = machine.pop()?;
    let fields = match receiver {
        Datum::Object(fields) => Some(fields),
        Datum::List(_) if machine.reads(Answer::ListReceiver) => None,
        _ => return Err(Stop::Type),
    };
    machine.push(receiver)?;
    Ok(fields)
}
