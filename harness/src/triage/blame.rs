//! Which clauses a fault most likely breaks.

use somacheck_judge::ClauseId;

use super::{
    bucket::Bucket,
    signature::{distinctive_clauses, named_words},
    spectrum::{Spectrum, citing},
};
use crate::catalog::Catalog;

/// The most clauses that a cause cites.
const CITED: usize = 3;

/// The clauses that the failing runs of `bucket` have and passing runs lack, the likeliest first.
///
/// A run has a clause if it passes through it, or if its case cites it. Each is scored by the Ochiai
/// coefficient, as in spectrum-based fault localisation.
pub(super) fn clauses(bucket: &Bucket, spectrum: &Spectrum) -> Vec<ClauseId> {
    let run = &bucket.example.run;
    let catalog = Catalog::of(run.program.language);
    let score = |mark: &ClauseId, failing: usize, all: usize| {
        failing as f64 / ((all * (failing + spectrum.count(&[mark]))) as f64).sqrt().max(1.0)
    };
    // A case may fail by chance in a word that it only uses, and that its reduced program lacks.
    let is_reached = |cited: &&ClauseId| {
        let through = catalog.clause(cited).map_or(&[][..], |clause| &clause.through);
        run.annotations.clauses.iter().chain(&bucket.signature.traits).any(|mark| {
            mark == *cited || through.contains(mark) || catalog.section_of(mark) == Some(cited)
        })
    };
    let citations = || bucket.cases.iter().flat_map(|case| &case.clauses);
    let citing_cases = bucket.cases.iter().filter(|case| !case.clauses.is_empty()).count();
    let cited =
        citations().filter(|it| bucket.reduction.is_none() || is_reached(it)).map(|clause| {
            let failing = citations().filter(|it| *it == clause).count();
            (clause, score(&citing(clause), failing, citing_cases))
        });
    let passed = distinctive_clauses(run).chain(named_words(&run.program)).map(|clause| {
        let failing = bucket.tally.get(clause).copied().unwrap_or_default();
        (clause, score(clause, failing, bucket.examples))
    });
    let is_listed = |(clause, _): &(&ClauseId, f64)| catalog.describe(clause).is_some();
    let mut scored: Vec<_> = cited.chain(passed).filter(is_listed).collect();
    if scored.is_empty() {
        scored.extend(run.annotations.clauses.iter().map(|it| (it, 0.0)).filter(is_listed));
    }
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    let best = scored.first().map_or(0.0, |(_, score)| *score);
    let mut clauses = Vec::new();
    for (clause, _) in scored.into_iter().filter(|(_, score)| 2.0 * score >= best) {
        if clauses.len() < CITED && !clauses.contains(clause) {
            clauses.push(clause.clone());
        }
    }
    clauses
}
