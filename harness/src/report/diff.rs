//! A mismatch as the lines of a diff, in which every character shows.

use similar::{ChangeTag, TextDiff};
use somacheck_judge::{Mismatch, Part};

use crate::text::{unambiguous, visible};

/// The most lines of one side, and the most that are in both.
const MAX_LINES: usize = 12;

/// One line of a diff.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    /// `-` for what was expected, `+` for what was found, and a space for both or for a remark.
    pub(crate) sign: char,
    pub(crate) text: String,
}

pub(crate) fn lines(mismatch: &Mismatch) -> Vec<Line> {
    let Mismatch { part, expected, actual, .. } = mismatch;
    let lines = if *part == Part::Stdout {
        output_lines(expected, actual)
    } else {
        let side = |sign, text: &str| {
            text.lines().map(|text| Line { sign, text: visible(text) }).collect()
        };
        [side('-', expected), side('+', actual)].into_iter().flat_map(|side: Vec<_>| side).collect()
    };
    let mut lines = abridge(lines);
    lines.extend(lookalikes(expected, actual).map(|text| Line { sign: ' ', text }));
    lines
}

/// Up to `max` bytes of each side on one line, from just before they part.
pub(crate) fn excerpts(mismatch: &Mismatch, max: usize) -> [String; 2] {
    let Mismatch { part, expected, actual, .. } = mismatch;
    let common = expected.bytes().zip(actual.bytes()).take_while(|(a, b)| a == b).count();
    let start = expected.floor_char_boundary(common.saturating_sub(max / 2));
    [expected, actual].map(|side| {
        let end = side.floor_char_boundary(start + max);
        let [before, after] =
            [start > 0, end < side.len()].map(|is_cut| if is_cut { "…" } else { "" });
        match part {
            Part::Stdout => format!("{before}\"{}\"{after}", unambiguous(&side[start..end])),
            _ => format!("{before}{}{after}", visible(&side[start..end])),
        }
    })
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
            // The quotes show where a line ends.
            lines.push(Line { sign, text: format!("\"{}\"", unambiguous(change.value())) });
        }
    }
    for (sign, other, side) in [('-', '+', expected), ('+', '-', actual)] {
        if let Some(first) = lines
            .iter()
            .position(|it| it.sign == other)
            .filter(|_| lines.iter().all(|it| it.sign != sign))
        {
            let text = if side.is_empty() { "(no output)" } else { "(nothing here)" }.to_owned();
            let run = lines[first..].iter().take_while(|it| it.sign == other).count();
            lines.insert(if sign == '-' { first } else { first + run }, Line { sign, text });
        }
    }
    lines
}

/// Each side keeps its first lines, so that a long one does not crowd out the other.
fn abridge(lines: Vec<Line>) -> Vec<Line> {
    let (total, mut seen) = (lines.len(), String::new());
    let has_room = |line: &Line| {
        let has_room = seen.matches(line.sign).count() < MAX_LINES;
        seen.extend(has_room.then_some(line.sign));
        has_room
    };
    let mut kept: Vec<_> = lines.into_iter().filter(has_room).collect();
    if kept.len() < total {
        kept.push(Line { sign: ' ', text: format!("… {} more lines", total - kept.len()) });
    }
    kept
}

/// The characters at which the sides part, if a font may draw them alike.
fn lookalikes(expected: &str, actual: &str) -> Option<String> {
    let (ours, theirs) =
        expected.chars().zip(actual.chars()).find(|(ours, theirs)| ours != theirs)?;
    let is_doubtful = |c: char| !c.is_ascii() && visible(&c.to_string()).len() == c.len_utf8();
    let [first, second] = [ours, theirs].map(u32::from);
    (is_doubtful(ours) || is_doubtful(theirs))
        .then(|| format!("(U+{first:04X} is expected where U+{second:04X} is)"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn side(expected: &str, actual: &str, sign: char) -> Vec<String> {
        let diff = lines(&Mismatch::new(Part::Stdout, expected, actual));
        diff.into_iter().filter(|line| line.sign == sign).map(|line| line.text).collect()
    }

    #[test]
    fn a_trailing_space_a_cr_and_a_missing_line_end_show() {
        assert_eq!(side("a\nb\nc\n", "a \nb\r\nc", '+'), [r#""a \n""#, r#""b\r\n""#, r#""c""#]);
    }

    #[test]
    fn a_tab_is_not_its_escape() {
        assert_eq!(['-', '+'].map(|sign| side("\t", "\\t", sign)), [[r#""\t""#], [r#""\\t""#]]);
    }

    #[test]
    fn both_sides_always_show() {
        let (many, other) = ("a\n".repeat(100), "b\n".repeat(100));
        for (expected, actual) in
            [(&*many, &*other), (&many, ""), ("", &many), ("a\n", &many), (&many, "a\n")]
        {
            for sign in ['-', '+'] {
                assert!((1..=MAX_LINES).contains(&side(expected, actual, sign).len()));
            }
        }
    }

    #[test]
    fn letters_that_look_alike_are_named() {
        assert_eq!(side("a", "\u{430}", ' '), ["(U+0061 is expected where U+0430 is)"]);
    }

    #[test]
    fn excerpts_hold_the_difference() {
        let start = "x".repeat(500);
        let mismatch = Mismatch::new(Part::Stdout, &format!("{start}1"), &format!("{start}2"));
        assert_eq!(excerpts(&mismatch, 4), [r#"…"xx1""#, r#"…"xx2""#]);
    }
}
