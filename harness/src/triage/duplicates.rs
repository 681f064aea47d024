//! When two findings are taken for one fault.

use std::cmp::Reverse;

use somacheck_judge::ClauseId;

use super::{
    bucket::Bucket,
    signature::{Traits, distinctive_clauses},
};
use crate::{language::support, results::FindingKind};

/// The most findings that are kept of a group that may well be one fault.
const FAMILY: usize = 3;
/// The least [`similarity`] at which a shared clause puts two findings in one group.
const SIMILAR: usize = 40;
/// How many programs the statistics cover.
const SAMPLE: usize = 5_000;

/// The clauses of the first programs of a run, and whether each showed a fault.
#[derive(Default)]
pub(super) struct Statistics(Vec<(Vec<ClauseId>, bool)>);

impl Statistics {
    pub(super) fn add(&mut self, clauses: &[ClauseId], is_faulty: bool) {
        if self.0.len() < SAMPLE {
            self.0.push((clauses.to_vec(), is_faulty));
        }
    }

    /// Whether four in five programs that pass through all of `clauses` show a fault.
    fn predicts_fault(&self, clauses: &Traits) -> bool {
        let passing = self.0.iter().filter(|(own, _)| clauses.iter().all(|it| own.contains(it)));
        let (all, faulty) =
            passing.fold((0, 0), |(all, faulty), it| (all + 1, faulty + usize::from(it.1)));
        faulty > FAMILY && 5 * faulty >= 4 * all
    }
}

/// The indices of a bucket that is not needed, and of the one that stands for it.
pub(super) fn find(buckets: &[Bucket], statistics: &Statistics) -> Option<(usize, usize)> {
    let repeatable = (0..buckets.len()).filter(|&index| !buckets[index].vanishes());
    let mut pairs: Vec<_> = (repeatable.clone())
        .filter(|&duplicate| !buckets[duplicate].is_known)
        .flat_map(|duplicate| repeatable.clone().map(move |kept| (duplicate, kept)))
        .filter(|(duplicate, kept)| duplicate != kept)
        .collect();
    // The most similar go first, and of two that are equally so the better one stays.
    pairs.sort_by_cached_key(|&(duplicate, kept)| {
        Reverse((similarity(&buckets[kept], &buckets[duplicate]), buckets[duplicate].rank()))
    });
    let covered =
        pairs.iter().find(|(duplicate, kept)| covers(&buckets[*kept], &buckets[*duplicate]));
    let surplus = || {
        pairs.iter().find(|(duplicate, kept)| {
            is_surplus(&buckets[*duplicate], &buckets[*kept], buckets, statistics)
        })
    };
    covered.or_else(surplus).copied()
}

/// Whether `kept` could stand for `other` at all.
fn is_comparable(kept: &Bucket, other: &Bucket) -> bool {
    let (ours, theirs) = (&kept.signature, &other.signature);
    ours.language == theirs.language
        && ours.kind != FindingKind::SpecGap
        && ((ours.kind, &ours.site) == (theirs.kind, &theirs.site)
            || (ours.kind, theirs.kind) == (FindingKind::Bug, FindingKind::SpecGap))
}

/// Whether `other` is a special case of `kept`, or just the AL after the same mishandled error.
fn covers(kept: &Bucket, other: &Bucket) -> bool {
    let error = |bucket: &Bucket| {
        let run = &bucket.example.run;
        Some((distinctive_clauses(run).next().cloned(), run.outcome.error_kind.clone()?))
    };
    let is_same_error = other.signature.kind == FindingKind::SpecGap
        && error(other).is_some_and(|theirs| error(kept) == Some(theirs));
    kept.signature.explains(&other.signature) || (is_same_error && is_comparable(kept, other))
}

/// Whether `other` uses a word that may be written in the language, out of what fails in `kept`.
fn may_underlie(kept: &Bucket, other: &Bucket) -> bool {
    let (support, theirs) = (support(kept.signature.language), &other.signature.traits);
    theirs.iter().any(|it| (support.is_derived)(it))
        && kept.signature.traits.difference(theirs).all(|it| (support.is_building_block)(it))
}

/// The percentage of their traits that the two have in common.
fn similarity(first: &Bucket, second: &Bucket) -> usize {
    let (ours, theirs) = (&first.signature.traits, &second.signature.traits);
    100 * ours.intersection(theirs).count() / ours.union(theirs).count().max(1)
}

/// Whether both are of a group that may well be one fault, and has more than [`FAMILY`] findings.
fn is_surplus(bucket: &Bucket, kept: &Bucket, all: &[Bucket], statistics: &Statistics) -> bool {
    if !is_comparable(kept, bucket) {
        return false;
    }
    let is_too_large = |belongs: &dyn Fn(&Bucket) -> bool| {
        let others = all.iter().filter(|it| !std::ptr::eq(*it, kept) && is_comparable(kept, it));
        belongs(bucket) && others.filter(|it| belongs(it)).count() >= FAMILY
    };
    let common = &kept.signature.traits & &bucket.signature.traits;
    let share_a_clause = || {
        let incidental = support(kept.signature.language).incidental;
        let mut clauses = common.iter().filter(|it| !incidental.contains(&it.as_str()));
        similarity(kept, bucket) >= SIMILAR
            && clauses.any(|clause| is_too_large(&|it| it.signature.traits.contains(clause)))
    };
    let share_a_cause = || {
        !common.is_empty()
            && is_too_large(&|it| common.is_subset(&it.signature.traits))
            && statistics.predicts_fault(&common)
    };
    kept.rank() < bucket.rank()
        && (share_a_clause() || is_too_large(&|it| may_underlie(kept, it)) || share_a_cause())
}
