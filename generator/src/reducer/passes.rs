//! Reduction passes that suit any stack language.

use std::ops::Range;

use super::{Reducer, SMALL};
use crate::interest::Interest;
use crate::token::{Token, is_empty_block};

impl Reducer<'_> {
    /// Puts single spaces between the tokens: everywhere at once, or else one gap at a time.
    pub(crate) fn normalize_whitespace(&mut self) {
        let mut normalized: Vec<_> =
            self.tokens.iter().map(|token| Token::new(&token.text)).collect();
        for index in 0..normalized.len() {
            if is_empty_block(&normalized[index..]) {
                normalized[index].gap.clear();
            } else if self.is_line_comment(index) {
                normalized[index].gap = "\n".to_owned();
            }
        }
        if normalized == self.tokens
            || self.try_tokens(&normalized) == Interest::Interesting
            || !self.is_small()
        {
            return;
        }
        for (index, token) in normalized.into_iter().enumerate() {
            self.try_splice(index..index + 1, &[token]);
        }
    }

    /// Whether the token at `index` would swallow the next one, but for a line end.
    fn is_line_comment(&self, index: usize) -> bool {
        let Token { text, gap } = &self.tokens[index];
        gap.contains(['\n', '\r'])
            && index + 1 < self.tokens.len()
            && (self.split)(&format!("{text} 1")).len() == 1
    }

    /// Deletes long ranges, halving their length each round. If a deletion is invalid, say because
    /// a word loses its operands, slightly narrower ranges are tried.
    pub(crate) fn delete_chunks(&mut self) {
        let mut size = self.len() / 2;
        while size > 3 {
            let mut end = self.len();
            while end > 0 {
                let start = end.saturating_sub(size);
                let reach = (size / 2).min(8);
                let ranges = (0..reach)
                    .flat_map(|a| (0..reach).map(move |b| start + a..end.saturating_sub(b)));
                let before = self.len();
                let kept = self.try_first_valid(ranges, |reducer, range| reducer.delete(range));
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
                    Interest::Invalid => {}
                    Interest::Uninteresting if tries > 1 => tries -= 1,
                    _ => break,
                }
            }
        }
    }

    fn after_block(&self, open: usize) -> impl Iterator<Item = usize> + use<> {
        self.block_end(open).into_iter().flat_map(|close| close + 1..close + 5)
    }

    fn delete(&mut self, range: Range<usize>) -> Interest {
        // Keep the braces balanced, unless they are unbalanced already.
        if range.is_empty() || !self.is_balanced(range.clone()) && self.is_balanced(0..self.len()) {
            return Interest::Invalid;
        }
        self.try_splice(range, &[])
    }

    /// Deletes two tokens that stand apart, such as a value and the word that takes it.
    pub(crate) fn delete_pairs(&mut self) {
        for last in (2..self.len()).rev() {
            let firsts = (0..last - 1).rev().take(if self.is_small() { 12 } else { 0 });
            let mut tries = 2;
            for first in firsts {
                let Some(between) = self.tokens.get(first + 1..last).map(<[_]>::to_vec) else {
                    break;
                };
                match self.try_splice(first..last + 1, &between) {
                    Interest::Invalid => {}
                    Interest::Uninteresting if tries > 1 => tries -= 1,
                    _ => break,
                }
            }
        }
    }

    /// Replaces a Block, and the words around it that run it, by its body inside each of
    /// `wrappers`.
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
        let body = [Token::words(start), self.tokens[open + 1..close].to_vec(), Token::words(end)];
        let (body, len) = (body.concat(), self.len());
        let near = |ends: Range<usize>| {
            (open.saturating_sub(4)..=open).flat_map(move |a| ends.clone().rev().map(move |b| a..b))
        };
        let splice = |reducer: &mut Self, range: Range<usize>| {
            if reducer.is_balanced(range.clone()) {
                reducer.try_splice(range, &body)
            } else {
                Interest::Invalid
            }
        };
        // Replace the whole program first, then only the Block and a few tokens around it.
        let narrow: Vec<_> = near(close + 1..close + 7).collect();
        self.try_first_valid([0..len, open..len], splice)
            || self.try_first_valid(narrow.iter().cloned(), splice)
            || self.try_first_valid(narrow.into_iter().rev(), splice)
    }

    /// Replaces a few neighbouring tokens by one of `values`.
    pub(crate) fn fold_ranges(&mut self, values: &[&str]) {
        for start in (0..self.len()).rev() {
            let mut tries = if self.is_small() { 3 } else { 0 };
            let ranges = (2..8).rev().map(|length| start..start + length);
            for (range, value) in
                ranges.flat_map(|it| values.iter().map(move |value| (it.clone(), value)))
            {
                if tries > 0 && self.is_balanced(range.clone()) {
                    match self.try_splice(range, &Token::words(value)) {
                        Interest::Invalid => {}
                        Interest::Uninteresting => tries -= 1,
                        Interest::Interesting | Interest::Stop => break,
                    }
                }
            }
        }
    }

    /// Deletes characters within each token that `applies` to, in runs of halving length.
    pub(crate) fn delete_characters(&mut self, applies: impl Fn(&str) -> bool) {
        for index in 0..self.len() {
            let Some(token) = self.tokens.get(index).filter(|token| applies(&token.text)) else {
                continue;
            };
            let mut size = token.text.chars().count() / 2;
            while size > 0 {
                self.delete_runs(index, size);
                size = if size == 3 { 2 } else { size / 2 };
            }
        }
    }

    fn delete_runs(&mut self, index: usize, size: usize) {
        let (mut start, mut failures) = (0, 0);
        // Give up after six failures, or a string that must stay long costs a run per character.
        while let Some(token) = self.tokens.get(index).filter(|_| failures < 6 && !self.stopped) {
            let mut characters: Vec<char> = token.text.chars().collect();
            if start + size > characters.len() {
                return;
            }
            characters.drain(start..start + size);
            let shorter = Token { text: characters.into_iter().collect(), gap: token.gap.clone() };
            match self.try_splice(index..index + 1, &[shorter]) {
                Interest::Interesting => {}
                Interest::Uninteresting => (start, failures) = (start + size, failures + 1),
                Interest::Invalid | Interest::Stop => start += 1 + size / 4,
            }
        }
    }
}
