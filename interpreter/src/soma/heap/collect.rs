//! Mark and sweep. The limits on Cells and on memory are checked here, where garbage is known.

use super::Heap;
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
            + self.sweep_tables()
            + self.strings.sweep()
            + self.integers.sweep()
            + self.things.sweep();
        self.schedule()
    }

    /// Frees the tables of dead Cells, and returns the bytes of the others.
    fn sweep_tables(&mut self) -> usize {
        let cells = &mut self.cells;
        self.spilled.retain(|cell| {
            let is_live = cells.survived(cell.index());
            if !is_live {
                cells[cell.index()].drop_table();
            }
            is_live
        });
        self.spilled.iter().map(|&cell| self[cell].table_bytes()).sum()
    }

    /// Marks one value, and leaves it in `pending` if it is new and holds others.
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
                let cell = reference.cell().index();
                self.mark(self.cells[cell].value, pending);
                let (cell, mut is_new) = self.cells.with_marker(cell);
                cell.children().for_each(|(_, child)| {
                    if is_new(child.index()) {
                        pending.push(Value::reference(child));
                    }
                });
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
