//! The marks, touches and features of one run. Recording one is a store into an array.

use crate::soma::clauses::{CLAUSES, Rule};
use crate::soma::dialect::Dialect;
use crate::soma::words::Word;
use crate::{Facet, Touch};

/// A mark for each rule, and then one for each word.
const MARKS: usize = CLAUSES.len() + Word::ALL.len();

pub(in crate::soma) struct Record {
    /// When the run last passed each mark, or 0.
    passed: [u64; MARKS],
    clock: u64,
    pub(super) touches: Vec<Touch>,
    pub(super) features: Vec<&'static str>,
    /// The rulings touched since [`Record::begin_step`], if that is in use.
    of_step: Option<Vec<&'static str>>,
}

impl Default for Record {
    fn default() -> Self {
        Self {
            passed: [0; MARKS],
            clock: 0,
            touches: Vec::new(),
            features: Vec::new(),
            of_step: None,
        }
    }
}

impl Record {
    #[inline(always)]
    pub(in crate::soma) fn pass(&mut self, rule: Rule) {
        self.clock += 1;
        self.passed[rule as usize] = self.clock;
    }

    pub(in crate::soma) fn pass_word<E: Dialect>(&mut self, word: Word) {
        self.clock += 1;
        if std::mem::replace(&mut self.passed[CLAUSES.len() + word as usize], self.clock) == 0 {
            self.use_feature_of::<E>(word);
        }
    }

    pub(in crate::soma) fn touch(&mut self, ruling: &'static str) {
        self.touch_facet(ruling, Facet::Whole);
    }

    pub(in crate::soma) fn touch_facet(&mut self, ruling: &'static str, facet: Facet) {
        add_once(&mut self.touches, Touch { ruling, facet });
        if let Some(rulings) = &mut self.of_step {
            add_once(rulings, ruling);
        }
    }

    pub(in crate::soma) fn adopt_touches(&mut self, other: &Self) {
        other.touches.iter().for_each(|touch| self.touch_facet(touch.ruling, touch.facet));
    }

    pub(in crate::soma) fn use_feature(&mut self, feature: &'static str) {
        add_once(&mut self.features, feature);
    }

    pub(in crate::soma) fn use_feature_of<E: Dialect>(&mut self, word: Word) {
        if let Some(feature) = word.entry::<E>().and_then(|entry| entry.feature) {
            self.use_feature(feature);
        }
    }

    /// Whether another fair answer to some ruling could have changed anything at all.
    pub(in crate::soma) fn has_open_course(&self) -> bool {
        self.touches.iter().any(|touch| touch.facet == Facet::Whole)
    }

    pub(in crate::soma) fn has_run(&self, word: Word) -> bool {
        self.passed[CLAUSES.len() + word as usize] > 0
    }

    /// Begins a traced step, and returns the time for [`Record::clauses_since`].
    pub(in crate::soma) fn begin_step(&mut self) -> u64 {
        self.of_step.get_or_insert_default().clear();
        self.clock
    }

    pub(in crate::soma) fn rulings_of_step(&self) -> &[&'static str] {
        self.of_step.as_deref().unwrap_or_default()
    }

    /// The clauses passed after `time`, each once, in the order of their latest passage.
    pub(in crate::soma) fn clauses_since<E: Dialect>(&self, time: u64) -> Vec<&'static str> {
        let clause = |mark: usize| match CLAUSES.get(mark) {
            Some(ids) => ids[E::EDITION as usize],
            None => Word::ALL[mark - CLAUSES.len()].entry::<E>().map_or("", |entry| entry.clause),
        };
        let mut marks = Vec::with_capacity(48);
        marks.extend(self.passed.iter().copied().zip(0..).filter(|&(passed, _)| passed > time));
        marks.sort_unstable();
        let mut clauses = Vec::with_capacity(marks.len());
        for id in marks.iter().rev().map(|&(_, mark)| clause(mark)).filter(|id| !id.is_empty()) {
            add_once(&mut clauses, id);
        }
        clauses.reverse();
        clauses
    }
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
