//! Support for the faults in sof.toml. A scratch build has it as `crate::planted`.
//!
//! The model's types are private, so state is kept as `Any`, and what must name them is a macro.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// A purpose, and up to three numbers for the place.
type Key = (&'static str, [usize; 3]);

thread_local! {
    /// All that the faults remember during one run.
    static STATE: RefCell<BTreeMap<Key, Box<dyn Any>>> = RefCell::default();
}

pub fn reset() {
    STATE.with_borrow_mut(BTreeMap::clear);
}

fn key(purpose: &'static str, place: &[usize]) -> Key {
    (purpose, std::array::from_fn(|index| place.get(index).copied().unwrap_or(0)))
}

pub fn put<T: Any>(purpose: &'static str, place: &[usize], value: T) {
    STATE.with_borrow_mut(|state| state.insert(key(purpose, place), Box::new(value)));
}

/// What was put last, if it has this type.
pub fn get<T: Any + Clone>(purpose: &'static str, place: &[usize]) -> Option<T> {
    STATE.with_borrow(|state| state.get(&key(purpose, place))?.downcast_ref().cloned())
}

/// What was put before, or else `value`, which is then kept.
pub fn first<T: Any + Clone>(purpose: &'static str, place: &[usize], value: T) -> T {
    get(purpose, place).unwrap_or_else(|| {
        put(purpose, place, value.clone());
        value
    })
}

/// The value of a counter.
pub fn counted(purpose: &'static str, place: &[usize]) -> usize {
    get(purpose, place).unwrap_or(0)
}

/// Adds one to a counter, and gives it.
pub fn count(purpose: &'static str, place: &[usize]) -> usize {
    let count = counted(purpose, place) + 1;
    put(purpose, place, count);
    count
}

/// The code that is running and the index of its next token, unless a loop or `switch` is calling.
macro_rules! site {
    ($machine:expr) => {
        match $machine.tasks.iter().rev().find(|it| !matches!(it, super::machine::Task::Call)) {
            Some(&super::machine::Task::Tokens(code, next)) => Some([code, next]),
            _ => None,
        }
    };
}

/// A nametable for a new Object. Every 256th time, this first empties the Objects that cannot be
/// reached through fields and elements from the stack, the open scopes or `$roots`.
macro_rules! allocate {
    ($machine:expr, $roots:expr) => {{
        use $crate::planted::{count, counted};
        if count("allocations", &[]) % 256 == 0 {
            let mut pending: Vec<Datum> = $roots.collect();
            pending.extend($machine.stack.values().cloned());
            let open = $machine.scopes.all().flat_map(|it| [it.table, it.globals]);
            pending.extend(open.map(Datum::Object));
            let mut tables = vec![false; $machine.scopes.tables.len()];
            let mut lists = vec![false; $machine.lists.len()];
            while let Some(value) = pending.pop() {
                match value {
                    Datum::Object(it) if !std::mem::replace(&mut tables[it], true) => {
                        pending.extend($machine.scopes.tables[it].values().cloned());
                    }
                    Datum::List(it) if !std::mem::replace(&mut lists[it], true) => {
                        pending.extend($machine.lists[it].iter().cloned());
                    }
                    _ => {}
                }
            }
            for (table, marked) in tables.into_iter().enumerate() {
                if !marked && counted("object", &[table]) > 0 {
                    $machine.scopes.tables[table].clear();
                }
            }
        }
        let table = $machine.scopes.new_table();
        count("object", &[table]);
        table
    }};
}

pub(crate) use {allocate, site};
