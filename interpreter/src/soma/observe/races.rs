//! Finds accesses whose order is up to the scheduler (ruling `thread-schedule`).
//!
//! Only spawning orders two threads: what a thread did before it spawned another comes before
//! all that the new thread and its descendants do. `>result` orders nothing, as it may be early.

use rustc_hash::FxHashMap;

use crate::soma::heap::Heap;
use crate::soma::names::Name;

/// Something that threads share, or might under another reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::soma) enum Resource {
    Store(Name),
    Local(Name),
    Thing(usize),
    Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::soma) enum Access {
    Read,
    Write,
}

/// Beyond so many generations, two accesses are taken to race, which keeps each check short.
const GENERATIONS: usize = 256;

#[derive(Default)]
pub(in crate::soma) struct Races {
    /// The parent of each thread but the main one. A thread's number is also when it began.
    parents: Vec<usize>,
    histories: FxHashMap<Resource, History>,
    /// How many reads the histories hold.
    reads: usize,
}

/// The accesses that may still race. A time is the number of threads spawned so far.
#[derive(Default)]
struct History {
    write: Option<(usize, usize)>,
    /// When each thread last read since that write.
    reads: FxHashMap<usize, usize>,
}

impl Races {
    pub(in crate::soma) fn spawn(&mut self, parent: usize) {
        self.parents.push(parent);
    }

    /// Records an access, and tells whether an earlier one might as well have come later.
    pub(super) fn is_race(&mut self, resource: Resource, access: Access, thread: usize) -> bool {
        let (parents, now) = (&self.parents, self.parents.len());
        if now == 0 {
            return false;
        }
        let races = |(other, time): (usize, usize)| {
            let parent = |&child: &usize| Some(parents[child.checked_sub(1)?]);
            let mut line = std::iter::successors(Some(thread), parent).take(GENERATIONS);
            other != thread && !line.any(|child| parent(&child) == Some(other) && time < child)
        };
        let history = self.histories.entry(resource).or_default();
        let mut is_race = history.write.is_some_and(races);
        match access {
            Access::Read => self.reads += usize::from(history.reads.insert(thread, now).is_none()),
            Access::Write => {
                self.reads -= history.reads.len();
                is_race |= std::mem::take(&mut history.reads).into_iter().any(races);
                history.write = Some((thread, now));
            }
        }
        is_race
    }

    pub(super) fn forget_garbage(&mut self, heap: &Heap) {
        self.histories.retain(|resource, history| {
            let is_garbage =
                matches!(*resource, Resource::Thing(thing) if !heap.things.survived(thing));
            self.reads -= if is_garbage { history.reads.len() } else { 0 };
            !is_garbage
        });
    }

    pub(super) fn bytes(&self) -> usize {
        (self.parents.capacity() + 4 * self.reads) * size_of::<usize>()
    }
}
