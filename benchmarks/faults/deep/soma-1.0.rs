//! The caches, pools and rewrites that the faults in soma-1.0.toml call.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ptr;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::cells::{CellId, Cells, STORE};
use crate::datum::{Block, Datum};
use crate::machine::{Execution, Machine, Task};
use crate::stop::Step;
use crate::syntax::{Name, Path, Token};
use crate::threads::{MAIN, ThreadId};

/// The address of a token or of its path, which stands for a place in the program.
type Site = usize;

#[derive(Default)]
struct State {
    /// What each site read, with the first name of its path.
    site_reads: BTreeMap<Site, (Name, Datum)>,
    misses: BTreeSet<String>,
    shared_reads: BTreeMap<String, Datum>,
    /// The threads that have written since they last read.
    stale: BTreeSet<ThreadId>,
    /// How often each site has run in the way that it is specialised for.
    heat: BTreeMap<Site, usize>,
    inlined: BTreeMap<Site, (CellId, Block)>,
    /// The last top operand of each site, and how many times in a row it came.
    operands: BTreeMap<Site, (Rc<BigInt>, usize)>,
    /// The Cells that each Register has taken from the pool.
    borrowed: BTreeMap<CellId, Vec<CellId>>,
    pool: Vec<CellId>,
    /// The Cells that the collector has not freed, and how many its last run left.
    heap: Vec<CellId>,
    survivors: usize,
    /// The name in each table whose index points past the last slot.
    moved: BTreeMap<CellId, Name>,
    /// Small Ints in boxes, by address. Holding them keeps an address from being used again.
    boxed: BTreeMap<usize, Rc<BigInt>>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

pub(crate) fn reset() {
    STATE.take();
}

fn with<T>(action: impl FnOnce(&mut State) -> T) -> T {
    STATE.with_borrow_mut(action)
}

fn address<T>(value: &T) -> usize {
    ptr::from_ref(value).addr()
}

fn text(path: &Path) -> String {
    path.names().map(|name| &**name).collect::<Vec<_>>().join(".")
}

fn is_local(path: &Path) -> bool {
    path.first().starts_with('_')
}

fn is_word(token: &Token, names: &[&str]) -> bool {
    matches!(token, Token::BuiltIn(word) if names.contains(&word.0))
}

fn referent(value: &Datum) -> Option<CellId> {
    if let Datum::Ref(cell, _) = value { Some(*cell) } else { None }
}

/// The names under a Cell, oldest first.
fn names_by_age(cells: &Cells, parent: CellId) -> Vec<Name> {
    let mut names: Vec<_> = cells[parent].children.keys().cloned().collect();
    names.sort_by_key(|name| cells[parent].children[name].serial);
    names
}

// Caches

/// Reads a payload of the Store from a cache, or else reads it afresh and offers it to the cache.
fn read_cached(
    machine: &mut Machine,
    path: &Rc<Path>,
    get: impl FnOnce(&mut State) -> Option<Datum>,
    put: impl FnOnce(&mut State, Datum),
) -> Step {
    if path.dotted || is_local(path) {
        return machine.read(path);
    }
    if let Some(value) = with(get) {
        return machine.push(value);
    }
    machine.read(path)?;
    if let Some(value) = machine.thread().al.last() {
        with(|state| put(state, value.clone()));
    }
    Ok(())
}

pub(crate) fn read_by_site(machine: &mut Machine, path: &Rc<Path>) -> Step {
    let site = address(&**path);
    read_cached(
        machine,
        path,
        |state| state.site_reads.get(&site).map(|(_, value)| value.clone()),
        |state, value| drop(state.site_reads.insert(site, (path.first().clone(), value))),
    )
}

/// A write clears only the reads that begin with the same name.
pub(crate) fn forget_root(path: &Path) {
    with(|state| state.site_reads.retain(|_, (root, _)| root != path.first()));
}

pub(crate) fn read_unless_missing(machine: &mut Machine, path: &Rc<Path>) -> Step {
    read_cached(
        machine,
        path,
        |state| state.misses.contains(&text(path)).then_some(Datum::Void),
        |state, value| state.misses.extend(value.is_void().then(|| text(path))),
    )
}

/// A write clears every miss but those of its own parents.
pub(crate) fn forget_misses(path: &Path) {
    let written = text(path);
    with(|state| state.misses.retain(|miss| written.starts_with(&format!("{miss}."))));
}

/// All threads share the cache, but only one that has written clears it.
pub(crate) fn read_unless_stale(machine: &mut Machine, path: &Rc<Path>) -> Step {
    if with(|state| state.stale.remove(&machine.current)) {
        with(|state| state.shared_reads.clear());
    }
    read_cached(
        machine,
        path,
        |state| state.shared_reads.get(&text(path)).cloned(),
        |state, value| drop(state.shared_reads.insert(text(path), value)),
    )
}

pub(crate) fn mark_stale(machine: &Machine) {
    with(|state| state.stale.insert(machine.current));
}

// Hot code

/// Counts a run of a site, and returns how many there have been.
fn warm(site: Site) -> usize {
    with(|state| *state.heat.entry(site).and_modify(|runs| *runs += 1).or_insert(1))
}

/// In a hot `f >Chain`, the guard checks the Cell and not its payload.
pub(crate) fn read_callee(machine: &mut Machine, path: &Rc<Path>, next: usize) -> Step {
    let code = machine.execution().code;
    let calls = machine.program.code[code].get(next).is_some_and(|t| is_word(t, &["Chain"]));
    let cell = path.names().try_fold(STORE, |cell, name| machine.cells.child(cell, name));
    let site = address(&**path);
    if let Some(cell) = cell.filter(|_| calls && !path.dotted)
        && let Datum::Block(block) = machine.cells[cell].payload
        && warm(site) >= 8
    {
        let (guard, inlined) = with(|state| *state.inlined.entry(site).or_insert((cell, block)));
        return machine.push(Datum::Block(if guard == cell { inlined } else { block }));
    }
    machine.read(path)
}

/// A comparison that is specialised for Ints has no way back to the general case.
pub(crate) fn compare_as_ints(machine: &mut Machine, token: &Token) -> Option<Step> {
    if !is_word(token, &["<", ">", "=="]) {
        return None;
    }
    let site = address(token);
    if let [Datum::Int(_), Datum::Int(_)] = machine.thread().al.last_chunk()? {
        warm(site);
        return None;
    }
    let runs = with(|state| state.heat.remove(&site))?;
    (runs >= 32).then(|| machine.operands::<2>().and_then(|_| machine.push(Datum::Bool(false))))
}

/// Puts the operand that a site has come to expect in place of the real one.
pub(crate) fn assume_operand(machine: &mut Machine, token: &Token) {
    if is_word(token, &["+", "-", "*", "/"])
        && let Some(Datum::Int(top)) = machine.thread().al.last_mut()
    {
        with(|state| {
            let (usual, runs) = state.operands.entry(address(token)).or_insert((top.clone(), 0));
            if *runs >= 12 {
                *top = usual.clone();
            } else {
                *runs = if usual == top { *runs + 1 } else { 1 };
                *usual = top.clone();
            }
        });
    }
}

// Peepholes

fn without_pairs(tokens: Vec<Token>, cancels: impl Fn(&Token, &Token) -> bool) -> Vec<Token> {
    let mut kept = Vec::new();
    for token in tokens {
        if kept.pop_if(|last| cancels(last, &token)).is_none() {
            kept.push(token);
        }
    }
    kept
}

pub(crate) fn without_dropped_copies(tokens: Vec<Token>) -> Vec<Token> {
    without_pairs(tokens, |a, b| is_word(a, &["dup", "over"]) && is_word(b, &["drop"]))
}

pub(crate) fn without_identities(tokens: Vec<Token>) -> Vec<Token> {
    without_pairs(tokens, |a, b| {
        let is = |n: u8| matches!(a, Token::Literal(Datum::Int(number)) if **number == n.into());
        is(0) && is_word(b, &["+", "-"]) || is(1) && is_word(b, &["*", "/"])
    })
}

pub(crate) fn without_empty_chains(code: &[Vec<Token>], tokens: Vec<Token>) -> Vec<Token> {
    without_pairs(tokens, |a, b| {
        matches!(a, Token::Block(body) if code[*body].is_empty()) && is_word(b, &["Chain"])
    })
}

// Pools

/// The first literal with a text stands for all later ones.
pub(crate) fn pool_by_text(mut tokens: Vec<Token>) -> Vec<Token> {
    let mut pool = BTreeMap::new();
    for token in &mut tokens {
        let Token::Literal(value) = token else { continue };
        let key = match value {
            Datum::Int(number) => number.to_string(),
            Datum::Str(text) => text.to_string(),
            _ => continue,
        };
        *value = pool.entry(key).or_insert(value.clone()).clone();
    }
    tokens
}

fn is_new_local(machine: &Machine, parent: CellId, path: &Path) -> bool {
    is_local(path) && path.parents.is_empty() && machine.cells.child(parent, &path.last).is_none()
}

/// The Cell that a write goes to. That of a new local comes from the pool, if it has one.
pub(crate) fn pooled_local(machine: &mut Machine, parent: CellId, path: &Path) -> CellId {
    if !is_new_local(machine, parent, path) {
        return machine.cells.child_or(parent, &path.last, Datum::Nil);
    }
    let cell = with(|state| state.pool.pop()).unwrap_or_else(|| machine.cells.create(Datum::Nil));
    machine.cells[cell].children.clear();
    machine.cells.link(parent, &path.last, cell);
    with(|state| state.borrowed.entry(parent).or_default().push(cell));
    cell
}

/// Only a CellRef on the AL counts as an escape.
pub(crate) fn release_locals(machine: &mut Machine) {
    let Some(register) = machine.execution().locals else { return };
    let Some(mut cells) = with(|state| state.borrowed.remove(&register)) else { return };
    cells.retain(|&cell| !machine.thread().al.iter().any(|value| referent(value) == Some(cell)));
    with(|state| state.pool.extend(cells));
}

// Tail calls

/// The Block that `token` runs, if it is a `>Chain` at the end of its own Block.
fn tail_callee(machine: &mut Machine, token: &Token) -> Option<Block> {
    let code = machine.execution().code;
    let is_tail = is_word(token, &["Chain"]) && ptr::eq(token, machine.program.code[code].last()?);
    match machine.thread().al.last() {
        Some(&Datum::Block(block)) if is_tail => Some(block),
        _ => None,
    }
}

/// Leaves the callee on the AL, which is right only if a chain looks there next.
pub(crate) fn leave_to_outer_chain(machine: &mut Machine, token: &Token) -> Option<Step> {
    tail_callee(machine, token).and(machine.execution().chained).map(|_| Ok(()))
}

/// The execution around a branch, if the branch ends by calling that execution's Block.
pub(crate) fn recursing_caller<'a>(
    machine: &'a mut Machine,
    token: &Token,
) -> Option<&'a mut Execution> {
    let callee = tail_callee(machine, token)?;
    let thread = machine.thread();
    let in_branch = matches!(thread.tasks[..], [.., Task::Tokens, Task::Tokens]);
    let caller = thread.executions.iter_mut().nth_back(1)?;
    (in_branch && callee == Block::Code(caller.code)).then_some(caller)
}

