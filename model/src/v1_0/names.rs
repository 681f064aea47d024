//! Identifiers and paths (§16.9, §16.10).

use std::ops::RangeInclusive;

use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use crate::answers::Answer;
use crate::choices::Choices;
use crate::datum::Datum;
use crate::stop::{Step, Stop, require};
use crate::syntax::{Name, Path};

/// Blocks that came with Unicode 14 and 15: Arabic Extended-B, Vithkuqi, Old Uyghur, Kawi,
/// Cypro-Minoan, Tangsa, Toto, Nag Mundari and CJK Extension H.
const LATER_SCRIPTS: [RangeInclusive<u32>; 9] = [
    0x0870..=0x089F,
    0x10570..=0x105BF,
    0x10F70..=0x10FAF,
    0x11F00..=0x11F5F,
    0x12F90..=0x12FFF,
    0x16A70..=0x16ACF,
    0x1E290..=0x1E2BF,
    0x1E4D0..=0x1E4FF,
    0x31350..=0x323AF,
];

/// §16.6 and errata 2.
pub(super) fn literal(text: &str) -> Option<Datum> {
    match text {
        "True" => Some(Datum::Bool(true)),
        "False" => Some(Datum::Bool(false)),
        "Nil" => Some(Datum::Nil),
        "Void" => Some(Datum::Void),
        _ => None,
    }
}

/// §16.9. Ruling `reserved-words`: a literal cannot be the first segment.
pub(super) fn path(text: &str, readings: &Choices) -> Step<Path> {
    let path = Path::split(text, |segment| name(segment, readings))?;
    let reserved = if readings.has(Answer::ReservedInAnySegment) {
        path.names().any(|name| literal(name).is_some())
    } else {
        literal(path.first()).is_some() && !readings.has(Answer::ReservedAsTokensOnly)
    };
    require(!reserved, Stop::Syntax)?;
    Ok(path)
}

/// §16.10: identifiers are normalized to NFC.
fn name(text: &str, readings: &Choices) -> Step<Name> {
    require(is_identifier(text) || is_operator_name(text, readings), Stop::Syntax)?;
    if text.is_ascii() {
        return Ok(text.into());
    }
    let later = |c: char| LATER_SCRIPTS.iter().any(|block| block.contains(&c.into()));
    require(!(readings.has(Answer::NoLaterScripts) && text.chars().any(later)), Stop::Syntax)?;
    Ok(text.nfc().collect::<String>().into())
}

/// Ruling `operator-names`: any run of these symbols is a name.
fn is_operator_name(text: &str, readings: &Choices) -> bool {
    if readings.has(Answer::ShownOperatorNames) {
        return matches!(text, "^" | "+" | "-" | "*" | "/" | "==" | "<");
    }
    let is_run = !text.is_empty() && text.chars().all(|c| "+-*/<=^%".contains(c));
    is_run && !readings.has(Answer::NoOperatorNames)
}

/// §3.11.3: `ID_Start ID_Continue*`, where `_` is both.
fn is_identifier(text: &str) -> bool {
    let mut characters = text.chars();
    characters.next().is_some_and(|first| first == '_' || is_xid_start(first))
        && characters.all(is_xid_continue)
}
