//! The grammar of SOMA 1.0: §16, as the errata amend it.

use std::borrow::Cow;

use super::V1_0;
use super::identifiers::{self, Flaw};
use crate::Span;
use crate::soma::clauses::Rule;
use crate::soma::dialect::Lexer;
use crate::soma::observe::Record;
use crate::soma::syntax::{Kind, Scanner, Token};
use crate::soma::value::Value;
use crate::soma::{Edition, Flow, quote};

impl Lexer for V1_0 {
    const EDITION: Edition = Edition::V1_0;

    fn token<'a>(scanner: &mut Scanner<'a>) -> Flow<Option<Token<'a>>> {
        skip_blanks(scanner)?;
        let Some(first) = scanner.peek() else { return Ok(None) };
        match (scanner.touching(), first) {
            (None, _) | (Some(Kind::Open | Kind::ExecOpen), b'}') => {}
            _ => scanner.record.touch("token-boundary"),
        }
        let token = match first {
            b'{' => scanner.punctuation(Kind::Open, 1),
            b'}' => scanner.punctuation(Kind::Close, 1),
            b'"' => escaped_string(scanner)?,
            b'(' => raw_string(scanner)?,
            b'>' if scanner.rest().starts_with(">{") => {
                scanner.record.touch("exec-path");
                scanner.punctuation(Kind::ExecOpen, 2)
            }
            _ => word(scanner)?,
        };
        Ok(Some(token))
    }
}

/// Skips whitespace (§16.13) and comments (ruling `comments`).
fn skip_blanks(scanner: &mut Scanner<'_>) -> Flow {
    loop {
        let gap = scanner.skip_whitespace();
        note_line_ends(scanner, gap);
        let length = match scanner.peek() {
            // Ruling `comment-end`.
            Some(b';') => Some(scanner.rest().find(['\r', '\n']).unwrap_or(scanner.rest().len())),
            Some(b'[') => balanced_length(scanner.rest(), b'[', b']'),
            _ => return Ok(()),
        };
        // With no `]` at all, every answer refuses the `[`.
        if length.is_some() || scanner.rest().contains(']') {
            scanner.record.touch("comments");
        }
        let Some(length) = length else {
            return Err(scanner.unterminated(Rule::InvalidToken, "comment"));
        };
        let comment = scanner.take(length);
        note_line_ends(scanner, comment);
    }
}

fn note_line_ends(scanner: &mut Scanner<'_>, text: &str) {
    if text.bytes().any(|byte| byte == b'\r') {
        scanner.record.touch("line-ends");
    }
}

/// The length of `text` up to and with the `close` that matches its first byte, `open`.
fn balanced_length(text: &str, open: u8, close: u8) -> Option<usize> {
    let mut depth = 0_usize;
    let last = text.bytes().position(|byte| {
        depth += usize::from(byte == open);
        depth -= usize::from(byte == close);
        depth == 0
    });
    last.map(|last| last + 1)
}

/// §16.7
fn escaped_string<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    let is_special = |byte| matches!(byte, b'"' | b'\\');
    scanner.record.pass(Rule::String);
    scanner.take(1);
    let mut text = Cow::Borrowed(scanner.take_until(is_special));
    loop {
        let mut ahead = scanner.rest().chars();
        match (ahead.next(), ahead.next()) {
            (Some('"'), _) => break,
            (Some(_), Some(escaped)) => text.to_mut().push(escape(scanner, escaped)?),
            _ => return Err(scanner.unterminated(Rule::UnterminatedString, "string")),
        }
        text.to_mut().push_str(scanner.take_until(is_special));
    }
    scanner.take(1);
    Ok(string(scanner, text))
}

fn escape(scanner: &mut Scanner<'_>, escaped: char) -> Flow<char> {
    let start = scanner.span().end;
    let sequence = scanner.take(1 + escaped.len_utf8());
    let meaning = match escaped {
        'n' => '\n',
        't' => '\t',
        '"' | '\\' => escaped,
        _ => {
            scanner.record.touch("unknown-escape");
            let span = Span { start, end: start + sequence.len() };
            let message =
                format!(r#"{} is no escape; there are \n, \t, \" and \\"#, quote(sequence));
            return Err(scanner.error_at(span, Rule::MalformedEscape, message));
        }
    };
    scanner.record.pass(Rule::Escape);
    Ok(meaning)
}

/// §16.8
fn raw_string<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    scanner.record.pass(Rule::RawString);
    let Some(length) = balanced_length(scanner.rest(), b'(', b')') else {
        if scanner.rest().contains(')') {
            scanner.record.touch("open-paren");
        }
        return Err(scanner.unterminated(Rule::UnterminatedRawString, "string"));
    };
    let text = &scanner.take(length)[1..length - 1];
    if text.contains('(') {
        scanner.record.pass(Rule::NestedRawString);
    }
    Ok(string(scanner, Cow::Borrowed(text)))
}

