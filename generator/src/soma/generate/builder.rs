//! Writes tokens, simulates them, and rolls back those that are rejected.

use super::config::SwarmConfig;
use super::rejection::{Rejected, Result, require};
use super::script::{Kind, Script};
use super::simulator::Simulator;
use super::value::Value;
use crate::choices::Choices;

/// The deepest that snippets nest in each other's Blocks.
const NESTING: usize = 3;

/// What a generated Block may do to the AL, and where it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Body {
    /// It may take and leave any values.
    Free,
    /// It leaves the AL as it found it.
    Balanced,
    /// It runs in a thread of its own.
    Thread,
}

/// A few tokens that do one thing.
pub(super) struct Snippet {
    /// How often it is chosen, relative to the others.
    pub(super) weight: usize,
    /// What [`SwarmConfig::allows`] must grant.
    pub(super) needs: &'static [&'static str],
    /// Whether the state suits it.
    pub(super) precondition: fn(&Builder<'_>) -> bool,
    pub(super) emit: fn(&mut Builder<'_>) -> Result,
}

/// A program that is being written.
pub(super) struct Builder<'a> {
    pub(super) config: &'a SwarmConfig<'a>,
    pub(super) choices: Choices<'a>,
    pub(super) simulator: Simulator,
    /// Paths that the program has used, whether or not they still exist.
    pub(super) used_paths: Vec<String>,
    /// The snippets that this program may use, each with its weight.
    snippets: &'a [(&'static Snippet, usize)],
    script: Script,
    scope: Scope,
}

