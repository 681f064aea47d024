//! The threads of a fuzzing run.
//!
//! Programs are compared, and differences reduced, outside the lock and in any order. Their results
//! reach the triage in an order that depends on the programs alone, so a seed gives the same
//! findings however many threads run.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::{Arc, Condvar, Mutex, PoisonError},
};

use somacheck_generator::{generate, seeded_bytes};
use somacheck_judge::{Outcome, Program, Status};

use super::{
    doubt::Inconclusive,
    settings::{Event, Listener},
};
use crate::{
    differential::{Comparison, Differential},
    engine::{reference::ReferenceRun, runner::NoOutcome, running::Capabilities},
    interrupt,
    parallel::{self, lock},
    results::FindingKind,
    shard::Shard,
    triage::{Clock, Reduced, Signature, Task, Triage},
};

/// The most steps of a generated program.
pub(super) const MAX_STEPS: u64 = 300_000;
/// How many reductions may be under way at once.
const WINDOW: usize = 4;
/// How many later programs are triaged before a reduction's result is waited for.
const LAG: u64 = 64;
/// How many compared programs may wait for the triage, which bounds the memory.
const BACKLOG: u64 = 4_096;

pub(super) struct Plan<'a> {
    pub(super) differential: Differential<'a>,
    pub(super) capabilities: Capabilities,
    pub(super) clock: Clock,
    pub(super) seed: u64,
    /// How many programs the whole run has, over all its shards.
    pub(super) runs: Option<u64>,
    pub(super) shard: Option<Shard>,
    pub(super) listener: Listener<'a>,
}

/// What a search has come to.
pub(super) struct Progress<'a> {
    pub(super) triage: Triage<'a>,
    /// How many programs have reached the triage.
    pub(super) programs: u64,
    pub(super) halted: u64,
    pub(super) explained: u64,
    pub(super) inconclusive: Inconclusive,
    /// How many faults that no finding explains were left when the time was up.
    pub(super) unreduced: usize,
    /// What kept the search from going on.
    pub(super) obstacle: Option<String>,
}

/// What the threads share.
struct State<'a> {
    progress: Progress<'a>,
    /// How many programs have been handed out.
    claimed: u64,
    /// The programs that wait for the triage, by their position in this shard.
    compared: BTreeMap<u64, (Arc<ReferenceRun>, Comparison)>,
    /// The reductions that the triage has yet to see, oldest first.
    slots: VecDeque<Slot>,
    /// How many threads are at work outside the lock.
    busy: usize,
}

struct Slot {
    task: Arc<Task>,
    /// The number of triaged programs at which its result is needed.
    due: u64,
    is_started: bool,
    result: Option<Reduced>,
}

enum Job {
    Compare(u64, Arc<[Signature]>),
    Reduce(Arc<Task>),
}

/// Runs until the programs or the time are used up, or the user interrupts.
pub(super) fn run<'a>(plan: &Plan<'_>, triage: Triage<'a>, jobs: usize) -> Progress<'a> {
    let inconclusive = Inconclusive::default();
    let progress = Progress {
        triage,
        programs: 0,
        halted: 0,
        explained: 0,
        inconclusive,
        unreduced: 0,
        obstacle: None,
    };
    let (compared, slots) = Default::default();
    let state = Mutex::new(State { progress, claimed: 0, compared, slots, busy: 0 });
    let changed = Condvar::new();
    let threads = plan.runs.map_or(jobs, |runs| jobs.min(runs as usize));
    parallel::map(&vec![(); threads], threads, |()| work(plan, &state, &changed));
    state.into_inner().unwrap_or_else(PoisonError::into_inner).progress
}

/// The program at `index` in the run with `seed`, in one of the languages of `capabilities`.
pub(crate) fn program_at(capabilities: &Capabilities, seed: u64, index: u64) -> Program {
    let bytes = seeded_bytes(seed, index);
    let choice = usize::from(bytes[bytes.len() - 1]) % capabilities.len();
    let (&language, features) = capabilities.iter().nth(choice).expect("it is in range");
    generate(language, features, &bytes)
}

