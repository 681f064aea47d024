//! Reading and writing through paths (§5, §6 and the addendum).

use std::rc::Rc;

use super::{locals, words};
use crate::answers::Answer;
use crate::cells::CellId;
use crate::datum::{Block, Datum};
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::syntax::Path;

/// The Cell whose children a path goes on to. Ruling `ref-write`: no stored CellRef is followed.
fn below(machine: &Machine, cell: CellId) -> CellId {
    if machine.reads(Answer::PathsFollowRefs) { machine.cells.referent(cell) } else { cell }
}

/// The Cell that the path's last name is looked up in, if all before it exist.
fn find_parent(machine: &mut Machine, path: &Path) -> Step<Option<CellId>> {
    let origin = locals::origin(machine, path)?;
    Ok(path.parents.iter().try_fold(origin, |cell, name| {
        machine.cells.child(cell, name).map(|child| below(machine, child))
    }))
}

/// §5.5: all missing Cells are created. They exist but carry no payload, which is Nil (§5.4).
fn make_parent(machine: &mut Machine, path: &Path) -> Step<CellId> {
    let origin = locals::origin(machine, path)?;
    Ok(path.parents.iter().fold(origin, |cell, name| {
        let child = machine.cells.child_or(cell, name, Datum::Nil);
        below(machine, child)
    }))
}

/// The Cell that a path names. §15.6: looking leaves the Store as it is.
pub(super) fn find(machine: &mut Machine, path: &Path) -> Step<Option<CellId>> {
    let respelled = locals::respelled(machine, path);
    let path = respelled.as_ref().unwrap_or(path);
    Ok(find_parent(machine, path)?.and_then(|parent| machine.cells.child(parent, &path.last)))
}

/// §6.2 and §6.7: the payload, or Void if the Cell does not exist.
pub(crate) fn payload(machine: &mut Machine, path: &Path) -> Step<Datum> {
    let Some(mut cell) = find(machine, path)? else {
        return Ok(built_in_value(machine, path).unwrap_or(Datum::Void));
    };
    if machine.reads(Answer::ReadFollowsRef) {
        cell = machine.cells.final_referent(cell);
    }
    Ok(machine.cells[cell].payload.clone())
}

/// Ruling `builtin-value`: `print` and the operators, with no Cell, read as Blocks.
fn built_in_value(machine: &Machine, path: &Path) -> Option<Datum> {
    let readable = ["print", "+", "-", "*", "/", "==", "<"].iter().any(|name| path.is(name));
    if !readable || machine.reads(Answer::NoBuiltInValues) {
        return None;
    }
    let word = words::built_in(&path.last, machine.request.readings)?;
    Some(Datum::Block(Block::Word(word)))
}

/// §6.3, §6.8 and errata 10: a CellRef, or Void if the Cell does not exist.
pub(crate) fn reference(machine: &mut Machine, path: &Rc<Path>) -> Step<Datum> {
    // Ruling `register-root`: `_.` creates the Cell `_`.
    if path.is("_") && !machine.reads(Answer::MissingRootIsVoid) {
        let locals = make_parent(machine, path)?;
        machine.cells.child_or(locals, &path.last, Datum::Nil);
    }
    Ok(find(machine, path)?.map_or(Datum::Void, |cell| Datum::Ref(cell, Some(path.clone()))))
}

/// §6.8: the forms of `Val !path`.
pub(crate) fn write(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let respelled = locals::respelled(machine, path);
    let path = respelled.as_ref().unwrap_or(path);
    // Addendum §4.1: a fatal error, and no mutation.
    require(path.dotted || !value.is_void(), Stop::VoidWrite)?;
    if machine.reads(Answer::BuiltInNamesReserved) {
        require(words::built_in(path.first(), machine.request.readings).is_none(), Stop::Other)?;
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
fn write_payload(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let parent = make_parent(machine, path)?;
    let cell = machine.cells.child_or(parent, &path.last, Datum::Nil);
    let target = if value.is_ref() { cell } else { below(machine, cell) };
    machine.cells[target].payload = value;
    Ok(())
}

/// §6.5: the existing Cell is discarded for a new one, which has no children.
fn replace(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let parent = make_parent(machine, path)?;
    machine.cells.create_child(parent, &path.last, value);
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
    let Some(parent) = find_parent(machine, path)? else { return Ok(()) };
    let deleted = machine.cells.unlink(parent, &path.last);
    if machine.reads(Answer::DeletionDestroys) {
        let mut doomed = Vec::from_iter(deleted);
        while let Some(cell) = doomed.pop() {
            let cell = &mut machine.cells[cell];
            cell.destroyed = true;
            doomed.extend(std::mem::take(&mut cell.children).into_values());
        }
    }
    Ok(())
}
