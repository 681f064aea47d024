//! The graph of Cells that the Store and every Register are parts of (1.0 §5, 1.1 machine §4).

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use crate::datum::Datum;
use crate::syntax::Name;

/// The identity of a Cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CellId(pub(crate) usize);

/// The unnamed root of the Store (1.0 §5.2).
pub(crate) const STORE: CellId = CellId(0);

/// A payload and named children, each independent of the other (1.0 §5.3, 1.1 errors §7.5).
pub(crate) struct Cell {
    pub(crate) payload: Datum,
    pub(crate) children: BTreeMap<Name, CellId>,
    /// No path leads here any more. Only one answer to `delete-alias` destroys Cells.
    pub(crate) destroyed: bool,
}

/// Every Cell made so far. None is reclaimed (1.0 §5.9): the step budget bounds their number.
pub(crate) struct Cells(Vec<Cell>);

impl Cells {
    /// An empty Store.
    pub(crate) fn new() -> Self {
        let mut cells = Self(Vec::with_capacity(16));
        cells.create(Datum::Nil);
        cells
    }

    /// A new Cell with no name and no children.
    pub(crate) fn create(&mut self, payload: Datum) -> CellId {
        self.0.push(Cell { payload, children: BTreeMap::new(), destroyed: false });
        CellId(self.0.len() - 1)
    }

    /// A new Cell under `parent`, in place of any that had the name.
    pub(crate) fn create_child(&mut self, parent: CellId, name: &Name, payload: Datum) -> CellId {
        let cell = self.create(payload);
        self.link(parent, name, cell);
        cell
    }

    /// The child of that name, created with `payload` if there is none.
    pub(crate) fn child_or(&mut self, parent: CellId, name: &Name, payload: Datum) -> CellId {
        self.child(parent, name).unwrap_or_else(|| self.create_child(parent, name, payload))
    }

    pub(crate) fn child(&self, parent: CellId, name: &str) -> Option<CellId> {
        self[parent].children.get(name).copied().filter(|&child| !self[child].destroyed)
    }

    /// The children of a Cell, in the order of their names.
    pub(crate) fn children(&self, of: CellId) -> impl DoubleEndedIterator<Item = (&Name, CellId)> {
        let all = self[of].children.iter().map(|(name, &child)| (name, child));
        all.filter(|&(_, child)| !self[child].destroyed)
    }

    pub(crate) fn link(&mut self, parent: CellId, name: &Name, child: CellId) {
        self[parent].children.insert(name.clone(), child);
    }

    pub(crate) fn unlink(&mut self, parent: CellId, name: &str) -> Option<CellId> {
        self[parent].children.remove(name)
    }

    /// The Cell that `holder`'s payload refers to, or `holder` itself if that is no CellRef.
    pub(crate) fn referent(&self, holder: CellId) -> CellId {
        match self[holder].payload {
            Datum::Ref(cell, _) => cell,
            _ => holder,
        }
    }

    /// Follows CellRefs to their end. Cycles are cut after a fixed number of hops.
    pub(crate) fn final_referent(&self, holder: CellId) -> CellId {
        (0..64).fold(holder, |cell, _| self.referent(cell))
    }
}

impl Index<CellId> for Cells {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.0[id.0]
    }
}

impl IndexMut<CellId> for Cells {
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self.0[id.0]
    }
}
