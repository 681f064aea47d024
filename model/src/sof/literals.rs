//! The grammar of a single token.

use num_bigint::{BigInt, Sign};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::char::is_combining_mark;

use super::answers::Answer;
use super::choices::Choices;
use super::decimal::Decimal;
use super::integer;
use super::stop::{Step, Stop, require};
use super::syntax::{Program, Token, Word};

/// Reading an Integer takes time in the square of its length.
const MAX_DIGITS: usize = 50_000;

/// A token that is no string or code block. `source-boolean`, `source-bad-number` and
/// `source-bad-identifier`.
pub(super) fn token(text: &str, program: &mut Program, choices: &Choices) -> Step<Token> {
    Ok(if let Some(word) = Word::spelt(text, choices) {
        Token::Word(word)
    } else if matches!(text, "true" | "True" | "false" | "False") {
        Token::Bool(matches!(text, "true" | "True"))
    } else if is_identifier(text, choices) {
        Token::Identifier(program.intern(text))
    } else if let Some(number) = integer(text, choices)? {
        Token::Int(integer::admit(number, choices).ok_or(Stop::Syntax)?.into())
    } else {
        Token::Decimal(decimal(text, choices).ok_or(Stop::Syntax)?)
    })
}

/// `source-identifier`. Rulings `unicode-letters` and `reserved-words`.
fn is_identifier(text: &str, choices: &Choices) -> bool {
    let rules = choices.has(Answer::IdentifierRules);
    let starts = |it: char| {
        is_letter(it)
            || (choices.has(Answer::AlphabeticLetters) && it.is_alphabetic())
            || (rules && is_xid_start(it))
    };
    let continues = |it| {
        starts(it) || matches!(it, '0'..='9' | '_' | '\'' | ':') || (rules && is_xid_continue(it))
    };
    let reserved =
        text == "except" || text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false");
    text.strip_prefix(starts).is_some_and(|rest| rest.chars().all(continues))
        && !(reserved && choices.has(Answer::ReservedWords))
}

/// General category L: what is Alphabetic, less the numbers, the marks and the enclosed letters.
fn is_letter(character: char) -> bool {
    let enclosed = matches!(character, '\u{24B6}'..='\u{24E9}' | '\u{1F130}'..='\u{1F189}');
    character.is_alphabetic()
        && (character.is_ascii()
            || !(character.is_numeric() || is_combining_mark(character) || enclosed))
}

/// `source-integer`, `source-radix` and `source-sign`. Ruling `octal-digits`.
pub(super) fn integer(text: &str, choices: &Choices) -> Step<Option<BigInt>> {
    let sign = if text.starts_with('-') { Sign::Minus } else { Sign::Plus };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0h", digits)) => (16, digits),
        Some(("0d", digits)) => (10, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    let face_value = radix == 8 && choices.has(Answer::OctalFaceValue);
    let values = digits.char_indices().map(|(place, digit)| {
        digit.to_digit(if face_value && place > 0 { 10 } else { radix }).map(|value| value as u8)
    });
    let Some(values) = values.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) else {
        return Ok(None);
    };
    require(values.len() <= MAX_DIGITS, Stop::Limit)?;
    Ok(BigInt::from_radix_be(sign, &values, radix).or_else(|| {
        let magnitude = values.iter().fold(BigInt::ZERO, |sum, &digit| sum * radix + digit);
        Some(if sign == Sign::Minus { -magnitude } else { magnitude })
    }))
}

/// `source-decimal`, `source-exponent` and `source-sign`.
pub(super) fn decimal(text: &str, choices: &Choices) -> Option<Decimal> {
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "+0"));
    let (whole, fraction) = mantissa.split_once('.')?;
    let power = exponent.strip_prefix(['+', '-'])?;
    [whole, fraction, power].into_iter().all(are_digits).then(|| Decimal::parse(text, choices))?
}

/// `source-string`, `source-quote` and `source-unclosed-string`. Takes what follows the opening
/// quote, and gives the String and what follows the closing one. Ruling `final-backslash`.
pub(super) fn string<'a>(mut rest: &'a str, choices: &Choices) -> Step<(String, &'a str)> {
    let mut text = String::new();
    let mut last_quote = None;
    while let Some(place) = rest.find(['"', '\\']) {
        text.push_str(&rest[..place]);
        let after = &rest[place + 1..];
        if rest[place..].starts_with('"') {
            return Ok((text, after));
        }
        rest = if let Some(after) = after.strip_prefix('"') {
            last_quote = Some((text.len(), after));
            text.push('"');
            after
        } else {
            escape(after, &mut text, choices)?
        };
    }
    let closing = last_quote.filter(|_| choices.has(Answer::FinalBackslashCloses));
    let (length, rest) = closing.ok_or(Stop::Syntax)?;
    text.replace_range(length.., "\\");
    Ok((text, rest))
}

/// Ruling `escapes`: adds what a backslash before `rest` means, and gives what is left.
fn escape<'a>(rest: &'a str, text: &mut String, choices: &Choices) -> Step<&'a str> {
    let known = match rest.split_at_checked(1) {
        _ if choices.has(Answer::BackslashOrdinary) => None,
        Some(("\\", rest)) => Some(('\\', rest)),
        _ if choices.has(Answer::OnlyBackslashEscape) => None,
        Some(("n", rest)) => Some(('\n', rest)),
        Some(("t", rest)) => Some(('\t', rest)),
        Some(("r", rest)) => Some(('\r', rest)),
        Some(("u", rest)) => code_point(rest),
        _ => None,
    };
    match known {
        Some((character, _)) => text.push(character),
        None if choices.has(Answer::UnknownEscapeRefused) => return Err(Stop::Syntax),
        None if choices.has(Answer::UnknownEscapeDropped) => {}
        None => text.push('\\'),
    }
    Ok(known.map_or(rest, |(_, rest)| rest))
}

/// What follows a `\u`. A surrogate counts only as one of a pair.
fn code_point(text: &str) -> Option<(char, &str)> {
    let (first, rest) = code_unit(text)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, rest));
    }
    let (second, rest) = code_unit(rest.strip_prefix("\\u")?)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
}

fn code_unit(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.split_at_checked(4).filter(|_| !text.starts_with('+'))?;
    Some((u16::from_str_radix(digits, 16).ok()?, rest))
}
