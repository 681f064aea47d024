//! Threads and their schedule (1.0 §11). A 1.1 program has only the main thread.

use std::mem;

use crate::Status;
use crate::answers::Answer;
use crate::cells::CellId;
use crate::datum::{Datum, Thing};
use crate::machine::{Execution, Machine, Task};
use crate::stop::{Step, Stop, require};

/// The index of a thread in its machine.
pub(crate) type ThreadId = usize;

/// The thread that runs the program's top level.
pub(crate) const MAIN: ThreadId = 0;

/// An independent machine with its own AL, which shares the Store (§11.1).
#[derive(Default)]
pub(crate) struct Thread {
    /// The top is last.
    pub(crate) al: Vec<Datum>,
    /// What is left to do; the next task is last.
    pub(crate) tasks: Vec<Task>,
    /// The Blocks being executed; the innermost is last.
    pub(crate) executions: Vec<Execution>,
    /// The locals of all executions, under the answers to `local-scope` that share them.
    pub(crate) locals: Option<CellId>,
    state: State,
    /// The threads whose `>result` waits for this one.
    waiters: Vec<ThreadId>,
}

/// §15.2's ThreadState.
#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Running,
    Waiting(ThreadId),
    Halted,
    Failed(Stop),
}

/// Ruling `thread-schedule`: the run waits for every thread, and its status is the main thread's.
pub(crate) fn run_all(machine: &mut Machine) -> Status {
    let mut turn = 0;
    loop {
        take_turn(machine, turn_length(machine, turn));
        turn += 1;
        match machine.thread().state {
            State::Failed(Stop::Limit) => return Status::Limit,
            State::Running => machine.ready.push_back(machine.current),
            State::Waiting(_) => {}
            State::Halted | State::Failed(_) => wake_waiters(machine),
        }
        let next = if machine.reads(Answer::ThreadsNewestFirst) {
            machine.ready.pop_back()
        } else {
            machine.ready.pop_front()
        };
        match (next, machine.threads[MAIN].state) {
            (Some(next), _) => machine.current = next,
            (None, _) if waits_for_ever(machine) => return Status::Limit,
            (None, State::Failed(stop)) => return stop.status(),
            (None, State::Waiting(awaited)) => return deadlock(machine, awaited),
            (None, _) => return Status::Halt,
        }
    }
}

/// Whether a run in which no thread can step goes on all the same.
fn waits_for_ever(machine: &Machine) -> bool {
    machine.reads(Answer::DeadlockNeverEnds)
        && machine.threads.iter().any(|thread| matches!(thread.state, State::Waiting(_)))
}

/// Ruling `deadlock`: a `>result` that can never end is fatal. Its operand stays on the AL.
fn deadlock(machine: &mut Machine, awaited: ThreadId) -> Status {
    let operand = identifier(machine, awaited);
    machine.threads[MAIN].al.push(operand);
    Stop::Other.status()
}

/// How long a turn lasts, in tokens and ends of Blocks.
fn turn_length(machine: &Machine, turn: usize) -> usize {
    if machine.reads(Answer::ThreadsTakeNoTurns) {
        usize::MAX
    } else if machine.reads(Answer::ThreadsLongTurns) {
        5
    } else if machine.reads(Answer::ThreadsUnevenTurns) {
        [3, 1, 7, 2, 4][turn % 5]
    } else {
        1
    }
}

/// Steps the current thread for one turn. §15.10: it halts when no token remains, or on a fatal
/// error, which leaves the other threads unaffected (§11.8).
fn take_turn(machine: &mut Machine, length: usize) {
    let mut taken = 0;
    while machine.thread().state == State::Running && (taken < length || machine.ready.is_empty()) {
        taken += usize::from(matches!(machine.thread().tasks.last(), Some(Task::Tokens)));
        match machine.thread().tasks.pop().map(|task| machine.step(task)) {
            None => machine.thread().state = State::Halted,
            Some(Err(stop)) => machine.thread().state = State::Failed(stop),
            Some(Ok(())) => {}
        }
    }
}

fn wake_waiters(machine: &mut Machine) {
    for waiter in mem::take(&mut machine.thread().waiters) {
        machine.threads[waiter].state = State::Running;
        machine.ready.push_front(waiter);
    }
}

