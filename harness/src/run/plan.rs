//! What a search is to do, and the comparing that its threads do outside the lock.

use std::{ops::Range, sync::Arc, time::Duration};

use somacheck_generator::token_count;
use somacheck_judge::Outcome;

use super::settings::Listener;
use crate::{
    differential::{Comparison, Differential},
    engine::reference::ReferenceRun,
    guide::{Advice, Stream},
    screen::{Screen, Screened},
    shard::Shard,
    triage::{Clock, Signature},
};

pub(super) struct Plan<'a> {
    pub(super) differential: Differential<'a>,
    pub(super) stream: Stream,
    pub(super) clock: Clock,
    /// The most time for one reduction, so that it leaves some for the search.
    pub(super) reduction_time: Option<Duration>,
    /// How many programs the whole run has, over all its shards.
    pub(super) runs: Option<u64>,
    pub(super) shard: Option<Shard>,
    pub(super) listener: Listener<'a>,
}

pub(super) struct Compared {
    pub(super) run: Arc<ReferenceRun>,
    /// With none, it was not tried after all.
    pub(super) comparison: Option<Comparison>,
    pub(super) tokens: usize,
    /// Whether it shared a start with others.
    pub(super) is_packed: bool,
}

impl Plan<'_> {
    /// Whether starts of a command are scarce. With no count of programs to keep to, the run then
    /// drops what follows a difference in a pack, and takes the latest advice.
    pub(super) fn is_hasty(&self) -> bool {
        self.stream.aim.packable
    }

    /// The index in the whole run of this shard's program at `position`, if there is one.
    pub(super) fn index(&self, position: u64) -> Option<u64> {
        let Shard { number, count } = self.shard.unwrap_or(Shard { number: 1, count: 1 });
        let index = position.checked_mul(count)?.checked_add(number - 1)?;
        self.runs.is_none_or(|runs| index < runs).then_some(index)
    }

    /// Compares the programs at `positions`.
    pub(super) fn compare(
        &self,
        positions: Range<u64>,
        advice: &Advice,
        hangs: &[Signature],
    ) -> Vec<Compared> {
        let indices = positions.filter_map(|position| self.index(position));
        let runs: Vec<_> =
            indices.map(|index| Arc::new(self.stream.run_at(index, advice))).collect();
        let terms = self.clock.terms(true, false);
        let skipped: Vec<_> = runs.iter().map(|run| like_a_hang(run, hangs)).collect();
        let wanted = runs.iter().zip(&skipped).filter(|(_, skip)| skip.is_none() && runs.len() > 1);
        let wanted: Vec<_> = wanted.map(|(run, _)| Arc::clone(run)).collect();
        let mut screened = self
            .differential
            .screen(&wanted, terms, Screen { shows: true, stops: self.is_hasty() })
            .into_iter();
        drop(wanted);
        let mut all = Vec::new();
        for (mut run, skip) in runs.into_iter().zip(skipped) {
            let screened = if skip.is_none() { screened.next() } else { None };
            let is_packed = matches!(screened, Some(Screened::Compared(_)));
            let comparison = match screened {
                _ if skip.is_some() => skip,
                Some(Screened::Compared(comparison)) => Some(comparison),
                Some(Screened::Untried) => None,
                _ if self.clock.is_over() && !all.is_empty() => None,
                _ => Some(self.differential.compare(&run, terms)),
            };
            // Unless a difference holds it, the state is freed here, and not under the lock.
            if let Some(run) = Arc::get_mut(&mut run) {
                let error_kind = run.outcome.error_kind.take();
                run.outcome = Outcome::new(run.outcome.status);
                run.outcome.error_kind = error_kind;
            }
            all.push(Compared { tokens: token_count(&run.program), run, comparison, is_packed });
        }
        all
    }
}

/// Waiting out one hang again and again would leave no time to find anything else.
pub(super) fn like_a_hang(run: &ReferenceRun, hangs: &[Signature]) -> Option<Comparison> {
    let reason = "it looks like a time-out that was found before, and was not run";
    Signature::any_is_met(hangs, run).then(|| Comparison::Inconclusive(reason.into()))
}
