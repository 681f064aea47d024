//! Threads (1.0 §11). They take turns of one token each (ruling `thread-schedule`).

use std::collections::VecDeque;
use std::mem;

use rustc_hash::FxHashMap;

use super::{Frame, Machine};
use crate::soma::clauses::Rule;
use crate::soma::dialect::Dialect;
use crate::soma::heap::Thing;
use crate::soma::value::Value;
use crate::soma::words::{Task, Word};
use crate::soma::{Flow, exceeded};
use crate::{Ending, Limit};

pub(in crate::soma) struct Thread {
    pub(in crate::soma) al: Vec<Value>,
    pub(in crate::soma) here: Frame,
    pub(in crate::soma) frames: Vec<Frame>,
    /// The library words that are running Blocks, outermost first.
    pub(in crate::soma) tasks: Vec<Task>,
    /// The order of its creation. The main thread is 0.
    pub(in crate::soma) number: usize,
    /// The Thing that identifies it. The main thread has none.
    thing: Option<usize>,
}

impl Thread {
    pub(super) fn main() -> Self {
        Self { al: Vec::with_capacity(16), ..Self::new(Frame::PROGRAM, 0, None) }
    }

    fn new(here: Frame, number: usize, thing: Option<usize>) -> Self {
        Self { al: Vec::new(), here, frames: Vec::new(), tasks: Vec::new(), number, thing }
    }

    /// The values that this thread keeps alive.
    pub(in crate::soma) fn roots(&self) -> impl Iterator<Item = Value> {
        let registers = self.frames.iter().chain([&self.here]).filter_map(|frame| frame.register);
        (self.al.iter().copied())
            .chain(registers.map(Value::reference))
            .chain(self.tasks.iter().flat_map(Task::roots))
            .chain(self.thing.map(Value::Thread))
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.al.capacity() * size_of::<Value>()
            + self.frames.capacity() * size_of::<Frame>()
            + self.tasks.iter().map(Task::bytes).sum::<usize>()
    }

    /// Its share of [`Limits::depth`](crate::Limits::depth).
    fn depth(&self) -> usize {
        self.frames.len() + usize::from(self.number != 0)
    }
}

/// The threads whose turn it is not.
pub(in crate::soma) struct Scheduler {
    ready: VecDeque<Thread>,
    /// By the Thing of the thread that they wait for.
    waiting: FxHashMap<usize, Vec<Thread>>,
    /// The main thread, once it has ended.
    main: Option<(Thread, Ending)>,
    /// The Thing of the thread that the current one has just begun to wait for.
    awaited: Option<usize>,
    spawned: usize,
    /// How many frames the current thread may hold.
    pub(super) depth_left: usize,
}

impl Scheduler {
    pub(super) fn new(depth_left: usize) -> Self {
        let (ready, waiting) = Default::default();
        Self { ready, waiting, main: None, awaited: None, spawned: 0, depth_left }
    }

    /// Whether another thread could take the next step.
    pub(in crate::soma) fn has_company(&self) -> bool {
        !self.ready.is_empty()
    }

