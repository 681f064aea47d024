//! Writes tokens while the sketch follows them, and takes back those that do not fit.

use super::profile::Profile;
use super::script::{Kind, Script};
use super::sketch::{Fit, Sketch, Value, require};
use crate::fuzz::Dice;

/// The deepest that moves nest in each other's Blocks.
const NESTING: usize = 3;

/// What a generated Block may do to the AL, and where it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Body {
    /// It uses what is there, and leaves what it likes.
    Free,
    /// It leaves the AL as it found it.
    Balanced,
    /// It runs in a thread of its own.
    Thread,
}

/// A program that is being written.
pub(super) struct Builder<'a, 'bytes> {
    pub(super) profile: &'a Profile<'a>,
    pub(super) dice: Dice<'a, 'bytes>,
    pub(super) sketch: Sketch,
    /// Paths that the program has used, whether or not they still exist.
    pub(super) used_paths: Vec<String>,
    script: Script,
    scope: Scope,
}

/// The run of tokens that is being added to.
#[derive(Clone, Default)]
struct Scope {
    /// The first token that the sketch has not followed.
    followed: usize,
    /// The braces that are open. The sketch waits until there are none.
    open: Vec<usize>,
    /// Whether the sketch is not to follow at all.
    blind: bool,
    /// How many values at the bottom of the AL moves must leave alone.
    floor: usize,
    /// How many generated Blocks enclose this one.
    nesting: usize,
}

impl<'a, 'bytes> Builder<'a, 'bytes> {
    pub(super) fn new(profile: &'a Profile<'a>, dice: Dice<'a, 'bytes>) -> Self {
        Self {
            profile,
            dice,
            sketch: Sketch::new(profile.is_first(), profile.daring),
            used_paths: Vec::new(),
            script: Script::default(),
            scope: Scope::default(),
        }
    }

    pub(super) fn finish(self) -> (Script, Dice<'a, 'bytes>) {
        (self.script, self.dice)
    }

    /// Makes up to `count` of the program's moves.
    pub(super) fn moves(&mut self, count: usize) {
        let profile = self.profile;
        let mut made = 0;
        for _ in 0..2 * count {
            let Some(next) = self.dice.weighted(&profile.moves, |it| it.weight) else { return };
            if (next.ready)(self) && self.attempt(next.emit) {
                made += 1;
            }
            if made == count || self.dice.is_spent() {
                return;
            }
        }
    }

    /// Keeps what `emit` writes if it fits, and says whether it did.
    pub(super) fn attempt(&mut self, emit: impl FnOnce(&mut Self) -> Fit) -> bool {
        let before = (self.script.len(), self.sketch.clone(), self.scope.clone());
        let fits = emit(self).is_ok() && self.sketch.al.len() >= self.scope.floor;
        if !fits {
            self.script.truncate(before.0);
            (self.sketch, self.scope) = (before.1, before.2);
        }
        fits
    }

    /// Writes tokens that single spaces divide.
    pub(super) fn code(&mut self, code: &str) -> Fit {
        for text in code.split(' ').filter(|text| !text.is_empty()) {
            let kind = self.classify(text);
            self.script.push(text, kind);
        }
        self.catch_up()
    }

    /// Writes `first` in SOMA 1.0 and `second` in SOMA 1.1.
    pub(super) fn either(&mut self, first: &str, second: &str) -> Fit {
        self.code(if self.profile.is_first() { first } else { second })
    }

    /// Writes one of `options`.
    pub(super) fn one_of(&mut self, options: &[&str]) -> Fit {
        let code = self.dice.pick(options);
        self.code(code)
    }

    /// Writes one token, which may contain anything, and pushes `value`.
    pub(super) fn literal(&mut self, text: &str, value: Value) -> Fit {
        self.script.push(text, Kind::Literal(value));
        self.catch_up()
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

    fn catch_up(&mut self) -> Fit {
        if self.scope.blind || !self.scope.open.is_empty() {
            return Ok(());
        }
        let start = std::mem::replace(&mut self.scope.followed, self.script.len());
        self.sketch.follow(&self.script, start..self.script.len())
    }

    /// Writes tokens that the sketch does not follow. They must take nothing from the AL, and
    /// `emit` returns how many values they leave on it.
    pub(super) fn unfollowed(&mut self, emit: impl FnOnce(&mut Self) -> Fit<usize>) -> Fit {
        let start = self.script.len();
        self.script.push("", Kind::Name);
        let was_blind = std::mem::replace(&mut self.scope.blind, true);
        let leaves = emit(self)?;
        self.scope.blind = was_blind;
        self.script.set_kind(start, Kind::Shortcut { end: self.script.len(), leaves });
        self.catch_up()
    }

    /// Stops following, for an ending that the sketch would refuse.
    pub(super) fn go_blind(&mut self) {
        self.scope.blind = true;
    }

    /// Writes moves inside an open brace, for the state as it is now but for `hidden` operands.
    pub(super) fn body(&mut self, body: Body, hidden: usize) -> Fit {
        self.inside(body, hidden, |b| {
            let count = b.dice.between(1, 3);
            b.moves(count);
            Ok(())
        })
    }

    /// Like [`Self::body`], with what `emit` writes.
    pub(super) fn inside(
        &mut self,
        body: Body,
        hidden: usize,
        emit: impl FnOnce(&mut Self) -> Fit,
    ) -> Fit {
        require(!self.scope.blind)?;
        let (sketch, outer) = (self.sketch.clone(), std::mem::take(&mut self.scope));
        self.sketch.al.truncate(sketch.al.len().saturating_sub(hidden));
        self.sketch.enter(None);
        self.scope.followed = self.script.len();
        self.scope.nesting = outer.nesting + 1;
        match body {
            Body::Free => self.scope.floor = outer.floor,
            Body::Balanced => self.scope.floor = self.sketch.al.len(),
            Body::Thread => drop(self.sketch.spawn()),
        }
        emit(self)?;
        while body == Body::Balanced && self.available() > 0 {
            self.consume()?;
        }
        (self.sketch, self.scope) = (sketch, outer);
        Ok(())
    }

    /// How many values a move may take from the AL.
    pub(super) fn available(&self) -> usize {
        if self.scope.blind { 0 } else { self.sketch.al.len().saturating_sub(self.scope.floor) }
    }

    /// The top of the AL, if a move may take it.
    pub(super) fn top(&self) -> Option<&Value> {
        self.sketch.al.last().filter(|_| self.available() > 0)
    }

    /// How many generated Blocks enclose the next token.
    pub(super) fn nesting(&self) -> usize {
        self.scope.nesting
    }

    pub(super) fn can_nest(&self) -> bool {
        self.scope.nesting < NESTING
    }
}
