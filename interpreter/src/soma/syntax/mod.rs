//! Programs as flat lists of tokens, and the printer that turns them back into text.

mod scanner;

use std::borrow::Cow;
use std::fmt::{self, Write};

pub(super) use scanner::Scanner;

use super::dialect::Lexer;
use super::{Edition, Flow};
use crate::{Limits, Span};

/// A well-formed program. Braces are tokens, so nothing that handles one needs to recurse.
///
/// `Display` prints text that parses to an equal program. Equality ignores spans.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    edition: Edition,
    tokens: Vec<Token<'static>>,
}

/// One token. Equality ignores its span.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// What it does.
    pub kind: Kind,
    /// An Int as written, a Str decoded, or a path without its prefix and its trailing dot.
    pub text: Cow<'a, str>,
    /// Where it stands in the text.
    pub span: Span,
}

/// What a token does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An integer literal.
    Int,
    /// A string literal.
    Str,
    /// `True`, `False`, `Nil` or `Void` in SOMA 1.0. In 1.1 these are paths.
    Constant,
    /// `path`
    Read,
    /// `path.`
    Ref,
    /// `!path`
    Write,
    /// `!path.`
    Replace,
    /// `>path`, or a built-in word.
    Exec,
    /// `{`
    Open,
    /// `>{`
    ExecOpen,
    /// `}`
    Close,
}

impl Program {
    pub(super) fn parse<L: Lexer>(source: &str) -> Flow<Self> {
        let mut scanner = Scanner::new(L::EDITION, source, Limits::default());
        let mut tokens = Vec::new();
        while let Some(Token { kind, text, span }) = scanner.next::<L>()? {
            tokens.push(Token { kind, text: Cow::Owned(text.into_owned()), span });
        }
        Ok(Self { edition: L::EDITION, tokens })
    }

    /// The tokens, in the order of the text.
    pub fn tokens(&self) -> &[Token<'static>] {
        &self.tokens
    }

    fn print(&self, token: &Token<'_>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = &token.text;
        match token.kind {
            Kind::Str => print_string(self.edition, text, out),
            Kind::Int | Kind::Constant | Kind::Read => out.write_str(text),
            Kind::Ref => write!(out, "{text}."),
            Kind::Write => write!(out, "!{text}"),
            Kind::Replace => write!(out, "!{text}."),
            Kind::Exec => write!(out, ">{text}"),
            Kind::Open => out.write_str("{"),
            Kind::ExecOpen => out.write_str(">{"),
            Kind::Close => out.write_str("}"),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, token) in self.tokens.iter().enumerate() {
            // A 1.1 path may begin with U+FEFF, which at the very start is a byte order mark.
            if index > 0 || (token.kind != Kind::Str && token.text.starts_with('\u{feff}')) {
                out.write_char(' ')?;
            }
            self.print(token, out)?;
        }
        Ok(())
    }
}

impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.text == other.text
    }
}

fn print_string(edition: Edition, text: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (open, close) = if edition == Edition::V1_0 { ('"', '"') } else { ('(', ')') };
    out.write_char(open)?;
    for character in text.chars() {
        match (edition, character) {
            (Edition::V1_0, '"' | '\\') => write!(out, "\\{character}")?,
            (Edition::V1_0, '\n') => out.write_str("\\n")?,
            (Edition::V1_0, '\t') => out.write_str("\\t")?,
            (Edition::V1_1, ')' | '\\' | '\0'..' ') => write!(out, "\\{:X}\\", character as u32)?,
            _ => out.write_char(character)?,
        }
    }
    out.write_char(close)
}
