//! Walking, growing and relinking the graph of Cells. Each edition's rules are built from these.

use super::Machine;
use crate::soma::clauses::Rule;
use crate::soma::code::{Head, Op, Path};
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::names::Name;
use crate::soma::value::Value;
use crate::soma::words::Word;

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
            cell = self.heap[parent].child(name)?;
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
        let former = self.heap[parent].disown(last);
        self.heap[parent].adopt(last, cell);
        former
    }

    /// `Void !path.` Returns the Cell that loses the name.
    pub(in crate::soma) fn unlink(&mut self, path: Path<'_>) -> Option<CellId> {
        let former = match path.rest.split_last() {
            None => self.head(path.head).take(),
            Some((&last, parents)) => self.find(path.head, parents).and_then(|parent| {
                let parent = E::below(self, parent);
                self.heap[parent].disown(last)
            }),
        };
        self.pass(Rule::Delete);
        if former.is_none() {
            self.pass(Rule::DeleteMissing);
        }
        former
    }

    /// Observes that a read of an existing Cell gives `value`.
    pub(in crate::soma) fn observe_read(&mut self, value: Value) {
        self.pass(Rule::Read);
        match value {
            Value::Void => self.pass(Rule::ReadVoid),
            // 1.0 §17.12 settles what printing it at once shows, whatever the read gives.
            Value::Ref(_) if self.ops[self.thread.here.next as usize] != Op::Word(Word::Print) => {
                self.touch("ref-read");
            }
            _ => {}
        }
    }

    /// Whether the token before the running one read a path.
    pub(in crate::soma) fn follows_read(&self) -> bool {
        let previous = (self.thread.here.next as usize).checked_sub(2);
        previous.is_some_and(|address| {
            matches!(self.ops[address], Op::Read(_) | Op::Word(Word::ToPath))
        })
    }
}
