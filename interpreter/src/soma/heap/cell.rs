//! A Cell: a payload and named children, in one cache line while the children are few.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use crate::arena::Object;
use crate::soma::names::Name;
use crate::soma::value::Value;

/// A Cell's identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::soma) struct CellId(NonZeroU32);

impl CellId {
    pub(in crate::soma) fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(in crate::soma) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Enough for a dict node and for most Registers.
const INLINE: usize = 5;

pub(in crate::soma) struct Cell {
    pub(in crate::soma) value: Value,
    /// A vacant entry has the name [`Name::UNUSED`].
    few: [(Name, Option<CellId>); INLINE],
    many: Option<Box<FxHashMap<Name, CellId>>>,
}

impl Cell {
    pub(super) fn new(value: Value) -> Self {
        Self { value, few: [(Name::UNUSED, None); INLINE], many: None }
    }

    #[inline(always)]
    pub(in crate::soma) fn child(&self, name: Name) -> Option<CellId> {
        match self.few.iter().find(|entry| entry.0 == name) {
            Some(entry) => entry.1,
            None => self.many.as_ref()?.get(&name).copied(),
        }
    }

    /// Adds a child under a name that is not taken, and tells whether there was room for it.
    #[inline(always)]
    pub(super) fn adopt_inline(&mut self, name: Name, child: CellId) -> bool {
        let vacant = self.few.iter_mut().find(|entry| entry.1.is_none());
        vacant.map(|entry| *entry = (name, Some(child))).is_some()
    }

    pub(super) fn adopt_in_table(&mut self, name: Name, child: CellId) {
        self.many.get_or_insert_default().insert(name, child);
    }

    pub(super) fn drop_table(&mut self) {
        self.many = None;
    }

    pub(super) fn table_bytes(&self) -> usize {
        const HEADER: usize = 96;
        self.many.as_ref().map_or(0, |many| HEADER + many.len() * 2 * size_of::<(Name, CellId)>())
    }

    /// Removes a child, and returns it.
    pub(in crate::soma) fn disown(&mut self, name: Name) -> Option<CellId> {
        match self.few.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => std::mem::take(entry).1,
            None => self.many.as_mut()?.remove(&name),
        }
    }

    /// The children, in no particular order.
    pub(in crate::soma) fn children(&self) -> impl Iterator<Item = (Name, CellId)> {
        let few = self.few.iter().filter_map(|&(name, child)| Some((name, child?)));
        few.chain(
            self.many.iter().flat_map(|many| many.iter().map(|(&name, &child)| (name, child))),
        )
    }

    pub(in crate::soma) fn has_children(&self) -> bool {
        self.children().next().is_some()
    }
}

/// The heap sweeps the tables itself, which spares reading each Cell to see whether it has one.
impl Object for Cell {
    fn release(&mut self) {}

    fn owned_bytes(&self) -> usize {
        0
    }
}
