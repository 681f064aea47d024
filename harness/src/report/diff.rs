//! A mismatch as the lines of a diff, in which every character shows.

use similar::{ChangeTag, TextDiff};
use somacheck_judge::{Mismatch, Part};

use crate::text::{clip, visible};

/// The most lines in one diff.
const MAX_LINES: usize = 24;

/// One line of a diff.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    /// `-` for what was expected, `+` for what was found, and a space for both.
    pub(crate) sign: char,
    pub(crate) text: String,
}

pub(crate) fn lines(mismatch: &Mismatch) -> Vec<Line> {
    let Mismatch { part, expected, actual, .. } = mismatch;
    let mut lines = if *part == Part::Stdout {
        output_lines(expected, actual)
    } else {
        let side = |sign, text: &str| {
            text.lines().map(|text| Line { sign, text: visible(text) }).collect()
        };
        [side('-', expected), side('+', actual)].into_iter().flat_map(|side: Vec<_>| side).collect()
    };
    if lines.len() > MAX_LINES {
        let more = lines.len() - MAX_LINES;
        lines.truncate(MAX_LINES);
        lines.push(Line { sign: ' ', text: format!("… {more} more lines") });
    }
    lines
}

fn output_lines(expected: &str, actual: &str) -> Vec<Line> {
    let diff = TextDiff::from_lines(expected, actual);
    let mut lines = Vec::new();
    for (index, group) in diff.grouped_ops(2).iter().enumerate() {
        if index > 0 {
            lines.push(Line { sign: ' ', text: "…".to_owned() });
        }
        for change in group.iter().flat_map(|op| diff.iter_changes(op)) {
            let sign = match change.tag() {
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
                ChangeTag::Equal => ' ',
            };
            // The quotes show where a line ends, and doubling tells a backslash from an escape.
            let text = visible(&clip(change.value(), 1200).replace('\\', "\\\\"));
            lines.push(Line { sign, text: format!("\"{text}\"") });
        }
    }
    let nothing = |sign| Line { sign, text: "(no output)".to_owned() };
    if expected.is_empty() {
        lines.insert(0, nothing('-'));
    } else if actual.is_empty() {
        lines.push(nothing('+'));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trailing_space_a_cr_and_a_missing_line_end_show() {
        let diff = lines(&Mismatch::new(Part::Stdout, "a\nb\nc\n", "a \nb\r\nc"));
        let found: Vec<_> = diff.iter().filter(|line| line.sign == '+').map(|l| &*l.text).collect();
        assert_eq!(found, [r#""a \n""#, r#""b\r\n""#, r#""c""#]);
    }
}
