//! Reading and writing through paths: the formal rules of errors §5.

use super::words;
use crate::answers::Answer;
use crate::cells::{CellId, STORE};
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::syntax::Path;

/// The Cell among whose children the path's first name is looked up. Machine §3.1: each execution
/// has its own Register, which is like the Store in all but scope.
fn origin(machine: &mut Machine, path: &Path) -> CellId {
    if **path.first() != *"_" {
        return STORE;
    }
    if let Some(register) = machine.execution().locals {
        return register;
    }
    let register = machine.cells.create(Datum::Void);
    if machine.reads(Answer::RootAlwaysThere) {
        machine.cells.create_child(register, path.first(), Datum::Void);
    }
    *machine.execution().locals.insert(register)
}

/// The Cell in which `name` is looked up after `cell`. Errors §4.6.4: a path goes through a Cell
/// that holds a CellRef. Ruling `ref-chain`: by one hop, which hides the holder's own children.
pub(super) fn through(machine: &Machine, cell: CellId, name: &str) -> CellId {
    if machine.reads(Answer::PathsFollowEveryHop) {
        machine.cells.final_referent(cell)
    } else if machine.reads(Answer::OwnChildrenFirst) && machine.cells.child(cell, name).is_some() {
        cell
    } else {
        machine.cells.referent(cell)
    }
}

/// The Cell that the path's last name is looked up in, if all before it exist.
fn find_parent(machine: &mut Machine, path: &Path) -> Option<CellId> {
    let origin = origin(machine, path);
    let holder = path
        .parents
        .iter()
        .try_fold(origin, |cell, name| machine.cells.child(through(machine, cell, name), name))?;
    Some(through(machine, holder, &path.last))
}

/// C1: missing Cells on the way are created with payload Void.
fn make_parent(machine: &mut Machine, path: &Path) -> CellId {
    let origin = origin(machine, path);
    let holder = path.parents.iter().fold(origin, |cell, name| {
        let parent = through(machine, cell, name);
        machine.cells.child_or(parent, name, Datum::Void)
    });
    through(machine, holder, &path.last)
}

/// The Cell that a path names. Ruling `register-root`: `_` stands for what a CellRef in the root
/// refers to.
fn find(machine: &mut Machine, path: &Path) -> Option<CellId> {
    let parent = find_parent(machine, path)?;
    let cell = machine.cells.child(parent, &path.last)?;
    let follows = path.is("_") && !machine.reads(Answer::RootOrdinary);
    Some(if follows { machine.cells.referent(cell) } else { cell })
}

/// R1: only the payload is read. R2: a Cell that does not exist is a fatal error.
pub(crate) fn payload(machine: &mut Machine, path: &Path) -> Step<Datum> {
    let mut cell = find(machine, path).ok_or(Stop::UndefinedPath)?;
    if machine.reads(Answer::ReadFollowsRef) {
        cell = machine.cells.final_referent(cell);
    }
    Ok(machine.cells[cell].payload.clone())
}

/// R3: a CellRef. R4: a Cell that does not exist is a fatal error, but `_.` creates the root.
pub(crate) fn reference(machine: &mut Machine, path: &Path) -> Step<Datum> {
    refuse_constant(machine, path)?;
    let creates = if path.is("_") {
        !machine.reads(Answer::RootOrdinary)
    } else {
        machine.reads(Answer::MissingRefCreates)
    };
    match find(machine, path) {
        Some(cell) => Ok(Datum::Ref(cell, None)),
        None if creates => {
            let parent = make_parent(machine, path);
            Ok(Datum::Ref(machine.cells.create_child(parent, &path.last, Datum::Void), None))
        }
        None if machine.reads(Answer::MissingRefIsVoid) => Ok(Datum::Void),
        None => Err(Stop::UndefinedPath),
    }
}

/// Errors §4.1: the forms of `Val !path`.
pub(crate) fn write(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    refuse_constant(machine, path)?;
    match value {
        value if !path.dotted => write_payload(machine, path, value)?,
        Datum::Void => delete(machine, path),
        value => replace(machine, path, value),
    }
    Ok(())
}

/// Ruling `constants`: `True`, `False`, `Nil` and `Void` are ordinary Cells.
fn refuse_constant(machine: &Machine, path: &Path) -> Step {
    let literals = machine.reads(Answer::ConstantsAreLiterals);
    require(!literals || words::constant(path.first()).is_none(), Stop::Other)
}

/// W1: sets the payload, and keeps the Cell's identity and children. Ruling `void-write`: Void too.
/// Ruling `ref-write`: a Cell that holds a CellRef passes on any value but a CellRef.
fn write_payload(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    if machine.reads(Answer::VoidWriteFatal) || machine.reads(Answer::VoidWriteFatalInLibrary) {
        require(!value.is_void(), Stop::VoidWrite)?;
    }
    let parent = make_parent(machine, path);
    let cell = machine.cells.child_or(parent, &path.last, Datum::Void);
    let passes_on = if path.is("_") {
        !machine.reads(Answer::RootOrdinary)
    } else if value.is_ref() {
        machine.reads(Answer::WriteAlwaysFollowsRef)
    } else {
        !machine.reads(Answer::WriteOverwritesRef)
    };
    let target = if passes_on { machine.cells.referent(cell) } else { cell };
    machine.cells[target].payload = value;
    Ok(())
}

/// W3: a new Cell takes the name. The old one lives on for those that refer to it (errors §4.6.2).
fn replace(machine: &mut Machine, path: &Path, value: Datum) {
    let parent = make_parent(machine, path);
    machine.cells.create_child(parent, &path.last, value);
}

/// W4: the name leaves its parent's children. D2: if there is none, no action and no error.
fn delete(machine: &mut Machine, path: &Path) {
    if let Some(parent) = find_parent(machine, path) {
        machine.cells.unlink(parent, &path.last);
    }
}
