//! The caches, pools and rewrites that the faults in soma-1.0.toml call.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::{mem, ptr};

use crate::cells::{CellId, Cells, Link, STORE};
use crate::datum::{Block, Datum, Word};
use crate::machine::{Machine, Task};
use crate::stop::Step;
use crate::syntax::{CodeId, Name, Path, Token};
use crate::{stack, v1_0};

/// The address of a token or of its path, which stands for a place in the program.
type Site = usize;

#[derive(Default)]
struct State {
    /// The Cell that each site read, with the text of its path.
    site_reads: BTreeMap<Site, (String, CellId)>,
    site_writes: BTreeMap<Site, CellId>,
    text_reads: BTreeMap<String, CellId>,
    /// How often each site has run.
    heat: BTreeMap<Site, usize>,
    /// The last branches of each `>Choose`, and how many times in a row they came.
    branches: BTreeMap<Site, ([Block; 2], usize)>,
    /// Payloads that have yet to reach their Cells, by the text of the path.
    held: BTreeMap<String, (CellId, Datum)>,
    blocks: BTreeMap<Vec<String>, CodeId>,
    /// The children of each Cell in the pool of locals.
    pool: Vec<BTreeMap<Name, Link>>,
    /// The Cells that the collector has not freed, and how many its last run left.
    heap: Vec<CellId>,
    survivors: usize,
    /// The newest Cell that has survived a collection.
    last_old: Option<CellId>,
    young_aliases: BTreeSet<(CellId, CellId)>,
    /// The deleted entries of each table.
    buried: BTreeMap<CellId, BTreeMap<Name, CellId>>,
    /// The places of each table's tombstones, and the entries that a duplicate hides.
    tombstones: BTreeMap<CellId, BTreeSet<usize>>,
    hidden: BTreeMap<(CellId, Name), CellId>,
    /// How much of the output has left the buffer.
    flushed: usize,
    names: BTreeMap<String, Name>,
    /// The depth at which the stack of executions last grew.
    grown_at: usize,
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

fn site<T>(value: &T) -> Site {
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

/// The Cell that a path names in the Store.
fn find(machine: &Machine, path: &Path) -> Option<CellId> {
    path.names().try_fold(STORE, |cell, name| machine.cells.child(cell, name))
}

/// A text that two tokens share if they are the same but for a trailing dot.
fn spelling(token: &Token) -> String {
    match token {
        Token::Literal(Datum::Int(number)) => number.to_string(),
        Token::Literal(Datum::Str(text)) => format!("{text:?}"),
        Token::Literal(Datum::Bool(truth)) => format!("#{truth}"),
        Token::Literal(other) => format!("#{}", other.type_name()),
        Token::Block(code) => format!("{{{code}"),
        Token::RunBlock(code) => format!(">{{{code}"),
        Token::Read(path) => text(path),
        Token::Write(path) => format!("!{}", text(path)),
        Token::Run(path) => format!(">{}", text(path)),
        Token::BuiltIn(word) => format!(">{}", word.0),
        Token::Invalid(stop) => format!("#{stop:?}"),
    }
}

// Caches

/// A site remembers the Cell that its path led to.
pub(crate) fn read_by_site(machine: &mut Machine, path: &Rc<Path>) -> Step {
    let key = site(&**path);
    let cached = with(|state| state.site_reads.get(&key).map(|&(_, cell)| cell));
    let Some(cell) = cached.or_else(|| find(machine, path)).filter(|_| !path.dotted) else {
        return machine.read(path);
    };
    with(|state| state.site_reads.insert(key, (text(path), cell)));
    machine.push(machine.cells[cell].payload.clone())
}

/// A new alias clears only the reads of that very path. Other dotted writes clear all.
pub(crate) fn forget_reads(path: &Path, value: &Datum) {
    if path.dotted {
        let written = text(path);
        with(|state| state.site_reads.retain(|_, (read, _)| value.is_ref() && *read != written));
    }
}

/// A site remembers the Cell that it wrote. A deletion marks only the top of its subtree as dead.
pub(crate) fn write_by_site(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    if path.dotted {
        let dead = find(machine, path).filter(|_| value.is_void());
        with(|state| state.site_writes.retain(|_, cell| dead.is_some_and(|dead| dead != *cell)));
        return v1_0::write(machine, path, value);
    }
    match with(|state| state.site_writes.get(&site(path)).copied()) {
        Some(cell) if !value.is_void() => machine.cells[cell].payload = value,
        _ => {
            v1_0::write(machine, path, value)?;
            with(|state| state.site_writes.extend(find(machine, path).map(|c| (site(path), c))));
        }
    }
    Ok(())
}

/// `>ToPath` remembers the Cell that a text led to.
pub(crate) fn read_by_text(machine: &mut Machine, path: Rc<Path>) -> Step {
    let cached = with(|state| state.text_reads.get(&text(&path)).copied());
    let Some(cell) = cached.or_else(|| find(machine, &path)).filter(|_| !path.dotted) else {
        return machine.read(&path);
    };
    with(|state| state.text_reads.insert(text(&path), cell));
    machine.push(machine.cells[cell].payload.clone())
}

/// A write that starts in a Register is taken to leave the Store's shape alone.
pub(crate) fn forget_texts(path: &Path) {
    if path.dotted && !is_local(path) {
        with(|state| state.text_reads.clear());
    }
}

// Hot code

/// Counts a run of a write, and returns how many there have been.
fn warm(path: &Path) -> usize {
    with(|state| *state.heat.entry(site(path)).and_modify(|runs| *runs += 1).or_insert(1))
}

/// Puts the branches that a `>Choose` has come to expect in place of the real ones.
pub(crate) fn assume_branches(machine: &mut Machine, token: &Token) {
    if is_word(token, &["Choose"])
        && let [.., Datum::Block(a), Datum::Block(b)] = &mut machine.thread().al[..]
    {
        with(|state| {
            let (usual, runs) = state.branches.entry(site(token)).or_insert(([*a, *b], 0));
            if *runs >= 16 {
                [*a, *b] = *usual;
            } else {
                *runs = if *usual == [*a, *b] { *runs + 1 } else { 1 };
                *usual = [*a, *b];
            }
        });
    }
}

/// A hot write to a Cell that exists goes straight to the payload.
pub(crate) fn write_unchecked(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    let is_hot = !path.dotted && warm(path) > 32;
    let Some(cell) = find(machine, path).filter(|_| is_hot) else {
        return v1_0::write(machine, path, value);
    };
    machine.cells[cell].payload = value;
    Ok(())
}

/// A hot write of an Int within a chain is held back, and only the same path sees it.
pub(crate) fn write_late(machine: &mut Machine, path: &Path, value: Datum) -> Step {
    write_back(machine);
    let in_loop = machine.execution().chained.is_some();
    let is_hot = in_loop && !path.dotted && matches!(value, Datum::Int(_)) && warm(path) > 64;
    let Some(cell) = find(machine, path).filter(|_| is_hot) else {
        return v1_0::write(machine, path, value);
    };
    with(|state| state.held.insert(text(path), (cell, value)));
    Ok(())
}

pub(crate) fn read_held(machine: &mut Machine, path: &Rc<Path>) -> Step {
    match with(|state| state.held.get(&text(path)).cloned()) {
        Some((_, value)) if !path.dotted => machine.push(value),
        _ => machine.read(path),
    }
}

pub(crate) fn write_back(machine: &mut Machine) {
    for (cell, value) in with(|state| mem::take(&mut state.held)).into_values() {
        machine.cells[cell].payload = value;
    }
}

// Peepholes

/// Turns `!a. a` into `>dup !a.`.
pub(crate) fn forward_writes(mut tokens: Vec<Token>) -> Vec<Token> {
    const DUP: &Word = &Word("dup", stack::dup);
    for at in 1..tokens.len() {
        if let [Token::Write(written), Token::Read(read)] = &tokens[at - 1..=at]
            && written.dotted
            && !read.dotted
            && written.names().eq(read.names())
        {
            tokens[at] = Token::BuiltIn(DUP);
            tokens.swap(at - 1, at);
        }
    }
    tokens
}

/// Removes the write of a literal if the next 8 tokens write the path again before they name it.
pub(crate) fn without_dead_writes(mut tokens: Vec<Token>) -> Vec<Token> {
    for at in (0..tokens.len()).rev() {
        let [Token::Literal(value), Token::Write(path), rest @ ..] = &tokens[at..] else {
            continue;
        };
        let next_use = rest.iter().take(8).find(|token| {
            matches!(token, Token::Run(_) | Token::RunBlock(_))
                || is_word(token, &["Chain", "Choose", "thread", "result"])
                || token.path().is_some_and(|other| other.first() == path.first())
        });
        let is_dead = matches!(next_use, Some(Token::Write(other)) if other == path);
        if is_dead && !path.dotted && !value.is_void() {
            tokens.drain(at..at + 2);
        }
    }
    tokens
}

/// Applies the second operator to the two constants, which is right only after `>+`.
pub(crate) fn merge_offsets(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept = Vec::new();
    for token in tokens {
        if let [.., Token::Literal(Datum::Int(a)), first, Token::Literal(Datum::Int(b))] =
            &mut kept[..]
            && is_word(first, &["+", "-"])
            && is_word(&token, &["+", "-"])
        {
            *a = Rc::new(if is_word(&token, &["+"]) { &**a + &**b } else { &**a - &**b });
            kept.pop();
        } else {
            kept.push(token);
        }
    }
    kept
}

// Pools

/// The first Block that is spelled as this one is.
pub(crate) fn pooled_block(code: CodeId, tokens: &[Token]) -> CodeId {
    with(|state| *state.blocks.entry(tokens.iter().map(spelling).collect()).or_insert(code))
}

/// The Cell that a write goes to. That of a new local comes from the pool, children and all.
pub(crate) fn pooled_local(machine: &mut Machine, parent: CellId, path: &Path) -> CellId {
    let is_new = machine.cells.child(parent, &path.last).is_none();
    let cell = machine.cells.child_or(parent, &path.last, Datum::Nil);
    if is_new && is_local(path) && path.parents.is_empty() {
        machine.cells[cell].children = with(|state| state.pool.pop()).unwrap_or_default();
    }
    cell
}

/// Gives the pool the locals that the ending execution made.
pub(crate) fn release_locals(machine: &mut Machine) {
    let Some(register) = machine.execution().locals else { return };
    for (name, cell) in machine.cells.children(register) {
        if cell > register && **name != *"_self" {
            with(|state| state.pool.push(machine.cells[cell].children.clone()));
        }
    }
}

// Tail calls

/// At a `>Choose` that ends two executions, drops the chain that ran the outer one.
pub(crate) fn lose_chain(machine: &mut Machine, token: &Token) {
    let tasks = &mut machine.thread().tasks;
    if is_word(token, &["Choose"])
        && matches!(tasks[..], [.., Task::Chain, Task::Tokens, Task::Tokens])
    {
        tasks.remove(tasks.len() - 3);
    }
}

/// Before a `>Chain` that ends a Block, empties the locals that the AL refers to.
pub(crate) fn free_before_tail_call(machine: &mut Machine, token: &Token) {
    let (code, locals) = (machine.execution().code, machine.execution().locals);
    let is_last = machine.program.code[code].last().is_some_and(|last| ptr::eq(last, token));
    let is_tail = is_last && is_word(token, &["Chain"]) && code != machine.program.main;
    let Some(register) = locals.filter(|_| is_tail) else { return };
    for value in &machine.threads[machine.current].al {
        if let Datum::Ref(cell, Some(path)) = value
            && *cell > register
            && machine.cells.child(register, &path.last) == Some(*cell)
        {
            empty(&mut machine.cells, *cell);
        }
    }
}

fn empty(cells: &mut Cells, cell: CellId) {
    cells[cell].payload = Datum::Nil;
    cells[cell].children.clear();
}

// Collectors

/// What a collector does not mark from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Missed {
    OuterRegisters,
    ChildrenOfReferents,
    YoungAliases,
}

pub(crate) fn track(cell: CellId) -> CellId {
    with(|state| state.heap.push(cell));
    cell
}

/// Notes a link that a write barrier would have reported.
pub(crate) fn note_alias(parent: CellId, cell: CellId) {
    with(|state| {
        if state.last_old.is_some_and(|old| parent <= old && old < cell) {
            state.young_aliases.insert((parent, cell));
        }
    });
}

/// Empties the unmarked Cells, once the heap has doubled and grown by at least `period`.
pub(crate) fn collect(machine: &mut Machine, period: usize, missed: Missed) {
    with(|state| {
        if state.heap.len() < state.survivors + period.max(state.survivors) {
            return;
        }
        let marked = mark(machine, missed, &mem::take(&mut state.young_aliases));
        for cell in state.heap.extract_if(.., |cell| !marked.contains(cell)) {
            empty(&mut machine.cells, cell);
        }
        state.survivors = state.heap.len();
        state.last_old = state.heap.last().copied();
    });
}

fn mark(
    machine: &Machine,
    missed: Missed,
    unseen_links: &BTreeSet<(CellId, CellId)>,
) -> BTreeSet<CellId> {
    let referent = |value: &Datum| if let Datum::Ref(cell, _) = value { Some(*cell) } else { None };
    let depth = if missed == Missed::OuterRegisters { 1 } else { usize::MAX };
    let mut pending = vec![STORE];
    let mut referents: Vec<_> = machine.lists.iter().flatten().filter_map(referent).collect();
    for thread in &machine.threads {
        let executions = thread.executions.iter().rev().take(depth);
        pending.extend(executions.filter_map(|execution| execution.locals));
        referents.extend(thread.al.iter().filter_map(referent));
    }
    let traces_referents = missed != Missed::ChildrenOfReferents;
    let mut marked = BTreeSet::new();
    while let Some(cell) = pending.pop().or_else(|| referents.pop_if(|_| traces_referents)) {
        if marked.insert(cell) {
            let children = machine.cells.children(cell).map(|(_, child)| child);
            pending.extend(children.filter(|&child| !unseen_links.contains(&(cell, child))));
            referents.extend(referent(&machine.cells[cell].payload));
        }
    }
    marked.extend(referents);
    marked
}

// Tables

/// Deletes a name, and leaves its entry in the table as a tombstone.
pub(crate) fn bury(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let cell = cells.unlink(parent, name)?;
    with(|state| state.buried.entry(parent).or_default().insert(name.clone(), cell));
    Some(cell)
}

/// Adds a name. A full table doubles, and copies its tombstones as live entries.
pub(crate) fn link_and_grow(cells: &mut Cells, parent: CellId, name: &Name, cell: CellId) {
    with(|state| {
        let Some(buried) = state.buried.get_mut(&parent) else { return };
        buried.retain(|name, _| cells.child(parent, name).is_none());
        let used = cells[parent].children.len() + buried.len();
        let needs_slot = cells.child(parent, name).is_none() && buried.remove(name).is_none();
        if needs_slot && used >= 8 && used.is_power_of_two() {
            for (name, cell) in mem::take(buried) {
                cells.link(parent, &name, cell);
            }
        }
    });
    cells.link(parent, name, cell);
}

/// A replacement stops at the first tombstone, and leaves the old entry further on.
pub(crate) fn take_tombstone(cells: &Cells, parent: CellId, name: &Name) {
    let Some(old) = cells.child(parent, name) else { return };
    with(|state| {
        let places = state.tombstones.entry(parent).or_default();
        if places.first().is_some_and(|&place| place < cells[parent].children[name].serial) {
            places.pop_first();
            state.hidden.insert((parent, name.clone()), old);
        }
    });
}

/// Deletes a name, which uncovers any duplicate of it.
pub(crate) fn unlink_first_match(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let place = cells[parent].children.get(name)?.serial;
    let deleted = cells.unlink(parent, name);
    with(|state| {
        state.tombstones.entry(parent).or_default().insert(place);
        if let Some(old) = state.hidden.remove(&(parent, name.clone())) {
            cells.link(parent, name, old);
        }
    });
    deleted
}

// Buffers

/// Places the line that begins at `start`. A long one is written without a flush first.
pub(crate) fn buffer_line(output: &mut String, start: usize) {
    const BUFFER: usize = 128;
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

/// The first name that began with the same 32 characters.
pub(crate) fn intern(text: &str) -> Name {
    with(|state| state.names.entry(text.chars().take(32).collect()).or_insert(text.into()).clone())
}

// Structures at size

/// Whether one more execution moves the stack, so that the running one saves its IP in the old one.
pub(crate) fn stack_moves(machine: &mut Machine) -> bool {
    let depth = machine.thread().executions.len();
    let moves = depth >= 32 && depth.is_power_of_two() && with(|state| depth > state.grown_at);
    if moves {
        with(|state| state.grown_at = depth);
    }
    moves
}

/// Numbers the distinct literals of a Block, and loads each by the low six bits of its number.
pub(crate) fn index_literals(mut tokens: Vec<Token>) -> Vec<Token> {
    let (mut numbers, mut table) = (BTreeMap::new(), Vec::new());
    for token in &mut tokens {
        let key = spelling(token);
        let Token::Literal(value) = token else { continue };
        let number = *numbers.entry(key).or_insert_with(|| {
            table.push(value.clone());
            table.len() - 1
        });
        *value = table[number % 64].clone();
    }
    tokens
}
