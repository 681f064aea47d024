//! One fuzzing run: programs from a seed, examined in parallel and entered in order.

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use arbitrary::Unstructured;
use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

use super::{
    Bench, Exam, KnownFault, Ledger, bench::Forecast, known, results::FuzzResults,
    signature::Signature,
};
use crate::{
    error::{Error, Result},
    implementation::{Ability, Program},
    outcome::Status,
    runner,
    shard::Shard,
};

/// The random bytes behind one program.
const BYTES: usize = 1536;
/// Steps of this fraction of 2^64 space the tickets of [`Dice`](super::Dice) evenly, however many.
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

/// What to run.
pub(crate) struct Campaign<'a> {
    pub(crate) bench: &'a Bench<'a>,
    pub(crate) seed: u64,
    /// How many programs the whole run has, over all its shards.
    pub(crate) runs: Option<u64>,
    pub(crate) shard: Option<Shard>,
    pub(crate) jobs: usize,
    /// Where findings are written.
    pub(crate) folder: Option<&'a Path>,
    pub(crate) known: &'a [KnownFault],
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    pub(crate) programs: u64,
    halted: u64,
    inconclusive: u64,
    pub(crate) findings: usize,
}

/// One program, examined.
struct Tried {
    halted: bool,
    clauses: Vec<&'static str>,
    exam: Exam,
    /// How many time-outs were known when it was examined.
    hangs: usize,
}

/// What the threads share. Whichever finishes the next program in order enters it.
struct Desk<'a> {
    ledger: Ledger<'a>,
    progress: Progress,
    /// How many of this shard's programs have been handed out.
    claimed: u64,
    waiting: BTreeMap<u64, Tried>,
    hangs: Arc<[Signature]>,
    error: Option<Error>,
}

impl Campaign<'_> {
    /// Runs until the programs or the time are used up, or the user interrupts.
    pub(crate) fn run(&self, report: &(dyn Fn(Progress) + Sync)) -> Result<FuzzResults> {
        let mut ledger = Ledger::new(self.bench, self.folder);
        let fixed = known::replay(self.known, self.bench, &mut ledger);
        let desk = Mutex::new(Desk {
            hangs: ledger.hangs().into(),
            ledger,
            progress: Progress::default(),
            claimed: 0,
            waiting: BTreeMap::new(),
            error: None,
        });
        let threads = self.runs.map_or(self.jobs, |runs| self.jobs.min(runs as usize));
        runner::in_parallel(&vec![(); threads], threads, |()| self.work(&desk, report));
        let Desk { ledger, progress, error, .. } =
            desk.into_inner().unwrap_or_else(PoisonError::into_inner);
        error.map_or(Ok(()), Err)?;
        Ok(FuzzResults {
            shard: self.shard.map(|shard| shard.to_string()),
            seed: self.seed,
            programs: progress.programs,
            halted: progress.halted,
            inconclusive: progress.inconclusive,
            findings: ledger.into_findings(),
            fixed,
            ..FuzzResults::empty(self.bench)
        })
    }

    /// The index in the whole run of this shard's program at `position`, if there is one.
    fn index(&self, position: u64) -> Option<u64> {
        let Shard { number, count } = self.shard.unwrap_or(Shard { number: 1, count: 1 });
        let index = position.checked_mul(count)?.checked_add(number - 1)?;
        self.runs.is_none_or(|runs| index < runs).then_some(index)
    }

    fn work(&self, shared: &Mutex<Desk<'_>>, report: &(dyn Fn(Progress) + Sync)) {
        let mut desk = lock(shared);
        while let Some(index) = self.index(desk.claimed).filter(|_| desk.error.is_none()) {
            let (position, hangs) = (desk.claimed, Arc::clone(&desk.hangs));
            desk.claimed += 1;
            drop(desk);
            let tried = self.examine(index, &hangs);
            desk = lock(shared);
            if self.bench.is_over() {
                return;
            }
            desk.waiting.insert(position, tried);
            desk.error = desk.error.take().or_else(|| self.enter_ready(&mut desk, report).err());
        }
    }

    fn enter_ready(&self, desk: &mut Desk<'_>, report: &dyn Fn(Progress)) -> Result<()> {
        while let Some(mut tried) = desk.waiting.remove(&desk.progress.programs) {
            let index = self.index(desk.progress.programs).unwrap_or_default();
            if tried.hangs < desk.hangs.len() {
                tried = self.examine(index, &desk.hangs);
            }
            if self.bench.is_over() {
                break;
            }
            desk.ledger.note(tried.clauses, &tried.exam);
            let is_conclusive = match tried.exam {
                Exam::Agrees => true,
                Exam::Inconclusive(_) => false,
                Exam::Differs(difference) => desk.ledger.consider(index + 1, difference)?,
            };
            if desk.hangs.len() < desk.ledger.hangs().len() {
                desk.hangs = desk.ledger.hangs().into();
            }
            desk.progress.programs += 1;
            desk.progress.halted += u64::from(tried.halted);
            desk.progress.inconclusive += u64::from(!is_conclusive);
            desk.progress.findings = desk.ledger.len();
            report(desk.progress);
        }
        Ok(())
    }

    fn examine(&self, index: u64, hangs: &[Signature]) -> Tried {
        let forecast = Forecast::of(program(&self.bench.subject.abilities, self.seed, index));
        // Waiting out one hang again and again would leave no time to find anything else.
        let exam = if hangs.iter().any(|hang| hang.is_met_by(&forecast)) {
            Exam::Inconclusive(String::new())
        } else {
            self.bench.examine(&forecast)
        };
        let halted = forecast.outcome.status == Status::Halt;
        Tried { halted, clauses: forecast.observation.clauses, exam, hangs: hangs.len() }
    }
}

fn lock<'d, 'a>(desk: &'d Mutex<Desk<'a>>) -> MutexGuard<'d, Desk<'a>> {
    desk.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The program at `index` in the run with `seed`, in the language of one of `abilities`.
pub(super) fn program(abilities: &[Ability], seed: u64, index: u64) -> Program {
    let bytes = random_bytes(seed, index);
    generate(&abilities[usize::from(bytes[BYTES - 1]) % abilities.len()], &bytes)
}

pub(super) fn random_bytes(seed: u64, index: u64) -> [u8; BYTES] {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let ticket = random.next_u64().wrapping_add(index.wrapping_mul(GOLDEN_RATIO));
    random.set_stream(index);
    let mut bytes = [0; BYTES];
    random.fill_bytes(&mut bytes);
    bytes[..8].copy_from_slice(&ticket.to_le_bytes());
    bytes
}

/// The program that `bytes` stand for.
pub(super) fn generate(ability: &Ability, bytes: &[u8]) -> Program {
    let fuzzable = ability.language.fuzzable();
    let source = fuzzable.generate(&mut Unstructured::new(bytes), &ability.features);
    Program { stdin: fuzzable.input(&source).to_owned(), ..Program::new(ability.language, source) }
}
