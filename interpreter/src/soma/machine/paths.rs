//! Walking, growing and relinking the graph of Cells. Each edition's rules are built from these.

use super::Machine;
use crate::soma::clauses::Rule;
use crate::soma::code::{Head, Path};
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::names::Name;

/// How many segments of a path cost one step.
const SEGMENTS_PER_STEP: usize = 8;

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    #[inline(always)]
    pub(in crate::soma) fn head(&mut self, head: Head) -> &mut Option<CellId> {
        match head {
            Head::Top(name) => &mut self.top[name.index()],
            Head::Register => &mut self.thread.here.register,
        }
    }

    /// The Cell at a path. Creates nothing.
    #[inline(always)]
    pub(in crate::soma) fn find(&mut self, head: Head, rest: &[Name]) -> Option<CellId> {
        self.charge(rest.len() / SEGMENTS_PER_STEP);
        let mut cell = (*self.head(head))?;
        for &name in rest {
            let parent = E::below(self, cell);
            cell = self.heap.child(parent, name)?;
        }
        Some(cell)
    }

    /// The Cell at a path, created with its parents if need be, and whether it is new.
    #[inline(always)]
    pub(in crate::soma) fn vivify(&mut self, head: Head, rest: &[Name]) -> (CellId, bool) {
        self.charge(rest.len() / SEGMENTS_PER_STEP);
        let found = *self.head(head);
        let mut cell = found.unwrap_or_else(|| self.heap.cell(E::PARENT));
        *self.head(head) = Some(cell);
        let mut is_new = found.is_none();
        for (index, &name) in rest.iter().enumerate() {
            self.observe_parent(is_new, head, index);
            let parent = E::below(self, cell);
            (cell, is_new) = self.heap.child_or_new(parent, name, E::PARENT);
        }
        (cell, is_new)
    }

    /// The Register itself counts as no parent, since no program has to create it.
    #[inline(always)]
    fn observe_parent(&mut self, is_new: bool, head: Head, level: usize) {
        if is_new && (level > 0 || head != Head::Register) {
            self.pass(Rule::WriteCreatesParents);
        }
    }

    /// Creates a predefined Cell and its parents, unobserved.
    pub(in crate::soma) fn plant(&mut self, top: Name, rest: &[Name]) -> CellId {
        let heap = &mut self.heap;
        let top = *self.top[top.index()].get_or_insert_with(|| heap.cell(E::PARENT));
        rest.iter().fold(top, |parent, &name| heap.child_or_new(parent, name, E::PARENT).0)
    }

    /// Makes a path name `cell`, creating its parents. Returns the Cell that it named before.
    pub(in crate::soma) fn link(&mut self, path: Path<'_>, cell: CellId) -> Option<CellId> {
        let Some((&last, parents)) = path.rest.split_last() else {
            return self.head(path.head).replace(cell);
        };
        let (parent, is_new) = self.vivify(path.head, parents);
        self.observe_parent(is_new, path.head, parents.len());
        let parent = E::below(self, parent);
        let former = self.heap.disown(parent, last);
        self.heap.adopt(parent, last, cell);
        former
    }

    /// `Void !path.` Returns the Cell that loses the name.
    pub(in crate::soma) fn unlink(&mut self, path: Path<'_>) -> Option<CellId> {
        let former = match path.rest.split_last() {
            None => self.head(path.head).take(),
            Some((&last, parents)) => self.find(path.head, parents).and_then(|parent| {
                let parent = E::below(self, parent);
                self.heap.disown(parent, last)
            }),
        };
        self.pass(Rule::Delete);
        if former.is_none() {
            self.pass(Rule::DeleteMissing);
        }
        former
    }
}