fn string<'a>(scanner: &mut Scanner<'a>, text: Cow<'a, str>) -> Token<'a> {
    if !text.is_ascii() {
        scanner.record.pass(Rule::UnicodeString);
    }
    note_line_ends(scanner, &text);
    scanner.token(Kind::Str, text)
}

/// Any token that whitespace, a brace or a string ends.
fn word<'a>(scanner: &mut Scanner<'a>) -> Flow<Token<'a>> {
    let text = scanner.take_until(|byte| {
        Scanner::is_whitespace(byte) || matches!(byte, b'{' | b'}' | b'"' | b'(')
    });
    if text.chars().any(char::is_whitespace) {
        // Such as a form feed or a no-break space, which "spaces" and "newlines" may include.
        scanner.record.touch("line-ends");
    }
    if let Some(name) = text.strip_prefix('>') {
        return builtin(scanner, name);
    }
    if let Some(target) = text.strip_prefix('!') {
        let token = path(scanner, target, [Kind::Write, Kind::Replace], Rule::MalformedWrite)?;
        scanner.record.pass(Rule::WriteToken);
        return Ok(token);
    }
    if text.trim_start_matches(['+', '-']).starts_with(|first: char| first.is_ascii_digit()) {
        return integer(scanner, text);
    }
    if let Some(constant) = Value::constant(text) {
        let is_bool = matches!(constant, Value::True | Value::False);
        scanner.record.pass(if is_bool { Rule::BoolLiteral } else { Rule::NilOrVoidLiteral });
        return Ok(scanner.token(Kind::Constant, text));
    }
    let resembles_path = text.starts_with(|first| first == '.' || identifiers::can_start(first));
    let broken = if resembles_path { Rule::MalformedPath } else { Rule::InvalidToken };
    let token = path(scanner, text, [Kind::Read, Kind::Ref], broken)?;
    scanner.record.pass(Rule::PathToken);
    Ok(token)
}

/// §16.5
fn integer<'a>(scanner: &mut Scanner<'a>, text: &'a str) -> Flow<Token<'a>> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(scanner.reject(Rule::MalformedInt, "is no integer"));
    }
    scanner.record.pass(Rule::Int);
    if digits.len() < text.len() {
        scanner.record.pass(Rule::SignedInt);
    }
    Ok(scanner.token(Kind::Int, text))
}

/// Errata 3. A name that is neither a built-in nor a path is an error only when it is reached.
fn builtin<'a>(scanner: &mut Scanner<'a>, name: &'a str) -> Flow<Token<'a>> {
    let name = if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_graphic()) {
        Cow::Borrowed(name)
    } else if let Ok(path) = identifiers::path(name, &mut Record::default()) {
        path
    } else {
        return Err(scanner.reject(Rule::InvalidToken, "names no word"));
    };
    scanner.record.pass(Rule::ExecToken);
    Ok(scanner.token(Kind::Exec, name))
}

/// §16.9 and Errata 1: a path, which is of the second kind if it has a trailing dot.
fn path<'a>(
    scanner: &mut Scanner<'a>,
    text: &'a str,
    [plain, dotted]: [Kind; 2],
    broken: Rule,
) -> Flow<Token<'a>> {
    let (kind, text) = text.strip_suffix('.').map_or((plain, text), |text| (dotted, text));
    match identifiers::path(text, &mut scanner.record) {
        Ok(path) => Ok(scanner.token(kind, path)),
        Err(Flaw::Reserved) => Err(scanner.reject(broken, "uses a literal as the name of a Cell")),
        Err(Flaw::Malformed) => Err(scanner.reject(broken, complaint(broken))),
    }
}

fn complaint(broken: Rule) -> &'static str {
    match broken {
        Rule::MalformedWrite => "needs a well-formed path after the `!`",
        Rule::MalformedPath => "is no well-formed path",
        _ => "is no token",
    }
}
