//! The threads of a fuzzing run.
//!
//! Programs are compared, and differences reduced, outside the lock and in any order. Their results
//! reach the triage in an order that depends on the programs alone, so a seed gives the same
//! findings however many threads run.

use std::{
    collections::{BTreeMap, VecDeque},
    ops::Range,
    sync::{Arc, Condvar, Mutex, PoisonError},
};

use somacheck_judge::Status;

use super::{
    doubt::Inconclusive,
    plan::{Compared, Plan, like_a_hang},
    settings::Event,
};
use crate::{
    differential::Comparison,
    engine::runner::NoOutcome,
    guide::{Advice, Corpus},
    interrupt,
    parallel::{self, lock},
    results::FindingKind,
    screen::PACK,
    triage::{Reduced, Signature, Task, Triage},
};

/// How many reductions may be under way at once.
const WINDOW: usize = 4;
/// How many later programs are triaged before a reduction's result is waited for.
const LAG: u64 = 64;
/// Advice is drawn up after each so many programs, which is a whole number of packs.
const EPOCH: u64 = 2 * PACK as u64;
/// The most programs by which advice may be out of date, and so the most that wait for the triage.
const BACKLOG: u64 = 1_024;

/// What a search has come to.
pub(super) struct Progress<'a> {
    pub(super) triage: Triage<'a>,
    pub(super) corpus: Corpus,
    pub(super) tokens: u64,
    /// How many programs have reached the triage.
    pub(super) programs: u64,
    /// How many of them were not tried after all.
    pub(super) untried: u64,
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
    compared: BTreeMap<u64, Compared>,
    /// The advice from each epoch that is still to be used.
    advice: BTreeMap<u64, Arc<Advice>>,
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
    Compare(Range<u64>, Arc<Advice>, Arc<[Signature]>),
    Reduce(Arc<Task>),
}

/// Runs until the programs or the time are used up, or the user interrupts.
pub(super) fn run<'a>(
    plan: &Plan<'_>,
    triage: Triage<'a>,
    corpus: Corpus,
    jobs: usize,
) -> Progress<'a> {
    let inconclusive = Inconclusive::default();
    let progress = Progress {
        triage,
        corpus,
        tokens: 0,
        programs: 0,
        untried: 0,
        halted: 0,
        explained: 0,
        inconclusive,
        unreduced: 0,
        obstacle: None,
    };
    let (compared, slots) = Default::default();
    let advice = [(0, progress.advice())].into();
    let state = Mutex::new(State { progress, claimed: 0, compared, advice, slots, busy: 0 });
    let changed = Condvar::new();
    let threads = plan.runs.map_or(jobs, |runs| jobs.min(runs as usize));
    parallel::map(&vec![(); threads], threads, |()| work(plan, &state, &changed));
    state.into_inner().unwrap_or_else(PoisonError::into_inner).progress
}

/// The epoch whose advice the program at `position` gets.
///
/// It lies far enough back that threads seldom wait for it, and nearer at first, when most is learnt.
fn epoch_for(position: u64) -> u64 {
    (position.saturating_sub(EPOCH) / 2).max(position.saturating_sub(BACKLOG)) / EPOCH
}

impl Progress<'_> {
    fn advice(&self) -> Arc<Advice> {
        Arc::new(Advice {
            corpus: self.corpus.entries.clone(),
            spoilers: self.triage.spoilers(self.programs - self.untried),
        })
    }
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
            Job::Compare(positions, advice, hangs) => {
                let compared = plan.compare(positions.clone(), &advice, &hangs);
                if !interrupt::requested() {
                    lock(shared).compared.extend(positions.zip(compared));
                }
            }
            Job::Reduce(task) => {
                let result = task.run(plan.differential, plan.clock.within(plan.reduction_time));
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

impl State<'_> {
    fn is_over(&self, plan: &Plan<'_>) -> bool {
        plan.clock.is_over() || self.progress.obstacle.is_some()
    }

    /// Whether the triage can go no further without the oldest reduction.
    fn awaits_reduction(&self, plan: &Plan<'_>) -> bool {
        let programs = self.progress.programs;
        self.slots.front().is_some_and(|oldest| {
            (self.slots.len() >= WINDOW
                || programs >= oldest.due
                || plan.is_hasty() && oldest.result.is_some())
                || (plan.index(programs).is_none() || self.is_over(plan))
        })
    }

    fn next_job(&mut self, plan: &Plan<'_>) -> Option<Job> {
        let is_over = self.is_over(plan);
        let is_wanted = |index: &usize| {
            let slot = &self.slots[*index];
            let mut earlier = self.slots.iter().take(*index).flat_map(|it| &it.result);
            let mut running =
                self.slots.iter().take(*index).filter(|it| it.is_started && it.result.is_none());
            let is_echo = plan.is_hasty() && running.any(|it| it.task.looks_like(&slot.task));
            !slot.is_started && !is_echo && !earlier.any(|result| slot.task.is_explained_by(result))
        };
        // When the time is up, `advance` has left the oldest only if it must still run.
        if let Some(index) = (0..self.slots.len()).filter(|&it| it == 0 || !is_over).find(is_wanted)
        {
            self.slots[index].is_started = true;
            return Some(Job::Reduce(Arc::clone(&self.slots[index].task)));
        }
        let first = self.claimed;
        plan.index(first).filter(|_| !is_over)?;
        // No later program needs older advice.
        self.advice.retain(|&epoch, _| epoch >= epoch_for(first));
        let advice = match self.advice.get(&epoch_for(first))? {
            _ if plan.is_hasty() => self.progress.advice(),
            advice => Arc::clone(advice),
        };
        let size = if plan.differential.packs() { PACK as u64 } else { 1 };
        self.claimed +=
            (first..first + size).take_while(|&it| plan.index(it).is_some()).count() as u64;
        Some(Job::Compare(first..self.claimed, advice, Arc::clone(&self.progress.triage.hangs)))
    }

    /// Gives the triage all that is next in order and ready.
    fn advance(&mut self, plan: &Plan<'_>) {
        loop {
            if self.awaits_reduction(plan) {
                if !self.commit_oldest(plan) {
                    return;
                }
            } else if let Some(compared) = self.compared.remove(&self.progress.programs) {
                self.enter(plan, compared);
                if self.progress.programs.is_multiple_of(EPOCH) {
                    self.advice.insert(self.progress.programs / EPOCH, self.progress.advice());
                }
            } else {
                return;
            }
            let Progress { programs, untried, triage, .. } = &self.progress;
            (plan.listener)(Event::Searched {
                programs: programs - untried,
                findings: triage.len(),
            });
        }
    }

    fn enter(&mut self, plan: &Plan<'_>, compared: Compared) {
        let (Compared { run, comparison, tokens, is_packed }, progress) =
            (compared, &mut self.progress);
        let run = &*run;
        let number = plan.index(progress.programs).unwrap_or_default() + 1;
        progress.programs += 1;
        let Some(comparison) = comparison else { return progress.untried += 1 };
        // The hangs that were known when it was compared depend on the threads, and these do not.
        let comparison = like_a_hang(run, &progress.triage.hangs).unwrap_or(comparison);
        progress.halted += u64::from(run.outcome.status == Status::Halt);
        progress.tokens += tokens as u64;
        progress.triage.note(run, &comparison, is_packed);
        match comparison {
            // The mutants of a program that differs would only differ again.
            Comparison::Agrees => progress.corpus.learn(run),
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
                progress.inconclusive.add("it went wrong only once, by time or steps or in a pack")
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
