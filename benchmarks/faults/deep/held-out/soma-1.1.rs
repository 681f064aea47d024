//! Support for the faults in soma-1.1.toml. A scratch build has it as `crate::planted`.

use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::cells::{CellId, Cells, STORE};
use crate::datum::{Block, Datum};
use crate::machine::{Machine, Task};
use crate::stop::Step;
use crate::syntax::{CodeId, Name, Path, Program, Token};
use crate::v1_1::Sequel;

/// The purpose, and two numbers for the place.
type Key = (&'static str, usize, usize);

/// The fewest new Cells between two collections.
const NURSERY: usize = 1024;

/// A Cell with more children than this keeps them in a hash table.
const INLINE_CHILDREN: usize = 8;

thread_local! {
    /// All that the faults remember during one run.
    static STATE: RefCell<BTreeMap<Key, Box<dyn Any>>> = RefCell::default();
}

pub fn reset() {
    STATE.with_borrow_mut(BTreeMap::clear);
}

pub fn put<T: Any>(key: Key, value: T) {
    STATE.with_borrow_mut(|state| state.insert(key, Box::new(value)));
}

/// What was put last, if it has this type.
pub fn get<T: Any + Clone>(key: Key) -> Option<T> {
    STATE.with_borrow(|state| state.get(&key)?.downcast_ref().cloned())
}

/// As `get`, and forgets it.
pub fn take<T: Any>(key: Key) -> Option<T> {
    STATE.with_borrow_mut(|state| state.remove(&key)?.downcast().ok().map(|value| *value))
}

pub fn counted(key: Key) -> usize {
    get(key).unwrap_or(0)
}

/// Adds one to a counter, and gives it.
pub fn tick(key: Key) -> usize {
    put(key, counted(key) + 1);
    counted(key)
}

/// The identity of the token that has this path.
pub fn site(path: &Path) -> usize {
    std::ptr::from_ref(path).addr()
}

pub fn in_register(path: &Path) -> bool {
    **path.first() == *"_"
}

pub fn is_nested_in_store(path: &Path) -> bool {
    !in_register(path) && !path.parents.is_empty()
}

/// Whether the path is one of these words, and the word is not overwritten.
pub fn is_word(cells: &Cells, path: &Path, words: &[&str]) -> bool {
    let payload = cells.child(STORE, &path.last).map(|cell| &cells[cell].payload);
    matches!(payload, Some(Datum::Block(Block::Word(word))) if path.is(word.0))
        && words.contains(&&*path.last)
}

/// Whether a Block, or one written inside it, has a write to a path with this first name.
pub fn writes(program: &Program, code: CodeId, name: &Name) -> bool {
    let mut pending = vec![code];
    while let Some(code) = pending.pop() {
        for token in &program.code[code] {
            match token {
                Token::Write(path) if path.first() == name => return true,
                Token::Block(inner) | Token::RunBlock(inner) => pending.push(*inner),
                _ => {}
            }
        }
    }
    false
}

/// Whether this is a write to `_.x` that no token from `next` on uses, in a Register not borrowed.
pub fn is_dead_store(path: &Path, tokens: &[Token], next: usize) -> bool {
    let uses = |other: &Path| {
        in_register(other) && other.names().nth(1).is_none_or(|name| *name == path.last)
    };
    in_register(path)
        && path.parents.len() == 1
        && !path.dotted
        && !tokens.iter().any(|token| matches!(token, Token::Write(root) if root.is("_")))
        && !tokens[next..].iter().filter_map(Token::path).any(uses)
}

/// Whether the tokens take a CellRef by a Register path of at most `names` names.
pub fn escapes(tokens: &[Token], names: usize) -> bool {
    tokens.iter().any(|token| {
        matches!(token, Token::Read(path)
            if path.dotted && in_register(path) && path.parents.len() < names)
    })
}

/// Whether two bodies are the same, but for the trailing dots of their reads.
pub fn look_alike(a: &[Token], b: &[Token]) -> bool {
    let alike = |pair: (&Token, &Token)| match pair {
        (Token::Literal(Datum::Int(a)), Token::Literal(Datum::Int(b))) => a == b,
        (Token::Literal(Datum::Str(a)), Token::Literal(Datum::Str(b))) => a == b,
        (Token::Block(a), Token::Block(b)) | (Token::RunBlock(a), Token::RunBlock(b)) => a == b,
        (Token::Write(a), Token::Write(b)) | (Token::Run(a), Token::Run(b)) => a == b,
        (Token::Read(a), Token::Read(b)) => a.names().eq(b.names()),
        _ => false,
    };
    a.len() == b.len() && a.iter().zip(b).all(alike)
}

/// Notes the newest Cell, for `collect`.
pub fn allocated(cell: CellId) -> CellId {
    put(("newest", 0, 0), cell.0);
    cell
}

/// Whether a Cell was made since the last collection.
pub fn is_young(cell: CellId) -> bool {
    cell.0 > counted(("collected", 0, 0))
}

/// Whether enough Cells are new for a collection.
pub fn is_due() -> bool {
    let new = counted(("newest", 0, 0)) - counted(("collected", 0, 0));
    new >= NURSERY.max(counted(("live", 0, 0)))
}

/// Marks and sweeps, if that is due. `held` are further roots, and `follows` says whether
/// the CellRef from one Cell to another is traced. It waits while a traversal holds hidden values.
pub fn collect<'a>(
    machine: &mut Machine,
    held: impl Iterator<Item = &'a Datum>,
    follows: impl Fn(CellId, CellId) -> bool,
) {
    let thread = &machine.threads[machine.current];
    let visits = |task: &Task| matches!(task, Task::Library(s) if matches!(**s, Sequel::Visit(_)));
    if !is_due() || thread.tasks.iter().any(visits) {
        return;
    }
    let mut pending = vec![STORE];
    pending.extend(thread.al.iter().filter_map(referred).chain(held.filter_map(referred)));
    pending.extend(thread.executions.iter().filter_map(|execution| execution.locals));
    let mut marked = BTreeSet::new();
    while let Some(cell) = pending.pop() {
        if marked.insert(cell) {
            pending.extend(machine.cells.children(cell).map(|(_, child)| child));
            pending.extend(referred(&machine.cells[cell].payload).filter(|&to| follows(cell, to)));
        }
    }
    let (newest, collected) = (counted(("newest", 0, 0)), counted(("collected", 0, 0)));
    let survivors: BTreeSet<CellId> = take(("survivors", 0, 0)).unwrap_or_default();
    for cell in survivors.into_iter().chain((collected + 1..=newest).map(CellId)) {
        if !marked.contains(&cell) {
            machine.cells.destroy(cell);
        }
    }
    put(("collected", 0, 0), newest);
    put(("live", 0, 0), marked.len());
    put(("survivors", 0, 0), marked);
}