fn wait_for(machine: &mut Machine, thread: ThreadId) {
    machine.thread().state = State::Waiting(thread);
    machine.threads[thread].waiters.push(machine.current);
}

/// §11.2: `>thread` starts a thread on a Block, and pushes its identifier.
/// Ruling `thread-start`: the thread runs it once, on an empty AL.
pub(crate) fn spawn(machine: &mut Machine) -> Step {
    let operand = machine.pop()?;
    let block = machine.runnable(&operand).ok_or(Stop::Type)?;
    machine.spend(4)?;
    let child = machine.threads.len();
    machine.threads.push(Thread::default());
    let parent = mem::replace(&mut machine.current, child);
    if machine.reads(Answer::ThreadKeepsBlock) {
        machine.push(Datum::Block(block))?;
    }
    if machine.reads(Answer::ThreadChainsBlock) {
        machine.then(Task::Chain);
    }
    machine.execute(block)?;
    machine.current = parent;
    if machine.reads(Answer::ThreadsAtOnce) {
        machine.ready.push_front(child);
        wait_for(machine, child);
    } else {
        machine.ready.push_back(child);
    }
    machine.push(identifier(machine, child))
}

/// §11.3 and ruling `thread-id`: an identifier is a Thing.
fn identifier(machine: &Machine, thread: ThreadId) -> Datum {
    let number = machine.readings.identity(thread as i64);
    if machine.reads(Answer::ThreadIdsAreInts) {
        Datum::int(number)
    } else if machine.reads(Answer::ThreadIdsAreStrs) {
        Datum::str(&number.to_string())
    } else {
        Datum::Thing(Thing::Thread(thread))
    }
}

/// Whether a value is an identifier that counts as no Thing.
pub(crate) fn has_own_type(machine: &Machine, value: &Datum) -> bool {
    matches!(value, Datum::Thing(Thing::Thread(_))) && machine.reads(Answer::ThreadIdsHaveOwnType)
}

/// The thread that [`identifier`] gave this value for.
fn identified(machine: &Machine, value: &Datum) -> Option<ThreadId> {
    let number = match value {
        Datum::Thing(Thing::Thread(thread)) => return Some(*thread),
        Datum::Int(id) if machine.reads(Answer::ThreadIdsAreInts) => (&**id).try_into().ok()?,
        Datum::Str(id) if machine.reads(Answer::ThreadIdsAreStrs) => id.parse().ok()?,
        _ => return None,
    };
    let thread = machine.readings.identity(number).try_into().ok()?;
    (MAIN + 1..machine.threads.len()).contains(&thread).then_some(thread)
}

/// §11.7: `>result` pushes the final AL of a thread. Ruling `thread-result`: it waits for that.
pub(crate) fn result(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let thread = identified(machine, &value).ok_or(Stop::Type)?;
    if matches!(machine.threads[thread].state, State::Halted | State::Failed(_)) {
        return collect(machine, thread);
    }
    if machine.reads(Answer::EarlyResultIsVoid) {
        return machine.push(Datum::Void);
    }
    require(!machine.reads(Answer::EarlyResultIsFatal), Stop::Other)?;
    if machine.reads(Answer::ThreadsOnDemand) {
        run_next(machine, thread)?;
    }
    machine.then(Task::Collect(value, thread));
    wait_for(machine, thread);
    Ok(())
}

/// Puts a thread ahead of the others, if it is ready.
fn run_next(machine: &mut Machine, thread: ThreadId) -> Step {
    machine.spend(machine.ready.len() / 16)?;
    if let Some(place) = machine.ready.iter().position(|&ready| ready == thread) {
        machine.ready.remove(place);
        machine.ready.push_front(thread);
    }
    Ok(())
}

/// Pushes the AL of a thread that has ended, in its order. Ruling `failed-result`: a thread that
/// failed gives Void.
pub(crate) fn collect(machine: &mut Machine, thread: ThreadId) -> Step {
    let failed = machine.threads[thread].state != State::Halted;
    require(!(failed && machine.reads(Answer::FailedResultIsFatal)), Stop::Other)?;
    if failed && !machine.reads(Answer::FailedThreadGivesAl) {
        return machine.push(Datum::Void);
    }
    machine.spend(machine.threads[thread].al.len())?;
    machine.push_all(machine.threads[thread].al.clone())
}
