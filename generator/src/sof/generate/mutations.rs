//! Random changes outside the grammar: to a statement, to the layout, and to the text.

use somacheck_interpreter::sof::Word;

use super::{expander::Expander, rule::Topic};
use crate::choices::Choices;

const OPERANDS: [&str; 10] = ["0", "1", "-1", "0.5", "true", "\"a\"", "a", "{ }", "[", "|"];

const GAPS: [&str; 17] = [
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
    " #*# 1 *# ",
    " #* #* *# ",
    " #* a **# ",
    " #** a *# #* b *# ",
    " # #* a\n",
    " # a *# b\r\n",
];

/// Gaps that only rulings allow.
const RULING_GAPS: [&str; 4] = ["\r", "\u{a0}", "#* *#", " # a\u{2028}"];

const BAD_TOKENS: [&str; 30] = [
    "1.", ".5", "1.5.2", "1e+5", "1.0e5", "1.0e+", "0X1F", "0x", "0xg", "0b2", "0o8", "0d1a", "1a",
    "--1", "1_000", "1,5", "_a", "'a", ":a", "a-b", "a.b", "a?", "😀", "==", "!=", "@", "[1", "{",
    "}", "\"a",
];

/// Characters that change how a program is read when they are inserted.
const CHARACTERS: &str = "{}\"#.-+_1a []";

/// Changes one token of a statement. It stays valid syntax unless a brace is hit.
pub(super) fn mutate(statement: &mut Vec<String>, choices: &mut Choices<'_>) {
    let at = choices.below(statement.len());
    let other =
        if choices.chance(50) { choices.pick(Word::ALL).text() } else { choices.pick(&OPERANDS) };
    match choices.below(5) {
        0 | 1 if at < statement.len() => statement[at] = other.to_owned(),
        2 if at < statement.len() => drop(statement.remove(at)),
        3 if at > 0 => statement.swap(at - 1, at),
        _ => statement.insert(at, other.to_owned()),
    }
}

/// The tokens, with comments and unusual whitespace between some of them.
pub(super) fn lay_out(tokens: &[String], expander: &mut Expander<'_>) -> String {
    let allows_rulings = expander.has(Topic::Rulings);
    let choices = &mut expander.choices;
    let mut text = String::from(if choices.chance(25) { choices.pick(&GAPS) } else { "" });
    for token in tokens {
        text.push_str(token);
        text.push_str(match choices.below(16) {
            1 if allows_rulings && token == "{" => "",
            1 if allows_rulings => choices.pick(&RULING_GAPS),
            2..5 => choices.pick(&GAPS),
            _ => " ",
        });
    }
    let last_comment = if allows_rulings { "# the end" } else { "# the end\n" };
    text + if choices.chance(25) { last_comment } else { "" }
}

/// Adds a token that is nearly right, or drops or adds one character.
pub(super) fn malform(mut text: String, choices: &mut Choices<'_>) -> String {
    let at = text.floor_char_boundary(choices.below(text.len().min(1 << 16)));
    match choices.below(6) {
        // Give the token operands, or never run it, so that an implementation which accepts it
        // halts.
        0 | 1 => text += &format!("\n1 1 {} 2", choices.pick(&BAD_TOKENS)),
        2 | 3 => text = format!("{{ {} }} {text}", choices.pick(&BAD_TOKENS)),
        4 if at < text.len() => drop(text.remove(at)),
        _ => text.insert(at, char::from(choices.pick(CHARACTERS.as_bytes()))),
    }
    text
}
