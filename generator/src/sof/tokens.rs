//! Splits any text, malformed or not, roughly as the lexer would, and keeps every byte of it.

use somacheck_interpreter::sof::{self, TokenKind};

use crate::token::Token;

/// The tokens of `source`. Whitespace at its start is the gap of an empty first token.
pub(super) fn split(source: &str) -> Vec<Token> {
    Token::split(source, char::is_whitespace, token_length)
}

/// The texts of the tokens of `source`, without its comments.
pub(super) fn words(source: &str) -> Vec<String> {
    split(source).into_iter().map(|token| token.text).filter(|text| !is_comment(text)).collect()
}

fn token_length(rest: &str) -> usize {
    let length = match rest.as_bytes() {
        [b'{' | b'}', ..] => Some(1),
        [b'"', ..] => Token::quoted_length(rest),
        [b'#', b'*', ..] => rest[2..].find("*#").map(|inner| inner + 4),
        [b'#', ..] => rest.find(['\n', '\r']),
        _ => rest.find(|char: char| char.is_whitespace() || "{}#".contains(char)),
    };
    length.unwrap_or(rest.len())
}

pub(super) fn is_comment(text: &str) -> bool {
    text.is_empty() || text.starts_with('#')
}

/// What the lexer reads `text` as, unless it is a comment, a brace or malformed.
pub(super) fn token_kind(text: &str) -> Option<TokenKind> {
    Some(sof::parse(text).ok()?.tokens.pop()?.kind)
}

/// How many tokens `source` has. Each brace is one.
pub(super) fn token_count(source: &str) -> usize {
    split(source).iter().filter(|token| !is_comment(&token.text)).count()
}

/// The unusual traits of `source`. Simplifying a token should never add one.
pub(super) fn shapes(source: &str) -> Vec<&'static str> {
    let mut shapes = Vec::new();
    let mut note = |shape, holds| shapes.extend(Some(shape).filter(|_| holds));
    for Token { text, gap } in split(source) {
        note("carriage return", gap.contains('\r'));
        note("no gap", gap.is_empty());
        let unsigned = text.trim_start_matches(['+', '-']);
        match token_kind(&text) {
            Some(kind @ (TokenKind::Int(_) | TokenKind::Decimal(_))) => {
                note("negative", text.starts_with('-'));
                note("odd number", kind.to_string() != text);
                note("large", unsigned.split('.').next().is_some_and(|whole| whole.len() > 2));
            }
            Some(TokenKind::Str(inner)) => {
                note("non-ASCII string", !inner.is_ascii());
                Token::escapes(&text).for_each(|shape| note(shape, true));
                note(
                    "odd string",
                    inner.contains(|char: char| char.is_ascii() && !char.is_alphanumeric()),
                );
            }
            Some(TokenKind::Identifier(name)) if !name.contains(':') => {
                note("odd name", !name.bytes().all(|byte| byte.is_ascii_lowercase()));
            }
            Some(TokenKind::Bool(_)) => note("capital Boolean", text.starts_with(['T', 'F'])),
            Some(_) => {}
            None if is_comment(&text) || matches!(&*text, "{" | "}") => {}
            None => note(malformation(unsigned), true),
        }
    }
    shapes
}

fn malformation(unsigned: &str) -> &'static str {
    match unsigned.chars().next() {
        Some('"') => "bad string",
        Some('0'..='9' | '.') => "bad number",
        _ => "bad name",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::token::join;

    #[test]
    fn strings_and_comments_stay_whole_and_nothing_is_lost() {
        let source = "\t\"a \\\" b\" 1#* c } *#2 # d e\n{é} 1a \"open {";
        let tokens = split(source);
        assert_eq!(join(&tokens), source);
        let texts: Vec<_> = tokens.iter().map(|token| token.text.as_str()).collect();
        assert_eq!(
            texts,
            ["", "\"a \\\" b\"", "1", "#* c } *#", "2", "# d e", "{", "é", "}", "1a", "\"open {"]
        );
        assert_eq!(token_count(source), 8);
    }
}