    pub(in crate::soma) fn others(&self) -> impl Iterator<Item = &Thread> {
        let main = self.main.iter().map(|(thread, _)| thread);
        self.ready.iter().chain(self.waiting.values().flatten()).chain(main)
    }
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// `>thread` (§11.2)
    pub(in crate::soma) fn spawn(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            let Value::Block(block) = machine.plain(operand) else {
                return Err(machine.mistyped("a Block", operand));
            };
            if machine.thread.frames.len() >= machine.scheduler.depth_left {
                return Err(exceeded(Limit::Depth));
            }
            let thing = machine.heap.things.add(Thing { is_running: true, ..Thing::default() });
            machine.start_thread(block, thing);
            Ok(Value::Thread(thing))
        })
    }

    fn start_thread(&mut self, block: usize, thing: usize) {
        self.scheduler.spawned += 1;
        self.scheduler.depth_left -= 1;
        self.heap.charge(size_of::<Thread>());
        if O {
            self.observer.races.spawn(self.thread.number);
        }
        let here = Frame { depth: 0, ..self.thread.here };
        let child = Thread::new(here, self.scheduler.spawned, Some(thing));
        let parent = mem::replace(&mut self.thread, child);
        self.enter(block);
        self.scheduler.ready.push_back(mem::replace(&mut self.thread, parent));
        self.yield_turn();
    }

    /// `>result` (§11.7, ruling `thread-result`)
    pub(in crate::soma) fn result(&mut self) -> Flow {
        let [operand] = self.operands()?;
        let Value::Thread(thing) = operand else {
            if let Value::Int(_) | Value::Big(_) | Value::Str(_) = operand {
                self.touch("thread-start");
            }
            return Err(self.mistyped("a thread identifier", operand));
        };
        self.touch("thread-result");
        if self.heap.things[thing].is_running {
            self.thread.here.next -= 1;
            self.scheduler.awaited = Some(thing);
            self.yield_turn();
            return Ok(());
        }
        if O && !self.heap.things[thing].has_failed {
            // The thread's Block may have stayed at the bottom of its AL.
            self.touch("thread-start");
        }
        self.discard(1);
        self.push_all(&self.heap.things[thing].values.clone())
    }

    /// Passes the turn on. Returns the ending if no thread can take it.
    pub(super) fn rotate(&mut self) -> Option<Ending> {
        let awaited = self.scheduler.awaited.take();
        if awaited.is_none() && !self.scheduler.has_company() {
            return None;
        }
        let thread = self.set_aside();
        match awaited {
            Some(thing) => self.scheduler.waiting.entry(thing).or_default().push(thread),
            None => self.scheduler.ready.push_back(thread),
        }
        self.take_next()
    }

    /// Ends the current thread. The others go on (§11.8).
    pub(super) fn retire(&mut self, ending: Ending) -> Option<Ending> {
        self.yield_turn();
        let has_failed = ending != Ending::Halt;
        if !has_failed {
            self.pass(Rule::Halt);
            if O && self.thread.number != 0 && matches!(self.thread.al[..], [.., Value::Block(_)]) {
                // A thread that chains would go on with that Block.
                self.touch("thread-start");
            }
        } else if self.thread.number != 0 {
            self.pass(Rule::ThreadFails);
        }
        let thread = self.set_aside();
        self.scheduler.depth_left += thread.depth();
        match thread.thing {
            None => self.scheduler.main = Some((thread, ending)),
            Some(thing) => {
                let values = if has_failed { vec![Value::Void] } else { thread.al };
                self.heap.things[thing] = Thing { values, is_running: false, has_failed };
                let waiters = self.scheduler.waiting.remove(&thing);
                self.scheduler.ready.extend(waiters.into_iter().flatten());
            }
        }
        self.take_next()
    }

    fn set_aside(&mut self) -> Thread {
        self.scheduler.depth_left -= self.thread.frames.len();
        mem::replace(&mut self.thread, Thread::new(Frame::PROGRAM, 0, None))
    }

    fn take_next(&mut self) -> Option<Ending> {
        if let Some(thread) = self.scheduler.ready.pop_front() {
            self.scheduler.depth_left += thread.frames.len();
            self.thread = thread;
            return None;
        }
        // Whoever still waits is in a deadlock, which is fatal for each of them.
        let stuck: Vec<Thread> = self.scheduler.waiting.drain().flat_map(|(_, all)| all).collect();
        if stuck.iter().any(|thread| thread.number != 0) {
            self.pass(Rule::ThreadFails);
        }
        if let Some(main) = stuck.into_iter().find(|thread| thread.number == 0) {
            self.thread = main;
            self.thread.here.next += 1;
            return Some(*self.refuse(
                Word::Result,
                "other",
                "waits for a thread that can never end",
            ));
        }
        let (main, ending) = self.scheduler.main.take()?;
        self.thread = main;
        Some(ending)
    }
}