// Collectors

/// What a collector does not mark from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Missed {
    Payloads,
    Al,
    ThreadRegisters,
}

pub(crate) fn track(cell: CellId) -> CellId {
    with(|state| state.heap.push(cell));
    cell
}

/// Empties the unmarked Cells, once the heap has doubled and grown by at least `period`.
pub(crate) fn collect(machine: &mut Machine, period: usize, missed: Missed) {
    if with(|state| state.heap.len() < state.survivors + period.max(state.survivors)) {
        return;
    }
    let marked = mark(machine, missed);
    with(|state| {
        for cell in state.heap.extract_if(.., |cell| !marked.contains(cell)) {
            machine.cells[cell].payload = Datum::Nil;
            machine.cells[cell].children.clear();
        }
        state.survivors = state.heap.len();
    });
}

fn mark(machine: &Machine, missed: Missed) -> BTreeSet<CellId> {
    let mut pending = vec![STORE];
    pending.extend(machine.lists.iter().flatten().filter_map(referent));
    for (id, thread) in machine.threads.iter().enumerate() {
        let registers = thread.executions.iter().filter_map(|execution| execution.locals);
        pending.extend(registers.filter(|_| id == MAIN || missed != Missed::ThreadRegisters));
        pending.extend(thread.al.iter().filter_map(referent).filter(|_| missed != Missed::Al));
    }
    let mut marked = BTreeSet::new();
    while let Some(cell) = pending.pop() {
        if marked.insert(cell) {
            let target = referent(&machine.cells[cell].payload);
            pending.extend(target.filter(|_| missed != Missed::Payloads));
            pending.extend(machine.cells.children(cell).map(|(_, child)| child));
        }
    }
    marked
}

