//! Identifiers and paths in SOMA 1.0 (§16.9, §16.10), for the lexer and for `>ToPath`.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};
use unicode_xid::UnicodeXID;

use crate::soma::clauses::Rule;
use crate::soma::observe::Record;
use crate::soma::value::Value;

/// Why a text is no path.
pub(in crate::soma) enum Flaw {
    Malformed,
    /// Its first segment is `True`, `False`, `Nil` or `Void` (ruling `reserved-words`).
    Reserved,
}

/// Checks a path that has no trailing dot, and returns it in NFC.
pub(in crate::soma) fn path<'a>(text: &'a str, record: &mut Record) -> Result<Cow<'a, str>, Flaw> {
    if !text.split(['.']).all(|segment| is_identifier(segment) || is_operator(segment)) {
        return Err(Flaw::Malformed);
    }
    for (index, segment) in text.split(['.']).enumerate() {
        if is_operator(segment) {
            record.touch("builtin-value");
        } else if Value::constant(segment).is_some() {
            record.touch("reserved-words");
            if index == 0 {
                return Err(Flaw::Reserved);
            }
        }
    }
    Ok(if text.is_ascii() { Cow::Borrowed(text) } else { normalize(text, record) })
}

fn normalize<'a>(text: &'a str, record: &mut Record) -> Cow<'a, str> {
    record.pass(Rule::UnicodeName);
    if text.split(['.']).any(|segment| is_identifier(segment) && !is_in_unicode_13(segment)) {
        record.touch("unicode-version");
    }
    if is_nfc(text) {
        return Cow::Borrowed(text);
    }
    record.pass(Rule::NormalizedName);
    Cow::Owned(text.nfc().collect())
}

pub(super) fn can_start(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

fn is_identifier(segment: &str) -> bool {
    let mut characters = segment.chars();
    characters.next().is_some_and(can_start) && characters.all(unicode_ident::is_xid_continue)
}

fn is_in_unicode_13(identifier: &str) -> bool {
    let mut characters = identifier.chars();
    characters.next().is_some_and(|first| first == '_' || first.is_xid_start())
        && characters.all(UnicodeXID::is_xid_continue)
}

/// A name such as the introduction's `^` (ruling `builtin-value`).
pub(super) fn is_operator(segment: &str) -> bool {
    !segment.is_empty() && segment.bytes().all(|byte| b"+-*/<=^%".contains(&byte))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_older_tables_are_those_of_unicode_13() {
        assert_eq!(unicode_xid::UNICODE_VERSION, (13, 0, 0));
    }
}
