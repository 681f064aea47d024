//! Number and String literals.

use num_bigint::BigInt;

use super::TokenKind;
use crate::sof::fault::{Flow, exceeded};
use crate::sof::log::Log;
use crate::sof::number::{is_narrow, is_plain_decimal};
use crate::{Limit, Limits};

/// The Integer or Decimal that `text` spells in full, if it spells one (clause `source-integer`).
pub(in crate::sof) fn number<const ON: bool>(
    text: &str,
    limits: &Limits,
    log: &mut Log<ON>,
) -> Flow<Option<TokenKind>> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if is_decimal(unsigned) {
        let decimal = text.parse().ok();
        log.touch_if("decimal-precision", || {
            decimal.is_some_and(|value| !is_exact(unsigned, value))
        });
        return Ok(decimal.map(TokenKind::Decimal));
    }
    let (radix, digits) = split_radix(unsigned);
    log.touch_if("octal-digits", || radix == 8 && has_late_high_digit(digits));
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Ok(None);
    }
    let magnitude = magnitude(digits, radix, limits)?;
    let int = if text.starts_with('-') { -magnitude } else { magnitude };
    log.touch_if("int-width", || !is_narrow(&int));
    Ok(Some(TokenKind::Int(int)))
}

/// The clauses of the grammar that the valid Number literal `text` passes through.
pub(super) fn number_clauses(text: &str) -> impl Iterator<Item = &'static str> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let decimal = text.contains('.');
    [
        (!decimal, "source-integer"),
        (split_radix(unsigned).1 != unsigned, "source-radix"),
        (decimal, "source-decimal"),
        (decimal && text.contains(['e', 'E']), "source-exponent"),
        (unsigned != text, "source-sign"),
    ]
    .into_iter()
    .filter_map(|(applies, clause)| applies.then_some(clause))
}

fn split_radix(unsigned: &str) -> (u32, &str) {
    match unsigned.split_at_checked(2) {
        Some(("0x" | "0h", digits)) => (16, digits),
        Some(("0d", digits)) => (10, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, unsigned),
    }
}

/// Refuses a long literal before converting it, which takes quadratic time.
fn magnitude(digits: &str, radix: u32, limits: &Limits) -> Flow<BigInt> {
    let significant = digits.trim_start_matches('0');
    let fewest_bits = significant.len().saturating_sub(1) as u64 * u64::from(radix.ilog2());
    let int = (fewest_bits <= limits.int_bits)
        .then(|| BigInt::parse_bytes(significant.as_bytes(), radix).unwrap_or_default());
    int.filter(|int| int.bits() <= limits.int_bits).ok_or_else(|| exceeded(Limit::IntBits))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The grammar, as printed, lets 8 and 9 follow the first digit of an octal literal.
fn has_late_high_digit(digits: &str) -> bool {
    is_digits(digits) && !digits.starts_with(['8', '9']) && digits.contains(['8', '9'])
}

/// Clauses `source-decimal` and `source-exponent`: digits on both sides, and a signed exponent.
fn is_decimal(unsigned: &str) -> bool {
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "+0"));
    exponent.strip_prefix(['+', '-']).is_some_and(is_digits)
        && mantissa.split_once('.').is_some_and(|(whole, part)| is_digits(whole) && is_digits(part))
}

/// Whether `value` is plain, and the literal lost nothing in becoming it.
fn is_exact(literal: &str, value: f64) -> bool {
    let significant = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
        mantissa.replace('.', "").trim_matches('0').to_owned()
    };
    is_plain_decimal(value) && significant(literal) == significant(&format!("{:.20}", value.abs()))
}

/// The character that an escape stands for, and the escape's length after its backslash
/// (ruling `escapes`).
pub(super) fn escape(after_backslash: &str) -> (char, usize) {
    let scalar = || {
        let hex = after_backslash
            .get(1..5)
            .filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        char::from_u32(u32::from_str_radix(hex, 16).ok()?)
    };
    match after_backslash.chars().next() {
        Some(plain @ ('"' | '\\')) => (plain, 1),
        Some('n') => ('\n', 1),
        Some('t') => ('\t', 1),
        Some('r') => ('\r', 1),
        Some('u') => scalar().map_or(('\\', 0), |scalar| (scalar, 5)),
        _ => ('\\', 0),
    }
}
