//! A program that is being shrunk, and the passes that suit any stack language.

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

    /// Puts single spaces between the pieces: everywhere at once, or else one gap at a time.
    pub(crate) fn tidy_gaps(&mut self) {
        let mut tidy: Vec<_> = self.pieces.iter().map(|piece| Piece::new(&piece.text)).collect();
        for index in 0..tidy.len() {
            if is_empty_block(&tidy[index..]) {
                tidy[index].gap.clear();
            }
        }
        if tidy == self.pieces || self.try_pieces(&tidy) == Trial::Kept || !self.is_small() {
            return;
        }
        for (index, piece) in tidy.into_iter().enumerate() {
            self.try_splice(index..index + 1, &[piece]);
        }
    }

    /// Deletes long ranges, halving their length. Where a range would leave a word without its
    /// operands, its ends are nudged until the program runs.
    pub(crate) fn delete_chunks(&mut self) {
        let mut size = self.len() / 2;
        while size > 3 {
            let mut end = self.len();
            while end > 0 {
                let start = end.saturating_sub(size);
                let reach = (size / 2).min(8);
                let nudges = (0..reach)
                    .flat_map(|a| (0..reach).map(move |b| start + a..end.saturating_sub(b)));
                let before = self.len();
                let kept = self.try_first_fit(nudges, |draft, range| draft.delete(range));
                end = if kept { end.saturating_sub(before - self.len()) } else { start };
                end = end.min(self.len());
            }
            size = (size / 2).min(self.len() / 2);
        }
    }

    /// Deletes a few neighbouring subtrees at each place, from the end to the start.
    pub(crate) fn delete_ranges(&mut self) {
        for start in (0..self.len()).rev() {
            let longest = if self.is_small() { SMALL } else { 6 };
            let ends = (start + 1..=self.len().min(start + longest)).chain(self.after_block(start));
            let mut tries = if self.is_small() { 3 } else { 1 };
            for end in ends {
                match self.delete(start..end) {
                    Trial::Unfit => {}
                    Trial::Lost if tries > 1 => tries -= 1,
                    _ => break,
                }
            }
        }
    }

    fn after_block(&self, open: usize) -> impl Iterator<Item = usize> + use<> {
        self.block_end(open).into_iter().flat_map(|close| close + 1..close + 5)
    }

    fn delete(&mut self, range: Range<usize>) -> Trial {
        // A program whose braces do not match has no tree to respect.
        if range.is_empty() || !self.is_balanced(range.clone()) && self.is_balanced(0..self.len()) {
            return Trial::Unfit;
        }
        self.try_splice(range, &[])
    }

    /// Deletes two pieces that stand apart, such as a value and the word that takes it.
    pub(crate) fn delete_pairs(&mut self) {
        for last in (2..self.len()).rev() {
            let firsts = (0..last - 1).rev().take(if self.is_small() { 12 } else { 0 });
            let mut tries = 2;
            for first in firsts {
                let Some(between) = self.pieces.get(first + 1..last).map(<[_]>::to_vec) else {
                    break;
                };
                match self.try_splice(first..last + 1, &between) {
                    Trial::Unfit => {}
                    Trial::Lost if tries > 1 => tries -= 1,
                    _ => break,
                }
            }
        }
    }

    /// Replaces a Block, and the words around it that run it, by its body inside each of `wrappers`.
    pub(crate) fn unwrap_blocks(&mut self, wrappers: &[(&str, &str)]) {
        let mut open = 0;
        while open < self.len() {
            let kept = self.block_end(open).is_some_and(|close| {
                wrappers.iter().any(|wrapper| self.unwrap_block(open, close, *wrapper))
            });
            open += usize::from(!kept);
        }
    }

    fn unwrap_block(&mut self, open: usize, close: usize, (start, end): (&str, &str)) -> bool {
        let body = [Piece::words(start), self.pieces[open + 1..close].to_vec(), Piece::words(end)];
        let (body, len) = (body.concat(), self.len());
        let near = |ends: Range<usize>| {
            (open.saturating_sub(4)..=open).flat_map(move |a| ends.clone().rev().map(move |b| a..b))
        };
        let splice = |draft: &mut Self, range: Range<usize>| {
            if draft.is_balanced(range.clone()) {
                draft.try_splice(range, &body)
            } else {
                Trial::Unfit
            }
        };
        // The widest cut first, and then the narrowest that runs.
        let narrow: Vec<_> = near(close + 1..close + 7).collect();
        self.try_first_fit([0..len, open..len], splice)
            || self.try_first_fit(narrow.iter().cloned(), splice)
            || self.try_first_fit(narrow.into_iter().rev(), splice)
    }

    /// Replaces a few tokens by one of the plain phrases in `values`.
    pub(crate) fn fold_ranges(&mut self, values: &[&str]) {
        for start in (0..self.len()).rev() {
            let mut tries = if self.is_small() { 3 } else { 0 };
            let ranges = (2..8).rev().map(|length| start..start + length);
            for (range, value) in
                ranges.flat_map(|it| values.iter().map(move |value| (it.clone(), value)))
            {
                if tries > 0 && self.is_balanced(range.clone()) {
                    match self.try_splice(range, &Piece::words(value)) {
                        Trial::Unfit => {}
                        Trial::Lost => tries -= 1,
                        Trial::Kept | Trial::Stop => break,
                    }
                }
            }
        }
    }

    /// Deletes characters within each piece that `applies` to, in runs of halving length.
    pub(crate) fn delete_characters(&mut self, applies: impl Fn(&str) -> bool) {
        for index in 0..self.len() {
            let Some(piece) = self.pieces.get(index).filter(|piece| applies(&piece.text)) else {
                continue;
            };
            let mut size = piece.text.chars().count() / 2;
            while size > 0 {
                self.delete_runs(index, size);
                size = if size == 3 { 2 } else { size / 2 };
            }
        }
    }

    fn delete_runs(&mut self, index: usize, size: usize) {
        let (mut start, mut losses) = (0, 0);
        // A long text that must stay long is not worth a run for each of its characters.
        while let Some(piece) = self.pieces.get(index).filter(|_| losses < 6 && !self.stopped) {
            let mut characters: Vec<char> = piece.text.chars().collect();
            if start + size > characters.len() {
                return;
            }
            characters.drain(start..start + size);
            let shorter = Piece { text: characters.into_iter().collect(), gap: piece.gap.clone() };
            match self.try_splice(index..index + 1, &[shorter]) {
                Trial::Kept => {}
                Trial::Lost => (start, losses) = (start + size, losses + 1),
                Trial::Unfit | Trial::Stop => start += 1 + size / 4,
            }
        }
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
