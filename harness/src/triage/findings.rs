//! The findings so far, and which differences are worth reducing.
//!
//! Nothing here runs a program or looks at a clock, so the same calls give the same findings.

use std::{path::Path, sync::Arc};

use super::{
    bucket::Bucket,
    duplicates::{self, Statistics},
    reduction::{RUN_COST, Reduction},
    signature::Signature,
    task::{Reduced, Task},
};
use crate::{
    differential::{Comparison, Difference},
    engine::reference::ReferenceRun,
    error::Result,
    results::{CaseResult, FindingKind, Grade},
};

/// The work that each program adds to the budgets.
const ALLOWANCE: i64 = RUN_COST as i64 / 2;

pub(crate) struct Triage<'a> {
    /// Where each finding is written as soon as it is made.
    folder: Option<&'a Path>,
    /// The oracle's name in those files.
    oracle: &'a str,
    buckets: Vec<Bucket>,
    statistics: Statistics,
    /// The work left for reducing differences that a finding explains, in case they hide another
    /// fault: one budget for faults, and one for spec gaps.
    budgets: [i64; 2],
    /// The signature of each time-out. It only grows.
    pub(crate) hangs: Arc<[Signature]>,
}

impl<'a> Triage<'a> {
    pub(crate) fn new(folder: Option<&'a Path>, oracle: &'a str) -> Self {
        let (buckets, statistics, budgets, hangs) = Default::default();
        Self { folder, oracle, buckets, statistics, budgets, hangs }
    }

    pub(crate) fn len(&self) -> usize {
        self.buckets.len()
    }

    pub(crate) fn has_failure(&self, strict: bool) -> bool {
        self.buckets
            .iter()
            .any(|it| !it.is_known && Grade::of(&it.example.verdict, strict) == Grade::Fail)
    }

    /// The findings, the gravest kind first and then in the order found.
    pub(crate) fn into_results(mut self, strict: bool) -> Vec<CaseResult> {
        self.merge_duplicates();
        self.buckets.sort_by_key(|bucket| (bucket.signature.kind, bucket.found.first));
        self.buckets.into_iter().map(|bucket| bucket.into_result(strict)).collect()
    }

    /// Notes that one more program was tried.
    pub(crate) fn note(&mut self, run: &ReferenceRun, comparison: &Comparison) {
        match comparison {
            Comparison::Agrees | Comparison::Explained => {
                self.statistics.add(&run.annotations.clauses, false)
            }
            Comparison::Differs(it) if it.kind != FindingKind::SpecGap => {
                self.statistics.add(&run.annotations.clauses, true);
            }
            _ => {}
        }
        self.budgets = self.budgets.map(|budget| budget.saturating_add(ALLOWANCE));
    }

    /// Enters a fault that the baseline lists.
    pub(crate) fn add_known(&mut self, difference: Difference) {
        let bucket = Bucket::new(difference, 0);
        self.note_hang(&bucket);
        self.buckets.push(bucket);
    }

    /// Takes the difference that program `number` showed. It is either counted for a finding, or
    /// comes back as a task, for [`commit`](Self::commit) or [`count`](Self::count).
    pub(crate) fn admit(&mut self, number: u64, difference: Difference) -> Option<Task> {
        let mut task = Task::new(number, difference);
        if self.budgets[budget_of(&task)] <= 0 && self.count_if_seen(&task) {
            return None;
        }
        if let Some(index) = self.likeliest(&task.signature) {
            let symptoms = &mut self.buckets[index].symptoms;
            symptoms.extend(Some(task.symptom.clone()).filter(|it| !symptoms.contains(it)));
            task.is_familiar = true;
        }
        task.known =
            self.buckets.iter().map(|it| (it.signature.clone(), it.found.tokens)).collect();
        Some(task)
    }

    /// Counts `task` for a finding that explains it and has shown in the same way, if there is one.
    pub(crate) fn count_if_seen(&mut self, task: &Task) -> bool {
        let index = self.likeliest(&task.signature);
        index.is_some_and(|index| self.buckets[index].symptoms.contains(&task.symptom))
            && self.count(task)
    }

    /// Counts `task`, unreduced, for a finding that explains it, if there is one.
    pub(crate) fn count(&mut self, task: &Task) -> bool {
        let index = self.likeliest(&task.signature);
        index.inspect(|&index| self.buckets[index].count(1, task.number)).is_some()
    }

    /// Enters what `task` came to. The finding is kept even if its file cannot be written.
    pub(crate) fn commit(&mut self, task: &Task, reduced: Reduced) -> Result<()> {
        let Reduced { reduction: Reduction { best, work, avoided }, repetition } = reduced;
        if task.is_familiar {
            self.budgets[budget_of(task)] -= work as i64;
        }
        let mut bucket = Bucket::new(best, task.number);
        bucket.repetition = repetition;
        self.note_hang(&bucket);
        let same = self.same_fault(&bucket, &avoided);
        if let Some(index) = same.filter(|&index| self.buckets[index].rank() < bucket.rank()) {
            self.buckets[index].absorb(bucket);
            return Ok(());
        }
        let written = self.folder.map_or(Ok(()), |folder| bucket.write(folder, self.oracle));
        if let Some(index) = same {
            bucket.absorb(self.buckets.remove(index));
        }
        self.buckets.push(bucket);
        self.merge_duplicates();
        written
    }

    fn same_fault(&self, new: &Bucket, avoided: &[Signature]) -> Option<usize> {
        if new.vanishes() {
            // Differences that vanish cannot be told apart, so each kind has one finding.
            let is_alike =
                |old: &Bucket| old.vanishes() && old.signature.kind == new.signature.kind;
            return self.buckets.iter().position(is_alike);
        }
        // It is also a duplicate if a reduction step reached a finding, and it shares three
        // quarters of that finding's traits.
        let resembles = |old: &&Signature| {
            4 * old.traits.intersection(&new.signature.traits).count() >= 3 * old.traits.len()
        };
        let mut reached = avoided.iter().filter(resembles);
        self.likeliest(&new.signature).or_else(|| reached.find_map(|old| self.likeliest(old)))
    }

    /// The most specific finding that explains `signature`.
    fn likeliest(&self, signature: &Signature) -> Option<usize> {
        let explaining = (0..self.len()).filter(|&index| self.buckets[index].explains(signature));
        explaining.max_by_key(|&index| {
            let own = &self.buckets[index].signature;
            (own.kind == signature.kind, own.traits.len(), usize::MAX - index)
        })
    }

    fn note_hang(&mut self, bucket: &Bucket) {
        if bucket.example.timed_out() && bucket.signature.kind == FindingKind::Timeout {
            self.hangs = self.hangs.iter().chain([&bucket.signature]).cloned().collect();
        }
    }

    fn merge_duplicates(&mut self) {
        while let Some((duplicate, kept)) = duplicates::find(&self.buckets, &self.statistics) {
            let bucket = self.buckets.remove(duplicate);
            self.buckets[kept - usize::from(duplicate < kept)].absorb(bucket);
        }
    }
}

fn budget_of(task: &Task) -> usize {
    usize::from(task.difference.kind == FindingKind::SpecGap)
}
