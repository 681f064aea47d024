//! Support for the faults in soma-1.0.toml. A scratch build has it as `crate::planted`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::{mem, ptr};

use crate::cells::{CellId, Cells, STORE};
use crate::datum::{Block, Datum, Thing};
use crate::machine::Machine;
use crate::stop::Step;
use crate::syntax::{CodeId, Name, Path, Token};

/// All that the faults remember during one run. A site is the address of a token or its path.
#[derive(Default)]
pub struct State {
    /// By site: a Cell, and the version at which it was found.
    pub cached: BTreeMap<usize, (CellId, usize)>,
    pub versions: BTreeMap<Name, usize>,
    pub misses: BTreeSet<Rc<str>>,
    pub streaks: BTreeMap<usize, usize>,
    /// By place: the Block last seen there, and how many times in a row.
    pub targets: BTreeMap<(usize, usize), (Block, usize)>,
    pub literals: BTreeMap<String, Datum>,
    pub blocks: BTreeMap<Vec<String>, CodeId>,
    /// The serials of the links that made aliases.
    pub aliases: BTreeSet<usize>,
    /// The Cells not yet reclaimed, oldest first.
    pub heap: Vec<CellId>,
    next_collection: usize,
    first_young: usize,
    /// The depth of each thread's AL at the last collection.
    watermarks: Vec<usize>,
    pub tombstones: BTreeMap<CellId, BTreeMap<Name, CellId>>,
    pub moved: BTreeMap<CellId, Name>,
    pub flushed: usize,
    /// The Str that fills the append buffer, and the one that did before the last append.
    pub built: Option<Rc<str>>,
    base: Option<Rc<str>>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

pub fn reset() {
    STATE.take();
}

pub fn with<T>(action: impl FnOnce(&mut State) -> T) -> T {
    STATE.with_borrow_mut(action)
}

pub fn site<T>(place: &T) -> usize {
    ptr::from_ref(place) as usize
}

pub fn is_local(path: &Path) -> bool {
    path.first().starts_with('_')
}

/// The name of a built-in, and "" for any other token.
pub fn word(token: &Token) -> &'static str {
    if let Token::BuiltIn(word) = token { word.0 } else { "" }
}

/// The Cell of a Store path, looked up once for each site and version.
pub fn cached_cell(cells: &Cells, path: &Path, version: usize) -> Option<CellId> {
    with(|state| match state.cached.get(&site(path)) {
        Some(&(cell, seen)) if seen == version => Some(cell),
        _ => {
            let cell = path.names().try_fold(STORE, |cell, name| cells.child(cell, name))?;
            state.cached.insert(site(path), (cell, version));
            Some(cell)
        }
    })
}

/// The Block that a place runs. It is fixed once it has been the same `hot` times in a row.
pub fn target(place: (usize, usize), block: Block, hot: usize) -> Block {
    with(|state| {
        let (seen, count) = state.targets.entry(place).or_insert((block, 0));
        if *count < hot {
            *count = if *seen == block { *count + 1 } else { 1 };
            *seen = block;
        }
        *seen
    })
}

/// How many values the tokens need on the AL, up to the first whose effect is unknown.
pub fn depth_needed(tokens: &[Token]) -> usize {
    let effects = tokens.iter().map_while(|token| match (token, word(token)) {
        (Token::Literal(_) | Token::Block(_) | Token::Read(_), _) => Some((0, 1)),
        (Token::Write(_), _) | (_, "drop" | "print") => Some((1, 0)),
        (_, "+" | "-" | "*" | "/" | "==" | "<" | ">" | "concat") => Some((2, 1)),
        (_, "type" | "id" | "ToPath" | "FromPath") => Some((1, 1)),
        (_, "dup") => Some((1, 2)),
        (_, "swap") => Some((2, 2)),
        (_, "over") => Some((2, 3)),
        _ => None,
    });
    let (mut needed, mut held) = (0, 0_usize);
    for (pops, pushes) in effects {
        needed += usize::saturating_sub(pops, held);
        held = held.saturating_sub(pops) + pushes;
    }
    needed
}

/// The pool's Str for the text between a literal's delimiters.
pub fn pooled(literal: &str, value: Datum) -> Datum {
    let body = literal[1..literal.len() - 1].to_owned();
    with(|state| state.literals.entry(body).or_insert(value).clone())
}

/// A token as part of a Block's key, with no trailing dot.
pub fn spelling(token: &Token) -> String {
    let names = |path: &Path| path.names().cloned().collect::<Vec<_>>().join(".");
    match token {
        Token::Literal(Datum::Int(number)) => number.to_string(),
        Token::Literal(Datum::Str(text)) => format!("{text:?}"),
        Token::Literal(Datum::Bool(truth)) => format!("#{truth}"),
        Token::Literal(other) => format!("#{}", other.type_name()),
        Token::Block(code) => format!("{{{code}"),
        Token::RunBlock(code) => format!(">{{{code}"),
        Token::Read(path) => names(path),
        Token::Write(path) => format!("!{}", names(path)),
        Token::Run(path) => format!(">{}", names(path)),
        Token::BuiltIn(word) => format!(">{}", word.0),
        Token::Invalid(stop) => format!("?{stop:?}"),
    }
}

/// Empties the running Register for the pool, unless its Block may take a CellRef to a whole local.
pub fn release(machine: &mut Machine) {
    let (program, code) = (machine.program, machine.execution().code);
    let escapes = |token: &Token| match token {
        Token::Read(path) => is_local(path) && path.dotted && path.parents.is_empty(),
        _ => word(token) == "ToPath",
    };
    if let Some(locals) = machine.execution().locals
        && code != program.main
        && !program.code[code].iter().any(escapes)
    {
        wipe_register(&mut machine.cells, locals);
    }
}

