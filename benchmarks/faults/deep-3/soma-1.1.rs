//! Support for the faults in soma-1.1.toml. A scratch build has it as `crate::planted`.

use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::cells::{CellId, Link, STORE};
use crate::datum::{Block, Datum};
use crate::machine::{Machine, Task};
use crate::syntax::{Name, Path, Token};
use crate::v1_1::Sequel;

/// A name for the purpose, and a number for the place.
type Key = (&'static str, usize);

thread_local! {
    /// What the faults remember during one run, but for the heap.
    static STATE: RefCell<BTreeMap<Key, Box<dyn Any>>> = RefCell::default();
    static HEAP: RefCell<Heap> = RefCell::default();
}

pub fn reset() {
    STATE.take();
    HEAP.take();
}

pub fn put<T: Any>(key: Key, value: T) {
    STATE.with_borrow_mut(|state| state.insert(key, Box::new(value)));
}

/// What was put last, if it has this type.
pub fn get<T: Any + Clone>(key: Key) -> Option<T> {
    STATE.with_borrow(|state| state.get(&key)?.downcast_ref().cloned())
}

/// Removes what was put last, and gives it.
pub fn take<T: Any>(key: Key) -> Option<T> {
    STATE.with_borrow_mut(|state| state.remove(&key)?.downcast().ok().map(|value| *value))
}

/// Adds one to a counter, and gives it.
pub fn count(key: Key) -> usize {
    let count = get(key).unwrap_or(0_usize) + 1;
    put(key, count);
    count
}

// Sites and their caches.

/// The identity of a token or a path of the program.
pub fn site<T>(part: &T) -> usize {
    std::ptr::from_ref(part) as usize
}

fn epoch() -> usize {
    get(("epoch", 0)).unwrap_or(0)
}

/// Empties the cache of every site.
pub fn flush() {
    count(("epoch", 0));
}

pub fn cache<T: Any>(path: &Path, value: T) {
    put(("cache", site(path)), (epoch(), value));
}

pub fn cached<T: Any + Clone>(path: &Path) -> Option<T> {
    let (made, value): (usize, T) = get(("cache", site(path)))?;
    (made == epoch()).then_some(value)
}

pub fn in_register(path: &Path) -> bool {
    **path.first() == *"_"
}

/// Whether a path is in the Store and has several names.
pub fn is_nested(path: &Path) -> bool {
    !in_register(path) && !path.parents.is_empty()
}

/// The predefined word that a token would run by a top-level name, or else an empty name.
pub fn word(machine: &Machine, token: Option<&Token>) -> &'static str {
    let Some(Token::Run(path)) = token else { return "" };
    let cell = machine.cells.child(STORE, &path.last).filter(|_| path.parents.is_empty());
    match cell.map(|cell| &machine.cells[cell].payload) {
        Some(Datum::Block(Block::Word(word))) => word.0,
        _ => "",
    }
}

// Pools.

fn literal_text(value: &Datum) -> String {
    match value {
        Datum::Int(number) => number.to_string(),
        Datum::Str(text) => format!("({text})"),
        other => other.type_name().into(),
    }
}

/// Pools the literals of a Block, and fetches each by an index of one byte.
pub fn pool_literals(mut tokens: Vec<Token>) -> Vec<Token> {
    let (mut pool, mut indices) = (Vec::new(), BTreeMap::new());
    for token in &mut tokens {
        let Token::Literal(value) = token else { continue };
        let index = *indices.entry(literal_text(value)).or_insert_with(|| {
            pool.push(value.clone());
            pool.len() - 1
        });
        *value = pool[usize::from(index as u8)].clone();
    }
    tokens
}

/// A hash of tokens that covers the names of a path, and not its trailing dot.
pub fn fingerprint(tokens: &[Token]) -> usize {
    let mut hasher = DefaultHasher::new();
    for token in tokens {
        std::mem::discriminant(token).hash(&mut hasher);
        token.path().map(|path| Vec::from_iter(path.names())).hash(&mut hasher);
        match token {
            Token::Literal(value) => literal_text(value).hash(&mut hasher),
            Token::Block(code) | Token::RunBlock(code) => code.hash(&mut hasher),
            _ => {}
        }
    }
    hasher.finish() as usize
}

