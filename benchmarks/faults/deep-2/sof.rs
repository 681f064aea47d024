//! Support for the faults in sof.toml. A scratch build has it as `crate::planted`.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// A number for the purpose, and two for the place.
type Key = [usize; 3];

thread_local! {
    /// All that the faults remember during one run. The model's types are private, hence `Any`.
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

/// Adds one to a counter, and gives it.
pub fn count(key: Key) -> usize {
    let count = get(key).unwrap_or(0_usize) + 1;
    put(key, count);
    count
}