/// The run of tokens that is being added to.
#[derive(Clone, Default)]
struct Scope {
    /// The first token that is not yet simulated.
    simulated: usize,
    /// The braces that are open. The simulator waits until there are none.
    open: Vec<usize>,
    /// Whether simulation is switched off.
    paused: bool,
    /// How many values at the bottom of the AL snippets must leave alone.
    floor: usize,
    /// How many generated Blocks and interludes enclose this one.
    nesting: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        config: &'a SwarmConfig<'a>,
        snippets: &'a [(&'static Snippet, usize)],
        choices: Choices<'a>,
    ) -> Self {
        Self {
            config,
            choices,
            simulator: Simulator::new(config.is_1_0(), config.open),
            used_paths: Vec::new(),
            snippets,
            script: Script::default(),
            scope: Scope::default(),
        }
    }

    pub(super) fn finish(self) -> (Script, Choices<'a>) {
        (self.script, self.choices)
    }

    /// Writes up to `count` random snippets.
    pub(super) fn snippets(&mut self, count: usize) {
        let mut made = 0;
        for _ in 0..2 * count {
            let Some((next, _)) = self.choices.weighted(self.snippets, |it| it.1) else { return };
            if (next.precondition)(self) && self.attempt(next.emit) {
                made += 1;
            }
            if made == count || self.choices.is_exhausted() {
                return;
            }
        }
    }

    /// Now and then writes a random snippet between two steps of another.
    pub(super) fn interlude(&mut self) {
        if self.can_nest() && self.choices.chance(20) {
            let floor = std::mem::replace(&mut self.scope.floor, self.simulator.al.len());
            self.scope.nesting += 1;
            self.snippets(1);
            self.scope.nesting -= 1;
            self.scope.floor = floor;
        }
    }

    /// Keeps what `emit` writes unless it is rejected, and says whether it was kept.
    pub(super) fn attempt(&mut self, emit: impl FnOnce(&mut Self) -> Result) -> bool {
        let before = (self.script.len(), self.simulator.clone(), self.scope.clone());
        let accepted = emit(self).is_ok() && self.simulator.al.len() >= self.scope.floor;
        if !accepted {
            self.script.truncate(before.0);
            (self.simulator, self.scope) = (before.1, before.2);
        }
        accepted
    }

    /// Writes the tokens of `code`, which are separated by spaces. Rejects a word that the
    /// implementation lacks.
    pub(super) fn code(&mut self, code: &str) -> Result {
        require(self.config.can_write(code))?;
        for text in code.split(' ').filter(|text| !text.is_empty()) {
            let kind = self.classify(text);
            self.script.push(text, kind);
        }
        self.simulate_pending()
    }

    /// Writes `first` in SOMA 1.0 and `second` in SOMA 1.1.
    pub(super) fn either(&mut self, first: &str, second: &str) -> Result {
        self.code(if self.config.is_1_0() { first } else { second })
    }

    /// Writes one of the `options` that use no lacking word.
    pub(super) fn one_of(&mut self, options: &[&str]) -> Result {
        let usable = options.iter().filter(|code| self.config.can_write(code)).collect();
        let code = self.choices.any_of(usable).ok_or(Rejected)?;
        self.code(code)
    }

    /// Writes one token, which may contain anything, and pushes `value`.
    pub(super) fn literal(&mut self, text: &str, value: Value) -> Result {
        self.script.push(text, Kind::Literal(value));
        self.simulate_pending()
    }

    fn classify(&mut self, text: &str) -> Kind {
        let here = self.script.len();
        match text {
            "{" | ">{" => {
                self.scope.open.push(here);
                Kind::Open { end: here }
            }
            "}" => {
                if let Some(start) = self.scope.open.pop() {
                    self.script.set_kind(start, Kind::Open { end: here });
                }
                Kind::Close
            }
            "{}" => Kind::Literal(Value::Block(0..0)),
            "True" => Kind::Literal(Value::Bool(true)),
            "False" => Kind::Literal(Value::Bool(false)),
            "Nil" => Kind::Literal(Value::Nil),
            "Void" => Kind::Literal(Value::Void),
            _ => text.parse().map_or(Kind::Name, |int| Kind::Literal(Value::Int(int))),
        }
    }

    fn simulate_pending(&mut self) -> Result {
        if self.scope.paused || !self.scope.open.is_empty() {
            return Ok(());
        }
        let start = std::mem::replace(&mut self.scope.simulated, self.script.len());
        self.simulator.simulate(&self.script, start..self.script.len())
    }

    /// Writes tokens without simulating them. They must take nothing from the AL, and `emit`
    /// returns how many values they leave on it.
    pub(super) fn unsimulated(&mut self, emit: impl FnOnce(&mut Self) -> Result<usize>) -> Result {
        self.skip(Value::Unknown, emit)
    }

    /// Like [`Self::unsimulated`], for tokens that leave only Ints.
    pub(super) fn unsimulated_ints(
        &mut self,
        emit: impl FnOnce(&mut Self) -> Result<usize>,
    ) -> Result {
        self.skip(Value::UnknownInt, emit)
    }

    fn skip(&mut self, value: Value, emit: impl FnOnce(&mut Self) -> Result<usize>) -> Result {
        let start = self.script.len();
        self.script.push("", Kind::Name);
        let was_paused = std::mem::replace(&mut self.scope.paused, true);
        let leaves = emit(self)?;
        self.scope.paused = was_paused;
        self.script.set_kind(start, Kind::Skip { end: self.script.len(), leaves, value });
        self.simulate_pending()
    }

    /// Stops simulating, for an ending that the simulator would reject.
    pub(super) fn stop_simulating(&mut self) {
        self.scope.paused = true;
    }

    /// Writes snippets inside an open brace. They see the current state, without the top `hidden`
    /// values of the AL, which the word that runs the Block takes.
    pub(super) fn body(&mut self, body: Body, hidden: usize) -> Result {
        self.inside(body, hidden, |b| {
            let count = b.choices.between(1, 3);
            b.snippets(count);
            Ok(())
        })
    }

    /// Like [`Self::body`], with what `emit` writes.
    pub(super) fn inside(
        &mut self,
        body: Body,
        hidden: usize,
        emit: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        require(!self.scope.paused)?;
        let (simulator, outer) = (self.simulator.clone(), std::mem::take(&mut self.scope));
        self.simulator.al.truncate(simulator.al.len().saturating_sub(hidden));
        self.simulator.enter(None);
        self.scope.simulated = self.script.len();
        self.scope.nesting = outer.nesting + 1;
        match body {
            Body::Free => self.scope.floor = outer.floor,
            Body::Balanced => self.scope.floor = self.simulator.al.len(),
            Body::Thread => drop(self.simulator.spawn()),
        }
        emit(self)?;
        while body == Body::Balanced && self.available() > 0 {
            self.consume()?;
        }
        (self.simulator, self.scope) = (simulator, outer);
        Ok(())
    }

    /// How many tokens have been written.
    pub(super) fn position(&self) -> usize {
        self.script.len()
    }

    /// How many values a snippet may take from the AL.
    pub(super) fn available(&self) -> usize {
        if self.scope.paused { 0 } else { self.simulator.al.len().saturating_sub(self.scope.floor) }
    }

    /// The top of the AL, if a snippet may take it.
    pub(super) fn top(&self) -> Option<&Value> {
        self.simulator.al.last().filter(|_| self.available() > 0)
    }

    /// How many generated Blocks and interludes enclose the next token.
    pub(super) fn nesting(&self) -> usize {
        self.scope.nesting
    }

    pub(super) fn can_nest(&self) -> bool {
        self.scope.nesting < NESTING
    }
}
