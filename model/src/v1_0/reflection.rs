//! Strings to paths and back (§12), and the type and identity of a value (§9.6).

use std::collections::{BTreeMap, BTreeSet};
use std::iter;
use std::rc::Rc;

use super::{locals, names, paths};
use crate::answers::Answer;
use crate::cells::{CellId, STORE};
use crate::datum::{Datum, Thing};
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::syntax::{Name, Path};
use crate::threads;

/// §12.3: `>ToPath` is equivalent to writing the path literally. Rulings `path-strings` and
/// `path-dotted`: so it is for a local, and with a trailing dot.
pub(super) fn to_path(machine: &mut Machine) -> Step {
    let Datum::Str(text) = machine.pop()? else { return Err(Stop::Type) };
    machine.spend_bytes(text.len())?;
    let mut path = names::path(&text, machine.readings).or(Err(Stop::Other))?;
    require(!(path.dotted && machine.reads(Answer::DottedPathStringFatal)), Stop::Other)?;
    path.dotted &= !machine.reads(Answer::DottedPathStringPayload);
    if locals::is_local(&path) {
        require(!machine.reads(Answer::LocalPathStringFatal), Stop::Other)?;
        if machine.reads(Answer::LocalPathStringVoid) {
            return machine.push(Datum::Void);
        }
    }
    machine.read(&Rc::new(path))
}

/// §12.4: `>FromPath` pushes a path that names the Cell, or Void if none does.
///
/// Ruling `path-choice`: the name that the CellRef was taken by, if that still holds; else the
/// shortest, and of those the first in order.
pub(super) fn from_path(machine: &mut Machine) -> Step {
    let Datum::Ref(cell, taken_by) = machine.pop()? else { return Err(Stop::Type) };
    let taken = match taken_by {
        Some(path) if still_names(machine, &path, cell)? => Some(path.names().cloned().collect()),
        _ => None,
    };
    let names = match taken {
        Some(_) if !machine.reads(Answer::PathHoweverTaken) => taken,
        None if machine.reads(Answer::PathAsTaken) => None,
        _ => name_in_store(machine, cell)?.or(taken),
    };
    let name = names.map_or(Datum::Void, |names| Datum::str(&names.join(".")));
    machine.spend_bytes(name.size())?;
    machine.push(name)
}

/// Ruling `local-name`: the path of a local is a name too.
fn still_names(machine: &mut Machine, path: &Path, cell: CellId) -> Step<bool> {
    machine.spend_bytes(path.size())?;
    let counts = !(locals::is_local(path) && machine.reads(Answer::LocalsAreNameless));
    Ok(counts && paths::find(machine, path)? == Some(cell))
}

/// Searches the Store breadth first, or for the oldest name always by the oldest link in reach.
fn name_in_store(machine: &mut Machine, goal: CellId) -> Step<Option<Vec<Name>>> {
    let mut reached_from = BTreeMap::new();
    // Links that have been seen and not followed, each after its rank.
    let mut frontier = BTreeSet::new();
    let mut links_seen = 0;
    let mut next = Some(STORE);
    while let Some(parent) = next.take() {
        let children = machine.cells.children(parent).map(|(name, child)| (name.clone(), child));
        let mut children: Vec<_> = children.collect();
        machine.spend(children.len())?;
        if machine.reads(Answer::PathLastInOrder) {
            children.reverse();
        }
        for (name, child) in children {
            links_seen += 1;
            let serial = machine.cells[parent].children[&name].serial;
            let rank = if machine.reads(Answer::PathOldest) { serial } else { links_seen };
            frontier.insert((rank, child, parent, name));
        }
        let mut links = iter::from_fn(|| frontier.pop_first());
        if let Some((_, child, from, name)) = links.find(|link| !reached_from.contains_key(&link.1))
        {
            reached_from.insert(child, (from, name));
            next = Some(child);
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
/// Ruling `type-names`: the name in the table of §4.10.
pub(super) fn type_of(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    if threads::has_own_type(machine, &value) {
        return machine.push(Datum::str(&machine.readings.own_text("ThreadId")));
    }
    let name = value.type_name();
    let usual = match name {
        _ if machine.reads(Answer::TypeNamesLowerCase) => &name.to_lowercase(),
        "Int" if machine.reads(Answer::TypeNamesLong) => "Integer",
        "Str" if machine.reads(Answer::TypeNamesLong) => "String",
        "Bool" if machine.reads(Answer::TypeNamesLong) => "Boolean",
        _ => name,
    };
    machine.push(Datum::str(machine.readings.spelling("type-names", name).unwrap_or(usual)))
}

/// §9.6 and §13.4: `>id` pops a CellRef or a Thing and pushes its identity, which no other shares.
pub(super) fn identity(machine: &mut Machine) -> Step {
    let id = match machine.pop()? {
        value if threads::has_own_type(machine, &value) => return Err(Stop::Type),
        Datum::Ref(cell, _) => 3 * cell.0,
        Datum::Thing(Thing::List(list)) => 3 * list + 1,
        Datum::Thing(Thing::Thread(thread)) => 3 * thread + 2,
        _ => return Err(Stop::Type),
    } as i64;
    let id = if machine.reads(Answer::IdsDescend) { 90_000_000 - id } else { id };
    machine.push(Datum::int(machine.readings.identity(id)))
}
