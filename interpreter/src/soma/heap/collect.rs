//! Mark and sweep. The limits on Cells and on memory are checked here, where garbage is known.

use super::{CellId, Heap};
use crate::soma::names::Name;
use crate::soma::value::Value;
use crate::soma::{Flow, exceeded};
use crate::{Limit, Limits};

/// The least that is allocated between two collections: about what a core's cache holds.
const NURSERY: usize = 256 << 10;

/// Cells are numbered in 32 bits, which bounds them whatever the limits say.
const MOST_CELLS: usize = 1 << 30;

/// The sizes past which the next collection is due.
pub(super) struct Thresholds {
    cells: usize,
    bytes: usize,
}

impl Thresholds {
    pub(super) fn first(limits: &Limits) -> Self {
        Self { cells: limits.cells, bytes: NURSERY.min(limits.memory) }
    }
}

impl Heap {
    fn bytes(&self) -> usize {
        self.loose_bytes
            + self.cells.used_bytes()
            + self.overflows.used_bytes()
            + self.strings.used_bytes()
            + self.integers.used_bytes()
            + self.things.used_bytes()
    }

    pub(in crate::soma) fn is_due(&self) -> bool {
        self.cells.count() > self.due.cells || self.bytes() > self.due.bytes || self.growth.is_due()
    }

    /// Whether only a collection can tell that the limits hold.
    pub(in crate::soma) fn may_pass_limits(&self) -> bool {
        self.cells.count() > self.limits.cells || self.bytes() > self.limits.memory
    }

    /// Frees all that `roots` do not reach. The machine holds `root_bytes` beside the heap.
    pub(in crate::soma) fn collect(
        &mut self,
        roots: impl Iterator<Item = Value>,
        root_bytes: usize,
    ) -> Flow {
        self.cells.clear_marks();
        self.overflows.clear_marks();
        self.strings.clear_marks();
        self.integers.clear_marks();
        self.things.clear_marks();
        let mut pending = Vec::new();
        roots.for_each(|root| self.mark(root, &mut pending));
        while let Some(holder) = pending.pop() {
            self.mark_contents(holder, &mut pending);
        }
        self.loose_bytes = root_bytes
            + self.cells.sweep()
            + self.overflows.sweep()
            + self.strings.sweep()
            + self.integers.sweep()
            + self.things.sweep();
        self.schedule()
    }

    /// Marks one value, and leaves it in `pending` if it is new and holds others.
    #[inline(always)]
    fn mark(&mut self, value: Value, pending: &mut Vec<Value>) {
        match value {
            Value::Str(index) => self.strings.mark(index),
            Value::Big(index) => _ = self.integers.mark(index),
            Value::Ref(reference) if self.cells.mark(reference.cell().index()) => {
                pending.push(value)
            }
            Value::List(index) | Value::Thread(index) if self.things.mark(index) => {
                pending.push(value)
            }
            _ => {}
        }
    }

    fn mark_contents(&mut self, holder: Value, pending: &mut Vec<Value>) {
        match holder {
            Value::Ref(reference) => {
                let cell = self[reference.cell()];
                self.mark(cell.value, pending);
                let mut mark_child = |(_, child): (Name, CellId)| {
                    if self.cells.mark(child.index()) {
                        pending.push(Value::reference(child));
                    }
                };
                cell.first.entries().for_each(&mut mark_child);
                if let Some(overflow) = cell.overflow {
                    self.overflows.mark(overflow as usize);
                    self.overflows[overflow as usize].entries().for_each(mark_child);
                }
            }
            Value::List(index) | Value::Thread(index) => {
                for position in 0..self.things[index].values.len() {
                    self.mark(self.things[index].values[position], pending);
                }
            }
            _ => {}
        }
    }

    /// Checks the limits, and sets the next collection in proportion to the work that it will take.
    fn schedule(&mut self) -> Flow {
        let (cells, bytes) = (self.cells.count(), self.bytes());
        if cells > self.limits.cells.min(MOST_CELLS) {
            return Err(exceeded(Limit::Cells));
        }
        if bytes > self.limits.memory {
            return Err(exceeded(Limit::Memory));
        }
        self.growth.measure(bytes)?;
        let swept = self.cells.total_bytes()
            + self.overflows.total_bytes()
            + self.strings.total_bytes()
            + self.integers.total_bytes()
            + self.things.total_bytes();
        let relaxed = bytes + NURSERY.max(bytes).max(swept / 2);
        // Close to a limit, a quarter more is allowed, or every step would need a collection.
        self.due = Thresholds {
            cells: self.limits.cells.max(cells + cells / 4),
            bytes: relaxed.min(self.limits.memory.max(bytes + bytes / 4)),
        };
        Ok(())
    }
}
