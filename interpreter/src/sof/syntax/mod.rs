//! From text to tokens and back.

mod lexer;
pub(super) mod literal;
mod program;
mod word;

pub(super) use lexer::parse;
pub(super) use program::decimal_literal;
pub use program::{Program, Token, TokenKind};
pub use word::Word;
