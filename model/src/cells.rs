//! The graph of Cells that the Store and every Register are parts of (1.0 §5, 1.1 machine §4).

use std::collections::BTreeMap;
use std::mem;
use std::ops::{Index, IndexMut};

use crate::datum::Datum;
use crate::syntax::Name;

/// The identity of a Cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CellId(pub(crate) usize);

/// The unnamed root of the Store (1.0 §5.2).
pub(crate) const STORE: CellId = CellId(0);

/// A chain of more CellRefs than this counts as a ring.
pub(crate) const MAX_HOPS: usize = 64;

/// A payload and named children, each independent of the other (1.0 §5.3, 1.1 errors §7.5).
pub(crate) struct Cell {
    pub(crate) payload: Datum,
    pub(crate) children: BTreeMap<Name, Link>,
    /// No path leads here any more. See the rulings `delete-alias` and `replace-alias`.
    pub(crate) destroyed: bool,
}

/// What a name under a Cell leads to.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    cell: CellId,
    /// How many links were made before this one.
    pub(crate) serial: usize,
}

/// Every Cell made so far. None is reclaimed (1.0 §5.9): the step budget bounds their number.
pub(crate) struct Cells {
    all: Vec<Cell>,
    links_made: usize,
}

impl Cells {
    /// An empty Store.
    pub(crate) fn new() -> Self {
        let mut cells = Self { all: Vec::with_capacity(16), links_made: 0 };
        cells.create(Datum::Nil);
        cells
    }

    /// A new Cell with no name and no children.
    pub(crate) fn create(&mut self, payload: Datum) -> CellId {
        self.all.push(Cell { payload, children: BTreeMap::new(), destroyed: false });
        CellId(self.all.len() - 1)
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
        self[parent]
            .children
            .get(name)
            .map(|link| link.cell)
            .filter(|&child| !self[child].destroyed)
    }

    /// The children of a Cell, in the order of their names.
    pub(crate) fn children(&self, of: CellId) -> impl DoubleEndedIterator<Item = (&Name, CellId)> {
        let all = self[of].children.iter().map(|(name, link)| (name, link.cell));
        all.filter(|&(_, child)| !self[child].destroyed)
    }

    pub(crate) fn link(&mut self, parent: CellId, name: &Name, child: CellId) {
        let link = Link { cell: child, serial: self.links_made };
        self[parent].children.insert(name.clone(), link);
        self.links_made += 1;
    }

    pub(crate) fn unlink(&mut self, parent: CellId, name: &str) -> Option<CellId> {
        self[parent].children.remove(name).map(|link| link.cell)
    }

    /// Takes every name from a Cell, and leaves its CellRefs nothing to reach. Returns the Cells
    /// that were its children.
    pub(crate) fn destroy(&mut self, cell: CellId) -> Vec<CellId> {
        let remains = Cell { payload: Datum::Void, children: BTreeMap::new(), destroyed: true };
        let children = mem::replace(&mut self[cell], remains).children;
        children.into_values().map(|link| link.cell).collect()
    }

    /// Destroys a Cell and all beneath it.
    pub(crate) fn destroy_subtree(&mut self, top: CellId) {
        let mut doomed = vec![top];
        while let Some(cell) = doomed.pop() {
            doomed.extend(self.destroy(cell));
        }
    }

    /// The Cell that `holder`'s payload refers to, or `holder` itself if that is no CellRef.
    pub(crate) fn referent(&self, holder: CellId) -> CellId {
        match self[holder].payload {
            Datum::Ref(cell, _) => cell,
            _ => holder,
        }
    }

    /// Follows CellRefs to a Cell that holds none. On a ring, this is `holder` itself.
    pub(crate) fn final_referent(&self, holder: CellId) -> CellId {
        let end = (0..MAX_HOPS).fold(holder, |cell, _| self.referent(cell));
        if self[end].payload.is_ref() { holder } else { end }
    }
}

impl Index<CellId> for Cells {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.all[id.0]
    }
}

impl IndexMut<CellId> for Cells {
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self.all[id.0]
    }
}
