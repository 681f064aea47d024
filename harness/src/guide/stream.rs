//! The program at each index of a search. It follows from the seed and the advice alone.

use std::sync::Arc;

use somacheck_generator::{generate, mutate, seal, seeded_bytes};
use somacheck_judge::{ClauseId, FeatureId, Language, Program};

use super::corpus::{self, Entry};
use crate::{
    engine::{reference::ReferenceRun, running::Capabilities},
    triage::Signature,
};

/// The most steps of a generated program.
pub(crate) const MAX_STEPS: u64 = 300_000;
/// One program in this many is a mutant.
const MUTANTS: u64 = 4;
/// One program in this many is taken as it comes, so that every kind still has its turn.
const UNSTEERED: u64 = 8;
/// How many programs are drawn for one index before one that does not suit is taken.
const DRAWS: u64 = 16;
/// The same, with a focus.
const FOCUSED_DRAWS: u64 = 64;

/// What a search had learnt at some point.
#[derive(Default)]
pub(crate) struct Advice {
    pub(crate) corpus: Vec<Arc<Entry>>,
    /// The faults that would hide others in a program that has them.
    pub(crate) spoilers: Vec<Signature>,
}

/// Which programs are wanted.
#[derive(Clone, Default)]
pub(crate) struct Aim {
    /// The observer's marks, through one of which a program should pass.
    pub(crate) focus: Vec<ClauseId>,
    /// Whether most should halt and depend on no ruling, so that they can share a pack.
    pub(crate) packable: bool,
    /// Whether none should depend on a ruling.
    pub(crate) settled: bool,
    /// Whether none should have modules or input.
    pub(crate) lone: bool,
}

pub(crate) struct Stream {
    pub(crate) capabilities: Capabilities,
    pub(crate) seed: u64,
    pub(crate) aim: Aim,
    /// The user's own programs, which come first.
    pub(crate) own: Vec<Program>,
}

impl Stream {
    pub(crate) fn new(capabilities: Capabilities, seed: u64) -> Self {
        Self { capabilities, seed, aim: Aim::default(), own: Vec::new() }
    }

    pub(crate) fn run_at(&self, index: u64, advice: &Advice) -> ReferenceRun {
        if let Some(own) = usize::try_from(index).ok().and_then(|index| self.own.get(index)) {
            return ReferenceRun::covered(own.clone(), MAX_STEPS);
        }
        // The golden ratio spreads these turns over every shard and kind of program.
        let turn = index.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(13) >> 32;
        let draws = if self.aim.focus.is_empty() { DRAWS } else { FOCUSED_DRAWS };
        let mut runs = (0..draws)
            .map(|draw| ReferenceRun::covered(self.draw(index, draw, turn, advice), MAX_STEPS));
        let is_steered = !(turn / MUTANTS).is_multiple_of(UNSTEERED);
        let first = runs.next().expect("there is a draw");
        let suits = |run: &ReferenceRun| self.suits(run, is_steered, advice);
        if suits(&first) { first } else { runs.find(suits).unwrap_or(first) }
    }

    fn suits(&self, run: &ReferenceRun, is_steered: bool, advice: &Advice) -> bool {
        let can_be_sealed = || run.is_packable() && seal(&run.program, &[], true).is_some();
        self.is_in_focus(&run.annotations.clauses)
            && (!self.aim.settled || run.is_settled())
            && (!self.aim.lone || run.program.files.is_empty() && run.program.stdin.is_empty())
            && (!is_steered
                || (!self.aim.packable || can_be_sealed())
                    && !Signature::any_is_met(&advice.spoilers, run))
    }

    fn is_in_focus(&self, clauses: &[ClauseId]) -> bool {
        self.aim.focus.is_empty() || clauses.iter().any(|it| self.aim.focus.contains(it))
    }

    fn draw(&self, index: u64, draw: u64, turn: u64, advice: &Advice) -> Program {
        let bytes = seeded_bytes(self.seed ^ draw.rotate_right(8), index);
        let choice = usize::from(bytes[bytes.len() - 1]) % self.capabilities.len();
        let (&language, features) = self.capabilities.iter().nth(choice).expect("it is in range");
        // With a focus, a mutant of a program that is in it is the surest way back there.
        let is_mutant = turn.is_multiple_of(MUTANTS) && !advice.corpus.is_empty()
            || !self.aim.focus.is_empty() && draw % 2 == 1;
        let mutant = is_mutant.then(|| self.mutant(language, features, &bytes, advice)).flatten();
        mutant.unwrap_or_else(|| generate(language, features, &bytes))
    }

    fn mutant(
        &self,
        language: Language,
        features: &[FeatureId],
        bytes: &[u8],
        advice: &Advice,
    ) -> Option<Program> {
        let (bytes, picks) = bytes.split_at(bytes.len() - 9);
        let pick = |picks: &[u8], is_parent: bool| {
            let suits = |it: &&Arc<Entry>| {
                it.program.language == language && (!is_parent || self.is_in_focus(&it.clauses))
            };
            let pools = [&advice.corpus[..], corpus::of_suite(language)];
            let point = usize::from(u16::from_le_bytes([picks[0], picks[1]]));
            let from = |pool: &[Arc<Entry>]| {
                let (before, after) = pool.split_at((point * pool.len()) >> 16);
                after.iter().chain(before).find(suits).cloned()
            };
            let first = usize::from(picks[2] < 96);
            from(pools[first]).or_else(|| from(pools[1 - first]))
        };
        mutate(
            &pick(&picks[..4], true)?.program,
            &pick(&picks[4..], false)?.program,
            features,
            bytes,
        )
    }
}
