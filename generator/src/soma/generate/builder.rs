//! Writes tokens, rehearses them, and rolls back those that are rejected.

use std::rc::Rc;

use somacheck_interpreter::State;

use super::config::SwarmConfig;
use super::rehearsal::Rehearsal;
use super::rejection::{Rejected, Result, require};
use super::script::{Kind, Script};
use super::value::{Type, Value};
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
    /// It runs in a thread of its own, and so takes no value.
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
    rehearsal: Rehearsal,
    /// How many braces are open. The rehearsal waits until there are none.
    open: usize,
    /// Whether the rehearsal leaves out what is written now.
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
            let height = self.al().len();
            let floor = std::mem::replace(&mut self.scope.floor, height);
            self.scope.nesting += 1;
            self.snippets(1);
            self.scope.nesting -= 1;
            self.scope.floor = floor;
        }
    }

    /// Keeps what `emit` writes unless it is rejected, and says whether it was kept.
    pub(super) fn attempt(&mut self, emit: impl FnOnce(&mut Self) -> Result) -> bool {
        if self.state().is_none() {
            return false;
        }
        let (length, scope) = (self.script.len(), self.scope.clone());
        let accepted =
            emit(self).is_ok() && self.state().is_some_and(|it| it.al.len() >= self.scope.floor);
        if !accepted {
            self.script.truncate(length);
            self.scope = scope;
        }
        accepted
    }

    /// Writes the tokens of `code`, which are separated by spaces. Rejects a word that the
    /// implementation lacks.
    pub(super) fn code(&mut self, code: &str) -> Result {
        require(self.config.can_write(code))?;
        for text in code.split(' ').filter(|text| !text.is_empty()) {
            match text {
                "{" | ">{" => self.scope.open += 1,
                "}" => self.scope.open = self.scope.open.saturating_sub(1),
                _ => {}
            }
            self.script.push(text, Kind::Name);
        }
        self.extend_rehearsal()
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

    /// Writes `text` as it is.
    pub(super) fn literal(&mut self, text: &str) -> Result {
        self.script.push(text, Kind::Literal);
        self.extend_rehearsal()
    }

    /// The rehearsal runs only when its state is asked for, so a failure shows some tokens late.
    fn extend_rehearsal(&mut self) -> Result {
        require(!self.scope.rehearsal.has_failed())?;
        if !self.scope.paused && self.scope.open == 0 {
            self.scope.rehearsal.extend(&self.script);
        }
        Ok(())
    }

    /// Writes tokens that are too costly to rehearse, or meant for another answer than the
    /// reference's. They must take nothing from the AL, and `emit` returns how many Ints they leave.
    pub(super) fn unrehearsed(&mut self, emit: impl FnOnce(&mut Self) -> Result<usize>) -> Result {
        let start = self.script.len();
        self.script.push("", Kind::Name);
        let was_paused = std::mem::replace(&mut self.scope.paused, true);
        let ints = emit(self)?;
        self.scope.paused = was_paused;
        self.script.set_kind(start, Kind::StandIn { end: self.script.len(), ints });
        self.extend_rehearsal()
    }

    /// Leaves all that follows out of the rehearsal, for an ending that would be rejected.
    pub(super) fn stop_rehearsing(&mut self) {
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
        let height = self.state().ok_or(Rejected)?.al.len();
        let hidden = hidden.min(height);
        let inner = Scope {
            rehearsal: self.scope.rehearsal.enter(self.config, &self.script, hidden),
            floor: if body == Body::Free { self.scope.floor } else { height - hidden },
            nesting: self.scope.nesting + 1,
            ..Scope::default()
        };
        let outer = std::mem::replace(&mut self.scope, inner);
        emit(self)?;
        while body == Body::Balanced && self.available() > 0 {
            self.consume()?;
        }
        self.scope = outer;
        Ok(())
    }

    /// How many tokens have been written.
    pub(super) fn position(&self) -> usize {
        self.script.len()
    }

    /// How many values a snippet may take from the AL.
    pub(super) fn available(&self) -> usize {
        if self.scope.paused { 0 } else { self.al().len().saturating_sub(self.scope.floor) }
    }

    /// The type of the top of the AL, if a snippet may take it.
    pub(super) fn top(&self) -> Option<Type> {
        (self.available() > 0).then(|| Type::of(&self.al()[0]))
    }

    /// Top first.
    pub(super) fn al(&self) -> &[Value] {
        self.state().map_or(&[], |state| &state.al)
    }

    /// What the tokens so far have built, unless they must be rolled back.
    pub(super) fn state(&self) -> Option<&Rc<State>> {
        self.scope.rehearsal.state(self.config, &self.script)
    }

    /// Now and then the name of a local, with the state in which a CellRef to it is on top.
    pub(super) fn some_local(&mut self) -> Option<(String, State)> {
        let names = self.scope.rehearsal.locals(&self.script);
        let name = self.choices.any_of(names).filter(|_| self.choices.chance(50))?;
        let state = self.scope.rehearsal.with_local(self.config, &self.script, name)?;
        Some((name.to_owned(), state))
    }

    /// How many generated Blocks and interludes enclose the next token.
    pub(super) fn nesting(&self) -> usize {
        self.scope.nesting
    }

    pub(super) fn can_nest(&self) -> bool {
        self.scope.nesting < NESTING
    }
}
