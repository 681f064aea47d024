//! A Cell: a payload and named children. Most have two children at most, and those stand in the
//! Cell itself; a few more stand in a row of their own, and only the rest are hashed.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::Heap;
use crate::arena::{OVERHEAD, Object};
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

#[derive(Clone, Copy)]
pub(in crate::soma) struct Cell {
    pub(in crate::soma) value: Value,
    pub(super) first: Row<2>,
    /// The index of its [`Overflow`], if it has one.
    pub(super) overflow: Option<u32>,
}

/// The children for which a Cell has no room.
pub(super) struct Overflow {
    next: Row<5>,
    rest: Option<Box<FxHashMap<Name, CellId>>>,
}

/// Children that are searched one by one. A vacant entry has the name [`Name::UNUSED`].
#[derive(Clone, Copy)]
pub(super) struct Row<const N: usize>([(Name, Option<CellId>); N]);

impl<const N: usize> Row<N> {
    const EMPTY: Self = Self([(Name::UNUSED, None); N]);

    #[inline(always)]
    fn get(&self, name: Name) -> Option<CellId> {
        self.0.iter().find(|entry| entry.0 == name)?.1
    }

    /// Tells whether there was room.
    #[inline(always)]
    fn add(&mut self, name: Name, child: CellId) -> bool {
        let vacant = self.0.iter_mut().find(|entry| entry.1.is_none());
        vacant.map(|entry| *entry = (name, Some(child))).is_some()
    }

    fn remove(&mut self, name: Name) -> Option<CellId> {
        std::mem::take(self.0.iter_mut().find(|entry| entry.0 == name)?).1
    }

    pub(super) fn entries(self) -> impl Iterator<Item = (Name, CellId)> {
        self.0.into_iter().filter_map(|(name, child)| Some((name, child?)))
    }
}

impl Overflow {
    pub(super) fn entries(&self) -> impl Iterator<Item = (Name, CellId)> {
        let rest = self.rest.iter().flat_map(|rest| rest.iter());
        self.next.entries().chain(rest.map(|(&name, &child)| (name, child)))
    }
}

impl Heap {
    #[inline(always)]
    pub(in crate::soma) fn cell(&mut self, value: Value) -> CellId {
        CellId::at(self.cells.add(Cell { value, first: Row::EMPTY, overflow: None }))
    }

    #[inline(always)]
    pub(in crate::soma) fn child(&self, parent: CellId, name: Name) -> Option<CellId> {
        let cell = &self[parent];
        cell.first.get(name).or_else(|| self.overflowed_child(cell.overflow?, name))
    }

    fn overflowed_child(&self, overflow: u32, name: Name) -> Option<CellId> {
        let overflow = &self.overflows[overflow as usize];
        overflow.next.get(name).or_else(|| overflow.rest.as_ref()?.get(&name).copied())
    }

    /// A Cell's child, created with `payload` if need be, and whether it is new.
    #[inline(always)]
    pub(in crate::soma) fn child_or_new(
        &mut self,
        parent: CellId,
        name: Name,
        payload: Value,
    ) -> (CellId, bool) {
        if let Some(child) = self.child(parent, name) {
            return (child, false);
        }
        let child = self.cell(payload);
        self.adopt(parent, name, child);
        (child, true)
    }

    /// Gives a Cell a child under a name that is not taken.
    #[inline(always)]
    pub(in crate::soma) fn adopt(&mut self, parent: CellId, name: Name, child: CellId) {
        if !self[parent].first.add(name, child) {
            self.adopt_in_overflow(parent, name, child);
        }
    }

    fn adopt_in_overflow(&mut self, parent: CellId, name: Name, child: CellId) {
        let new = || self.overflows.add(Overflow { next: Row::EMPTY, rest: None }) as u32;
        let index = *self.cells[parent.index()].overflow.get_or_insert_with(new);
        let overflow = &mut self.overflows[index as usize];
        if !overflow.next.add(name, child) {
            let before = overflow.owned_bytes();
            overflow.rest.get_or_insert_default().insert(name, child);
            self.loose_bytes += overflow.owned_bytes() - before;
        }
    }

    /// Removes a child, and returns it.
    pub(in crate::soma) fn disown(&mut self, parent: CellId, name: Name) -> Option<CellId> {
        self[parent].first.remove(name).or_else(|| {
            let overflow = &mut self.overflows[self.cells[parent.index()].overflow? as usize];
            overflow.next.remove(name).or_else(|| overflow.rest.as_mut()?.remove(&name))
        })
    }

    /// A Cell's children, in no particular order.
    pub(in crate::soma) fn children(&self, parent: CellId) -> impl Iterator<Item = (Name, CellId)> {
        let Cell { first, overflow, .. } = self[parent];
        let overflow =
            overflow.into_iter().flat_map(|index| self.overflows[index as usize].entries());
        first.entries().chain(overflow)
    }
}

impl Object for Cell {
    fn release(&mut self) {}

    fn owned_bytes(&self) -> usize {
        0
    }
}

impl Object for Overflow {
    fn release(&mut self) {
        self.rest = None;
    }

    fn owned_bytes(&self) -> usize {
        let entry = 2 * size_of::<(Name, CellId)>();
        self.rest.as_ref().map_or(0, |rest| 6 * OVERHEAD + rest.len() * entry)
    }
}