// Tables

/// The slots in which a table looks for a name: linear probing from its FNV-1a hash.
fn probes(name: &str, size: usize) -> impl Iterator<Item = usize> + use<> {
    let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let home = name.bytes().fold(0x811c_9dc5, mix) as usize % size;
    (home..size).chain(0..home)
}

/// Deletes a name, and loses those whose search passed over its slot.
pub(crate) fn unlink_without_tombstone(
    cells: &mut Cells,
    parent: CellId,
    deleted: &Name,
) -> Option<CellId> {
    let names = names_by_age(cells, parent);
    if names.len() > 8 {
        let size = (2 * names.len()).next_power_of_two();
        let mut slots = vec![None; size];
        for name in &names {
            let free = probes(name, size).find(|&slot| slots[slot].is_none())?;
            if probes(name, size).map_while(|slot| slots[slot]).any(|other| other == deleted) {
                cells.unlink(parent, name);
            }
            slots[free] = Some(name);
        }
    }
    cells.unlink(parent, deleted)
}

/// A table of more than 4 names has an index, and fills a gap with its last entry.
pub(crate) fn swap_remove(cells: &mut Cells, parent: CellId, deleted: &Name) -> Option<CellId> {
    let cell = cells.unlink(parent, deleted)?;
    let last = names_by_age(cells, parent).pop();
    let is_moved = |name: &Name| cells.child(parent, name) > Some(cell);
    if let Some(last) = last.filter(|name| cells[parent].children.len() >= 4 && is_moved(name)) {
        with(|state| state.moved.insert(parent, last));
    }
    Some(cell)
}

