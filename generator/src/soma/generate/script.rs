//! The tokens of a program that is being written.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// Its spelling must stay as it is.
    Literal,
    /// A path, a word or a brace.
    Name,
    /// No text. A rehearsal skips the tokens up to `end`, and pushes `ints` Ints in their place.
    StandIn { end: usize, ints: usize },
}

/// A flat list of tokens.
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

    pub(super) fn get(&self, index: usize) -> (&str, Kind) {
        let (range, kind) = &self.tokens[index];
        (&self.text[range.clone()], *kind)
    }

    /// Appends what a rehearsal runs for `tokens`.
    pub(super) fn rehearse(&self, mut tokens: Range<usize>, source: &mut String) {
        while let Some((text, kind)) = tokens.next().map(|index| self.get(index)) {
            if let Kind::StandIn { end, ints } = kind {
                source.push_str(&"1 ".repeat(ints));
                tokens.start = end;
            } else {
                source.extend([text, " "]);
            }
        }
    }

    /// The tokens that have text.
    pub(super) fn written(&self) -> impl Iterator<Item = (&str, Kind)> {
        (0..self.len()).map(|index| self.get(index)).filter(|(text, _)| !text.is_empty())
    }
}
