//! The current text of a reduction, and the ways to try a change to it.

mod passes;

use std::{collections::HashSet, ops::Range};

use crate::interest::Interest;
use crate::token::{Token, is_empty_block, join};

/// Says whether a candidate source is interesting.
pub(crate) type Predicate<'a> = dyn FnMut(&str) -> Interest + 'a;

/// The passes that take quadratic time skip programs with more tokens than this.
const SMALL: usize = 40;

/// The smallest interesting source so far.
///
/// Candidates are ordered by their number of tokens, then of unusual gaps, then by length, then
/// alphabetically, and only a lesser one is tried. So programs with the same fault tend to reduce
/// to the same text.
pub(crate) struct Reducer<'a> {
    text: String,
    tokens: Vec<Token>,
    /// The sources accepted before. Refusing them keeps [`Self::try_simpler`] from looping.
    earlier: HashSet<String>,
    split: &'a dyn Fn(&str) -> Vec<Token>,
    predicate: &'a mut Predicate<'a>,
    stopped: bool,
}

impl<'a> Reducer<'a> {
    /// `split` must accept any text, and lose none of it.
    pub(crate) fn new(
        source: &str,
        split: &'a dyn Fn(&str) -> Vec<Token>,
        predicate: &'a mut Predicate<'a>,
    ) -> Self {
        Self {
            text: source.to_owned(),
            tokens: split(source),
            earlier: HashSet::new(),
            split,
            predicate,
            stopped: false,
        }
    }

    pub(crate) fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The number of tokens, or 0 after [`Interest::Stop`], which ends the loops of every pass.
    pub(crate) fn len(&self) -> usize {
        if self.stopped { 0 } else { self.tokens.len() }
    }

    pub(crate) fn is_small(&self) -> bool {
        self.tokens.len() <= SMALL
    }

    /// Runs `passes` until a whole round of them changes nothing.
    pub(crate) fn run_to_fixpoint(&mut self, passes: impl Fn(&mut Self)) {
        loop {
            let before = self.text.clone();
            passes(self);
            if self.stopped || self.text == before {
                return;
            }
        }
    }

    pub(crate) fn try_text(&mut self, text: String) -> Interest {
        let tokens = (self.split)(&text);
        if !self.stopped && size(&tokens, &text) >= size(&self.tokens, &self.text) {
            return Interest::Invalid;
        }
        self.offer(text, tokens)
    }

    /// Tries `new` in place of one token, even if that makes the program longer.
    pub(crate) fn try_simpler(&mut self, index: usize, new: &str) -> Interest {
        let mut tokens = self.tokens.clone();
        let Some(token) = tokens.get_mut(index) else { return Interest::Invalid };
        new.clone_into(&mut token.text);
        let text = join(&tokens);
        let tokens = (self.split)(&text);
        self.offer(text, tokens)
    }

    fn offer(&mut self, text: String, tokens: Vec<Token>) -> Interest {
        if self.stopped {
            return Interest::Stop;
        }
        if text == self.text || self.earlier.contains(&text) {
            return Interest::Invalid;
        }
        let interest = (self.predicate)(&text);
        match interest {
            Interest::Interesting => {
                self.earlier.insert(std::mem::replace(&mut self.text, text));
                self.tokens = tokens;
            }
            Interest::Stop => self.stopped = true,
            Interest::Uninteresting | Interest::Invalid => {}
        }
        interest
    }

    pub(crate) fn try_tokens<'p>(
        &mut self,
        tokens: impl IntoIterator<Item = &'p Token>,
    ) -> Interest {
        self.try_text(join(tokens))
    }

    /// Tries the program with `new` in place of the tokens in `range`.
    pub(crate) fn try_splice(&mut self, range: Range<usize>, new: &[Token]) -> Interest {
        if range.end > self.len() {
            return Interest::Invalid;
        }
        let (before, after) = (&self.tokens[..range.start], &self.tokens[range.end..]);
        self.try_text(join(before.iter().chain(new).chain(after)))
    }

    /// Tries the program with `change` applied to the text of every token.
    pub(crate) fn try_everywhere(&mut self, change: impl Fn(&str) -> Option<String>) -> bool {
        let mut tokens = self.tokens.clone();
        for token in &mut tokens {
            if let Some(text) = change(&token.text) {
                token.text = text;
            }
        }
        self.try_tokens(&tokens) == Interest::Interesting
    }

    /// Tries `candidates` until one is not invalid, and says whether that one was interesting.
    pub(crate) fn try_first_valid<T>(
        &mut self,
        candidates: impl IntoIterator<Item = T>,
        mut attempt: impl FnMut(&mut Self, T) -> Interest,
    ) -> bool {
        let mut interests = candidates.into_iter().map(|candidate| attempt(self, candidate));
        interests.find(|interest| *interest != Interest::Invalid) == Some(Interest::Interesting)
    }

    /// Whether `range` is a run of whole subtrees.
    pub(crate) fn is_balanced(&self, range: Range<usize>) -> bool {
        let depth = self.tokens.get(range).and_then(|tokens| {
            tokens.iter().try_fold(0, |depth, it| Some(depth + it.nesting()).filter(|d| *d >= 0))
        });
        depth == Some(0)
    }

    /// The index of the brace that closes the one at `open`, if that opens a Block.
    pub(crate) fn block_end(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += token.nesting();
            depth <= 0
        };
        let length = self.tokens.get(open..)?.iter().position(closes)?;
        (length > 0).then_some(open + length)
    }
}

fn size<'t>(tokens: &[Token], text: &'t str) -> (usize, usize, usize, &'t str) {
    let is_unusual = |at: &usize| tokens[*at].gap != " " && !is_empty_block(&tokens[*at..]);
    (tokens.len(), (0..tokens.len()).filter(is_unusual).count(), text.len(), text)
}
