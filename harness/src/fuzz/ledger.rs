//! The findings so far: which differences are worth shrinking, and which are one fault.
//!
//! Differences come in the order of their programs, and nothing here looks at a clock. So a seed
//! gives the same findings however many threads run.

use std::path::Path;

use super::{
    Bench, Exam, Finding, FindingKind,
    bench::{Difference, Forecast},
    kinship::{Census, Entry, redundant},
    reduce::{RUN_COST, Reduced, reduce},
    signature::{Signature, symptom},
};
use crate::error::Result;

/// The work that each program earns for shrinking differences that look like known findings.
const ALLOWANCE: i64 = RUN_COST as i64 / 2;
/// How many times a shrunk program is run again before its result counts as repeatable.
const REPEATS: usize = 4;

pub(crate) struct Ledger<'a> {
    bench: &'a Bench<'a>,
    folder: Option<&'a Path>,
    entries: Vec<Entry>,
    census: Census,
    /// The work that may go into familiar differences: spec gaps, and all others.
    credit: [i64; 2],
    /// Each time-out found. It only grows.
    hangs: Vec<Signature>,
}

impl<'a> Ledger<'a> {
    /// Each finding is written into `folder` at once, if there is one.
    pub(crate) fn new(bench: &'a Bench<'a>, folder: Option<&'a Path>) -> Self {
        Self {
            bench,
            folder,
            entries: Vec::new(),
            census: Census::default(),
            credit: [0; 2],
            hangs: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn hangs(&self) -> &[Signature] {
        &self.hangs
    }

    /// The findings, the gravest kind first and then in the order found.
    pub(crate) fn into_findings(mut self) -> Vec<Finding> {
        self.consolidate();
        let mut findings: Vec<_> =
            self.entries.into_iter().map(|entry| entry.record.finding).collect();
        findings.sort_by_key(|finding| (finding.kind, finding.first));
        findings
    }

    /// Notes that one more program was tried, which passed through `clauses`.
    pub(super) fn note(&mut self, clauses: Vec<&'static str>, exam: &Exam) {
        match exam {
            Exam::Agrees => self.census.count(clauses, false),
            Exam::Differs(it) if it.kind != FindingKind::SpecGap => {
                self.census.count(clauses, true)
            }
            _ => {}
        }
        self.credit = self.credit.map(|credit| credit.saturating_add(ALLOWANCE));
    }

    /// Enters a fault that the baseline lists.
    pub(super) fn expect(&mut self, difference: &Difference) {
        let mut entry = Entry::new(difference, 0);
        (entry.record.finding.known, entry.record.finding.count) = (true, 0);
        self.note_hang(&entry);
        self.entries.push(entry);
    }

    /// Takes the difference that program `number` showed. Returns false if it does not stand.
    pub(crate) fn consider(&mut self, number: u64, difference: Box<Difference>) -> Result<bool> {
        let (signature, symptom) = (Signature::of(&difference), symptom(&difference));
        let purse = usize::from(difference.kind == FindingKind::SpecGap);
        let suspect = self.likeliest(&signature);
        if let Some(index) = suspect {
            let entry = &mut self.entries[index];
            if !entry.symptoms.contains(&symptom) {
                entry.symptoms.push(symptom);
            } else if self.credit[purse] <= 0 {
                self.entries[index].record.count(number);
                return Ok(true);
            }
        }
        // The text may vary, as an address does, and still be worth shrinking.
        if !self.repeats(&difference, Bench::examine, |again| again.kind == difference.kind) {
            return self.enter_unrepeatable(number, &difference);
        }
        let known: Vec<_> = self
            .entries
            .iter()
            .map(|it| (it.signature.clone(), it.record.finding.tokens))
            .collect();
        let reduced = reduce(self.bench, difference, &known);
        if suspect.is_some() {
            self.credit[purse] -= reduced.work as i64;
        }
        self.enter(number, &reduced)
    }

    /// The finding that accounts for `signature` and says the most about it.
    fn likeliest(&self, signature: &Signature) -> Option<usize> {
        let explaining =
            (0..self.entries.len()).filter(|&index| self.entries[index].explains(signature));
        explaining.max_by_key(|&index| {
            let own = &self.entries[index].signature;
            (own.kind == signature.kind, own.traits.len(), usize::MAX - index)
        })
    }

    /// Whether the implementation differs alike on a further run, or time is up.
    fn repeats(
        &self,
        difference: &Difference,
        examine: fn(&Bench<'a>, &Forecast) -> Exam,
        is_alike: impl Fn(&Difference) -> bool,
    ) -> bool {
        match examine(self.bench, &difference.forecast) {
            _ if self.bench.is_over() => difference.kind != FindingKind::Timeout,
            Exam::Differs(again) => is_alike(&again),
            _ => false,
        }
    }

    fn enter(&mut self, number: u64, reduced: &Reduced) -> Result<bool> {
        let difference = &reduced.difference;
        let mut entry = Entry::new(difference, number);
        let resembles = |index: &usize| {
            let old = &self.entries[*index].signature.traits;
            4 * old.intersection(&entry.signature.traits).count() >= 3 * old.len()
        };
        // A program that all but shrank into a finding, and is much like it, is that finding.
        let same = self
            .likeliest(&entry.signature)
            .or_else(|| reduced.avoided.iter().copied().find(resembles));
        if let Some(index) = same.filter(|&index| self.entries[index].rank() < entry.rank()) {
            self.note_hang(&entry);
            self.entries[index].absorb(entry);
            return Ok(true);
        }
        let repeats = if difference.kind == FindingKind::Timeout { 1 } else { REPEATS };
        if !(0..repeats).all(|_| {
            self.repeats(difference, Bench::examine_patiently, |again| again.is_as(difference))
        }) {
            return self.enter_unrepeatable(number, difference);
        }
        self.note_hang(&entry);
        entry.record.write(difference, self.folder)?;
        self.add(entry, same);
        self.consolidate();
        Ok(true)
    }

    fn note_hang(&mut self, entry: &Entry) {
        if entry.signature.kind == FindingKind::Timeout {
            self.hangs.push(entry.signature.clone());
        }
    }

    /// Results that do not repeat cannot be told apart, so each kind has one finding.
    fn enter_unrepeatable(&mut self, number: u64, difference: &Difference) -> Result<bool> {
        // One time-out alone may be the machine's doing.
        if difference.kind == FindingKind::Timeout {
            return Ok(false);
        }
        let mut entry = Entry::new(difference, number);
        entry.record.finding.unrepeatable = true;
        let is_alike =
            |old: &Entry| old.record.finding.unrepeatable && old.signature.kind == difference.kind;
        let same = self.entries.iter().position(is_alike);
        if let Some(index) = same.filter(|&index| self.entries[index].rank() < entry.rank()) {
            self.entries[index].record.count(number);
        } else {
            entry.record.write(difference, self.folder)?;
            self.add(entry, same);
        }
        Ok(true)
    }

    fn add(&mut self, mut entry: Entry, replaced: Option<usize>) {
        if let Some(index) = replaced {
            entry.absorb(self.entries.remove(index));
        }
        self.entries.push(entry);
    }

    fn consolidate(&mut self) {
        while let Some((loser, keeper)) = redundant(&self.entries, &self.census) {
            let entry = self.entries.remove(loser);
            self.entries[keeper - usize::from(loser < keeper)].absorb(entry);
        }
    }
}
