//! Turns tokens into text: whitespace, comments, and the spellings that NFC makes equal.

use super::config::SwarmConfig;
use super::script::{Kind, Script};
use crate::choices::Choices;

const GAPS: [&str; 6] = ["\n", "\t", "  ", "\n\n", " \t\n ", "\n    "];

/// Lexer §§2.3 and 2.4.
#[rustfmt::skip]
const GAPS_1_1: [&str; 12] = [
    "\r", "\r\n", " ) note\n", "\n)\n", " ) 1 >print\r", " )9\r\n", " ) { (\n", " ) } ) 2\n",
    "\n) é \\ \"\n", "\t)) 3\n", " ) a\n) b\n", " ) a\u{2028}4 \u{85}5 \u{c}6\n",
];

/// Gaps that only rulings allow in SOMA 1.0.
const RULING_GAPS: [&str; 4] = ["\r\n", " ; 1 {\n", " [ 1 [ 2 ] ] ", "\r"];

/// Identifiers in NFC, each with another spelling (§16.10).
const EQUIVALENTS: [(&str, &str); 3] =
    [("é", "e\u{301}"), ("É", "E\u{301}"), ("한", "\u{1112}\u{1161}\u{11ab}")];

pub(super) fn render(
    script: &Script,
    config: &SwarmConfig<'_>,
    choices: &mut Choices<'_>,
) -> String {
    let mut text = String::with_capacity(script.len() * 6);
    let mut previous = None;
    for (token, kind) in script.written() {
        match previous {
            _ if config.unusual_layout && choices.chance(25) => text.push_str(gap(config, choices)),
            Some(left) if may_touch(config, left, token) && choices.chance(60) => {}
            Some(_) => text.push(' '),
            None => {}
        }
        let respell = config.is_1_0() && matches!(kind, Kind::Name) && !token.is_ascii();
        if respell && choices.chance(50) {
            let respelled = |name: String, (nfc, other): &(&str, &str)| name.replace(nfc, other);
            text.push_str(&EQUIVALENTS.iter().fold(token.to_owned(), respelled));
        } else {
            text.push_str(token);
        }
        previous = Some(token);
    }
    if config.unusual_layout && choices.chance(50) {
        let last = gap(config, choices);
        text.push_str(if choices.chance(50) { last.trim_end() } else { last });
    }
    text
}

fn gap(config: &SwarmConfig<'_>, choices: &mut Choices<'_>) -> &'static str {
    match (config.is_1_0(), choices.chance(50)) {
        (false, true) => choices.pick(&GAPS_1_1),
        (true, true) if config.opens("comments") => choices.pick(&RULING_GAPS),
        _ => choices.pick(&GAPS),
    }
}

/// Whether two tokens need no whitespace between them.
fn may_touch(config: &SwarmConfig<'_>, left: &str, right: &str) -> bool {
    let is_allowed = config.unusual_layout && (!config.is_1_0() || config.opens("comments"));
    let delimited = || {
        left.ends_with(['{', '}'])
            || left.starts_with('(')
            || right.starts_with('}')
            || (right.starts_with('{') && !left.ends_with(['>', '!']))
    };
    is_allowed && delimited()
}
