//! The rulings that only the final AL or the final Store depends on.

use rustc_hash::FxHashSet;

use super::Fate;
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::machine::Machine;
use crate::soma::value::Value;
use crate::soma::words::Word;
use crate::{Facet, Snapshot};

/// One walk over a part of the final state.
struct Walk {
    facet: Facet,
    seen: FxHashSet<CellId>,
    pending: Vec<CellId>,
}

impl Walk {
    fn new(facet: Facet) -> Self {
        Self { facet, seen: FxHashSet::default(), pending: Vec::new() }
    }

    fn visit(&mut self, cell: CellId) {
        if self.seen.insert(cell) {
            self.pending.push(cell);
        }
    }
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    pub(in crate::soma) fn observe_final_state(&mut self, wanted: Snapshot<'_>) {
        if self.observer.fates.is_empty() && !self.observer.record.has_run(Word::Type) {
            return;
        }
        let mut walk = Walk::new(Facet::Al);
        for index in 0..self.thread.al.len() {
            self.observe_left(self.thread.al[index], &mut walk);
        }
        self.finish_walk(walk);

        let mut walk = Walk::new(Facet::Store);
        for (_, cell) in self.wanted_roots(wanted) {
            self.observe_named(cell, &mut walk);
        }
        self.finish_walk(walk);
    }

    fn finish_walk(&mut self, mut walk: Walk) {
        while let Some(cell) = walk.pending.pop() {
            self.observe_left(self.heap[cell].value, &mut walk);
            let children: Vec<CellId> = self.heap.children(cell).map(|(_, child)| child).collect();
            children.into_iter().for_each(|child| self.observe_named(child, &mut walk));
        }
    }

    /// A Cell that still has a name after it lost another is there only by `delete-alias`, and a
    /// holder only by `alias-write`.
    fn observe_named(&mut self, cell: CellId, walk: &mut Walk) {
        match self.observer.fate(cell) {
            Some(Fate::Deleted | Fate::Replaced) => self.touch_facet("delete-alias", walk.facet),
            Some(Fate::Holder) => self.touch_facet("alias-write", walk.facet),
            Some(Fate::RebuiltDict) | None => {}
        }
        walk.visit(cell);
    }

    fn observe_left(&mut self, value: Value, walk: &mut Walk) {
        match value {
            Value::TypeName(_) => self.touch_facet("type-names", walk.facet),
            Value::Ref(reference) => {
                match self.observer.fate(reference.cell()) {
                    Some(Fate::Deleted) => self.touch_facet("delete-alias", walk.facet),
                    Some(Fate::RebuiltDict) => self.touch_facet("dict-shape", walk.facet),
                    // The snapshot leaves a replaced Cell's payload open.
                    Some(Fate::Replaced | Fate::Holder) | None => {}
                }
                walk.visit(reference.cell());
            }
            _ => {}
        }
    }
}