fn work(plan: &Plan<'_>, shared: &Mutex<State<'_>>, changed: &Condvar) {
    loop {
        let mut state = lock(shared);
        let job = loop {
            state.advance(plan);
            match state.next_job(plan) {
                Some(job) => break job,
                None if state.busy == 0 => return changed.notify_all(),
                None => state = changed.wait(state).unwrap_or_else(PoisonError::into_inner),
            }
        };
        state.busy += 1;
        drop(state);
        let _busy = Busy { shared, changed };
        match job {
            Job::Compare(position, hangs) => {
                let compared = plan.compare(position, &hangs);
                if !interrupt::requested() {
                    lock(shared).compared.insert(position, compared);
                }
            }
            Job::Reduce(task) => {
                let result = task.run(plan.differential, plan.clock);
                let mut state = lock(shared);
                if let Some(slot) = state.slots.iter_mut().find(|it| Arc::ptr_eq(&it.task, &task)) {
                    slot.result = Some(result);
                }
            }
        }
    }
}

/// Ends a thread's turn outside the lock, also on a panic, so that no other waits for ever.
struct Busy<'s, 'a> {
    shared: &'s Mutex<State<'a>>,
    changed: &'s Condvar,
}

impl Drop for Busy<'_, '_> {
    fn drop(&mut self) {
        lock(self.shared).busy -= 1;
        self.changed.notify_all();
    }
}

impl Plan<'_> {
    /// The index in the whole run of this shard's program at `position`, if there is one.
    fn index(&self, position: u64) -> Option<u64> {
        let Shard { number, count } = self.shard.unwrap_or(Shard { number: 1, count: 1 });
        let index = position.checked_mul(count)?.checked_add(number - 1)?;
        self.runs.is_none_or(|runs| index < runs).then_some(index)
    }

    fn compare(&self, position: u64, hangs: &[Signature]) -> (Arc<ReferenceRun>, Comparison) {
        let index = self.index(position).unwrap_or_default();
        let program = program_at(&self.capabilities, self.seed, index);
        let mut run = Arc::new(ReferenceRun::new(program, MAX_STEPS));
        let comparison = like_a_hang(&run, hangs)
            .unwrap_or_else(|| self.differential.compare(&run, self.clock.terms(true, false)));
        // Unless a difference holds it, the state is freed here, and not under the lock.
        if let Some(run) = Arc::get_mut(&mut run) {
            run.outcome = Outcome::new(run.outcome.status);
        }
        (run, comparison)
    }
}

/// Waiting out one hang again and again would leave no time to find anything else.
fn like_a_hang(run: &ReferenceRun, hangs: &[Signature]) -> Option<Comparison> {
    let reason = "it looks like a time-out that was found before, and was not run";
    hangs.iter().any(|hang| hang.is_met_by(run)).then(|| Comparison::Inconclusive(reason.into()))
}

