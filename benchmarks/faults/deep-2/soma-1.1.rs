//! Support for the faults in soma-1.1.toml. A scratch build has it as `crate::planted`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ptr;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::cells::{CellId, Cells, STORE};
use crate::datum::{Block, Datum};
use crate::machine::{Machine, Task};
use crate::stop::Step;
use crate::syntax::{CodeId, Name, Path, Token};
use crate::v1_1::Sequel;

/// All that the faults remember during one run.
#[derive(Default)]
struct State {
    callees: BTreeMap<Vec<Name>, Block>,
    /// What has been read from each Register.
    slots: BTreeMap<CellId, BTreeMap<Name, Datum>>,
    deleted: BTreeSet<Vec<Name>>,
    entries: BTreeMap<CodeId, usize>,
    /// What the hot execution at each depth has read from the Store.
    loads: BTreeMap<usize, BTreeMap<Vec<Name>, Datum>>,
    /// How often each site has compared Ints, or `None` once it has met another type.
    comparisons: BTreeMap<*const Path, Option<usize>>,
    /// The result of the last `>concat`.
    builder: Option<Rc<str>>,
    /// For a depth that a tail call reached, the Block whose frame it took.
    frames: BTreeMap<usize, CodeId>,
    /// The Cells that have not been freed. The first `survivors` outlived the last collection.
    heap: Vec<CellId>,
    survivors: usize,
    /// For a table, the name that its index still has in the slot past the end.
    moved: BTreeMap<CellId, Name>,
    hashed: BTreeSet<CellId>,
    /// Small Ints that are not the shared ones. Holding them keeps their addresses apart.
    boxed: BTreeMap<*const BigInt, Rc<BigInt>>,
    lengths: BTreeMap<CellId, usize>,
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

fn in_store(path: &Path) -> bool {
    **path.first() != *"_"
}

fn names(path: &Path) -> Vec<Name> {
    path.names().cloned().collect()
}

fn is_word(value: &Datum, name: &str) -> bool {
    matches!(value, Datum::Block(Block::Word(word)) if word.0 == name)
}

/// Whether the token runs the predefined word of this name.
fn runs(machine: &Machine, token: &Token, name: &str) -> bool {
    let holds_word = |cell| is_word(&machine.cells[cell].payload, name);
    matches!(token, Token::Run(path) if path.is(name))
        && machine.cells.child(STORE, name).is_some_and(holds_word)
}

fn cell_of(value: &Datum) -> Option<CellId> {
    if let Datum::Ref(cell, _) = value { Some(*cell) } else { None }
}

fn depth(machine: &Machine) -> usize {
    machine.threads[machine.current].executions.len()
}

// Caches

/// The Block that a Store path gave when it was first called.
pub(crate) fn cached_callee(path: &Path, value: Datum) -> Datum {
    let (&Datum::Block(block), true) = (&value, in_store(path)) else { return value };
    Datum::Block(with(|state| *state.callees.entry(names(path)).or_insert(block)))
}

/// A payload write forgets only the callee that is spelt as its own path.
pub(crate) fn forget_callees(path: &Path, value: &Datum) {
    if path.dotted || value.is_ref() {
        with(|state| state.callees.clear());
    }
    with(|state| state.callees.remove(&names(path)));
}

/// The payload of a Cell. An execution reads `_.name` once, until it writes to its Register.
pub(crate) fn cached_slot(machine: &mut Machine, path: &Path, cell: CellId) -> Datum {
    let value = machine.cells[cell].payload.clone();
    let is_slot = !in_store(path) && path.parents.len() == 1;
    let Some(register) = machine.execution().locals.filter(|_| is_slot) else { return value };
    with(|state| {
        state.slots.entry(register).or_default().entry(path.last.clone()).or_insert(value).clone()
    })
}

pub(crate) fn forget_slots(machine: &mut Machine, path: &Path) {
    if let Some(register) = machine.execution().locals.filter(|_| !in_store(path)) {
        with(|state| state.slots.remove(&register));
    }
}

/// Whether this write deletes a Store path again, with no write under its first name in between.
pub(crate) fn deletes_again(path: &Path, value: &Datum) -> bool {
    if in_store(path) && path.dotted && value.is_void() {
        return !with(|state| state.deleted.insert(names(path)));
    }
    with(|state| state.deleted.retain(|names| names[0] != *path.first()));
    false
}

// Hot code

/// Counts the execution that has just begun. After 20, a Block keeps what it reads from the Store.
pub(crate) fn count_entry(machine: &Machine, code: CodeId) {
    with(|state| {
        state.loads.remove(&depth(machine));
        if *state.entries.entry(code).and_modify(|entries| *entries += 1).or_insert(1) > 20 {
            state.loads.insert(depth(machine), BTreeMap::new());
        }
    });
}

/// The payload of a Cell, or what this execution has kept for the path.
pub(crate) fn load(machine: &Machine, path: &Path, cell: CellId) -> Datum {
    let value = machine.cells[cell].payload.clone();
    with(|state| match state.loads.get_mut(&depth(machine)) {
        Some(loads) if in_store(path) => loads.entry(names(path)).or_insert(value).clone(),
        _ => value,
    })
}

/// A write makes its own execution read again, but not the callers.
pub(crate) fn forget_loads(machine: &Machine) {
    with(|state| state.loads.get_mut(&depth(machine)).map(BTreeMap::clear));
}

/// A `<` or `>` that has compared only Ints 32 times takes any other operand for 0.
pub(crate) fn assume_ints(machine: &mut Machine, path: &Path, callee: &Datum) {
    let compares = is_word(callee, "<") || is_word(callee, ">");
    let Some(operands) = machine.thread().al.last_chunk_mut::<2>().filter(|_| compares) else {
        return;
    };
    let is_int = |value: &Datum| matches!(value, Datum::Int(_));
    with(|state| match state.comparisons.entry(path).or_insert(Some(0)) {
        Some(32..) => operands.iter_mut().filter(|v| !is_int(v)).for_each(|v| *v = Datum::int(0)),
        Some(count) if operands.iter().all(is_int) => *count += 1,
        mixed => *mixed = None,
    });
}

// Peepholes. Each says whether the first two tokens can be left out.

pub(crate) fn is_dead_read(machine: &Machine, tokens: &[Token]) -> bool {
    matches!(tokens, [Token::Read(_), next, ..] if runs(machine, next, "drop"))
}

pub(crate) fn is_copy_to_itself(tokens: &[Token]) -> bool {
    let [Token::Read(from), Token::Write(to), ..] = tokens else { return false };
    !from.dotted && from.names().eq(to.names())
}

pub(crate) fn is_identity(machine: &Machine, tokens: &[Token]) -> bool {
    let [Token::Literal(Datum::Int(number)), next, ..] = tokens else { return false };
    let identities = [(0, "+"), (0, "-"), (1, "*"), (1, "/")];
    identities.iter().any(|&(unit, name)| **number == unit.into() && runs(machine, next, name))
}

// Pools

/// The next of a ring of 32 Registers, even if an outer execution still has it.
pub(crate) fn register_from_ring(machine: &mut Machine) -> CellId {
    let in_use = machine.thread().executions.iter().rev().filter_map(|outer| outer.locals).nth(31);
    in_use.unwrap_or_else(|| machine.cells.create(Datum::Void))
}

/// Pushes the result of a `>concat`. The last result grows in place, as its copies on the AL show.
pub(crate) fn append_in_place(machine: &mut Machine, joined: Rc<str>) -> Step {
    let builder = with(|state| state.builder.replace(joined.clone()));
    let is_builder = |value: &Datum| match (value, &builder) {
        (Datum::Str(text), Some(builder)) => Rc::ptr_eq(text, builder),
        _ => false,
    };
    if machine.popped.last().is_some_and(is_builder) {
        let near_top = machine.thread().al.iter_mut().rev().take(8);
        near_top.filter(|copy| is_builder(copy)).for_each(|c| *c = Datum::Str(joined.clone()));
    }
    machine.push(Datum::Str(joined))
}

// Tail calls

/// Whether the last token of a Block calls another Block by a Store path.
fn is_tail_call(machine: &mut Machine, path: &Path, callee: &Datum) -> bool {
    let code = machine.execution().code;
    let last = machine.program.code[code].last().and_then(Token::path);
    code != machine.program.main
        && in_store(path)
        && last.is_some_and(|last| ptr::eq(last, path))
        && matches!(callee, Datum::Block(Block::Code(_)))
}

/// A tail call empties the caller's Register, even if a CellRef leads to it.
pub(crate) fn clear_register(machine: &mut Machine, path: &Path, callee: &Datum) {
    if is_tail_call(machine, path, callee)
        && let Some(register) = machine.execution().locals
        && let Some(root) = machine.cells.child(register, "_")
    {
        machine.cells[root].children.clear();
    }
}

/// A tail call takes the caller's frame, and leaves the caller's Block in it.
pub(crate) fn take_frame(machine: &mut Machine, path: &Path, callee: &Datum) {
    if is_tail_call(machine, path, callee) {
        let block = block_in_frame(machine);
        with(|state| state.frames.insert(depth(machine) + 1, block));
    }
}

pub(crate) fn block_in_frame(machine: &mut Machine) -> CodeId {
    with(|state| state.frames.get(&depth(machine)).copied()).unwrap_or(machine.execution().code)
}

pub(crate) fn leave_frame(machine: &Machine) {
    with(|state| state.frames.remove(&depth(machine)));
}

// Collectors

/// What a collector misses.
#[derive(PartialEq)]
pub(crate) enum Missed {
    /// The CellRef in a Cell that also has children.
    PayloadOfParent,
    /// A CellRef from a Cell that has outlived a collection to one that has not.
    OldToYoung,
    /// What a list or dict word holds while it runs a Block.
    Traversal,
}

pub(crate) fn allocated(cell: CellId) -> CellId {
    with(|state| state.heap.push(cell));
    cell
}

/// Marks and sweeps, once the heap has doubled and holds at least `least` Cells.
pub(crate) fn collect(machine: &mut Machine, least: usize, missed: Missed) {
    let thread = &machine.threads[machine.current];
    // What a list or dict word holds is out of sight here, so a collector must wait for its end.
    let visits = |task: &Task| matches!(task, Task::Library(s) if matches!(**s, Sequel::Visit(_)));
    if with(|state| state.heap.len() < least.max(2 * state.survivors))
        || (missed != Missed::Traversal && thread.tasks.iter().any(visits))
    {
        return;
    }
    let first_young = with(|state| state.heap[state.survivors]);
    let registers = thread.executions.iter().filter_map(|execution| execution.locals);
    let mut pending: Vec<_> = thread.al.iter().filter_map(cell_of).chain(registers).collect();
    pending.push(STORE);
    let cells = &mut machine.cells;
    let mut marked = BTreeSet::new();
    while let Some(cell) = pending.pop() {
        if marked.insert(cell) {
            pending.extend(cells.children(cell).map(|(_, child)| child));
            pending.extend(cell_of(&cells[cell].payload).filter(|&target| match missed {
                Missed::PayloadOfParent => cells[cell].children.is_empty(),
                Missed::OldToYoung => cell >= first_young || target < first_young,
                Missed::Traversal => true,
            }));
        }
    }
    with(|state| {
        for cell in state.heap.extract_if(.., |cell| !marked.contains(cell)) {
            cells[cell].payload = Datum::Void;
            cells[cell].children.clear();
        }
        state.survivors = state.heap.len();
    });
}

// Tables of children. The top level of the Store is of another make, and has none of these faults.

/// Deletes a child. More than four have an index, which misses that the last moves into the hole.
pub(crate) fn swap_remove(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let table = &cells[parent].children;
    if parent != STORE
        && table.len() > 4
        && table.contains_key(name)
        && let Some((last, _)) = table.iter().max_by_key(|(_, link)| link.serial)
    {
        with(|state| state.moved.insert(parent, last.clone()));
    }
    cells.unlink(parent, name)
}

/// A new child has taken the slot past the end, so the name that moved from there leads to it.
pub(crate) fn fill_last_slot(cells: &mut Cells, parent: CellId, child: CellId) {
    if let Some(moved) = with(|state| state.moved.remove(&parent))
        && cells.child(parent, &moved).is_some()
    {
        cells.link(parent, &moved, child);
    }
}

/// Deletes a child. A table that held more than 8 shrinks at 4, and takes Void for an empty slot.
pub(crate) fn shrink(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    if parent != STORE && cells[parent].children.len() > 8 {
        with(|state| state.hashed.insert(parent));
    }
    let child = cells.unlink(parent, name);
    if cells[parent].children.len() <= 4 && with(|state| state.hashed.remove(&parent)) {
        let void = cells.children(parent).filter(|&(_, child)| cells[child].payload.is_void());
        for name in void.map(|(name, _)| name.clone()).collect::<Vec<_>>() {
            cells.unlink(parent, &name);
        }
    }
    child
}

// Small values

/// Ints from -128 to 255 are shared, but a difference of two others is not looked up among them.
pub(crate) fn box_difference(machine: &mut Machine, a: &BigInt, b: &BigInt) {
    let is_small = |number: &BigInt| i16::try_from(number).is_ok_and(|n| (-128..256).contains(&n));
    if let Some(Datum::Int(result)) = machine.thread().al.last()
        && is_small(result)
        && !is_small(a)
        && !is_small(b)
    {
        with(|state| state.boxed.insert(Rc::as_ptr(result), result.clone()));
    }
}

pub(crate) fn is_boxed(value: &Datum) -> bool {
    let Datum::Int(number) = value else { return false };
    with(|state| state.boxed.contains_key(&Rc::as_ptr(number)))
}

/// A Str of up to 15 characters is kept in 15 bytes.
pub(crate) fn inline_str(text: &str) -> Datum {
    let is_short = text.chars().nth(15).is_none();
    Datum::str(if is_short { &text[..text.floor_char_boundary(15)] } else { text })
}

// Lists and dicts

/// The length of a list. One of 8 or more is measured only once.
pub(crate) fn cached_length(
    machine: &mut Machine,
    elements: fn(&mut Machine, Datum) -> Step<Vec<Datum>>,
) -> Step<usize> {
    let list = machine.pop()?;
    let head = cell_of(&list);
    if let Some(length) = with(|state| state.lengths.get(&head?).copied()) {
        return Ok(length);
    }
    let length = elements(machine, list)?.len();
    with(|state| state.lengths.extend(head.filter(|_| length >= 8).map(|head| (head, length))));
    Ok(length)
}

/// Gives a node of a dict another value.
pub(crate) fn overwrite_value(cells: &mut Cells, node: &Datum, value: Datum) {
    if let Some(node) = cell_of(node) {
        cells.create_child(node, &"value".into(), value);
    }
}
