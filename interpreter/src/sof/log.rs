//! The observer's record. With `ON` false, every call compiles to nothing.

use rustc_hash::FxHashMap;

use crate::{Facet, Observation, Touch};

#[derive(Default)]
pub(super) struct Log<const ON: bool> {
    /// When each clause was last passed.
    passages: FxHashMap<&'static str, u64>,
    clock: u64,
    observation: Observation,
    written: usize,
    /// The clock when the step that is being traced began.
    step_start: u64,
    step_rulings: Vec<&'static str>,
}

impl<const ON: bool> Log<ON> {
    /// The run passes through `clause`.
    #[inline]
    pub(super) fn mark(&mut self, clause: &'static str) {
        if ON {
            self.clock += 1;
            self.passages.insert(clause, self.clock);
        }
    }

    /// Another answer to `ruling` could change anything.
    #[inline]
    pub(super) fn touch(&mut self, ruling: &'static str) {
        self.touch_facet(ruling, Facet::Whole);
    }

    #[inline]
    pub(super) fn touch_if(&mut self, ruling: &'static str, condition: impl FnOnce() -> bool) {
        if ON && condition() {
            self.touch(ruling);
        }
    }

    #[inline]
    pub(super) fn touch_facet(&mut self, ruling: &'static str, facet: Facet) {
        if ON {
            add_once(&mut self.observation.touches, Touch { ruling, facet });
            add_once(&mut self.step_rulings, ruling);
        }
    }

    pub(super) fn feature(&mut self, feature: &'static str) {
        if ON {
            add_once(&mut self.observation.features, feature);
        }
    }

    /// Counts output, of which only the first `comparable` bytes may ever be compared.
    pub(super) fn output(&mut self, bytes: usize, comparable: Option<usize>) {
        if ON {
            let end = comparable.map(|length| self.written + length);
            self.observation.comparable_output = self.observation.comparable_output.or(end);
            self.written += bytes;
        }
    }

    /// The clauses and the rulings since the last call.
    pub(super) fn take_step(&mut self) -> (Vec<&'static str>, Vec<&'static str>) {
        let since = std::mem::replace(&mut self.step_start, self.clock);
        (self.clauses_since(since), std::mem::take(&mut self.step_rulings))
    }

    pub(super) fn finish(self, roots: Vec<String>) -> Observation {
        Observation { clauses: self.clauses_since(0), roots, ..self.observation }
    }

    fn clauses_since(&self, since: u64) -> Vec<&'static str> {
        let mut passages: Vec<_> =
            self.passages.iter().filter(|(_, time)| **time > since).collect();
        passages.sort_unstable_by_key(|(_, time)| **time);
        passages.into_iter().map(|(clause, _)| *clause).collect()
    }
}

fn add_once<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}
