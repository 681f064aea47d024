//! The grammar of SOMA 1.1. Section numbers are those of its lexer and parser text.

use std::borrow::Cow;

use super::V1_1;
use crate::Span;
use crate::soma::clauses::Rule;
use crate::soma::dialect::Lexer;
use crate::soma::syntax::{Kind, Scanner, Token};
use crate::soma::value::Value;
use crate::soma::{Edition, Flow};

impl Lexer for V1_1 {
    const EDITION: Edition = Edition::V1_1;

    fn token<'a>(scanner: &mut Scanner<'a>) -> Flow<Option<Token<'a>>> {
        skip_blanks(scanner);
        let Some(first) = scanner.peek() else { return Ok(None) };
        let token = match first {
            b'{' => scanner.punctuation(Kind::Open, 1),
            b'}' => scanner.punctuation(Kind::Close, 1),
            b'(' => string(scanner)?,
            b'>' if has_target(scanner) => exec(scanner)?,
            b'!' if has_target(scanner) => store(scanner)?,
            _ if starts_number(scanner.rest()) => integer(scanner)?,
            _ => path(scanner, [Kind::Read, Kind::Ref])?,
        };
        Ok(Some(token))
    }
}

/// Skips whitespace (§2.3) and comments (§2.4).
fn skip_blanks(scanner: &mut Scanner<'_>) {
    scanner.skip_whitespace();
    while scanner.peek() == Some(b')') {
        if scanner.touching().is_some() {
            scanner.record.touch("token-boundary");
        }
        scanner.record.pass(Rule::Comment);
        scanner.take_until(|byte| matches!(byte, b'\n' | b'\r'));
        scanner.skip_whitespace();
    }
}

fn ends_word(byte: u8) -> bool {
    Scanner::is_whitespace(byte) || matches!(byte, b'{' | b'}' | b'(')
}

/// §2.5
fn string<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    let is_special = |byte| matches!(byte, b')' | b'\\');
    scanner.record.pass(Rule::String);
    scanner.take(1);
    let mut text = Cow::Borrowed(scanner.take_until(is_special));
    while scanner.peek() == Some(b'\\') {
        text.to_mut().push(escape(scanner)?);
        text.to_mut().push_str(scanner.take_until(is_special));
    }
    if scanner.peek().is_none() {
        return Err(scanner.unterminated(Rule::UnterminatedString, "string"));
    }
    scanner.take(1);
    Ok(scanner.token(Kind::Str, text))
}

/// §2.5.1
fn escape(scanner: &mut Scanner<'_>) -> Flow<char> {
    let start = scanner.span().end;
    scanner.take(1);
    let digits = scanner.take_until(|byte| !byte.is_ascii_hexdigit());
    let complaint = if digits.is_empty() || scanner.peek() != Some(b'\\') {
        r"an escape is hexadecimal digits between two backslashes, such as \41\"
    } else {
        scanner.take(1);
        if let Some(character) = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32) {
            scanner.record.pass(Rule::Escape);
            let after = scanner.rest().trim_start_matches(|next: char| next.is_ascii_hexdigit());
            if after.len() < scanner.rest().len() && after.starts_with('\\') {
                scanner.record.touch("escape-overlap");
            }
            return Ok(character);
        }
        scanner.record.touch("bad-scalar");
        "this escape is no Unicode scalar value"
    };
    let span = Span { start, end: scanner.span().end };
    Err(scanner.error_at(span, Rule::MalformedEscape, complaint.into()))
}

/// §2.7.3: whether the `>` or `!` ahead is a modifier, and no path.
fn has_target(scanner: &Scanner<'_>) -> bool {
    let second = scanner.rest().as_bytes().get(1);
    second.is_some_and(|&byte| !Scanner::is_whitespace(byte) && byte != b'}')
}

/// §2.7.1
fn exec<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    scanner.record.pass(Rule::ExecToken);
    if scanner.rest().starts_with(">{") {
        return Ok(scanner.punctuation(Kind::ExecOpen, 2));
    }
    modifier(scanner, Rule::MalformedExec, "needs a path or a Block after the `>`")?;
    let token = path(scanner, [Kind::Exec, Kind::Ref])?;
    if token.kind == Kind::Ref {
        return Err(scanner.reject(Rule::ExecOfRef, "would run a CellRef; drop the trailing dot"));
    }
    Ok(token)
}

/// §2.7.2
fn store<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    scanner.record.pass(Rule::WriteToken);
    modifier(scanner, Rule::MalformedWrite, "needs a path after the `!`")?;
    path(scanner, [Kind::Write, Kind::Replace])
}

/// Reads a `>` or `!`, and makes sure that a path follows.
fn modifier(scanner: &mut Scanner<'_>, broken: Rule, complaint: &str) -> Flow {
    scanner.take(1);
    match scanner.rest().as_bytes() {
        [b'{' | b'(', ..] => {
            scanner.take(1);
        }
        _ if starts_number(scanner.rest()) => {
            scanner.take_until(ends_word);
        }
        [b'>' | b'!', next, ..] if ends_word(*next) => return Ok(()),
        [b')', ..] | [b'>' | b'!', _, ..] => {
            scanner.record.touch("token-boundary");
            return Ok(());
        }
        _ => return Ok(()),
    }
    Err(scanner.reject(broken, complaint))
}

fn starts_number(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..])
}

/// §2.8
fn integer<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    let text = scanner.take_until(|byte| ends_word(byte) || byte == b')');
    note_odd_characters(scanner, text);
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(scanner.reject(Rule::MalformedInt, "is no integer"));
    }
    if scanner.peek() == Some(b'(') {
        scanner.record.touch("token-boundary");
    }
    scanner.record.pass(Rule::Int);
    if digits.len() < text.len() {
        scanner.record.pass(Rule::SignedInt);
    }
    Ok(scanner.token(Kind::Int, text))
}

/// §2.9 and §3.3: a path, which is of the second kind if it has a trailing dot.
fn path<'a>(scanner: &mut Scanner<'a>, [plain, dotted]: [Kind; 2]) -> Flow<Token<'a>> {
    let text = scanner.take_until(ends_word);
    scanner.record.pass(Rule::PathToken);
    note_odd_characters(scanner, text);
    if scanner.peek() == Some(b'(') {
        scanner.record.touch("paren-in-path");
    }
    if text.bytes().any(|byte| matches!(byte, b'>' | b'!')) {
        scanner.record.pass(Rule::ModifierInPath);
    }
    let (kind, text) = text.strip_suffix('.').map_or((plain, text), |text| (dotted, text));
    if text.split(['.']).any(str::is_empty) {
        return Err(scanner.reject(Rule::MalformedPath, "has an empty segment"));
    }
    if text.starts_with('_') && text != "_" && !text.starts_with("_.") {
        if text.contains('.') {
            scanner.record.touch("underscore-name");
        }
        return Err(scanner.reject(Rule::UnderscoreName, "needs a dot after the `_`"));
    }
    // Where the constants are literals, this is a syntax error even if it is never reached.
    let (first, rest) = text.split_once('.').unwrap_or((text, ""));
    if Value::constant(first).is_some() && (kind != Kind::Read || !rest.is_empty()) {
        scanner.record.touch("constants");
    }
    Ok(scanner.token(kind, text))
}

fn note_odd_characters(scanner: &mut Scanner<'_>, word: &str) {
    if word.chars().any(|character| character.is_control() || character.is_whitespace()) {
        scanner.record.touch("odd-characters");
    }
}
