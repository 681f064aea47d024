//! Where a path starts: in the Store, or among the locals (§3.6, §5.2).

use crate::answers::Answer;
use crate::cells::{CellId, STORE};
use crate::datum::{Block, Datum};
use crate::machine::Machine;
use crate::stop::Step;
use crate::syntax::{Name, Path};
use crate::threads::MAIN;

/// §3.6: identifiers that begin with `_` are in a separate namespace.
pub(super) fn is_local(path: &Path) -> bool {
    path.first().starts_with('_')
}

/// What a path is followed for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

/// The Cell among whose children the path's first name is looked up.
///
/// Ruling `local-scope`: every execution of a Block has fresh locals.
pub(super) fn origin(machine: &mut Machine, path: &Path, access: Access) -> Step<CellId> {
    let name = path.first();
    let inherits = machine.reads(Answer::LocalsInherited)
        || (access == Access::Read && machine.reads(Answer::LocalReadsInherited));
    Ok(if !is_local(path) {
        STORE
    } else if **name == *"_self" && !machine.readings.lacks("_self") {
        own_locals(machine)
    } else if machine.reads(Answer::LocalsShared) {
        thread_locals(machine, MAIN)
    } else if machine.reads(Answer::LocalsPerThread) {
        thread_locals(machine, machine.current)
    } else if inherits {
        inherited(machine, name)?.unwrap_or_else(|| own_locals(machine))
    } else {
        lent_or_own(machine)
    })
}

/// The locals that the running execution lends to a `>Choose` branch, if it lends any.
pub(super) fn for_branch(machine: &mut Machine) -> Option<CellId> {
    machine.reads(Answer::BranchesShareLocals).then(|| lent_or_own(machine))
}

fn lent_or_own(machine: &mut Machine) -> CellId {
    machine.execution().lent.unwrap_or_else(|| own_locals(machine))
}

/// Ruling `local-root`: `_x` is a local of its own. If not, this gives the path that is meant.
pub(super) fn respelled(machine: &Machine, path: &Path) -> Option<Path> {
    let short = path.first().strip_prefix('_').filter(|short| !matches!(*short, "" | "self"))?;
    if !machine.reads(Answer::LocalsUnderRoot) {
        return None;
    }
    let mut parents: Vec<Name> = vec!["_".into(), short.into()];
    parents.extend(path.names().skip(1).cloned());
    let last = parents.pop()?;
    Some(Path { parents, last, dotted: path.dotted })
}

/// Errata 5.2: an execution begins with the local `_self` bound.
fn own_locals(machine: &mut Machine) -> CellId {
    if let Some(locals) = machine.execution().locals {
        return locals;
    }
    let locals = machine.cells.create(Datum::Nil);
    if let Some(block) = self_block(machine) {
        let mut payload = Datum::Block(block);
        if machine.reads(Answer::SelfIsRef) {
            payload = Datum::Ref(machine.cells.create(payload), None);
        }
        machine.cells.create_child(locals, &"_self".into(), payload);
    }
    *machine.execution().locals.insert(locals)
}

/// Ruling `self-binding`: the innermost running Block. Ruling `self-at-top`: outside any, nothing.
fn self_block(machine: &mut Machine) -> Option<Block> {
    let (code, chained) = (machine.execution().code, machine.execution().chained);
    let bound = if machine.readings.lacks("_self") {
        None
    } else if code == machine.program.main {
        machine.reads(Answer::SelfIsProgramAtTop).then_some(code)
    } else if machine.reads(Answer::SelfIsChainedBlock) {
        chained
    } else {
        Some(code)
    };
    bound.map(Block::Code)
}

fn thread_locals(machine: &mut Machine, thread: usize) -> CellId {
    *machine.threads[thread].locals.get_or_insert_with(|| machine.cells.create(Datum::Nil))
}

/// The locals of the innermost execution that has this name.
fn inherited(machine: &mut Machine, name: &str) -> Step<Option<CellId>> {
    let depth = machine.thread().executions.len();
    machine.spend(depth / 16)?;
    let executions = machine.threads[machine.current].executions.iter().rev();
    let mut all = executions.filter_map(|execution| execution.locals);
    Ok(all.find(|&locals| machine.cells.child(locals, name).is_some()))
}
