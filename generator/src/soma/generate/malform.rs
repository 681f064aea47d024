//! Programs with one malformed token or one wrong character.

use super::builder::Builder;
use super::rejection::Result;
use crate::choices::Choices;

#[rustfmt::skip]
const BAD_TOKENS_1_0: [&str; 52] = [
    "1a", "+5", "1.5", "--1", "-a", "1-", "1-2", "1_000", "0x10", "1e3", "1,5", "1.", "٣", "１", "-٣",
    "a..b", ".a", "a..", ".", "a.1", "a.1b", "a-b", "a.b-c", "a$", "a@b", "a!b", "a>b", "😀", "a😀", "\u{301}a",
    "a.\u{301}", "@", "#", "$a", "'a'", ",", "\\", "!", "!1", "!.a", "!a..b", "!a..", "!!a", "!a-b", ">", "{", "}",
    ")", "\"a", "\"a\\\"", "(a", "(a))",
];

#[rustfmt::skip]
const BAD_TOKENS_1_1: [&str; 42] = [
    "1a", "23-5", "23,5", "1.5", "1_000", "0x10", "1e3", "-1a", "+1x", "1+", "1.", "1>print", "1!a",
    "a..b", ".a", "a..", ".", "!a..b", "!.a", ">a..b", "_x", "!_x", ">_x", "__", "_x.", ">a.", ">print.", ">_.",
    ">42", ">-1", "!42", "!+1", ">(a)", "!(a)", "!{ }", "{", ">{", "}", "(a", "(a\\41", "(\\", "(a\\41)",
];

/// Escapes that lexer §2.5.1 refuses, though a host language's number parser may take them.
const BAD_ESCAPES: [&str; 10] = ["g", "", "4g", "0x41", "+41", "-41", " 41", "41 ", "4_1", "４１"];

/// Characters that change how a program is read when they are inserted.
const CHARACTERS: &str = "{}()\"\\.!>_-+1a @";

/// Writes a malformed token.
pub(super) fn bad_token(b: &mut Builder<'_>) -> Result {
    let token = match b.config.is_1_0() {
        true => b.choices.pick_stratified(&BAD_TOKENS_1_0).to_owned(),
        false if b.choices.pick_stratified(&[true, true, true, true, false]) => {
            b.choices.pick_stratified(&BAD_TOKENS_1_1).to_owned()
        }
        false => format!("(\\{}\\)", b.choices.pick_stratified(&BAD_ESCAPES)),
    };
    b.stop_rehearsing();
    // Give the token operands, or never run it, so that an implementation which accepts it halts.
    let (before, after) = b.choices.pick_stratified(&[("1", ""), ("{", "}"), ("{ 1 } !a 1", "2")]);
    b.code(before)?;
    b.literal(&token)?;
    b.code(after)
}

/// Drops or adds one character, or cuts the text short.
pub(super) fn mutate_text(mut text: String, choices: &mut Choices<'_>) -> String {
    if text.is_empty() {
        return text;
    }
    let at = text.floor_char_boundary(choices.below(text.len().min(1 << 16)));
    match choices.below(5) {
        0 | 1 => drop(text.remove(at)),
        2 => text.truncate(at),
        _ => text.insert(at, char::from(choices.pick(CHARACTERS.as_bytes()))),
    }
    text
}
