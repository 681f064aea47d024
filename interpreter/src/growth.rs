//! Enforces [`Limits::growth`](crate::Limits::growth).
//!
//! A loop that copies all its data to add a little, round after round, would take days to reach
//! a limit on size. What sets it apart from a valid endless loop is that its data keeps setting
//! records, so the work of costly steps is counted from each record to the next.

use crate::Limit;
use crate::stop::{Flow, exceeded};

/// The least work between two measurements.
const STRIDE: u64 = 1 << 14;

pub(crate) struct Growth {
    limit: u64,
    /// The work so far.
    work: u64,
    /// The work after which the data should be measured again.
    due: u64,
    /// The most bytes that were measured, and the work until then.
    record: (usize, u64),
    /// The work between records that came close together.
    counted: u64,
}

impl Growth {
    pub(crate) fn new(limit: u64) -> Self {
        Self { limit, work: 0, due: STRIDE, record: (0, 0), counted: 0 }
    }

    /// Notes the further steps of a costly token.
    pub(crate) fn spend(&mut self, steps: usize) {
        self.work = self.work.saturating_add(steps as u64);
    }

    /// Whether to collect garbage, if only to measure what is left.
    pub(crate) fn is_due(&self) -> bool {
        self.work > self.due
    }

    /// Takes the bytes of reachable data after a collection.
    pub(crate) fn measure(&mut self, bytes: usize) -> Flow {
        self.due = self.work.saturating_add(STRIDE.max(bytes as u64 / 2));
        let (most, work_then) = self.record;
        if bytes > most {
            let stretch = self.work - work_then;
            // A longer stretch with no record was spent in constant space.
            self.counted += if stretch <= self.limit / 8 { stretch } else { 0 };
            self.record = (bytes, self.work);
        }
        if self.counted > self.limit { Err(exceeded(Limit::Growth)) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the limit of 800 holds over measurements, each after some work.
    fn holds(measurements: impl IntoIterator<Item = (usize, usize)>) -> bool {
        let mut growth = Growth::new(800);
        measurements.into_iter().all(|(work, bytes)| {
            growth.spend(work);
            growth.measure(bytes).is_ok()
        })
    }

    #[test]
    fn the_limit_may_be_reached_and_not_passed() {
        let steady = || (1..=8).map(|bytes| (100, bytes));
        assert!(holds(steady()));
        assert!(!holds(steady().chain([(1, 9)])));
    }

    #[test]
    fn work_in_constant_space_is_not_counted_when_growth_follows() {
        assert!(holds(std::iter::repeat_n((100, 5), 1000).chain([(100, 6), (100, 7)])));
    }
}