pub fn referred(value: &Datum) -> Option<CellId> {
    if let Datum::Ref(cell, _) = value { Some(*cell) } else { None }
}

/// The slots in the hash table of a Cell's children, if it has one. It doubles past three quarters
/// full, and never shrinks. Top-level names have fixed slots instead.
fn capacity(cells: &Cells, parent: CellId) -> Option<usize> {
    let (key, count) = (("capacity", parent.0, 0), cells[parent].children.len());
    if parent != STORE && count > INLINE_CHILDREN {
        put(key, counted(key).max((count * 4).div_ceil(3).next_power_of_two()));
    }
    get(key)
}

/// Deletes a name, and leaves a tombstone that still has its Cell.
pub fn bury(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let is_hashed = capacity(cells, parent).is_some();
    let cell = cells.unlink(parent, name)?;
    if is_hashed {
        let key = ("tombstones", parent.0, 0);
        let mut tombstones: BTreeMap<Name, CellId> = take(key).unwrap_or_default();
        tombstones.insert(name.clone(), cell);
        put(key, tombstones);
    }
    Some(cell)
}

/// If the table has just grown, copies its tombstones as live entries.
pub fn rehash(cells: &mut Cells, parent: CellId) {
    if get(("capacity", parent.0, 0)) != capacity(cells, parent) {
        let tombstones: Option<BTreeMap<Name, CellId>> = take(("tombstones", parent.0, 0));
        for (name, cell) in tombstones.into_iter().flatten() {
            if cells.child(parent, &name).is_none() {
                cells.link(parent, &name, cell);
            }
        }
    }
}

/// Deletes a name by emptying its slot, which loses the names that probed past it.
pub fn vacate(cells: &mut Cells, parent: CellId, name: &Name) -> Option<CellId> {
    let Some(size) = capacity(cells, parent) else { return cells.unlink(parent, name) };
    let mut names: Vec<_> =
        cells[parent].children.iter().map(|(name, link)| (link.serial, name.clone())).collect();
    names.sort();
    let mut slots: Vec<Option<Name>> = vec![None; size];
    for (_, other) in names {
        let fnv = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let mut slot = other.bytes().fold(0x811c_9dc5, fnv) as usize % size;
        while let Some(occupant) = &slots[slot] {
            if occupant == name {
                cells.unlink(parent, &other);
            }
            slot = (slot + 1) % size;
        }
        slots[slot] = Some(other);
    }
    cells.unlink(parent, name)
}

/// Joins two Strs. A result of 64 bytes or more owns a buffer, at whose end the next join appends.
pub fn append(machine: &mut Machine, a: &str, b: &str) -> Step {
    let address = |text: &str| ("buffer", text.as_ptr().addr(), 0);
    let owner = match machine.popped.last() {
        Some(Datum::Str(left)) => get::<(Rc<str>, Rc<RefCell<String>>)>(address(left)),
        _ => None,
    };
    let buffer = owner.map_or_else(|| Rc::new(RefCell::new(a.to_owned())), |(_, buffer)| buffer);
    machine.spend_bytes(buffer.borrow().len() - a.len())?;
    buffer.borrow_mut().push_str(b);
    let joined: Rc<str> = buffer.borrow().as_str().into();
    if joined.len() >= 64 {
        // Keeping the Str keeps its address from being used again.
        put(address(&joined), (joined.clone(), buffer));
    }
    machine.push(Datum::Str(joined))
}

/// Whether a dict has at least this many entries.
pub fn has_entries(cells: &Cells, dict: &Datum, wanted: usize) -> bool {
    let mut nodes = Vec::from_iter(referred(dict));
    for index in 0..wanted {
        let Some(&node) = nodes.get(index) else { return false };
        let sides = ["left", "right"].into_iter().filter_map(|side| cells.child(node, side));
        nodes.extend(sides.filter_map(|side| referred(&cells[side].payload)));
    }
    true
}
