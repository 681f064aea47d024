//! When two findings are taken for one fault.

use std::cmp::Reverse;

use super::{
    FindingKind,
    bench::Difference,
    record::Record,
    signature::{Signature, Symptom, Traits, symptom, telling_clauses},
};
use crate::language::Language;

/// The most findings that are kept of those that may well be one fault.
const FAMILY: usize = 3;
/// The least [`Entry::likeness`] at which a shared clause makes two findings kin.
const LIKENESS: usize = 40;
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
        let (all, wrong) =
            passing.fold((0, 0), |(all, wrong), it| (all + 1, wrong + u32::from(it.1)));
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
            let is_own_kind = variant.kind == self.signature.kind;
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
        (!finding.known, finding.kind, finding.tokens, self.signature.traits.len(), finding.first)
    }

    fn is_gap(&self) -> bool {
        self.signature.kind == FindingKind::SpecGap
    }

    /// Whether this finding could stand for `other` at all.
    fn is_comparable(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.signature, &other.signature);
        ours.language == theirs.language
            && !self.is_gap()
            && (ours.kind == theirs.kind || ours.kind == FindingKind::Bug && other.is_gap())
    }

    /// Whether `other` is a special case of this, or just the AL after the same mishandled error.
    fn covers(&self, other: &Self) -> bool {
        let ending = |entry: &Self| (entry.last_clause, entry.symptoms[0].0.clone());
        let is_same_error =
            other.is_gap() && ending(other).1.is_some() && ending(self) == ending(other);
        self.signature.explains(&other.signature) || (is_same_error && self.is_comparable(other))
    }

    /// Whether `other` uses a word that may be written in the language, with what fails here.
    fn may_underlie(&self, other: &Self) -> bool {
        let (fuzzable, theirs) = (self.language.fuzzable(), &other.signature.traits);
        theirs.iter().any(|it| fuzzable.is_derived(it))
            && self.signature.traits.difference(theirs).all(|it| fuzzable.is_building_block(it))
    }

    /// How many in a hundred of their traits the two have in common.
    fn likeness(&self, other: &Self) -> usize {
        let (ours, theirs) = (&self.signature.traits, &other.signature.traits);
        100 * ours.intersection(theirs).count() / ours.union(theirs).count().max(1)
    }
}

/// The indices of a finding that is not needed, and of the one that stands for it.
pub(super) fn redundant(entries: &[Entry], census: &Census) -> Option<(usize, usize)> {
    let steady = (0..entries.len()).filter(|&index| !entries[index].record.finding.unrepeatable);
    let mut pairs: Vec<_> = (steady.clone())
        .filter(|&loser| !entries[loser].record.finding.known)
        .flat_map(|loser| steady.clone().map(move |keeper| (loser, keeper)))
        .filter(|(loser, keeper)| loser != keeper)
        .collect();
    // The most alike go first, and of two that are equally so the better one stays.
    pairs.sort_by_cached_key(|&(loser, keeper)| {
        let (loser, keeper) = (&entries[loser], &entries[keeper]);
        Reverse((keeper.likeness(loser), loser.rank()))
    });
    let covered = pairs.iter().find(|(loser, keeper)| entries[*keeper].covers(&entries[*loser]));
    let crowded = || {
        pairs.iter().find(|(loser, keeper)| {
            is_one_too_many(&entries[*loser], &entries[*keeper], entries, census)
        })
    };
    covered.or_else(crowded).copied()
}

/// Whether both are of a group that may well be one fault, and has more findings than one needs.
fn is_one_too_many(loser: &Entry, keeper: &Entry, entries: &[Entry], census: &Census) -> bool {
    if !keeper.is_comparable(loser) {
        return false;
    }
    let is_crowd = |belongs: &dyn Fn(&Entry) -> bool| {
        let others =
            entries.iter().filter(|it| !std::ptr::eq(*it, keeper) && keeper.is_comparable(it));
        belongs(loser) && others.filter(|it| belongs(it)).count() >= FAMILY
    };
    let common = &keeper.signature.traits & &loser.signature.traits;
    let share_a_clause = || {
        let mut telling = common.iter().filter(|it| !keeper.language.fuzzable().is_incidental(it));
        keeper.likeness(loser) >= LIKENESS
            && telling.any(|clause| is_crowd(&|it| it.signature.traits.contains(clause)))
    };
    let share_a_cause = || {
        !common.is_empty()
            && is_crowd(&|it| common.is_subset(&it.signature.traits))
            && census.condemns(&common)
    };
    keeper.rank() < loser.rank()
        && (share_a_clause() || is_crowd(&|it| keeper.may_underlie(it)) || share_a_cause())
}
