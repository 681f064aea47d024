//! Splits any text, malformed or not, roughly as the lexer would, and keeps every byte of it.

use somacheck_interpreter::soma::Edition;

use crate::token::Token;

const WHITESPACE: [char; 4] = [' ', '\t', '\n', '\r'];

/// What a token looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Comment,
    Brace,
    Int,
    Str,
    Constant,
    /// A path, perhaps after `!` or `>`.
    Name,
}

pub(super) fn classify(edition: Edition, text: &str) -> Class {
    let is_1_0 = edition == Edition::V1_0;
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    match text.chars().next() {
        _ if matches!(text, "{" | ">{" | "}") => Class::Brace,
        _ if matches!(text, "True" | "False" | "Nil" | "Void") => Class::Constant,
        _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => Class::Int,
        Some('(') => Class::Str,
        Some('"') if is_1_0 => Class::Str,
        Some(';' | '[') if is_1_0 => Class::Comment,
        Some(')') if !is_1_0 => Class::Comment,
        None => Class::Comment,
        _ => Class::Name,
    }
}

/// A name's prefix, its segments, and its trailing dot.
pub(super) fn parts(name: &str) -> (&str, Vec<&str>, &str) {
    let prefix = if name.len() > 1 && name.starts_with(['!', '>']) { 1 } else { 0 };
    let end = name.strip_suffix('.').map_or(name.len(), str::len).max(prefix);
    (&name[..prefix], name[prefix..end].split('.').collect(), &name[end..])
}

/// The tokens of `source`. Whitespace at its start is the gap of an empty first token.
pub(super) fn split(edition: Edition, source: &str) -> Vec<Token> {
    Token::split(source, |c| WHITESPACE.contains(&c), |rest| token_length(edition, rest))
}

fn token_length(edition: Edition, rest: &str) -> usize {
    let is_1_0 = edition == Edition::V1_0;
    let length = match rest.as_bytes()[0] {
        b'{' | b'}' => Some(1),
        b'>' if rest.starts_with(">{") => Some(2),
        b'"' if is_1_0 => Token::quoted_length(rest),
        b'(' if is_1_0 => nested_length(rest, b'(', b')'),
        b'[' if is_1_0 => nested_length(rest, b'[', b']'),
        b';' if is_1_0 => rest.find(['\n', '\r']),
        b'(' => rest.find(')').map(|close| close + 1),
        b')' if !is_1_0 => rest.find(['\n', '\r']),
        _ => rest.find(|c| WHITESPACE.contains(&c) || c == '{' || c == '}'),
    };
    length.unwrap_or(rest.len())
}

fn nested_length(rest: &str, open: u8, close: u8) -> Option<usize> {
    let mut depth = 0_isize;
    let end = rest.bytes().position(|byte| {
        depth += isize::from(byte == open) - isize::from(byte == close);
        depth == 0
    });
    end.map(|end| end + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::token::join;

    fn texts(edition: Edition, source: &str) -> Vec<String> {
        let tokens = split(edition, source);
        assert_eq!(join(&tokens), source);
        tokens.into_iter().map(|token| token.text).collect()
    }

    #[test]
    fn strings_and_comments_stay_whole() {
        let first = texts(Edition::V1_0, "\"a \\\" b\" (c (d) e) ; f g\n{1}");
        assert_eq!(first, ["\"a \\\" b\"", "(c (d) e)", "; f g", "{", "1", "}"]);
        let second = texts(Edition::V1_1, "(a (b) ) c d\r>{!é.}\n");
        assert_eq!(second, ["(a (b)", ") c d", ">{", "!é.", "}"]);
    }

    #[test]
    fn malformed_text_loses_nothing() {
        assert_eq!(texts(Edition::V1_0, "\t} 1a \"open {"), ["", "}", "1a", "\"open {"]);
    }
}
