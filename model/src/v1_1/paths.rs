//! Reading and writing through paths: the formal rules of errors §5.

use crate::answers::Answer;
use crate::cells::{CellId, MAX_HOPS, STORE};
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
/// that holds a CellRef. Ruling `ref-chain`: by one hop. Ruling `holder-children`: that hides the
/// holder's own children.
pub(super) fn through(machine: &Machine, mut cell: CellId, name: &str) -> Step<CellId> {
    for _ in 0..=MAX_HOPS {
        let Datum::Ref(referent, _) = machine.cells[cell].payload else { return Ok(cell) };
        if machine.reads(Answer::OwnChildrenFirst) && machine.cells.child(cell, name).is_some() {
            return Ok(cell);
        } else if !machine.reads(Answer::PathsFollowEveryHop) {
            return Ok(referent);
        }
        cell = referent;
    }
    Err(Stop::Other)
}

/// The Cell that the path's last name is looked up in, if all before it exist.
fn find_parent(machine: &mut Machine, path: &Path) -> Step<Option<CellId>> {
    let mut cell = origin(machine, path);
    for name in &path.parents {
        match machine.cells.child(through(machine, cell, name)?, name) {
            Some(child) => cell = child,
            None => return Ok(None),
        }
    }
    through(machine, cell, &path.last).map(Some)
}

/// C1: missing Cells on the way are created with payload Void.
fn make_parent(machine: &mut Machine, path: &Path) -> Step<CellId> {
    let mut cell = origin(machine, path);
    for name in &path.parents {
        let parent = through(machine, cell, name)?;
        cell = machine.cells.child_or(parent, name, Datum::Void);
    }
    through(machine, cell, &path.last)
}

/// Ruling `root-ref`: `_` stands for what a CellRef in the root refers to.
fn follows_root(machine: &Machine, path: &Path) -> bool {
    path.is("_") && !machine.reads(Answer::RootIsOrdinaryHolder)
}

/// The Cell that a path names.
fn find(machine: &mut Machine, path: &Path) -> Step<Option<CellId>> {
    let parent = find_parent(machine, path)?;
    let cell = parent.and_then(|parent| machine.cells.child(parent, &path.last));
    let follows = follows_root(machine, path);
    Ok(cell.map(|cell| if follows { machine.cells.referent(cell) } else { cell }))
}

/// R1: only the payload is read. R2: a Cell that does not exist is a fatal error.
/// Ruling `ref-read`: a stored CellRef is a payload like any other.
pub(crate) fn payload(machine: &mut Machine, path: &Path) -> Step<Datum> {
    let mut cell = find(machine, path)?.ok_or(Stop::UndefinedPath)?;
    if machine.reads(Answer::ReadFollowsAllRefs) {
        cell = machine.cells.final_referent(cell);
    }
    Ok(machine.cells[cell].payload.clone())
}

/// R3: a CellRef. R4 and ruling `ref-missing`: a Cell that does not exist is a fatal error.
/// Ruling `register-root`: but `_.` creates the root.
pub(crate) fn reference(machine: &mut Machine, path: &Path) -> Step<Datum> {
    let creates = machine.reads(Answer::MissingRefCreates)
        || (path.is("_") && !machine.reads(Answer::RootIsOrdinaryCell));
    match find(machine, path)? {
        Some(cell) => Ok(Datum::Ref(cell, None)),
        None if creates => {
            let parent = make_parent(machine, path)?;
            Ok(Datum::Ref(machine.cells.create_child(parent, &path.last, Datum::Void), None))
        }
        None if machine.reads(Answer::MissingRefIsVoid) => Ok(Datum::Void),
        None => Err(Stop::UndefinedPath),
    }
}

/// Errors §4.1: the forms of `Val !path`. Ruling `alias-write`: a CellRef is no special case.
pub(crate) fn write(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    match value {
        value if !path.dotted => write_payload(machine, path, value),
        Datum::Void => delete(machine, path),
        Datum::Ref(cell, _) if machine.reads(Answer::AliasWriteShares) => {
            alias(machine, path, cell)
        }
        value => replace(machine, path, value),
    }
}

/// W1: sets the payload, and keeps the Cell's identity and children. Ruling `void-write`: Void too.
/// Ruling `ref-write`: a Cell that holds a CellRef passes on any value but a CellRef.
fn write_payload(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    require(!(value.is_void() && machine.reads(Answer::VoidWriteFatal)), Stop::VoidWrite)?;
    let parent = make_parent(machine, path)?;
    let cell = machine.cells.child_or(parent, &path.last, Datum::Void);
    let passes_on = if value.is_ref() {
        machine.reads(Answer::WriteAlwaysFollowsRef)
    } else {
        follows_root(machine, path) || !machine.reads(Answer::WriteOverwritesRef)
    };
    let target = if passes_on { machine.cells.referent(cell) } else { cell };
    machine.cells[target].payload = value;
    Ok(())
}

/// W3: a new Cell takes the name. The old one lives on for those that refer to it (errors §4.6.2).
fn replace(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let parent = make_parent(machine, path)?;
    machine.cells.create_child(parent, &path.last, value);
    Ok(())
}

/// Machine §2.6: the path now names the Cell referred to.
fn alias(machine: &mut Machine, path: &Path, cell: CellId) -> Step {
    let parent = make_parent(machine, path)?;
    machine.cells.link(parent, &path.last, cell);
    Ok(())
}

/// W4: the name leaves its parent's children. D2: if there is none, no action and no error.
fn delete(machine: &mut Machine, path: &Path) -> Step {
    if let Some(parent) = find_parent(machine, path)? {
        machine.cells.unlink(parent, &path.last);
    }
    Ok(())
}
