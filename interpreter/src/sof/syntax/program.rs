//! A parsed program, and its printer.

use std::fmt::{self, Display, Write};

use num_bigint::BigInt;

use super::Word;
use crate::Span;

/// A program as a flat list of tokens, in which the braces balance.
///
/// It prints as text that parses to the same tokens.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The tokens, in order.
    pub tokens: Vec<Token>,
}

/// A token and its place in the text.
#[derive(Clone, Debug)]
pub struct Token {
    /// What the token is.
    pub kind: TokenKind,
    /// Where it stands.
    pub span: Span,
}

/// What a token is.
#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// An Integer literal.
    Int(BigInt),
    /// A Decimal literal.
    Decimal(f64),
    /// A String literal, with its escapes resolved.
    Str(Box<str>),
    /// A Boolean literal.
    Bool(bool),
    /// An identifier.
    Identifier(Box<str>),
    /// A primitive token.
    Word(Word),
    /// The `{` that opens a code block.
    Open,
    /// The `}` that closes one.
    Close,
}

/// Programs are equal when their tokens are, wherever those stand.
impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        self.tokens.iter().map(|token| &token.kind).eq(other.tokens.iter().map(|token| &token.kind))
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, token) in self.tokens.iter().enumerate() {
            if index > 0 {
                out.write_char(' ')?;
            }
            token.kind.fmt(out)?;
        }
        Ok(())
    }
}

impl Display for TokenKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => write!(out, "{int}"),
            Self::Decimal(decimal) => out.write_str(&decimal_literal(*decimal)),
            Self::Str(text) => {
                write!(out, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
            }
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Identifier(name) => out.write_str(name),
            Self::Word(word) => out.write_str(word.text()),
            Self::Open => out.write_char('{'),
            Self::Close => out.write_char('}'),
        }
    }
}

/// The shortest literal for `decimal`. The grammar wants a fraction, and a sign on the exponent.
pub(in crate::sof) fn decimal_literal(decimal: f64) -> String {
    if decimal.is_infinite() {
        return format!("{}.0e+999", decimal.signum());
    }
    let text = format!("{decimal:?}");
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let fraction = if digits.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    format!("{digits}{fraction}e{sign}{exponent}")
}
