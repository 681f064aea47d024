//! The stack of values. Nametables are kept apart, and a delimiter is only a height.

use super::fault::{Flow, exceeded};
use super::value::Value;
use crate::Limit;

pub(super) struct Stack {
    /// Popped values stay above `height`, so that a token that fails is undone by resetting it.
    slots: Vec<Value>,
    height: usize,
    /// The height of the innermost delimiter, beneath which nothing may be taken.
    pub(super) floor: usize,
    /// No marker stands at this index or above, so most calls need not look for one.
    unmarked_from: usize,
    limit: usize,
}

impl Stack {
    pub(super) fn new(limit: usize) -> Self {
        Self { slots: Vec::new(), height: 0, floor: 0, unmarked_from: 0, limit }
    }

    #[inline(always)]
    pub(super) fn height(&self) -> usize {
        self.height
    }

    /// Every value, lowest first, markers included.
    pub(super) fn values(&self) -> &[Value] {
        &self.slots[..self.height]
    }

    /// What a program can see, top first.
    pub(super) fn visible(&self) -> impl Iterator<Item = Value> {
        self.values().iter().rev().copied().filter(|value| !value.is_marker())
    }

    /// What the running function can take, top first.
    pub(super) fn operands(&self) -> impl Iterator<Item = Value> {
        self.values()[self.floor..].iter().rev().copied().filter(|value| !value.is_marker())
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) -> Flow {
        match self.slots.get_mut(self.height) {
            Some(slot) => *slot = value,
            None => self.grow(value)?,
        }
        self.height += 1;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, value: Value) -> Flow {
        if self.height >= self.limit {
            return Err(exceeded(Limit::Al));
        }
        self.slots.push(value);
        Ok(())
    }

    pub(super) fn push_marker(&mut self, marker: Value) -> Flow {
        self.unmarked_from = self.height + 1;
        self.push(marker)
    }

    /// Takes the top value or marker, unless the delimiter is on top.
    #[inline(always)]
    pub(super) fn take(&mut self) -> Option<Value> {
        if self.height <= self.floor {
            return None;
        }
        self.height -= 1;
        Some(self.slots[self.height])
    }

    /// Takes the top value as if a name had been pushed onto it and taken again, where that is sure
    /// to go well.
    #[inline(always)]
    pub(super) fn take_beneath_name(&mut self) -> Option<Value> {
        self.start_of_unmarked(1).filter(|_| self.height < self.limit)?;
        self.take()
    }

    /// Where the top `count` values begin, if they are above the delimiter and surely hold no marker.
    #[inline(always)]
    pub(super) fn start_of_unmarked(&self, count: usize) -> Option<usize> {
        let start = self.height.checked_sub(count)?;
        (start >= self.floor && start >= self.unmarked_from).then_some(start)
    }

    /// Notes that whatever stood above the present height is gone, markers included.
    pub(super) fn forget_popped(&mut self) {
        self.unmarked_from = self.unmarked_from.min(self.height);
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, height: usize) {
        self.height = self.height.min(height);
    }

    /// Goes back to the height at which the running token began.
    pub(super) fn undo_pops(&mut self, height: usize) {
        self.height = height;
    }
}
