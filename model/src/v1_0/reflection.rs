//! Strings to paths and back (§12), and the type and identity of a value (§9.6).

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use super::{locals, names, paths};
use crate::answers::Answer;
use crate::cells::{CellId, STORE};
use crate::datum::{Datum, Thing};
use crate::machine::Machine;
use crate::stop::{Step, Stop};
use crate::syntax::{Name, Path};

/// §12.3: `>ToPath` is equivalent to writing the path literally.
pub(super) fn to_path(machine: &mut Machine) -> Step {
    let Datum::Str(text) = machine.pop()? else { return Err(Stop::Type) };
    machine.spend_bytes(text.len())?;
    let path = names::path(&text, machine.request.readings);
    let plain = path.as_ref().is_ok_and(|path| !path.dotted && !locals::is_local(path));
    match path {
        _ if !plain && machine.reads(Answer::OddPathStringVoid) => machine.push(Datum::Void),
        _ if !plain && machine.reads(Answer::OddPathStringFatal) => Err(Stop::Other),
        Ok(path) => machine.read(&Rc::new(path)),
        Err(_) => Err(Stop::Other),
    }
}

/// §12.4: `>FromPath` pushes a path that names the Cell, or Void if none does.
///
/// Ruling `path-choice`: the name that the CellRef was taken by, if that still holds; else the
/// shortest, and of those the first in order.
pub(super) fn from_path(machine: &mut Machine) -> Step {
    let Datum::Ref(cell, taken_by) = machine.pop()? else { return Err(Stop::Type) };
    let names = match taken_by {
        Some(path) if still_names(machine, &path, cell)? => Some(path.names().cloned().collect()),
        _ if machine.reads(Answer::PathAsTaken) => None,
        _ => shortest_name(machine, cell)?,
    };
    let name = names.map_or(Datum::Void, |names| Datum::str(&names.join(".")));
    machine.spend_bytes(name.size())?;
    machine.push(name)
}

fn still_names(machine: &mut Machine, path: &Path, cell: CellId) -> Step<bool> {
    machine.spend_bytes(path.size())?;
    Ok(!machine.reads(Answer::PathLastInOrder) && paths::find(machine, path)? == Some(cell))
}

/// Searches the Store breadth first.
fn shortest_name(machine: &mut Machine, goal: CellId) -> Step<Option<Vec<Name>>> {
    let mut reached_from = BTreeMap::new();
    let mut queue = VecDeque::from([STORE]);
    while let Some(parent) = queue.pop_front() {
        let children = machine.cells.children(parent).map(|(name, child)| (name.clone(), child));
        let mut children: Vec<_> = children.collect();
        machine.spend(children.len())?;
        if machine.reads(Answer::PathLastInOrder) {
            children.reverse();
        }
        for (name, child) in children {
            reached_from.entry(child).or_insert_with(|| {
                queue.push_back(child);
                (parent, name)
            });
        }
    }
    let (mut names, mut cell) = (Vec::new(), goal);
    while let Some((parent, name)) = reached_from.remove(&cell) {
        machine.spend_bytes(name.len())?;
        names.push(name);
        cell = parent;
    }
    names.reverse();
    Ok((cell == STORE).then_some(names))
}

/// §9.6: `>type` pops a value and pushes a string that represents its type.
pub(super) fn type_of(machine: &mut Machine) -> Step {
    let name = match machine.pop()?.type_name() {
        name if machine.reads(Answer::TypeNamesLowerCase) => &name.to_lowercase(),
        "Int" if machine.reads(Answer::TypeNamesLong) => "Integer",
        "Str" if machine.reads(Answer::TypeNamesLong) => "String",
        "Bool" if machine.reads(Answer::TypeNamesLong) => "Boolean",
        name => name,
    };
    machine.push(Datum::str(name))
}

/// §9.6 and §13.4: `>id` pops a CellRef or a Thing and pushes its identity, which no other shares.
pub(super) fn identity(machine: &mut Machine) -> Step {
    let id = match machine.pop()? {
        Datum::Ref(cell, _) => 3 * cell.0,
        Datum::Thing(Thing::List(list)) => 3 * list + 1,
        Datum::Thing(Thing::Thread(thread)) => 3 * thread + 2,
        _ => return Err(Stop::Type),
    } as i64;
    machine.push(Datum::int(if machine.reads(Answer::IdsDescend) { 90_000_000 - id } else { id }))
}