/// Notes that this name is an alias.
pub fn note_alias(cells: &Cells, parent: CellId, name: &Name) {
    with(|state| state.aliases.insert(cells[parent].children[name].serial));
}

fn is_alias(cells: &Cells, parent: CellId, name: &Name) -> bool {
    with(|state| state.aliases.contains(&cells[parent].children[name].serial))
}

fn wipe(cells: &mut Cells, cell: CellId) {
    cells[cell].payload = Datum::Nil;
    cells[cell].children.clear();
}

/// Empties the Cells that a Register made for its locals.
pub fn wipe_register(cells: &mut Cells, locals: CellId) {
    let mut pending = vec![locals];
    while let Some(cell) = pending.pop() {
        let owned = cells.children(cell).filter(|(name, _)| !is_alias(cells, cell, name));
        pending.extend(owned.map(|(_, child)| child));
        wipe(cells, cell);
    }
}

/// What a collector overlooks.
#[derive(Clone, Copy, PartialEq)]
pub enum Miss {
    OuterRegisters,
    BelowWatermark,
    YoungAliases,
}

/// The fewest new Cells between two collections.
const NURSERY: usize = 512;

/// Marks and sweeps, if enough Cells have been made since the last time.
pub fn collect(machine: &mut Machine, miss: Miss) {
    if with(|state| state.heap.len() < state.next_collection.max(NURSERY)) {
        return;
    }
    let (mut heap, first_young) = with(|state| (mem::take(&mut state.heap), state.first_young));
    let (mut roots, mut pending) = (BTreeSet::from([STORE]), Vec::new());
    for (number, thread) in machine.threads.iter().enumerate() {
        let watermark = with(|state| state.watermarks.get(number).copied().unwrap_or(0));
        for (depth, value) in thread.al.iter().enumerate() {
            let is_young = matches!(value, Datum::Ref(cell, _) if cell.0 >= first_young);
            if !(miss == Miss::BelowWatermark && depth < watermark && is_young) {
                pending.push(value.clone());
            }
        }
        let scanned = if miss == Miss::OuterRegisters { 1 } else { usize::MAX };
        let executions = thread.executions.iter().rev().take(scanned);
        roots.extend(executions.filter_map(|execution| execution.locals));
    }
    pending.extend(roots.iter().map(|&root| Datum::Ref(root, None)));
    let (mut marked, mut lists, mut work) = (BTreeSet::new(), BTreeSet::new(), 0);
    let cells = &machine.cells;
    while let Some(value) = pending.pop() {
        work += 1;
        match value {
            Datum::Ref(cell, _) if marked.insert(cell) => {
                pending.push(cells[cell].payload.clone());
                let is_old = cell.0 < first_young && !roots.contains(&cell);
                for (name, child) in cells.children(cell) {
                    let unseen = miss == Miss::YoungAliases && is_old && child.0 >= first_young;
                    if !(unseen && is_alias(cells, cell, name)) {
                        pending.push(Datum::Ref(child, None));
                    }
                }
            }
            Datum::Thing(Thing::List(list)) if lists.insert(list) => {
                pending.extend(machine.lists[list].iter().cloned());
            }
            _ => {}
        }
    }
    let first_young = heap.last().map_or(0, |newest| newest.0 + 1);
    for dead in heap.extract_if(.., |cell| !marked.contains(cell)) {
        wipe(&mut machine.cells, dead);
    }
    with(|state| {
        state.next_collection = heap.len() + NURSERY.max(work);
        state.first_young = first_young;
        state.watermarks = machine.threads.iter().map(|thread| thread.al.len()).collect();
        state.heap = heap;
    });
}

/// After a name is added: a table doubles when its 16, 32, … slots are full, tombstones included.
pub fn grow(cells: &mut Cells, parent: CellId, added: &Name) {
    let Some(mut dead) = with(|state| state.tombstones.remove(&parent)) else { return };
    let reused = dead.remove(added).is_some();
    let before = cells[parent].children.len() + dead.len() - 1;
    if reused || before < 16 || !before.is_power_of_two() {
        with(|state| state.tombstones.insert(parent, dead));
        return;
    }
    for (name, cell) in dead {
        if cells.child(parent, &name).is_none() {
            cells.link(parent, &name, cell);
        }
    }
}

/// A Str that is built to this many bytes gets a buffer to append to.
pub const LONG: usize = 256;

/// The operands of `>concat`, with the left one as its buffer now stands.
pub fn buffered(operands: [Datum; 2]) -> [Datum; 2] {
    let [Datum::Str(left), Datum::Str(right)] = &operands else { return operands };
    let is_left = |text: &Rc<str>| Rc::ptr_eq(text, left);
    let left = with(|state| match &state.built {
        Some(built) if state.base.as_ref().is_some_and(is_left) => built.clone(),
        _ => {
            if left.len() + right.len() >= LONG {
                state.base = state.built.clone().filter(is_left);
            }
            left.clone()
        }
    });
    [Datum::Str(left), Datum::Str(right.clone())]
}

/// Pops `count` values and pushes `result`, in place of a word.
pub fn shortcut(machine: &mut Machine, count: usize, result: Option<Datum>) -> Step {
    (0..count).try_for_each(|_| machine.pop().map(drop))?;
    machine.push_all(result)
}
