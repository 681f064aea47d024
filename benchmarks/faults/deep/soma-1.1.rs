//! Support for the faults in soma-1.1.toml. A scratch build has it as `crate::planted`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::{mem, ptr};

use crate::cells::{CellId, Cells, STORE};
use crate::datum::{Block, Datum};
use crate::machine::{Machine, Task};
use crate::stop::Step;
use crate::syntax::{CodeId, Name, Path, Token};
use crate::v1_1::Sequel;

/// A place in the program: the address of its path.
type Site = *const Path;

/// All that the faults remember during one run.
#[derive(Default)]
struct State {
    paths: BTreeMap<Vec<Name>, CellId>,
    /// What each site last called, and how many times in a row.
    callees: BTreeMap<Site, (Block, usize)>,
    /// Which way each `>choose` last went, and how many times in a row.
    branches: BTreeMap<Site, (bool, usize)>,
    calls: BTreeMap<Site, usize>,
    uncleared: Vec<(Name, Datum)>,
    blocks: BTreeMap<Vec<String>, CodeId>,
    literals: BTreeMap<String, Datum>,
    /// The Block and the Register of the execution that ended last.
    ended: Option<(CodeId, Option<CellId>)>,
    /// The Cells that have not been freed, and how many outlived the last collection.
    heap: Vec<CellId>,
    survivors: usize,
    tombstones: BTreeMap<CellId, Vec<(Name, CellId)>>,
    capacities: BTreeMap<CellId, usize>,
    /// How many bytes of output have left the buffer.
    flushed: usize,
    symbols: BTreeMap<(usize, Vec<u8>), Name>,
    /// For a list, the node in the slot before its head.
    spare_slots: BTreeMap<CellId, CellId>,
    dict_sizes: BTreeMap<CellId, usize>,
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

pub(crate) fn in_store(path: &Path) -> bool {
    **path.first() != *"_"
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

/// The children of a Cell, oldest first.
fn slots(cells: &Cells, of: CellId) -> Vec<(Name, CellId)> {
    let mut slots: Vec<_> = cells.children(of).map(|(name, cell)| (name.clone(), cell)).collect();
    slots.sort_by_key(|(name, _)| cells[of].children[name].serial);
    slots
}

// Caches

/// Finds a Cell. A Store path of several names is walked only once.
pub(crate) fn cached(
    machine: &mut Machine,
    path: &Path,
    find: fn(&mut Machine, &Path) -> Step<Option<CellId>>,
) -> Step<Option<CellId>> {
    if !in_store(path) || path.parents.is_empty() {
        return find(machine, path);
    }
    let names: Vec<_> = path.names().cloned().collect();
    if let Some(cell) = with(|state| state.paths.get(&names).copied()) {
        return Ok(Some(cell));
    }
    Ok(find(machine, path)?.inspect(|&cell| _ = with(|state| state.paths.insert(names, cell))))
}

/// Empties the cache of paths if this write can change where a path leads.
pub(crate) fn flush_paths(path: &Path, value: &Datum) {
    if path.dotted || value.is_ref() {
        with(|state| state.paths.clear());
    }
}

/// Forgets the paths to a Cell of this name and to its children, but none that go deeper.
pub(crate) fn forget_paths_near(name: &Name) {
    with(|state| state.paths.retain(|names, _| !names[names.len() - 2..].contains(name)));
}

// Hot code

/// What a site calls: after 16 calls of one predefined word, that word for ever.
pub(crate) fn bound_callee(path: &Path, value: Datum) -> Datum {
    let (&Datum::Block(block), true) = (&value, in_store(path)) else { return value };
    with(|state| {
        let (callee, streak) = state.callees.entry(path).or_insert((block, 0));
        if *streak < 16 || matches!(callee, Block::Code(_)) {
            *streak = if *callee == block { *streak + 1 } else { 1 };
            *callee = block;
        }
        Datum::Block(*callee)
    })
}

/// A `>choose` that went one way 32 times has a guard, whose exit pushes the condition again.
pub(crate) fn guard_branch(machine: &mut Machine, path: &Path, callee: &Datum) {
    let al = &mut machine.thread().al;
    if is_word(callee, "choose")
        && let [.., Datum::Bool(way), _, _] = al[..]
    {
        with(|state| {
            let (usual, streak) = state.branches.entry(path).or_insert((way, 0));
            if mem::replace(usual, way) != way && mem::take(streak) >= 32 {
                al.insert(al.len() - 3, Datum::Bool(way));
            }
            *streak += 1;
        });
    }
}

/// Runs a value. After 10 calls from one site, a short Block runs in its caller's Register.
pub(crate) fn call_inlined(machine: &mut Machine, path: &Path, callee: Datum) -> Step {
    let code = &machine.program.code;
    let is_short = matches!(callee, Datum::Block(Block::Code(id)) if code[id].len() <= 8);
    let calls = with(|state| *state.calls.entry(path).and_modify(|calls| *calls += 1).or_insert(1));
    let register = machine.execution().locals;
    machine.execute_value(callee)?;
    if is_short && calls > 10 {
        machine.execution().locals = register;
    }
    Ok(())
}

// Peepholes

/// Whether the first two tokens undo each other.
pub(crate) fn cancels(machine: &Machine, tokens: &[Token]) -> bool {
    let [first, second, ..] = tokens else { return false };
    let pairs = [("swap", "swap"), ("dup", "drop"), ("over", "drop")];
    pairs.iter().any(|(a, b)| runs(machine, first, a) && runs(machine, second, b))
}

/// The value of two Ints and an operator, unless this Block or the top level overwrites that.
pub(crate) fn folded(machine: &Machine, code: CodeId, tokens: &[Token]) -> Option<Datum> {
    let [Token::Literal(Datum::Int(a)), Token::Literal(Datum::Int(b)), operator, ..] = tokens
    else {
        return None;
    };
    let Token::Run(path) = operator else { return None };
    let name = ["+", "-", "*"].into_iter().find(|name| path.is(name))?;
    let program = machine.program;
    let mut in_sight = program.code[code].iter().chain(&program.code[program.main]);
    let overwrites = |token: &Token| matches!(token, Token::Write(path) if path.is(name));
    // Folding an operator that is still itself changes nothing.
    if runs(machine, operator, name) || in_sight.any(overwrites) {
        return None;
    }
    Some(Datum::int(match name {
        "+" => &**a + &**b,
        "-" => &**a - &**b,
        _ => &**a * &**b,
    }))
}

// Pools

/// Gives the current Register back to the pool, which clears its first four slots.
pub(crate) fn release_register(machine: &mut Machine) {
    let register = machine.execution().locals;
    let cells = &machine.cells;
    if let Some(root) = register.and_then(|register| cells.child(register, "_")) {
        let rest = slots(cells, root).into_iter().skip(4);
        let rest = rest.map(|(name, cell)| (name, cells[cell].payload.clone())).collect();
        with(|state| state.uncleared = rest);
    }
}

/// Takes a Register from the pool.
pub(crate) fn acquire_register(cells: &mut Cells) -> CellId {
    let register = cells.create(Datum::Void);
    for (name, value) in with(|state| mem::take(&mut state.uncleared)) {
        let root = cells.child_or(register, &"_".into(), Datum::Void);
        cells.create_child(root, &name, value);
    }
    register
}

/// The first Block that has these tokens, whatever their trailing dots.
pub(crate) fn pooled_block(tokens: &[Token], code: CodeId) -> CodeId {
    let spell = |path: &Path| path.names().map(|name| &**name).collect::<Vec<_>>().join(".");
    let key = tokens.iter().map(|token| match token {
        Token::Literal(Datum::Int(number)) => format!("int {number}"),
        Token::Literal(Datum::Str(text)) => format!("str {text}"),
        Token::Block(inner) => format!("block {inner}"),
        Token::Read(path) => format!("read {}", spell(path)),
        Token::Write(path) => format!("write {}", spell(path)),
        Token::Run(path) => format!("run {}", spell(path)),
        _ => format!("only in {code}"),
    });
    with(|state| *state.blocks.entry(key.collect()).or_insert(code))
}

/// The first literal that has this text, whatever its type.
pub(crate) fn pooled_literal(text: String, value: Datum) -> Token {
    Token::Literal(with(|state| state.literals.entry(text).or_insert(value).clone()))
}

// Tail calls

pub(crate) fn note_end(machine: &mut Machine) {
    let execution = machine.execution();
    with(|state| state.ended = Some((execution.code, execution.locals)));
}

/// Starts a round of a chain. If the Block is the one that just ended, its Register stays.
pub(crate) fn chain_in_place(machine: &mut Machine, next: Block) -> Step {
    machine.chain(next)?;
    if let Some((code, register)) = with(|state| state.ended.take())
        && next == Block::Code(code)
    {
        machine.execution().locals = register;
    }
    Ok(())
}

/// A loop that is the last token of a loop's body takes over the frame of the outer loop.
pub(crate) fn reuse_loop_frame(machine: &mut Machine, path: &Path, callee: &Datum) {
    let last = machine.program.code[machine.execution().code].last().and_then(Token::path);
    let tasks = &mut machine.thread().tasks;
    if last.is_some_and(|last| ptr::eq(last, path))
        && ["times", "while", "do"].iter().any(|name| is_word(callee, name))
        && let [.., Task::Library(outer), Task::Tokens] = &tasks[..]
        && matches!(**outer, Sequel::Repeat { .. } | Sequel::Test(_))
    {
        tasks.remove(tasks.len() - 2);
    }
}

// Collectors

/// The roots that a collector misses.
#[derive(PartialEq)]
pub(crate) enum Missed {
    /// The AL is in segments of 16, and only the newest is scanned.
    OlderSegments,
    /// The Register of an execution that waits for its `>chain`.
    BeneathChain,
}

pub(crate) fn allocated(cell: CellId) -> CellId {
    with(|state| state.heap.push(cell));
    cell
}

/// Marks and sweeps, once the heap has doubled and holds at least `least` Cells.
pub(crate) fn collect(machine: &mut Machine, least: usize, missed: Missed) {
    let thread = &machine.threads[machine.current];
    // What a list or dict word holds is out of sight here, so the collector waits for its end.
    let visits = |task: &Task| matches!(task, Task::Library(s) if matches!(**s, Sequel::Visit(_)));
    if with(|state| state.heap.len() < least.max(2 * state.survivors))
        || thread.tasks.iter().any(visits)
    {
        return;
    }
    let newest = thread.al.len().saturating_sub(1) / 16 * 16;
    let scanned = &thread.al[if missed == Missed::OlderSegments { newest } else { 0 }..];
    let mut pending: Vec<_> = scanned.iter().filter_map(cell_of).chain([STORE]).collect();
    let frames = (0..thread.tasks.len()).filter(|&at| matches!(thread.tasks[at], Task::Tokens));
    for (at, execution) in frames.zip(&thread.executions) {
        let chains = matches!(thread.tasks.get(at + 1), Some(Task::Chain));
        pending.extend(execution.locals.filter(|_| !(chains && missed == Missed::BeneathChain)));
    }
    let cells = &mut machine.cells;
    let mut marked = BTreeSet::new();
    while let Some(cell) = pending.pop() {
        if marked.insert(cell) {
            pending.extend(cells.children(cell).map(|(_, child)| child));
            pending.extend(cell_of(&cells[cell].payload));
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

/// Deletes a child, and leaves a tombstone.
pub(crate) fn bury(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let child = cells.unlink(parent, name)?;
    with(|state| state.tombstones.entry(parent).or_default().push((name.clone(), child)));
    Some(child)
}

/// Doubles a table that has outgrown its 8 or more slots, and copies tombstones as live entries.
pub(crate) fn grow(cells: &mut Cells, parent: CellId) {
    let count = cells[parent].children.len();
    if parent == STORE || count <= with(|state| *state.capacities.get(&parent).unwrap_or(&8)) {
        return;
    }
    with(|state| state.capacities.insert(parent, count.next_power_of_two()));
    let tombstones = with(|state| state.tombstones.remove(&parent)).unwrap_or_default();
    for (name, child) in tombstones.into_iter().rev() {
        if cells.child(parent, &name).is_none() {
            cells.link(parent, &name, child);
        }
    }
}

/// Deletes a child with no tombstone. More than four are hashed, and a probe stops at the hole.
pub(crate) fn punch_hole(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let count = cells[parent].children.len();
    if parent != STORE && count > 4 && cells.child(parent, name).is_some() {
        let size = (2 * count).next_power_of_two();
        let mut table = vec![None; size];
        for (entry, _) in slots(cells, parent) {
            let mut at = entry.bytes().fold(0, |hash, byte| (hash * 31 + usize::from(byte)) % size);
            while let Some(passed) = &table[at] {
                if passed == name {
                    cells.unlink(parent, &entry);
                }
                at = (at + 1) % size;
            }
            table[at] = Some(entry);
        }
    }
    cells.unlink(parent, name)
}

// Buffers

/// The line from `start` on has been printed. One too long for the buffer goes out ahead of it.
pub(crate) fn buffer_line(output: &mut String, start: usize) {
    const BUFFER: usize = 256;
    with(|state| {
        if output.len() - start > BUFFER {
            let line = output.split_off(start);
            output.insert_str(state.flushed, &line);
            state.flushed += line.len();
        } else if output.len() - state.flushed > BUFFER {
            state.flushed = start;
        }
    });
}

/// The first name that has this length and these first 16 bytes.
pub(crate) fn symbol(name: &str) -> Name {
    let key = (name.len(), name.bytes().take(16).collect());
    with(|state| state.symbols.entry(key).or_insert_with(|| name.into()).clone())
}

// Lists and dicts

/// Conses. A list of 8 or more lies in an array, and each cons writes the slot before its head.
pub(crate) fn cons_in_array(
    machine: &mut Machine,
    value: Datum,
    list: Datum,
    push_list: fn(&mut Machine, Vec<Datum>, Datum) -> Step,
) -> Step {
    let cells = &machine.cells;
    let next = |node| cell_of(&cells[cells.child(node, "next")?].payload);
    let is_long = |&head: &CellId| (1..8).try_fold(head, |node, _| next(node)).is_some();
    let Some(head) = cell_of(&list).filter(is_long) else {
        return push_list(machine, vec![value], list);
    };
    if let Some(node) = with(|state| state.spare_slots.get(&head).copied()) {
        machine.cells.create_child(node, &"value".into(), value.clone());
    }
    push_list(machine, vec![value], list)?;
    let node = machine.thread().al.last().and_then(cell_of);
    with(|state| state.spare_slots.extend(node.map(|node| (head, node))));
    Ok(())
}

/// The size that was stored with a dict.
pub(crate) fn dict_size(dict: &Datum) -> Option<usize> {
    with(|state| state.dict_sizes.get(&cell_of(dict)?).copied())
}

pub(crate) fn store_dict_size(dict: &Datum, size: usize) {
    with(|state| state.dict_sizes.extend(cell_of(dict).map(|root| (root, size))));
}
