//! Integers and strings, and every way to spell them.

use std::fmt::Write;

use super::builder::Builder;
use super::rejection::Result;

/// Boundaries at which a narrow type, a cache or a count of digits may go wrong.
const EDGES: [i64; 16] = [
    0,
    10,
    100,
    128,
    256,
    1000,
    1024,
    32_768,
    46_340,
    65_536,
    1_000_000,
    1 << 24,
    999_999_999,
    1 << 30,
    (1 << 31) - 2,
    (1 << 31) - 1,
];

/// Integers that only a ruling allows.
const WIDE: [i64; 5] = [1 << 31, 1 << 32, 1 << 53, 1 << 62, i64::MAX - 2];

const PLAIN_STRINGS: [&str; 12] =
    ["a", "b", "", "ab", "abc", "B", "b a", "aa", "z", "10", "9", "A"];

/// Fragments of strings that look like syntax or like other values, or are invisible.
#[rustfmt::skip]
const UNUSUAL_FRAGMENTS: [&str; 56] = [
    " ", "  ", "\n", "\t", "\n\n", "\"", "\\", "\\\\", "\\n", "\\t", "\\\"", "n", "t", "(", ")", "()",
    "(a(b)c)", "{", "}", "{ 1 }", ">print", "!a", "a.b", ".", ";", "[", "]", "'", "#", "%s", "$", "_",
    "Nil", "Void", "True", "0", "-1", "007", "41", "a", "Z", "~", "é", "e\u{301}", "ß", "ÿ", "Ω", "東京",
    "\u{a0}", "\u{2028}", "\u{fffd}", "\u{ffff}", "😀", "\u{10ffff}", "\u{7f}", "\u{1}",
];

impl Builder<'_> {
    pub(super) fn draw_int(&mut self) -> i64 {
        let small = self.choices.below(10) as i64;
        if !self.config.unusual_ints {
            return small;
        }
        let size = match self.choices.below(8) {
            0..3 => small,
            3 => self.choices.below(200) as i64,
            4 => (self.choices.below(1 << 16) << self.choices.below(16)) as i64,
            5 if self.config.opens("int-width") => self.choices.pick(&WIDE) + small % 3 - 1,
            _ => (self.choices.pick(&EDGES) + small % 3 - 1).min(i32::MAX.into()),
        };
        match self.choices.below(16) {
            0..11 => size,
            11 => -size - 1,
            _ => -size,
        }
    }

    pub(super) fn int(&mut self, int: i64) -> Result {
        let unusual = self.config.unusual_ints;
        let sign = match int {
            ..0 => "-",
            0 if unusual && self.choices.chance(10) => "-",
            _ if unusual && !self.config.is_1_0() && self.choices.chance(8) => "+",
            _ => "",
        };
        let padded = unusual && self.choices.chance(7);
        let zeros =
            if padded { self.choices.pick(&["0", "00", "00000000000000000000"]) } else { "" };
        self.literal(&format!("{sign}{zeros}{}", int.unsigned_abs()))
    }

    pub(super) fn draw_string(&mut self) -> String {
        if !self.config.unusual_strings || self.choices.chance(25) {
            return self.choices.pick(&PLAIN_STRINGS).to_owned();
        }
        self.draw_unusual_string()
    }

    pub(super) fn draw_unusual_string(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..self.choices.between(1, 4) {
            match self.choices.below(8) {
                0 => text.push('a'),
                2 => text.push(self.choices.pick(&['\t', '\n', '\\', '"', ' '])),
                1 => text.push(char::from(b' ' + self.choices.below(95) as u8)),
                _ => text.push_str(self.choices.pick(&UNUSUAL_FRAGMENTS)),
            }
        }
        if !self.config.is_1_0() && self.choices.chance(12) {
            text.push_str(self.choices.pick(&["\r", "\r\n", "\0", "\\41\\"]));
        }
        text
    }

    pub(super) fn string(&mut self, text: &str) -> Result {
        let spelling = if !self.config.is_1_0() {
            self.with_hex_escapes(text)
        } else if parentheses_balance(text) && self.choices.chance(40) {
            format!("({text})")
        } else {
            self.quoted(text)
        };
        self.literal(&spelling)
    }

    /// SOMA 1.0 §16.7.
    fn quoted(&mut self, text: &str) -> String {
        let mut spelling = String::from('"');
        for character in text.chars() {
            match character {
                '"' | '\\' => spelling.extend(['\\', character]),
                '\n' if self.choices.chance(70) => spelling.push_str("\\n"),
                '\t' if self.choices.chance(70) => spelling.push_str("\\t"),
                _ => spelling.push(character),
            }
        }
        spelling + "\""
    }

    /// SOMA 1.1, lexer §2.5.1.
    fn with_hex_escapes(&mut self, text: &str) -> String {
        let eager = self.config.unusual_strings && text.len() < 40 && self.choices.chance(40);
        let mut spelling = String::from('(');
        for character in text.chars() {
            let code = u32::from(character);
            if !(matches!(character, ')' | '\\' | '\0') || eager && self.choices.chance(60)) {
                spelling.push(character);
                continue;
            }
            let width = self.choices.pick(&[1, 1, 1, 1, 2, 4, 6, 9]);
            // Writing to a `String` cannot fail.
            let _ = if self.choices.chance(50) {
                write!(spelling, "\\{code:0width$x}\\")
            } else {
                write!(spelling, "\\{code:0width$X}\\")
            };
        }
        spelling + ")"
    }
}

fn parentheses_balance(text: &str) -> bool {
    let depth = text.chars().try_fold(0_usize, |depth, character| match character {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}
