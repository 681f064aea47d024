//! The machine: its state, and a run from start to finish. With `ON` false it observes nothing.

mod budget;
mod call;
mod contexts;
mod control;
mod execute;
mod frame;
mod io;
mod module;
mod naming;
mod object;
mod operand;
mod operator;

use rustc_hash::FxHashSet;

use super::builtin::{Builtin, Library};
use super::code::Code;
use super::fault::{Flow, Stop};
use super::heap::Heap;
use super::log::Log;
use super::names::{Name, Names};
use super::scopes::Scopes;
use super::snapshot::Copier;
use super::stack::Stack;
use super::value::Value;
use crate::{Ending, Facet, Host, Job, Run, Snapshot, State};

pub(super) struct Machine<'a, const ON: bool> {
    host: &'a mut dyn Host,
    tracing: bool,
    log: Log<ON>,
    contexts: Option<Box<contexts::Contexts>>,
    heap: Heap,
    names: Names,
    code: Code,
    /// The address of the next op.
    next: usize,
    stack: Stack,
    scopes: Scopes,
    /// The innermost function or module that is running.
    frame: frame::Frame,
    outer_frames: Vec<frame::Frame>,
    blocks: Vec<frame::BlockReturn>,
    controls: Vec<control::Control>,
    modules: module::Modules,
    input: io::Input,
    library: Library,
    budget: budget::Budget,
    /// The arguments of the call that is being made, lowest first.
    arguments: Vec<super::value::Value>,
    /// How many calls enclose the next op, tail calls too. Kept only for the observer.
    nesting: usize,
    /// Whether an operand was taken from beneath a marker (ruling `marker-fate`).
    dropped_marker: bool,
    /// By the depth of a frame, the height of the last `|` that currying removed in it. Kept only
    /// for the observer.
    spent_markers: Vec<Option<usize>>,
}

impl<'a, const ON: bool> Machine<'a, ON> {
    pub(super) fn new(job: &Job<'_>, host: &'a mut dyn Host) -> Self {
        let mut heap = Heap::new(job.limits);
        let modules = module::Modules::new(&mut heap);
        Self {
            host,
            tracing: job.trace,
            log: Log::default(),
            contexts: job.contexts.then(Box::default),
            heap,
            names: Names::default(),
            code: Code::default(),
            next: 0,
            stack: Stack::new(job.limits.al),
            scopes: Scopes::default(),
            frame: frame::Frame::main(modules.main_globals()),
            outer_frames: Vec::new(),
            blocks: Vec::new(),
            controls: Vec::new(),
            modules,
            input: io::Input::default(),
            library: Library::default(),
            budget: budget::Budget::new(&job.limits, ON),
            arguments: Vec::new(),
            nesting: 0,
            dropped_marker: false,
            spent_markers: Vec::new(),
        }
    }

    pub(super) fn run(mut self, job: &Job<'_>) -> Run {
        let compiled = self.compile(job.source, None);
        let roots = if ON { self.roots() } else { Vec::new() };
        let stop = match compiled {
            Ok(()) => self.execute(),
            Err(stop) => stop,
        };
        let steps = self.budget.taken(job.limits.steps);
        let (ending, state) = match self.conclude(stop, job.snapshot) {
            Ok(outcome) => outcome,
            Err(limit) => (*limit, None),
        };
        let mut observation = self.log.finish(roots);
        observation.contexts = self.contexts.map(|it| it.finish(&ending)).unwrap_or_default();
        Run { ending, state, observation, steps }
    }

    /// Every identifier in the program, since any of them may come to be defined. A name that a
    /// prelude may hold is left out (ruling `extra-builtins`).
    fn roots(&self) -> Vec<String> {
        let names = (0..self.names.count()).map(|index| self.names.text(Name(index)));
        let is_own = |name: &&str| Builtin::in_prelude(name).is_none() && !Builtin::in_math(name);
        names.filter(is_own).map(str::to_owned).collect()
    }

    fn conclude(&mut self, stop: Stop, snapshot: Snapshot<'_>) -> Flow<(Ending, Option<State>)> {
        match &*stop {
            Ending::Limit(_) => return Err(stop),
            Ending::Halt => self.log.mark("program-halt"),
            Ending::Fatal(fault) => {
                self.log.mark(fault.clause);
                self.log.touch_facet("fatal-al", Facet::Al);
            }
        }
        self.check_final_usage()?;
        let (copier, globals) = (Copier::new(&self.heap, &self.names), self.modules.main_globals());
        let state = match snapshot {
            Snapshot::Nothing => None,
            Snapshot::Written => {
                let is_written = |name: &str, value| {
                    // Where the prelude holds `math`, using it writes nothing (`extra-builtins`).
                    !matches!(value, Value::Builtin(it) if Builtin::MATH.contains(&(name, it)))
                };
                Some(copier.state(self.stack.visible(), globals, is_written)?)
            }
            Snapshot::Roots(roots) => {
                let roots: FxHashSet<&str> = roots.iter().map(String::as_str).collect();
                Some(copier.state(self.stack.visible(), globals, |name, _| roots.contains(name))?)
            }
        };
        Ok((*stop, state))
    }
}
