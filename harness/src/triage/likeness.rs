//! When two differences are taken for one fault.
//!
//! The three thresholds were chosen on the benchmark's tuning faults. docs/causes.md gives the score
//! on the others.

use somacheck_judge::ClauseId;

use super::{
    bucket::Bucket,
    signature::{Signature, distinctive_clauses, may_hide},
    spectrum::Spectrum,
};
use crate::results::{FindingKind, Reduction};

/// The least [`similarity`] of two programs with one fault.
const ALIKE: f64 = 0.55;
/// What it adds that both should end in one way, and both end in one way.
const SAME_ENDING: f64 = 0.15;
/// The traits that two programs share count in full only if they are this rare, in bits. Any two
/// programs may share what one passing run in 32 has.
const TELLING: f64 = 5.0;

/// How likely it is that `kept` stands for `other` too, if it is likely at all. Higher is likelier.
pub(super) fn likeness(kept: &Bucket, other: &Bucket, spectrum: &Spectrum) -> Option<f64> {
    let (ours, theirs) = (&kept.signature, &other.signature);
    if ours.language != theirs.language || other.is_known {
        return None;
    }
    if kept.vanishes() || other.vanishes() {
        // Differences that vanish cannot be told apart, so each kind has one finding.
        return (kept.vanishes() && other.vanishes() && ours.kind == theirs.kind).then_some(1.0);
    }
    if ours.kind == FindingKind::SpecGap {
        return ours.explains(theirs).then_some(1.0);
    }
    if ours.kind != theirs.kind && !may_hide(theirs.kind, ours.kind) {
        return None;
    }
    if ours.site != theirs.site || ours.names_line() {
        return (ours.site == theirs.site).then_some(f64::INFINITY);
    }
    let ends_alike = kept.ending() == other.ending();
    let score = similarity(ours, theirs, spectrum) + if ends_alike { SAME_ENDING } else { 0.0 };
    (score >= ALIKE || is_special_case(kept, other)).then_some(score)
}

/// Whether all that `other` has beyond `kept` may well be needless.
fn is_special_case(kept: &Bucket, other: &Bucket) -> bool {
    let (ours, theirs) = (&kept.signature, &other.signature);
    let error = |bucket: &Bucket| {
        let run = &bucket.example.run;
        Some((distinctive_clauses(run).next().cloned(), run.outcome.error_kind.clone()?))
    };
    match other.reduction {
        // The AL after an error that is mishandled anyway.
        _ if theirs.kind == FindingKind::SpecGap && error(other).is_some() => {
            kept.explains(theirs) || error(kept) == error(other)
        }
        // A generated program is long, and often reduces to no less than a roundabout way to a fault.
        _ if !other.cases.is_empty() && other.cases.iter().all(|case| case.is_generated) => {
            kept.explains(theirs)
        }
        // A baseline holds one program for a fault, and must cover the others under any seed.
        Some(Reduction::Complete) if kept.is_known && kept.ending() == other.ending() => {
            kept.explains(theirs)
        }
        Some(Reduction::Complete) if ours.kind == theirs.kind => ours == theirs,
        Some(Reduction::Complete) => kept.explains(theirs),
        _ => kept.explains(theirs) || kept.first_citation().is_some_and(|it| other.cites_first(it)),
    }
}

/// From 0 to 1, how much of what is rare in the two programs is in both.
fn similarity(first: &Signature, second: &Signature, spectrum: &Spectrum) -> f64 {
    let weight = |traits: &[&ClauseId]| traits.iter().map(|it| spectrum.rarity(&[it])).sum::<f64>();
    let shared: Vec<_> = first.traits.intersection(&second.traits).collect();
    let [first, second] = [first, second].map(|it| weight(&Vec::from_iter(&it.traits)));
    let cosine = weight(&shared) / (first * second).sqrt().max(f64::MIN_POSITIVE);
    cosine * (spectrum.rarity(&shared) / TELLING).min(1.0)
}
