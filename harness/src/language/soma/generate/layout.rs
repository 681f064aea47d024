//! Turns tokens into text: whitespace, comments, and the spellings that NFC makes equal.

use super::profile::Profile;
use super::script::{Kind, Script};
use crate::fuzz::Dice;

const GAPS: [&str; 6] = ["\n", "\t", "  ", "\n\n", " \t\n ", "\n    "];

/// Lexer §§2.3 and 2.4.
#[rustfmt::skip]
const SECOND_EDITION_GAPS: [&str; 12] = [
    "\r", "\r\n", " ) note\n", "\n)\n", " ) 1 >print\r", " )9\r\n", " ) { (\n", " ) } ) 2\n",
    "\n) é \\ \"\n", "\t)) 3\n", " ) a\n) b\n", " ) a\u{2028}4 \u{85}5 \u{c}6\n",
];

/// Gaps that only rulings allow in SOMA 1.0.
const DARING_GAPS: [&str; 4] = ["\r\n", " ; 1 {\n", " [ 1 [ 2 ] ] ", "\r"];

/// Identifiers in NFC, each with another spelling (§16.10).
const EQUIVALENTS: [(&str, &str); 3] =
    [("é", "e\u{301}"), ("É", "E\u{301}"), ("한", "\u{1112}\u{1161}\u{11ab}")];

pub(super) fn render(script: &Script, profile: &Profile<'_>, dice: &mut Dice<'_, '_>) -> String {
    let mut text = String::with_capacity(script.len() * 6);
    let mut previous = None;
    for (token, kind) in script.written() {
        match previous {
            _ if profile.odd_layout && dice.chance(25) => text.push_str(gap(profile, dice)),
            Some(left) if may_touch(profile, left, token) && dice.chance(60) => {}
            Some(_) => text.push(' '),
            None => {}
        }
        let respell = profile.is_first() && matches!(kind, Kind::Name) && !token.is_ascii();
        if respell && dice.chance(50) {
            let respelled = |name: String, (nfc, other): &(&str, &str)| name.replace(nfc, other);
            text.push_str(&EQUIVALENTS.iter().fold(token.to_owned(), respelled));
        } else {
            text.push_str(token);
        }
        previous = Some(token);
    }
    if profile.odd_layout && dice.chance(50) {
        let last = gap(profile, dice);
        text.push_str(if dice.chance(50) { last.trim_end() } else { last });
    }
    text
}

fn gap(profile: &Profile<'_>, dice: &mut Dice<'_, '_>) -> &'static str {
    match (profile.is_first(), dice.chance(50)) {
        (false, true) => dice.pick(&SECOND_EDITION_GAPS),
        (true, true) if profile.daring => dice.pick(&DARING_GAPS),
        _ => dice.pick(&GAPS),
    }
}

/// Whether two tokens need no whitespace between them.
fn may_touch(profile: &Profile<'_>, left: &str, right: &str) -> bool {
    let is_allowed = profile.odd_layout && (!profile.is_first() || profile.daring);
    let delimited = || {
        left.ends_with(['{', '}'])
            || left.starts_with('(')
            || right.starts_with('}')
            || (right.starts_with('{') && !left.ends_with(['>', '!']))
    };
    is_allowed && delimited()
}
