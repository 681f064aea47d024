//! A program that is being shrunk.

mod passes;

use std::{collections::HashSet, ops::Range};

/// What became of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trial {
    /// It shows the same difference, and replaces the program.
    Kept,
    /// The implementation ran it, and the difference was gone.
    Lost,
    /// It was refused without troubling the implementation, so trying another is cheap.
    Unfit,
    /// There is no time or budget left.
    Stop,
}

/// Tries one candidate.
pub(crate) type Judge<'a> = dyn FnMut(&str) -> Trial + 'a;

/// A token or a comment, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub(crate) text: String,
    /// The whitespace after it.
    pub(crate) gap: String,
}

impl Piece {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), gap: " ".to_owned() }
    }

    /// One piece for each word of `code`.
    pub(crate) fn words(code: &str) -> Vec<Self> {
        code.split_whitespace().map(Self::new).collect()
    }

    /// The pieces of `source`, given the `length` of the one that starts a text.
    pub(crate) fn split(
        source: &str,
        is_gap: impl Fn(char) -> bool,
        length: impl Fn(&str) -> usize,
    ) -> Vec<Self> {
        let mut pieces = Vec::new();
        let mut rest = source;
        while !rest.is_empty() {
            let (text, after) = rest.split_at(length(rest));
            rest = after.trim_start_matches(&is_gap);
            let gap = match &after[..after.len() - rest.len()] {
                "" if rest.is_empty() => " ",
                gap => gap,
            };
            pieces.push(Self { text: text.to_owned(), gap: gap.to_owned() });
        }
        pieces
    }

    /// The length of the string in double quotes that starts `text`, if it is closed.
    pub(crate) fn quoted_length(text: &str) -> Option<usize> {
        let mut escaped = true;
        let close = text.bytes().position(|byte| {
            let closes = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        });
        close.map(|close| close + 1)
    }

    fn nesting(&self) -> isize {
        match self.text.as_str() {
            "{" | ">{" => 1,
            "}" => -1,
            _ => 0,
        }
    }
}

/// Programs with more pieces than this are spared the passes that take quadratic time.
const SMALL: usize = 40;

/// The smallest program so far that shows a difference.
///
/// A candidate must have fewer pieces, or else plainer gaps, or be shorter, or sort earlier. So
/// different programs with one fault tend to end alike.
pub(crate) struct Draft<'a, 'j> {
    text: String,
    pieces: Vec<Piece>,
    /// The programs that it has been, to which it never returns.
    earlier: HashSet<String>,
    split: &'a dyn Fn(&str) -> Vec<Piece>,
    judge: &'a mut Judge<'j>,
    stopped: bool,
}

impl<'a, 'j> Draft<'a, 'j> {
    /// `split` must accept any text, and lose none of it.
    pub(crate) fn new(
        source: &str,
        split: &'a dyn Fn(&str) -> Vec<Piece>,
        judge: &'a mut Judge<'j>,
    ) -> Self {
        Self {
            text: source.to_owned(),
            pieces: split(source),
            earlier: HashSet::new(),
            split,
            judge,
            stopped: false,
        }
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// How many pieces there are to work on: none once the judge has called a stop.
    pub(crate) fn len(&self) -> usize {
        if self.stopped { 0 } else { self.pieces.len() }
    }

    pub(crate) fn is_small(&self) -> bool {
        self.pieces.len() <= SMALL
    }

    /// Runs `passes` until a whole round of them changes nothing.
    pub(crate) fn until_stable(&mut self, passes: impl Fn(&mut Self)) {
        loop {
            let before = self.text.clone();
            passes(self);
            if self.stopped || self.text == before {
                return;
            }
        }
    }

    pub(crate) fn try_text(&mut self, text: String) -> Trial {
        let pieces = (self.split)(&text);
        if !self.stopped && size(&pieces, &text) >= size(&self.pieces, &self.text) {
            return Trial::Unfit;
        }
        self.offer(text, pieces)
    }

    /// Tries `new` in place of one piece, where it is plainer though no shorter.
    pub(crate) fn try_plainer(&mut self, index: usize, new: &str) -> Trial {
        let mut pieces = self.pieces.clone();
        let Some(piece) = pieces.get_mut(index) else { return Trial::Unfit };
        new.clone_into(&mut piece.text);
        let text = join(&pieces);
        let pieces = (self.split)(&text);
        self.offer(text, pieces)
    }

    fn offer(&mut self, text: String, pieces: Vec<Piece>) -> Trial {
        if self.stopped {
            return Trial::Stop;
        }
        if text == self.text || self.earlier.contains(&text) {
            return Trial::Unfit;
        }
        let trial = (self.judge)(&text);
        match trial {
            Trial::Kept => {
                self.earlier.insert(std::mem::replace(&mut self.text, text));
                self.pieces = pieces;
            }
            Trial::Stop => self.stopped = true,
            Trial::Lost | Trial::Unfit => {}
        }
        trial
    }

    pub(crate) fn try_pieces<'p>(&mut self, pieces: impl IntoIterator<Item = &'p Piece>) -> Trial {
        self.try_text(join(pieces))
    }

