//! The machine that both editions share. `O` says whether the observer is on.

mod al;
mod control;
mod faults;
mod paths;
mod step;
mod threads;

use std::marker::PhantomData;

pub(super) use control::{Frame, Resume};
pub(super) use threads::Thread;

use super::clauses::Rule;
use super::code::{Code, Op};
use super::dialect::Dialect;
use super::heap::{CellId, Heap};
use super::observe::{Contexts, Observer};
use super::value::Value;
use super::{Flow, exceeded};
use crate::{Ending, Facet, Host, Job, Limit, Limits, Snapshot, State};

/// How many steps a lone thread takes between two looks at the heap.
const SLICE: u64 = 1024;

pub(super) struct Machine<'a, E, const O: bool> {
    pub(super) code: &'a Code<'a>,
    ops: &'a [Op],
    pub(super) host: &'a mut dyn Host,
    pub(super) limits: Limits,
    pub(super) heap: Heap,
    /// The Store's top level, by name.
    pub(super) top: Vec<Option<CellId>>,
    /// How many Cells were there before the program began. They are the first of the heap.
    pub(super) predefined: usize,
    /// Whether any Cell has been given a second name.
    pub(super) has_aliases: bool,
    /// The thread whose turn it is. After the run, the main thread.
    pub(super) thread: Thread,
    pub(super) scheduler: threads::Scheduler,
    /// The most steps in one turn.
    pub(super) slice: u64,
    /// The steps left in this turn. A costly step takes it below zero.
    pub(super) fuel: i64,
    /// The steps left in the run, beyond `fuel`.
    reserve: u64,
    pub(super) identities: super::words::Identities,
    pub(super) observer: Observer,
    tracing: bool,
    pub(super) tolerates: &'a [&'a str],
    /// A buffer for output, kept to spare allocations.
    pub(super) line: String,
    edition: PhantomData<E>,
}

impl<'a, E: Dialect, const O: bool> Machine<'a, E, O> {
    pub(super) fn new(
        code: &'a Code<'a>,
        heap: Heap,
        observer: Observer,
        job: &Job<'a>,
        host: &'a mut dyn Host,
    ) -> Self {
        let mut machine = Self {
            code,
            ops: &code.ops,
            host,
            limits: job.limits,
            heap,
            top: vec![None; code.names.count()],
            predefined: 0,
            has_aliases: false,
            thread: Thread::main(),
            scheduler: threads::Scheduler::new(job.limits.depth),
            slice: SLICE,
            fuel: 0,
            // The end of the program is an op, but no token.
            reserve: job.limits.steps.saturating_add(1),
            identities: Default::default(),
            observer,
            tracing: job.trace,
            tolerates: job.tolerates,
            line: String::new(),
            edition: PhantomData,
        };
        if O && job.contexts {
            machine.observer.contexts = Some(Box::new(Contexts::new(code.ops.len())));
        }
        E::install(&mut machine);
        machine.predefined = machine.heap.cells.count();
        machine
    }

    pub(super) fn run(&mut self) -> Ending {
        loop {
            let outcome = self.take_turn();
            if let Some(ending) = self.pass_turn(outcome) {
                return ending;
            }
        }
    }

    /// Runs the current thread for one turn.
    pub(super) fn take_turn(&mut self) -> Flow {
        self.refuel()?;
        self.burn()
    }

    /// Chooses the next thread after a turn. Returns the ending if the run is over.
    pub(super) fn pass_turn(&mut self, outcome: Flow) -> Option<Ending> {
        match outcome.map_err(|ending| *ending) {
            Ok(()) => self.rotate(),
            Err(limit @ Ending::Limit(_)) => Some(limit),
            Err(ending) => self.retire(ending),
        }
    }

    /// Collects garbage if that is due, which is safe only here, and takes steps for a turn.
    fn refuel(&mut self) -> Flow {
        let left = self.reserve.saturating_add_signed(self.fuel);
        if left == 0 {
            return Err(exceeded(Limit::Steps));
        }
        let steps = if self.scheduler.has_company() {
            // Each AL is bounded, but only the limit on memory bounds them all together.
            self.heap.charge(size_of::<Value>());
            1
        } else {
            self.slice.min(left)
        };
        (self.fuel, self.reserve) = (steps as i64, left - steps);
        if self.heap.is_due() { self.collect() } else { Ok(()) }
    }

    /// The steps so far, without the op that ends the program.
    pub(super) fn steps_taken(&self) -> u64 {
        let left = self.reserve.saturating_add_signed(self.fuel);
        self.limits.steps.saturating_add(1).saturating_sub(left).saturating_sub(1)
    }

    /// Counts further steps for work that grows with a token's operands.
    #[inline(always)]
    pub(super) fn charge(&mut self, steps: usize) {
        if steps > 0 {
            self.fuel -= steps as i64;
            self.heap.growth.spend(steps);
        }
    }

    /// The same, for copying or comparing so many bytes.
    pub(super) fn charge_bytes(&mut self, bytes: usize) {
        self.charge(bytes / 64);
    }

    /// Ends the turn after this step.
    fn yield_turn(&mut self) {
        self.reserve = self.reserve.saturating_add_signed(self.fuel);
        self.fuel = 0;
    }

    fn collect(&mut self) -> Flow {
        let threads = || std::iter::once(&self.thread).chain(self.scheduler.others());
        let cells = self.top.iter().flatten().copied().chain((0..self.predefined).map(CellId::at));
        let roots = cells
            .map(Value::reference)
            .chain(self.code.constants.iter().copied())
            .chain(threads().flat_map(Thread::roots));
        let bytes = threads().map(Thread::bytes).sum::<usize>()
            + size_of_val(self.top.as_slice())
            + self.observer.bytes();
        self.heap.collect(roots, bytes)?;
        self.identities.forget_garbage(&self.heap);
        self.observer.forget_garbage(&self.heap);
        Ok(())
    }

    /// Checks the final state against the limits, observes it and copies it out.
    pub(super) fn conclude(
        &mut self,
        ending: Ending,
        wanted: Snapshot<'_>,
    ) -> (Ending, Option<State>) {
        if O {
            E::observe_ending(self, &ending);
            if ending != Ending::Halt {
                self.observer.unsettle();
            }
        }
        if matches!(ending, Ending::Limit(_)) {
            return (ending, None);
        }
        let within_limits = if self.heap.may_pass_limits() { self.collect() } else { Ok(()) };
        if O {
            self.observe_final_state(wanted);
        }
        match within_limits.and_then(|()| self.snapshot(wanted)) {
            Ok(state) => (ending, state),
            Err(limit) => (*limit, None),
        }
    }
}

impl<E, const O: bool> Machine<'_, E, O> {
    /// Records that the run passes through a rule.
    #[inline(always)]
    pub(super) fn pass(&mut self, rule: Rule) {
        if O {
            self.observer.record.pass(rule);
        }
    }

    /// Records that another fair answer to a ruling could change anything from here on.
    #[inline(always)]
    pub(super) fn touch(&mut self, ruling: &'static str) {
        self.touch_facet(ruling, Facet::Whole);
    }

    #[inline(always)]
    pub(super) fn touch_facet(&mut self, ruling: &'static str, facet: Facet) {
        if O {
            self.observer.record.touch_facet(ruling, facet);
        }
    }
}
