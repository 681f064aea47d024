//! The order of Strs, and the surrogates that one answer to `bad-scalar` puts in them.

use std::cmp::Ordering;
use std::ops::Range;

use crate::answers::Answer;
use crate::choices::Choices;

pub(crate) const SURROGATES: Range<u32> = 0xD800..0xE000;

/// A Rust string holds no surrogate, so private-use characters from here on stand in for them.
fn first_stand_in(readings: &Choices) -> u32 {
    if readings.disguised { 0xF_F000 } else { 0x10_F000 }
}

/// The character that stands for a surrogate.
pub(crate) fn stand_in(readings: &Choices, surrogate: u32) -> Option<char> {
    char::from_u32(first_stand_in(readings) + (surrogate - SURROGATES.start))
}

/// The code of a character, or of the surrogate that it stands for.
fn code(readings: &Choices, c: char) -> u32 {
    let surrogate = (c as u32).wrapping_sub(first_stand_in(readings) - SURROGATES.start);
    if SURROGATES.contains(&surrogate) { surrogate } else { c.into() }
}

/// Ruling `string-order`: by Unicode scalar value.
pub(crate) fn order(readings: &Choices, a: &str, b: &str) -> Ordering {
    // Where two Strs differ only in case, the small letter has the higher code and comes first.
    let small_letter_first = || b.cmp(a);
    if readings.has(Answer::StringOrderUtf16) {
        a.encode_utf16().cmp(b.encode_utf16())
    } else if readings.has(Answer::StringOrderCollated) {
        by_weight(a, b, |c| (c.is_ascii(), c))
    } else if readings.has(Answer::StringOrderCaseBlind) {
        by_weight(a, b, |c| c.to_ascii_lowercase()).then_with(small_letter_first)
    } else if readings.has(Answer::StringOrderDictionary) {
        let weight = |c: char| (!c.is_ascii(), c.is_ascii_alphanumeric(), c.to_ascii_lowercase());
        by_weight(a, b, weight).then_with(small_letter_first)
    } else if readings.has(Answer::SurrogateKept) {
        by_weight(a, b, |c| code(readings, c))
    } else {
        a.chars().cmp(b.chars())
    }
}

fn by_weight<W: Ord>(a: &str, b: &str, weight: impl Fn(char) -> W) -> Ordering {
    a.chars().map(&weight).cmp(b.chars().map(&weight))
}
