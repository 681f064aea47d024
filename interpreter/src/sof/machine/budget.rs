//! Steps and memory. The hot loop only counts fuel down; all else is checked when it runs out.

use super::Machine;
use crate::growth::Growth;
use crate::sof::fault::{Flow, exceeded};
use crate::sof::heap::Usage;
use crate::sof::value::Value;
use crate::{Limit, Limits};

/// The most steps between two checkpoints.
const STRIDE: i64 = 4096;

pub(super) struct Budget {
    /// The steps until the next checkpoint.
    pub(super) fuel: i64,
    /// The steps that are left beyond `fuel`.
    reserve: i128,
    growth: Growth,
    /// The largest result that needs neither a check of its width nor a word to the observer.
    pub(super) quiet_int: u64,
}

impl Budget {
    pub(super) fn new(limits: &Limits, observed: bool) -> Self {
        let bits = limits.int_bits.min(if observed { 31 } else { 63 });
        Self {
            fuel: 0,
            reserve: limits.steps.into(),
            growth: Growth::new(limits.growth),
            quiet_int: (1 << bits) - 1,
        }
    }

    /// Charges the further steps of a costly token.
    pub(super) fn spend(&mut self, steps: usize) {
        self.growth.spend(steps);
        self.fuel = self.fuel.saturating_sub_unsigned(steps as u64);
    }

    /// The steps so far, of the `allowed` with which the run began.
    pub(super) fn taken(&self, allowed: u64) -> u64 {
        let taken = i128::from(allowed) - self.reserve - i128::from(self.fuel);
        taken.clamp(0, allowed.into()) as u64
    }

    /// Brings the next checkpoint forward to the next op.
    #[cold]
    pub(super) fn interrupt(&mut self) {
        self.reserve += i128::from(std::mem::take(&mut self.fuel));
    }
}

impl<const ON: bool> Machine<'_, ON> {
    /// Runs between two ops, where every live value is in a root. An op that is `free` has been
    /// charged a step that it will give back.
    #[cold]
    #[inline(never)]
    pub(super) fn checkpoint(&mut self, free: bool) -> Flow {
        let left = self.budget.reserve + i128::from(self.budget.fuel);
        if left + i128::from(free) < 0 {
            return Err(exceeded(Limit::Steps));
        }
        self.budget.fuel = left.min(STRIDE.into()) as i64;
        self.budget.reserve = left - i128::from(self.budget.fuel);
        let is_due = self.heap.is_due(self.usage_outside_heap()) || self.budget.growth.is_due();
        if is_due { self.collect() } else { Ok(()) }
    }

    /// To be called after allocating.
    pub(super) fn note_growth(&mut self) {
        if self.heap.is_due(self.usage_outside_heap()) {
            self.budget.interrupt();
        }
    }

    /// To be called after adding a binding.
    #[inline(always)]
    pub(super) fn note_binding(&mut self) {
        if self.heap.has_many_bindings(self.scopes.local_count()) {
            self.budget.interrupt();
        }
    }

    pub(super) fn check_final_usage(&mut self) -> Flow {
        if self.heap.may_pass_limits(self.usage_outside_heap()) { self.collect() } else { Ok(()) }
    }

    fn usage_outside_heap(&self) -> Usage {
        let frames = size_of_val(&*self.outer_frames)
            + size_of_val(&*self.blocks)
            + size_of_val(&*self.controls);
        let bytes =
            frames + size_of_val(self.stack.values()) + self.scopes.bytes() + self.code.bytes();
        Usage { bytes, bindings: self.scopes.local_count() }
    }

    fn collect(&mut self) -> Flow {
        let outside = self.usage_outside_heap();
        let roots = (self.stack.values().iter().chain(&self.code.constants).copied())
            .chain(self.scopes.roots())
            .chain(self.controls.iter().flat_map(|control| control.callables()))
            .chain(self.modules.tables().map(Value::Object));
        let bytes = self.heap.collect(roots, outside)?;
        self.budget.growth.measure(bytes)
    }
}
