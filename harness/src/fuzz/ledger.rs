//! The findings so far: which differences are worth shrinking, and which are one fault.
//!
//! Differences come in the order of their programs, and nothing here looks at a clock. So a seed
//! gives the same findings however many threads run.

use std::path::Path;

use super::{
    Bench, Exam, Finding, FindingKind,
    bench::Difference,
    record::Record,
    reduce::{RUN_COST, Reduced, reduce},
    signature::{Signature, Symptom, symptom, telling_clauses},
};
use crate::error::Result;

/// The work that each program earns for shrinking differences that look like known findings.
const ALLOWANCE: i64 = RUN_COST as i64 / 2;
/// The most findings that break one clause in one way. More are taken for the same fault.
const FAMILY: usize = 3;
/// How many times a shrunk program is run again before its result counts as repeatable.
const REPEATS: usize = 4;

pub(crate) struct Ledger<'a> {
    bench: Bench<'a>,
    folder: Option<&'a Path>,
    entries: Vec<Entry>,
    /// The work that may go into familiar differences: spec gaps, and all others.
    credit: [i64; 2],
    /// Each time-out found. It only grows.
    hangs: Vec<Signature>,
}

struct Entry {
    record: Record,
    signature: Signature,
    /// The signatures of other shrunk programs that were put down to it.
    variants: Vec<Signature>,
    symptoms: Vec<Symptom>,
    family: (Option<&'static str>, Symptom),
}

impl Entry {
    fn explains(&self, other: &Signature) -> bool {
        let mut own = std::iter::once(&self.signature).chain(&self.variants);
        !self.record.finding.unrepeatable && own.any(|own| own.explains(other))
    }
}

impl<'a> Ledger<'a> {
    /// Each finding is written into `folder` at once, if there is one.
    pub(crate) fn new(bench: Bench<'a>, folder: Option<&'a Path>) -> Self {
        Self { bench, folder, entries: Vec::new(), credit: [0; 2], hangs: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn hangs(&self) -> &[Signature] {
        &self.hangs
    }

    /// The findings, the gravest kind first and then in the order found.
    pub(crate) fn into_findings(self) -> Vec<Finding> {
        let mut findings: Vec<_> =
            self.entries.into_iter().map(|entry| entry.record.finding).collect();
        findings.sort_by_key(|finding| (finding.kind, finding.first));
        findings
    }

    /// Notes that one more program was tried.
    pub(super) fn earn(&mut self) {
        self.credit = self.credit.map(|credit| credit.saturating_add(ALLOWANCE));
    }

    /// Enters a fault that the baseline lists.
    pub(super) fn expect(&mut self, difference: &Difference) {
        let mut entry = self.entry(difference, 0);
        (entry.record.finding.known, entry.record.finding.count) = (true, 0);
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
        if !self.repeats(&difference, 1) {
            // One time-out alone may be the machine's doing.
            let stands = difference.kind != FindingKind::Timeout;
            return if stands { self.enter_unrepeatable(number, &difference) } else { Ok(()) }
                .map(|()| stands);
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
        self.enter(number, &reduced).map(|()| true)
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

    /// Whether the implementation does the same on `times` more runs, or time is up.
    fn repeats(&self, difference: &Difference, times: usize) -> bool {
        (0..times).all(|_| match self.bench.examine(&difference.forecast) {
            _ if self.bench.is_over() => difference.kind != FindingKind::Timeout,
            Exam::Differs(again) => again.is_as(difference),
            _ => false,
        })
    }

    fn enter(&mut self, number: u64, reduced: &Reduced) -> Result<()> {
        let difference = &reduced.difference;
        let mut entry = self.entry(difference, number);
        if let Some(index) = self.same_fault(&entry, &reduced.avoided) {
            let old = &mut self.entries[index];
            let is_smaller = entry.record.finding.tokens < old.record.finding.tokens;
            if old.record.finding.known || !is_smaller || old.signature.kind != entry.signature.kind
            {
                old.record.count(number);
                if !old.explains(&entry.signature) {
                    old.variants.push(entry.signature);
                }
                return Ok(());
            }
        }
        if difference.kind != FindingKind::Timeout && !self.repeats(difference, REPEATS) {
            return self.enter_unrepeatable(number, difference);
        }
        entry.record.write(difference, self.folder)?;
        // The new finding takes over those that turn out to be special cases of it.
        let replaced = self.same_fault(&entry, &reduced.avoided);
        for index in (0..self.entries.len()).rev() {
            let old = &self.entries[index];
            if !old.record.finding.known
                && (replaced == Some(index) || entry.explains(&old.signature))
            {
                let old = self.entries.remove(index);
                entry.variants.extend(old.variants.into_iter().chain([old.signature]));
                entry.symptoms.extend(old.symptoms);
                entry.record.absorb(old.record);
            }
        }
        self.entries.push(entry);
        Ok(())
    }

    /// The finding to which the shrunk program of `new` belongs.
    fn same_fault(&self, new: &Entry, avoided: &[usize]) -> Option<usize> {
        let resembles = |index: &usize| {
            let old = &self.entries[*index].signature.traits;
            4 * old.intersection(&new.signature.traits).count() >= 3 * old.len()
        };
        let is_kin = |old: &Entry| {
            let (ours, theirs) = (&old.signature, &new.signature);
            (ours.language, ours.kind, &old.family) == (theirs.language, theirs.kind, &new.family)
        };
        let kin = || (0..self.entries.len()).filter(|&index| is_kin(&self.entries[index]));
        (self.likeliest(&new.signature))
            .or_else(|| avoided.iter().copied().find(resembles))
            .or_else(|| {
                kin().nth(FAMILY - 1).filter(|_| new.signature.kind != FindingKind::SpecGap)
            })
    }

    /// Results that do not repeat cannot be shrunk or told apart, so each kind has one finding.
    fn enter_unrepeatable(&mut self, number: u64, difference: &Difference) -> Result<()> {
        let mut entry = self.entry(difference, number);
        entry.record.finding.unrepeatable = true;
        let is_alike =
            |old: &Entry| old.record.finding.unrepeatable && old.signature.kind == difference.kind;
        match self.entries.iter().position(is_alike) {
            Some(index)
                if self.entries[index].record.finding.tokens <= entry.record.finding.tokens =>
            {
                self.entries[index].record.count(number);
                return Ok(());
            }
            old => {
                entry.record.write(difference, self.folder)?;
                old.into_iter()
                    .for_each(|index| entry.record.absorb(self.entries.remove(index).record));
            }
        }
        self.entries.push(entry);
        Ok(())
    }

    fn entry(&mut self, difference: &Difference, number: u64) -> Entry {
        let signature = Signature::of(difference);
        if difference.kind == FindingKind::Timeout {
            self.hangs.push(signature.clone());
        }
        let symptom = symptom(difference);
        Entry {
            record: Record::new(difference, number),
            signature,
            variants: Vec::new(),
            family: (telling_clauses(&difference.forecast).first().copied(), symptom.clone()),
            symptoms: vec![symptom],
        }
    }
}
