//! The observer: which clauses a run passes through, and which rulings it touches.
//!
//! A run touches a ruling only where another fair answer would change something that is
//! compared. The machine reports most of that on the spot; what needs a memory is kept here.

mod contexts;
mod final_state;
mod races;
mod record;
mod route;
mod scopes;

use rustc_hash::FxHashMap;

pub(super) use contexts::Contexts;
pub(super) use races::{Access, Resource};
pub(super) use record::Record;

use super::Flow;
use super::clauses::Rule;
use super::code::{Code, Op, START};
use super::dialect::Dialect;
use super::heap::{CellId, Heap};
use super::machine::Machine;
use crate::{Facet, Observation};

#[derive(Default)]
pub(super) struct Observer {
    pub(super) record: Record,
    pub(super) races: races::Races,
    pub(super) scopes: scopes::Scopes,
    /// Bytes of output so far.
    pub(super) printed: usize,
    comparable_output: Option<usize>,
    /// How often the program has printed, read input or written the Store.
    pub(super) effects: u64,
    wrote_store: bool,
    /// Whether a predefined Cell has been written, replaced or deleted.
    pub(super) has_overrides: bool,
    fates: FxHashMap<CellId, Fate>,
    executions: u32,
    pub(super) contexts: Option<Box<Contexts>>,
    /// The address of the top-level token that the main thread is in.
    position: usize,
    /// That, when the run first touched a ruling or stopped.
    unsettled: Option<usize>,
}

/// Why a Cell's content is an open point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// It was deleted, or lay beneath a Cell that was (ruling `delete-alias`).
    Deleted,
    /// The same, for a replacement.
    Replaced,
    /// It is the root of a dict whose shape `>dict.remove` chose (ruling `dict-shape`).
    RebuiltDict,
    /// A dotted write in 1.1 made it to hold a CellRef, and might have shared that Cell instead
    /// (ruling `alias-write`).
    Holder,
}

impl Observer {
    pub(super) fn new(record: Record) -> Self {
        Self { record, ..Self::default() }
    }

    pub(super) fn begin_execution(&mut self) -> u32 {
        self.executions = self.executions.wrapping_add(1);
        self.executions
    }

    pub(super) fn end_comparable_output(&mut self) {
        self.comparable_output.get_or_insert(self.printed);
    }

    pub(super) fn fate(&self, cell: CellId) -> Option<Fate> {
        self.fates.get(&cell).copied()
    }

    /// Gives a Cell a fate unless it has one, and tells whether it had none.
    pub(super) fn set_fate(&mut self, cell: CellId, fate: Fate) -> bool {
        let known = self.fates.len();
        self.fates.entry(cell).or_insert(fate);
        self.fates.len() > known
    }

    pub(super) fn forget_garbage(&mut self, heap: &Heap) {
        self.fates.retain(|cell, _| heap.cells.survived(cell.index()));
        self.races.forget_garbage(heap);
    }

    /// The bytes that grow with the run and not with the heap.
    pub(super) fn bytes(&self) -> usize {
        self.races.bytes()
    }

    pub(super) fn unsettle(&mut self) {
        self.unsettled.get_or_insert(self.position);
    }

    pub(super) fn observe_fatal_al(&mut self) {
        self.record.touch_facet("fatal-al", Facet::Al);
    }

    /// The parts of the outcome that would differ had the run failed before its first token.
    pub(super) fn effect_facets(&self) -> impl Iterator<Item = Facet> + use<> {
        let output = (self.printed > 0).then_some(Facet::Output);
        output.into_iter().chain(self.wrote_store.then_some(Facet::Store))
    }

    pub(super) fn report<E: Dialect>(self, code: &Code<'_>) -> Observation {
        let mut roots: Vec<String> = (code.top_names())
            .filter(|(_, usage)| usage.is_named())
            .map(|(name, _)| code.names.text(name))
            .filter(|name| !E::is_predefined(name))
            .map(str::to_owned)
            .collect();
        roots.sort_unstable();
        Observation {
            clauses: self.record.clauses_since::<E>(0),
            touches: self.record.touches,
            features: self.record.features,
            comparable_output: self.comparable_output,
            roots,
            contexts: self.contexts.map(|contexts| contexts.finish()).unwrap_or_default(),
            unsettled: self.unsettled.filter(|&at| at >= START).map(|at| code.span(at).start),
        }
    }
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// Takes a step with `step`, and observes where it stands in the program.
    #[inline(always)]
    pub(super) fn observe_step(&mut self, step: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let (here, touches) = (self.thread.here, self.observer.record.touches.len());
        let address = here.next as usize;
        if here.depth == 0 && self.thread.number == 0 && self.code.ops[address] != Op::End {
            self.observer.position = self.observer.position.max(address);
        }
        let result = match self.observer.contexts.take() {
            Some(mut contexts) => {
                contexts.before(self);
                let result = step(self);
                contexts.after(self, &result);
                self.observer.contexts = Some(contexts);
                result
            }
            None => step(self),
        };
        if self.observer.record.touches[touches..]
            .iter()
            .any(|it| !self.tolerates.contains(&it.ruling))
        {
            self.observer.unsettle();
        }
        result
    }

    /// Observes a look at the payload or the identity of a Cell that may be a [`Fate::Holder`].
    #[inline(always)]
    pub(super) fn observe_holder(&mut self, cell: CellId) {
        if O && self.observer.fate(cell) == Some(Fate::Holder) {
            self.touch("alias-write");
        }
    }

    /// Observes the use of something that threads share.
    pub(super) fn observe_access(&mut self, resource: Resource, access: Access) {
        let (observer, thread) = (&mut self.observer, self.thread.number);
        let is_store = matches!(resource, Resource::Store(_));
        if access == Access::Write && (is_store || resource == Resource::Output) {
            observer.effects += 1;
            observer.wrote_store |= is_store;
        }
        if is_store && thread != 0 {
            observer.record.pass(Rule::ThreadUsesStore);
        }
        if observer.races.is_race(resource, access, thread) {
            match resource {
                Resource::Output => self.touch_facet("thread-schedule", Facet::Output),
                Resource::Local(_) => self.touch("local-scope"),
                Resource::Store(_) | Resource::Thing(_) => self.touch("thread-schedule"),
            }
        }
    }
}