/// Pools the Register of the execution that ends, if it gave out no CellRef. Only the eight
/// inline slots are cleared.
pub fn release_register(machine: &mut Machine) {
    let (code, locals) = (machine.execution().code, machine.execution().locals);
    let Some(root) = locals.and_then(|locals| machine.cells.child(locals, "_")) else { return };
    let escapes = |token: &Token| matches!(token, Token::Read(p) if p.dotted && in_register(p));
    let children = &machine.cells[root].children;
    if children.len() > 8 && !machine.program.code[code].iter().any(escapes) {
        let mut slots = Vec::from_iter(children.clone());
        slots.sort_by_key(|(_, link)| link.serial);
        put(("spilled", 0), slots.split_off(8));
    }
}

/// Gives a new Register what the pooled one still holds.
pub fn reuse_register(machine: &mut Machine, register: CellId) {
    if let Some(spilled) = take::<Vec<(Name, Link)>>(("spilled", 0)) {
        let root = machine.cells.child_or(register, &"_".into(), Datum::Void);
        machine.cells[root].children.extend(spilled);
    }
}

// A collector that marks and sweeps.

/// How many Cells are made before the first collection.
const NURSERY: usize = 1024;

#[derive(Default)]
struct Heap {
    /// The Cells not yet swept, the oldest first.
    cells: Vec<CellId>,
    /// How many of them survived the last collection.
    survivors: usize,
    /// What each traversal holds, by the place of its task.
    held: BTreeMap<usize, Vec<CellId>>,
    /// Old Cells whose CellRef to a young Cell the write barrier missed.
    unrecorded: BTreeSet<CellId>,
}

impl Heap {
    fn is_old(&self, cell: CellId) -> bool {
        self.cells[..self.survivors].last().is_some_and(|&newest| cell <= newest)
    }
}

pub fn referent(value: &Datum) -> Option<CellId> {
    if let Datum::Ref(cell, _) = value { Some(*cell) } else { None }
}

pub fn allocated(cell: CellId) -> CellId {
    HEAP.with_borrow_mut(|heap| heap.cells.push(cell));
    cell
}

/// Makes roots of the entries of a traversal that starts.
pub fn hold_entries(machine: &mut Machine, entries: &[Datum]) {
    let (place, cells) = (machine.thread().tasks.len(), entries.iter().filter_map(referent));
    HEAP.with_borrow_mut(|heap| heap.held.insert(place, cells.collect()));
}

/// Makes a root of a result that a traversal keeps.
pub fn hold_result(machine: &mut Machine, result: &Datum) {
    let place = machine.thread().tasks.len();
    HEAP.with_borrow_mut(|heap| heap.held.entry(place).or_default().extend(referent(result)));
}

/// Notes a payload write, which may go past the write barrier.
pub fn written(cell: CellId, value: &Datum, has_barrier: bool) {
    HEAP.with_borrow_mut(|heap| {
        let is_young = referent(value).is_some_and(|referent| !heap.is_old(referent));
        if !has_barrier && is_young && heap.is_old(cell) {
            heap.unrecorded.insert(cell);
        } else {
            heap.unrecorded.remove(&cell);
        }
    });
}

/// Collects if it is time to. The Registers of executions before `first_frame` are no roots.
pub fn collect(machine: &mut Machine, first_frame: usize) {
    HEAP.with_borrow_mut(|heap| {
        if heap.cells.len() < 2 * heap.survivors + NURSERY {
            return;
        }
        let thread = machine.thread();
        let mut pending = vec![STORE];
        pending.extend(thread.al.iter().filter_map(referent));
        pending.extend(thread.executions[first_frame..].iter().filter_map(|frame| frame.locals));
        for (&place, cells) in &heap.held {
            if let Some(Task::Library(sequel)) = thread.tasks.get(place)
                && matches!(**sequel, Sequel::Visit(_))
            {
                pending.extend(cells);
            }
        }
        let mut marked = BTreeSet::new();
        while let Some(cell) = pending.pop() {
            if marked.insert(cell) {
                pending.extend(machine.cells.children(cell).map(|(_, child)| child));
                if !heap.unrecorded.contains(&cell) {
                    pending.extend(referent(&machine.cells[cell].payload));
                }
            }
        }
        for dead in heap.cells.extract_if(.., |cell| !marked.contains(cell)) {
            machine.cells.destroy(dead);
        }
        heap.survivors = heap.cells.len();
        heap.unrecorded.clear();
    });
}
