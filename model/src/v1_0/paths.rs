//! Reading and writing through paths (§5, §6 and the addendum).

use std::rc::Rc;

use super::locals::{self, Access};
use super::words;
use crate::answers::Answer;
use crate::cells::CellId;
use crate::datum::{Block, Datum};
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::syntax::Path;

/// The Cell whose children a path goes on to. Ruling `ref-path`: no stored CellRef is followed.
fn below(machine: &Machine, cell: CellId) -> CellId {
    if machine.reads(Answer::PathsFollowRefs) { machine.cells.referent(cell) } else { cell }
}

/// The Cell that the path's last name is looked up in, if all before it exist.
fn find_parent(machine: &mut Machine, path: &Path, access: Access) -> Step<Option<CellId>> {
    let origin = locals::origin(machine, path, access)?;
    Ok(path.parents.iter().try_fold(origin, |cell, name| {
        machine.cells.child(cell, name).map(|child| below(machine, child))
    }))
}

/// §5.5: all missing Cells are created. They exist but carry no payload, which is Nil (§5.4).
fn make_parent(machine: &mut Machine, path: &Path) -> Step<CellId> {
    let origin = locals::origin(machine, path, Access::Write)?;
    Ok(path.parents.iter().fold(origin, |cell, name| {
        let child = machine.cells.child_or(cell, name, Datum::Nil);
        below(machine, child)
    }))
}

/// The Cell that a path names. §15.6: looking leaves the Store as it is.
pub(super) fn find(machine: &mut Machine, path: &Path) -> Step<Option<CellId>> {
    let respelled = locals::respelled(machine, path);
    let path = respelled.as_ref().unwrap_or(path);
    let parent = find_parent(machine, path, Access::Read)?;
    Ok(parent.and_then(|parent| machine.cells.child(parent, &path.last)))
}

/// §6.2 and §6.7: the payload, or Void if the Cell does not exist.
/// Ruling `ref-read`: a stored CellRef is a payload like any other.
pub(crate) fn payload(machine: &mut Machine, path: &Path) -> Step<Datum> {
    if path.is("_") && machine.reads(Answer::RootAlwaysThere) {
        create_if_missing(machine, path)?;
    }
    let Some(mut cell) = find(machine, path)? else {
        return Ok(built_in_value(machine, path).unwrap_or(Datum::Void));
    };
    if machine.reads(Answer::ReadFollowsOneRef) {
        cell = machine.cells.referent(cell);
    } else if machine.reads(Answer::ReadFollowsAllRefs) {
        cell = machine.cells.final_referent(cell);
    }
    Ok(machine.cells[cell].payload.clone())
}

/// Ruling `builtin-value`: `print` and the operators, with no Cell, read as Blocks.
fn built_in_value(machine: &Machine, path: &Path) -> Option<Datum> {
    let readable = if machine.reads(Answer::AllBuiltInValues) {
        path.parents.is_empty()
    } else if machine.reads(Answer::NoBuiltInValues) || machine.reads(Answer::BuiltInsInStore) {
        false
    } else {
        ["print", "+", "-", "*", "/", "==", "<"].iter().any(|name| path.is(name))
    };
    let word = readable.then(|| words::built_in(&path.last, machine.readings))??;
    Some(Datum::Block(Block::Word(word)))
}

/// §6.3, §6.8 and errata 10: a CellRef, or Void if the Cell does not exist.
pub(crate) fn reference(machine: &mut Machine, path: &Rc<Path>) -> Step<Datum> {
    // Ruling `register-root`: `_.` creates the Cell `_`.
    if path.is("_") && !machine.reads(Answer::MissingRootIsVoid) {
        create_if_missing(machine, path)?;
    }
    Ok(find(machine, path)?.map_or(Datum::Void, |cell| Datum::Ref(cell, Some(path.clone()))))
}

fn create_if_missing(machine: &mut Machine, path: &Path) -> Step {
    if find(machine, path)?.is_none() {
        let parent = make_parent(machine, path)?;
        machine.cells.create_child(parent, &path.last, Datum::Nil);
    }
    Ok(())
}

/// §6.8: the forms of `Val !path`.
pub(crate) fn write(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let respelled = locals::respelled(machine, path);
    let path = respelled.as_ref().unwrap_or(path);
    // Addendum §4.1: a fatal error, and no mutation.
    require(path.dotted || !value.is_void(), Stop::VoidWrite)?;
    if machine.reads(Answer::BuiltInNamesReserved) {
        require(words::built_in(path.first(), machine.readings).is_none(), Stop::Other)?;
    }
    match value {
        value if !path.dotted => write_payload(machine, path, value),
        Datum::Void => delete(machine, path),
        Datum::Ref(cell, _) if !machine.reads(Answer::AliasWriteMakesCell) => {
            alias(machine, path, cell)
        }
        value => replace(machine, path, value),
    }
}

/// §6.4: creates all missing Cells, preserves identity, and does not affect child Cells.
/// Ruling `ref-write`: a stored CellRef is overwritten.
fn write_payload(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let parent = make_parent(machine, path)?;
    let cell = machine.cells.child_or(parent, &path.last, Datum::Nil);
    let passes_on = machine.reads(Answer::WriteFollowsRef) && !value.is_ref();
    let target = if passes_on { machine.cells.referent(cell) } else { cell };
    machine.cells[target].payload = value;
    Ok(())
}

/// §6.5: the existing Cell is discarded for a new one, which has no children.
/// Ruling `replace-alias`: only that name moves.
fn replace(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let parent = make_parent(machine, path)?;
    let old = machine.cells.child(parent, &path.last);
    machine.cells.create_child(parent, &path.last, value);
    if let Some(old) = old.filter(|_| machine.reads(Answer::ReplacementDestroys)) {
        machine.cells.destroy_subtree(old);
    }
    Ok(())
}

/// §5.7 and ruling `alias-write`: the path now names the Cell referred to.
fn alias(machine: &mut Machine, path: &Path, cell: CellId) -> Step {
    let parent = make_parent(machine, path)?;
    machine.cells.link(parent, &path.last, cell);
    Ok(())
}

/// §6.6: delete the Cell and its subtree; if it does not exist, no action is taken.
/// Ruling `delete-alias`: only that name goes.
fn delete(machine: &mut Machine, path: &Path) -> Step {
    let Some(parent) = find_parent(machine, path, Access::Write)? else { return Ok(()) };
    let Some(deleted) = machine.cells.unlink(parent, &path.last) else { return Ok(()) };
    if machine.reads(Answer::DeletionDestroysSubtree) {
        machine.cells.destroy_subtree(deleted);
    } else if machine.reads(Answer::DeletionDestroysCell) {
        machine.cells.destroy(deleted);
    }
    Ok(())
}
