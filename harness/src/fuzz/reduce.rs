//! Shrinks a difference, without letting it turn into another.

use rustc_hash::FxHashMap;

use super::{
    Bench, Exam, FindingKind, Trial,
    bench::{Difference, Forecast},
    signature::{Signature, traits},
};
use crate::{implementation::Program, outcome::Status};

/// Work is counted in runs of the reference, of which a run of the implementation costs this many.
pub(super) const RUN_COST: u64 = 8;
/// The most work for one difference.
const BUDGET: u64 = 4_000 * RUN_COST;
/// The work that waiting for a time-out counts as.
const WAIT_COST: u64 = 100 * RUN_COST;

/// A difference that is as small as it would get.
pub(super) struct Reduced {
    pub(super) difference: Box<Difference>,
    pub(super) work: u64,
    /// Indices of the known faults into which it would have shrunk.
    pub(super) avoided: Vec<usize>,
}

struct Reducer<'a> {
    bench: &'a Bench<'a>,
    /// The faults found so far, each with the size of its program.
    known: &'a [(Signature, usize)],
    refused: FxHashMap<String, Trial>,
    best: Reduced,
    is_done: bool,
}

/// A spec gap or a time-out may become the bug that causes it. Any other kind stays what it is.
pub(super) fn reduce(
    bench: &Bench<'_>,
    difference: Box<Difference>,
    known: &[(Signature, usize)],
) -> Reduced {
    let Program { language, source, .. } = difference.forecast.program.clone();
    let best = Reduced { difference, work: 0, avoided: Vec::new() };
    let mut reducer = Reducer { bench, known, refused: FxHashMap::default(), best, is_done: false };
    language.fuzzable().shrink(&source, &mut |candidate| reducer.judge(candidate));
    reducer.best
}

impl Reducer<'_> {
    fn judge(&mut self, source: &str) -> Trial {
        if self.is_done || self.best.work > BUDGET || self.bench.is_over() {
            return Trial::Stop;
        }
        if let Some(trial) = self.refused.get(source) {
            return *trial;
        }
        let trial = self.try_candidate(source);
        if trial != Trial::Kept {
            self.refused.insert(source.to_owned(), trial);
        }
        trial
    }

    fn try_candidate(&mut self, source: &str) -> Trial {
        let current = &self.best.difference;
        let mut program = Program { source: source.to_owned(), ..current.forecast.program.clone() };
        if program.language.fuzzable().input(source).is_empty() {
            program.stdin.clear();
        }
        let forecast = current.forecast.for_variant(program);
        self.best.work += if forecast.outcome.status == Status::Limit { RUN_COST } else { 1 };
        if source.is_empty() || !stays_in_character(&current.forecast, &forecast) {
            return Trial::Unfit;
        }
        self.best.work += RUN_COST;
        let candidate = match self.bench.examine(&forecast) {
            Exam::Differs(candidate) if !self.bench.is_over() => candidate,
            Exam::Agrees => return Trial::Lost,
            _ => {
                self.best.work += WAIT_COST / 8;
                return Trial::Lost;
            }
        };
        if candidate.kind == FindingKind::Timeout {
            self.best.work += WAIT_COST;
        }
        let promoted = current.kind.may_hide_a_bug() && candidate.kind == FindingKind::Bug;
        if !promoted && (candidate.kind != current.kind || self.slips(&candidate)) {
            return Trial::Lost;
        }
        let (signature, tokens) = (Signature::of(&candidate), candidate.tokens());
        self.is_done =
            self.known.iter().any(|(known, size)| *known == signature && tokens <= *size);
        self.best.difference = candidate;
        Trial::Kept
    }

    /// Whether deleting tokens has brought in a known fault, as when a read loses its write.
    fn slips(&mut self, candidate: &Difference) -> bool {
        let current = &self.best.difference;
        let mut old_words = current.source().split_whitespace();
        if !candidate.source().split_whitespace().all(|word| old_words.any(|old| old == word)) {
            return false;
        }
        let (before, after) = (traits(&current.forecast), Signature::of(candidate));
        let is_new = |known: &Signature| {
            known.kind != FindingKind::SpecGap
                && known.explains(&after)
                && !known.traits.is_subset(&before)
        };
        let slipped = self.known.iter().position(|(known, _)| is_new(known));
        self.best.avoided.extend(slipped);
        slipped.is_some()
    }
}

/// Whether `candidate` fails, if at all, as `current` does, and leans on no further ruling.
fn stays_in_character(current: &Forecast, candidate: &Forecast) -> bool {
    let ends_alike = match candidate.outcome.status {
        Status::Halt => true,
        Status::Fatal => candidate.outcome.error_kind == current.outcome.error_kind,
        _ => false,
    };
    let was_touched = |ruling| current.decisive_rulings().any(|old| old == ruling);
    ends_alike && candidate.decisive_rulings().all(was_touched)
}