impl State<'_> {
    fn is_over(&self, plan: &Plan<'_>) -> bool {
        plan.clock.is_over() || self.progress.obstacle.is_some()
    }

    /// Whether the triage can go no further without the oldest reduction.
    fn awaits_reduction(&self, plan: &Plan<'_>) -> bool {
        let programs = self.progress.programs;
        self.slots.front().is_some_and(|oldest| {
            (self.slots.len() >= WINDOW || programs >= oldest.due)
                || (plan.index(programs).is_none() || self.is_over(plan))
        })
    }

    fn next_job(&mut self, plan: &Plan<'_>) -> Option<Job> {
        let is_over = self.is_over(plan);
        let is_wanted = |index: &usize| {
            let slot = &self.slots[*index];
            let mut earlier = self.slots.iter().take(*index).flat_map(|it| &it.result);
            !slot.is_started && !earlier.any(|result| slot.task.is_explained_by(result))
        };
        // When the time is up, `advance` has left the oldest only if it must still run.
        if let Some(index) = (0..self.slots.len()).filter(|&it| it == 0 || !is_over).find(is_wanted)
        {
            self.slots[index].is_started = true;
            return Some(Job::Reduce(Arc::clone(&self.slots[index].task)));
        }
        let has_room = self.claimed - self.progress.programs < BACKLOG;
        plan.index(self.claimed).filter(|_| has_room && !is_over)?;
        self.claimed += 1;
        Some(Job::Compare(self.claimed - 1, Arc::clone(&self.progress.triage.hangs)))
    }

    /// Gives the triage all that is next in order and ready.
    fn advance(&mut self, plan: &Plan<'_>) {
        loop {
            if self.awaits_reduction(plan) {
                if !self.commit_oldest(plan) {
                    return;
                }
            } else if let Some((run, comparison)) = self.compared.remove(&self.progress.programs) {
                self.enter(plan, &run, comparison);
            } else {
                return;
            }
            let Progress { programs, triage, .. } = &self.progress;
            (plan.listener)(Event::Searched { programs: *programs, findings: triage.len() });
        }
    }

    fn enter(&mut self, plan: &Plan<'_>, run: &ReferenceRun, comparison: Comparison) {
        let progress = &mut self.progress;
        let number = plan.index(progress.programs).unwrap_or_default() + 1;
        // The hangs that were known when it was compared depend on the threads, and these do not.
        let comparison = like_a_hang(run, &progress.triage.hangs).unwrap_or(comparison);
        progress.programs += 1;
        progress.halted += u64::from(run.outcome.status == Status::Halt);
        progress.triage.note(run, &comparison);
        match comparison {
            Comparison::Agrees => {}
            Comparison::Explained => progress.explained += 1,
            Comparison::Inconclusive(reason) => progress.inconclusive.add(&reason),
            Comparison::NoOutcome(cause) => {
                progress.inconclusive.add(&cause.to_string());
                if !matches!(cause, NoOutcome::Slow(_)) {
                    progress.obstacle.get_or_insert(cause.to_string());
                }
            }
            Comparison::Differs(difference) => {
                // The sooner a time-out is known, the fewer are waited for.
                let due = progress.programs + if difference.timed_out() { 0 } else { LAG };
                let task = progress.triage.admit(number, *difference).map(Arc::new);
                self.slots.extend(task.map(|task| Slot {
                    task,
                    due,
                    is_started: false,
                    result: None,
                }));
            }
        }
    }

    /// Returns false if the oldest reduction has yet to end.
    fn commit_oldest(&mut self, plan: &Plan<'_>) -> bool {
        let is_over = self.is_over(plan);
        let Self { progress, slots, .. } = self;
        let Some(Slot { task, result, is_started, .. }) = slots.front_mut() else { return false };
        match result.take() {
            Some(result) if result.is_dismissed() => {
                progress.inconclusive.add("it ran out of time or steps only once")
            }
            Some(result) => match progress.triage.commit(task, result) {
                Ok(news) => news.iter().for_each(|(kind, program)| {
                    (plan.listener)(Event::Found { kind: *kind, program })
                }),
                Err(error) => _ = progress.obstacle.get_or_insert(error.message().to_owned()),
            },
            None if *is_started || !is_over => return false,
            None if progress.triage.count(task) => {}
            // A run must not pass only because its time was up.
            None if !progress.triage.has_failure(plan.differential.checker.strict) => return false,
            None => {
                progress.unreduced += usize::from(task.difference.kind != FindingKind::SpecGap);
                progress.inconclusive.add("the time was up before its difference was reduced");
            }
        }
        slots.pop_front();
        // What looked new when it was admitted may be explained now.
        slots.retain(|Slot { task, .. }| {
            let is_needless = !task.is_familiar && progress.triage.count_if_seen(task);
            if is_needless {
                task.cancel();
            }
            !is_needless
        });
        true
    }
}
