//! Support for the faults in sof.toml. A scratch build has it as `crate::planted`.
//!
//! The model's types are private, so the state is `Any`, and what must name them is a macro.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// A purpose, and two numbers for the place.
type Key = (&'static str, usize, usize);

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

/// Whether a flag is set.
pub fn flag(key: Key) -> bool {
    get(key) == Some(true)
}

/// The value of a counter.
pub fn counted(key: Key) -> usize {
    get(key).unwrap_or(0)
}

/// Adds one to a counter, and gives it.
pub fn count(key: Key) -> usize {
    let count = counted(key) + 1;
    put(key, count);
    count
}

/// Counts a new Object, and tells whether to collect: at 256, and whenever the number doubles.
pub fn collection_is_due() -> bool {
    let objects = count(("objects", 0, 0));
    objects >= 256 && objects.is_power_of_two()
}

/// The code that is running, and the index of its next token.
macro_rules! site {
    ($machine:expr) => {{
        let place = $machine.tasks.iter().rev().find_map(|task| match *task {
            crate::sof::machine::Task::Tokens(code, next) => Some((code, next)),
            _ => None,
        });
        place.unwrap_or((0, 0))
    }};
}

/// Empties the Objects that only the missed nametables and Lists hold.
macro_rules! sweep {
    ($machine:expr, $arguments:expr, $misses_table:expr, $misses_list:expr) => {{
        let object = |value: &crate::sof::datum::Datum| match *value {
            crate::sof::datum::Datum::Object(table) => Some(table),
            _ => None,
        };
        let roots = $machine.stack.values().chain(&$arguments).filter_map(object);
        let mut kept: std::collections::BTreeSet<usize> = roots.collect();
        kept.extend($machine.scopes.all().flat_map(|scope| [scope.table, scope.globals]));
        let (running, mut missed) = (kept.clone(), Vec::new());
        for (id, table) in $machine.scopes.tables.iter().enumerate() {
            let held = table.values().filter_map(object);
            let is_missed = $misses_table(id) && !running.contains(&id);
            if is_missed { missed.extend(held) } else { kept.extend(held) }
        }
        for (id, list) in $machine.lists.iter().enumerate() {
            let held = list.iter().filter_map(object);
            if $misses_list(id) { missed.extend(held) } else { kept.extend(held) }
        }
        for table in missed.into_iter().filter(|table| !kept.contains(table)) {
            $machine.scopes.tables[table].clear();
        }
    }};
}

pub(crate) use {site, sweep};
