//! When two findings are taken for one fault.

use super::{
    FindingKind,
    bench::Difference,
    record::Record,
    signature::{Signature, Symptom, Traits, symptom, telling_clauses},
};
use crate::language::Language;

/// The most findings that are kept of those that may well be one fault.
const FAMILY: usize = 3;
/// How many programs the census remembers.
const CENSUS: usize = 5_000;

/// A finding, with what is known of its fault.
pub(super) struct Entry {
    pub(super) record: Record,
    pub(super) signature: Signature,
    /// The signatures of other shrunk programs that were put down to it.
    pub(super) variants: Vec<Signature>,
    /// How it has shown, its own way first.
    pub(super) symptoms: Vec<Symptom>,
    language: &'static dyn Language,
    last_clause: Option<&'static str>,
}

/// The clauses of the first programs of a run, and whether each showed more than a spec gap.
#[derive(Default)]
pub(super) struct Census(Vec<(Vec<&'static str>, bool)>);

impl Census {
    pub(super) fn count(&mut self, clauses: Vec<&'static str>, is_wrong: bool) {
        if self.0.len() < CENSUS {
            self.0.push((clauses, is_wrong));
        }
    }

    /// Whether nearly every program that passes through all of `clauses` goes wrong.
    fn condemns(&self, clauses: &Traits) -> bool {
        let passing = self.0.iter().filter(|(own, _)| clauses.iter().all(|it| own.contains(it)));
        let (all, wrong) = passing.fold((0, 0), |(all, wrong), it| (all + 1, wrong + u32::from(it.1)));
        wrong > FAMILY as u32 && 5 * wrong >= 4 * all
    }
}

impl Entry {
    pub(super) fn new(difference: &Difference, number: u64) -> Self {
        Self {
            record: Record::new(difference, number),
            signature: Signature::of(difference),
            variants: Vec::new(),
            symptoms: vec![symptom(difference)],
            language: difference.forecast.program.language,
            last_clause: telling_clauses(&difference.forecast).first().copied(),
        }
    }

    pub(super) fn explains(&self, other: &Signature) -> bool {
        let mut own = std::iter::once(&self.signature).chain(&self.variants);
        !self.record.finding.unrepeatable && own.any(|own| own.explains(other))
    }

    /// Takes over `other`, and all that it explains.
    pub(super) fn absorb(&mut self, other: Self) {
        for variant in std::iter::once(other.signature).chain(other.variants) {
            // A spec gap's signature is its rulings, which say nothing of a bug.
            let is_own_kind = variant.kind != FindingKind::SpecGap || variant.kind == self.signature.kind;
            if is_own_kind && !self.explains(&variant) {
                self.variants.push(variant);
            }
        }
        let unseen = other.symptoms.into_iter().filter(|it| !self.symptoms.contains(it));
        self.symptoms.extend(unseen.collect::<Vec<_>>());
        self.record.absorb(other.record);
    }

    /// The lower, the better it stands for its fault.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let finding = &self.record.finding;
        (!finding.known, self.is_gap(), finding.tokens, self.signature.traits.len(), finding.first)
    }

    fn is_gap(&self) -> bool {
        self.signature.kind == FindingKind::SpecGap
    }

    /// The index of one of `others`, which come best first, that this finding can stand for.
    fn least_needed(&self, others: &[(usize, &Self)], census: &Census) -> Option<usize> {
        // The worst of those that `is_kin` accepts, once `spared` of them are set aside.
        let surplus = |spared: usize, is_kin: &dyn Fn(&Self) -> bool| {
            let kin = others.iter().filter(|(_, other)| is_kin(other)).skip(spared);
            kin.filter(|(_, other)| !other.record.finding.known).last().map(|(index, _)| *index)
        };
        let in_family = |is_kin: &dyn Fn(&Self) -> bool| {
            surplus(FAMILY - 1, &|other| self.is_comparable(other) && is_kin(other))
        };
        let with_common_cause = |(_, other): &(usize, &Self)| {
            let common = &self.signature.traits & &other.signature.traits;
            in_family(&|other| common.is_subset(&other.signature.traits))
                .filter(|_| !common.is_empty() && census.condemns(&common))
        };
        surplus(0, &|other| self.covers(other))
            .or_else(|| in_family(&|other| self.ends_as(other)))
            .or_else(|| in_family(&|other| self.may_underlie(other)))
            .or_else(|| others.iter().find_map(with_common_cause))
    }

    /// Whether `other` is a special case of this, or just the AL after the same mishandled error.
    fn covers(&self, other: &Self) -> bool {
        let is_same_error = other.is_gap() && other.symptoms[0].0.is_some() && self.ends_as(other);
        let are_steady = !(self.record.finding.unrepeatable || other.record.finding.unrepeatable);
        (are_steady && self.signature.explains(&other.signature)) || (is_same_error && self.is_comparable(other))
    }

    /// Whether this finding could stand for `other` at all.
    fn is_comparable(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.signature, &other.signature);
        ours.language == theirs.language
            && !self.is_gap()
            && (ours.kind == theirs.kind || ours.kind == FindingKind::Bug && other.is_gap())
            && !(self.record.finding.unrepeatable || other.record.finding.unrepeatable)
    }

    /// Whether both end on one clause, and the reference ends both alike.
    fn ends_as(&self, other: &Self) -> bool {
        (self.last_clause, &self.symptoms[0].0) == (other.last_clause, &other.symptoms[0].0)
    }

    /// Whether `other` uses a word that may be written in the language, with what fails here.
    fn may_underlie(&self, other: &Self) -> bool {
        let (fuzzable, theirs) = (self.language.fuzzable(), &other.signature.traits);
        theirs.iter().any(|it| fuzzable.is_derived(it))
            && self.signature.traits.difference(theirs).all(|it| fuzzable.is_building_block(it))
    }
}

/// The indices of a finding that is not needed, and of the one that stands for it.
pub(super) fn redundant(entries: &[Entry], census: &Census) -> Option<(usize, usize)> {
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by_key(|&index| entries[index].rank());
    order.iter().find_map(|&keeper| {
        let others = order.iter().filter(|&&index| index != keeper);
        let others: Vec<_> = others.map(|&index| (index, &entries[index])).collect();
        Some((entries[keeper].least_needed(&others, census)?, keeper))
    })
}
