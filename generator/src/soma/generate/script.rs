//! The tokens of a program that is being written.

use std::ops::Range;

use super::value::Value;

/// What the simulator does on meeting a token.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    Literal(Value),
    /// A path, a write or a word: the text says which.
    Name,
    /// `{` or `>{`, with the index of its `}`.
    Open {
        end: usize,
    },
    Close,
    /// No text. The simulator jumps to `end`, and pushes `leaves` copies of `value`.
    Skip {
        end: usize,
        leaves: usize,
        value: Value,
    },
}

/// A flat list of tokens, in which a Block is a range.
#[derive(Default)]
pub(super) struct Script {
    text: String,
    tokens: Vec<(Range<usize>, Kind)>,
}

impl Script {
    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn push(&mut self, text: &str, kind: Kind) {
        let start = self.text.len();
        self.text.push_str(text);
        self.tokens.push((start..self.text.len(), kind));
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
    }

    pub(super) fn set_kind(&mut self, index: usize, kind: Kind) {
        self.tokens[index].1 = kind;
    }

    pub(super) fn get(&self, index: usize) -> (&str, &Kind) {
        let (range, kind) = &self.tokens[index];
        (&self.text[range.clone()], kind)
    }

    /// The tokens that have text.
    pub(super) fn written(&self) -> impl Iterator<Item = (&str, &Kind)> {
        (0..self.len()).map(|index| self.get(index)).filter(|(text, _)| !text.is_empty())
    }
}
