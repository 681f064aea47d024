//! Runs the reference on a program that is still being written, to learn the state that it builds.

use std::{cell::OnceCell, rc::Rc};

use somacheck_interpreter::{Ending, Facet, Run, Snapshot, State};

use super::config::SwarmConfig;
use super::script::Script;
use crate::soma::reference::run_reference_within;

/// The most steps of a rehearsal, which bounds the cost of a snippet that never ends.
const STEPS: u64 = 4_000;

/// The part of a program that can run: the tokens so far, inside the Blocks that are still open.
#[derive(Clone, Default)]
pub(super) struct Rehearsal {
    /// What runs before this Block's tokens, with the start of an execution for each open Block.
    lead: Rc<str>,
    executions: usize,
    /// This Block's first token, and the first that cannot run yet.
    start: usize,
    end: usize,
    state: OnceCell<Option<Rc<State>>>,
}

impl Rehearsal {
    /// Lets all of `script` run.
    pub(super) fn extend(&mut self, script: &Script) {
        if self.end < script.len() {
            (self.end, self.state) = (script.len(), OnceCell::new());
        }
    }

    /// Whether it has run, and was rejected.
    pub(super) fn has_failed(&self) -> bool {
        matches!(self.state.get(), Some(None))
    }

    /// A rehearsal of the Block that `script` has just opened, run once `hidden` values are gone.
    pub(super) fn enter(&self, config: &SwarmConfig<'_>, script: &Script, hidden: usize) -> Self {
        // In SOMA 1.1 a ruling decides whether Void can be dropped.
        let (drop, open) =
            if config.is_1_0() { (">drop ", "{ ") } else { (">isVoid >drop ", ">{ ") };
        let lead = [&self.opening(script), &drop.repeat(hidden), open].concat();
        let (start, executions) = (script.len(), self.executions + 1);
        Self { lead: lead.into(), executions, start, end: start, state: OnceCell::new() }
    }

    /// The state, unless the tokens fail or depend on a ruling that the program must avoid.
    pub(super) fn state(&self, config: &SwarmConfig<'_>, script: &Script) -> Option<&Rc<State>> {
        let rehearse = || {
            let run = self.run(config, script, "");
            let is_allowed = run.observation.touches.iter().all(|touch| {
                matches!(touch.facet, Facet::Al | Facet::Store) || config.open.covers(touch.ruling)
            });
            run.state.filter(|_| run.ending == Ending::Halt && is_allowed).map(Rc::new)
        };
        self.state.get_or_init(rehearse).as_ref()
    }

    /// The state with a CellRef to the local `name` on top. Only the Block itself can show that.
    pub(super) fn with_local(
        &self,
        config: &SwarmConfig<'_>,
        script: &Script,
        name: &str,
    ) -> Option<State> {
        let run = self.run(config, script, &format!("{name}. "));
        run.state.filter(|_| run.ending == Ending::Halt)
    }

    /// The first segments of the locals that this Block's tokens write.
    pub(super) fn locals<'s>(&self, script: &'s Script) -> Vec<&'s str> {
        let written = (self.start..self.end).filter_map(|it| script.get(it).0.strip_prefix('!'));
        written.filter(|it| it.starts_with('_')).filter_map(|it| it.split('.').next()).collect()
    }

    fn opening(&self, script: &Script) -> String {
        let mut source = self.lead.to_string();
        script.rehearse(self.start..self.end, &mut source);
        source
    }

    fn run(&self, config: &SwarmConfig<'_>, script: &Script, last: &str) -> Run {
        // The Nil keeps `>Chain` from running a Block that is left on top.
        let close = if config.is_1_0() { "Nil } >Chain >drop " } else { "} " };
        let source = [&self.opening(script), last, &close.repeat(self.executions)].concat();
        run_reference_within(STEPS, config.edition, &source, Snapshot::Written, &[])
    }
}