    /// Tries the program with `new` in place of the pieces in `range`.
    pub(crate) fn try_splice(&mut self, range: Range<usize>, new: &[Piece]) -> Trial {
        if range.end > self.len() {
            return Trial::Unfit;
        }
        let (before, after) = (&self.pieces[..range.start], &self.pieces[range.end..]);
        self.try_text(join(before.iter().chain(new).chain(after)))
    }

    /// Tries the program with `change` applied to the text of every piece.
    pub(crate) fn try_everywhere(&mut self, change: impl Fn(&str) -> Option<String>) -> bool {
        let mut pieces = self.pieces.clone();
        for piece in &mut pieces {
            if let Some(text) = change(&piece.text) {
                piece.text = text;
            }
        }
        self.try_pieces(&pieces) == Trial::Kept
    }

    /// Tries each of `candidates` until one reaches the implementation, and says if it was kept.
    pub(crate) fn try_first_fit<T>(
        &mut self,
        candidates: impl IntoIterator<Item = T>,
        mut attempt: impl FnMut(&mut Self, T) -> Trial,
    ) -> bool {
        let mut trials = candidates.into_iter().map(|candidate| attempt(self, candidate));
        trials.find(|trial| *trial != Trial::Unfit) == Some(Trial::Kept)
    }

    /// Whether `range` is a run of whole subtrees.
    pub(crate) fn is_balanced(&self, range: Range<usize>) -> bool {
        let depth = self.pieces.get(range).and_then(|pieces| {
            pieces.iter().try_fold(0, |depth, it| Some(depth + it.nesting()).filter(|d| *d >= 0))
        });
        depth == Some(0)
    }

    /// The index of the brace that closes the one at `open`, if that opens a Block.
    pub(crate) fn block_end(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        let closes = |piece: &Piece| {
            depth += piece.nesting();
            depth <= 0
        };
        let length = self.pieces.get(open..)?.iter().position(closes)?;
        (length > 0).then_some(open + length)
    }
}

fn size<'t>(pieces: &[Piece], text: &'t str) -> (usize, usize, usize, &'t str) {
    let is_odd = |at: &usize| pieces[*at].gap != " " && !is_empty_block(&pieces[*at..]);
    (pieces.len(), (0..pieces.len()).filter(is_odd).count(), text.len(), text)
}

fn is_empty_block(pieces: &[Piece]) -> bool {
    matches!(pieces, [open, close, ..] if open.text == "{" && close.text == "}")
}

/// The text of `pieces`, without a single space at its end.
pub(crate) fn join<'p>(pieces: impl IntoIterator<Item = &'p Piece>) -> String {
    let mut text = String::new();
    let mut gap = "";
    for piece in pieces {
        text.push_str(gap);
        text.push_str(&piece.text);
        gap = &piece.gap;
    }
    if gap == " " { text } else { text + gap }
}
