//! Small changes that no rule foresees: to a statement, to the layout, and to the text.

use somacheck_interpreter::sof::Word;

use super::{grammar::Topic, writer::Writer};
use crate::fuzz::Dice;

const OPERANDS: [&str; 10] = ["0", "1", "-1", "0.5", "true", "\"a\"", "a", "{ }", "[", "|"];

const GAPS: [&str; 12] = [
    "\n",
    "\t",
    "  ",
    "\r\n",
    "\n\n    ",
    " # 1 writeln\n",
    " #\n",
    "# \" {\n",
    " #* 2 *# ",
    " #* } \"\n # * *# ",
    " #**# ",
    " #* #* *# ",
];

/// Gaps that only rulings allow.
const DARING_GAPS: [&str; 4] = ["\r", "\u{a0}", "#* *#", " # a\u{2028}"];

const BAD_TOKENS: [&str; 30] = [
    "1.", ".5", "1.5.2", "1e+5", "1.0e5", "1.0e+", "0X1F", "0x", "0xg", "0b2", "0o8", "0d1a", "1a",
    "--1", "1_000", "1,5", "_a", "'a", ":a", "a-b", "a.b", "a?", "😀", "==", "!=", "@", "[1", "{",
    "}", "\"a",
];

/// Characters whose loss or gain changes how a program is read.
const CHARACTERS: &str = "{}\"#.-+_1a []";

/// Changes one token of a statement. It stays valid syntax unless a brace is hit.
pub(super) fn slip(statement: &mut Vec<String>, dice: &mut Dice<'_, '_>) {
    let at = dice.below(statement.len());
    let other = if dice.chance(50) { dice.pick(Word::ALL).text() } else { dice.pick(&OPERANDS) };
    match dice.below(5) {
        0 | 1 if at < statement.len() => statement[at] = other.to_owned(),
        2 if at < statement.len() => drop(statement.remove(at)),
        3 if at > 0 => statement.swap(at - 1, at),
        _ => statement.insert(at, other.to_owned()),
    }
}

/// The tokens, with comments and unusual whitespace between some of them.
pub(super) fn lay_out(tokens: &[String], writer: &mut Writer<'_, '_>) -> String {
    let is_daring = writer.has(Topic::Rulings);
    let dice = &mut writer.dice;
    let mut text = String::from(if dice.chance(25) { dice.pick(&GAPS) } else { "" });
    for token in tokens {
        text.push_str(token);
        text.push_str(match dice.below(16) {
            1 if is_daring && token == "{" => "",
            1 if is_daring => dice.pick(&DARING_GAPS),
            2..5 => dice.pick(&GAPS),
            _ => " ",
        });
    }
    text + if dice.chance(25) { "# the end" } else { "" }
}

/// Adds a token that is nearly right, or drops or adds one character.
pub(super) fn malform(mut text: String, dice: &mut Dice<'_, '_>) -> String {
    let at = text.floor_char_boundary(dice.below(text.len().min(1 << 16)));
    match dice.below(6) {
        // Whoever accepts the token should then halt, so it gets operands, or it never runs.
        0 | 1 => text += &format!("\n1 1 {} 2", dice.pick(&BAD_TOKENS)),
        2 | 3 => text = format!("{{ {} }} {text}", dice.pick(&BAD_TOKENS)),
        4 if at < text.len() => drop(text.remove(at)),
        _ => text.insert(at, char::from(dice.pick(CHARACTERS.as_bytes()))),
    }
    text
}