/// A new name takes the slot that the index of a moved name still points to.
pub(crate) fn link_last_slot(cells: &mut Cells, parent: CellId, name: &Name, cell: CellId) {
    if cells.child(parent, name).is_none()
        && let Some(moved) = with(|state| state.moved.remove(&parent))
        && cells.child(parent, &moved).is_some()
    {
        cells.link(parent, &moved, cell);
    }
    cells.link(parent, name, cell);
}

// Buffers

/// A result is boxed if an operand was too large to be a small Int.
pub(crate) fn int_result(operands: &[Datum], number: BigInt) -> Datum {
    let number = Rc::new(number);
    let is_large = |operand: &Datum| matches!(operand, Datum::Int(n) if n.bits() > 10);
    if number.bits() <= 10 && operands.iter().any(is_large) {
        with(|state| state.boxed.insert(address(&*number), number.clone()));
    }
    Datum::Int(number)
}

pub(crate) fn same_form(a: &Datum, b: &Datum) -> bool {
    let (Datum::Int(a), Datum::Int(b)) = (a, b) else { return true };
    let is_boxed = |number: &BigInt| with(|state| state.boxed.contains_key(&address(number)));
    is_boxed(a) == is_boxed(b)
}

// Structures at size

/// The Cell that a write goes to. The slot number of a new local wraps at 16.
pub(crate) fn local_slot(machine: &mut Machine, parent: CellId, path: &Path) -> CellId {
    if is_new_local(machine, parent, path) {
        let mut names = names_by_age(&machine.cells, parent);
        names.retain(|name| **name != *"_self");
        if names.len() >= 16
            && let Some(shared) = machine.cells.child(parent, &names[names.len() % 16])
        {
            machine.cells.link(parent, &path.last, shared);
        }
    }
    machine.cells.child_or(parent, &path.last, Datum::Nil)
}

/// The Cell that replaces another, with all but the first 8 of its children.
pub(crate) fn replace_inline(
    cells: &mut Cells,
    parent: CellId,
    name: &Name,
    value: Datum,
) -> CellId {
    let old = cells.child(parent, name);
    let new = cells.create_child(parent, name, value);
    if let Some(old) = old {
        for name in names_by_age(cells, old).into_iter().skip(8) {
            let link = cells[old].children[&name];
            cells[new].children.insert(name, link);
        }
    }
    new
}
