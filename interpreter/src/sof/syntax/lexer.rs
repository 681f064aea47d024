//! The lexer. Tokens only nest by braces, so it is the whole parser too.

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use super::{Program, Token, TokenKind, Word, literal};
use crate::sof::fault::{Flow, Kind, Stop, exceeded, quote};
use crate::sof::log::Log;
use crate::{Facet, Limit, Limits, Span};

/// What ends a line comment (ruling `line-ends`).
const LINE_ENDS: [char; 7] = ['\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

pub(in crate::sof) fn parse<const ON: bool>(
    source: &str,
    limits: &Limits,
    log: &mut Log<ON>,
) -> Flow<Program> {
    if source.len() > limits.source {
        return Err(exceeded(Limit::Source));
    }
    let mut lexer = Lexer { source, at: 0, tokens: Vec::new(), open: Vec::new(), limits, log };
    if let Err(stop) = lexer.read_all() {
        lexer.note_what_never_ran();
        return Err(stop);
    }
    lexer.log.mark("source-program");
    Ok(Program { tokens: lexer.tokens })
}

struct Lexer<'a, const ON: bool> {
    source: &'a str,
    at: usize,
    tokens: Vec<Token>,
    /// Where each unclosed `{` stands.
    open: Vec<usize>,
    limits: &'a Limits,
    log: &'a mut Log<ON>,
}

/// What stands between two tokens.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Nothing,
    Comments,
    Whitespace,
}

impl<'a, const ON: bool> Lexer<'a, ON> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn error(&self, start: usize, length: usize, message: impl Into<String>) -> Stop {
        Kind::SYNTAX.error_at(Span { start, end: start + length }, message)
    }

    fn read_all(&mut self) -> Flow {
        if self.source.starts_with('\u{feff}') {
            self.log.touch("line-ends");
            self.at = '\u{feff}'.len_utf8();
        }
        loop {
            let gap = self.skip_gap()?;
            let Some(first) = self.rest().chars().next() else { break };
            self.check_separation(gap, first)?;
            let start = self.at;
            let kind = match first {
                '{' => self.open_brace()?,
                '}' => self.close_brace()?,
                '"' => self.string()?,
                _ => self.bare_token()?,
            };
            self.tokens.push(Token { kind, span: Span { start, end: self.at } });
            if size_of_val(&*self.tokens) > self.limits.memory {
                return Err(exceeded(Limit::Memory));
            }
        }
        self.open
            .last()
            .map_or(Ok(()), |&start| Err(self.error(start, 1, "this `{` is never closed")))
    }

    fn skip_gap(&mut self) -> Flow<Gap> {
        let mut gap = Gap::Nothing;
        loop {
            let rest = self.rest();
            let space = &rest[..rest.len() - rest.trim_start().len()];
            if !space.is_empty() {
                self.note_whitespace(space);
                self.at += space.len();
                gap = Gap::Whitespace;
            } else if rest.starts_with('#') {
                self.at += self.comment_length(rest)?;
                gap = gap.max(Gap::Comments);
            } else {
                return Ok(gap);
            }
        }
    }

    fn note_whitespace(&mut self, space: &str) {
        if ON && space != " " {
            self.log.mark("source-whitespace");
            let is_usual = |part: &str| part.chars().all(|char| matches!(char, ' ' | '\t' | '\n'));
            self.log.touch_if("line-ends", || !space.split("\r\n").all(is_usual));
        }
    }

    /// A line comment's own line end is left to count as whitespace.
    fn comment_length(&mut self, comment: &str) -> Flow<usize> {
        let Some(body) = comment.strip_prefix("#*") else {
            self.log.mark("source-line-comment");
            let length = comment.find(LINE_ENDS);
            self.log.touch_if("final-comment", || length.is_none());
            return Ok(length.unwrap_or(comment.len()));
        };
        self.log.mark("source-block-comment");
        body.find("*#").map(|length| length + "#**#".len()).ok_or_else(|| {
            self.log.touch("unclosed-comment");
            self.error(self.at, 2, "this comment is never closed")
        })
    }

    /// Clause `source-program`: whitespace parts all tokens, but none is needed inside a brace.
    fn check_separation(&mut self, gap: Gap, next: char) -> Flow {
        let Some(previous) = self.tokens.last() else { return Ok(()) };
        match (gap, &previous.kind) {
            (Gap::Whitespace, _) => {}
            (Gap::Comments, _) => self.log.touch("comment-boundary"),
            (Gap::Nothing, kind) if next == '}' || *kind == TokenKind::Open => {
                self.log.touch("brace-boundary")
            }
            (Gap::Nothing, kind) => {
                self.log.touch_if("string-boundary", || matches!(kind, TokenKind::Str(_)));
                return Err(self.error(
                    self.at,
                    next.len_utf8(),
                    "whitespace must stand between two tokens",
                ));
            }
        }
        Ok(())
    }

    fn open_brace(&mut self) -> Flow<TokenKind> {
        self.log.mark("source-block");
        if self.open.len() >= self.limits.nesting {
            return Err(exceeded(Limit::Nesting));
        }
        self.open.push(self.at);
        self.at += 1;
        Ok(TokenKind::Open)
    }

    fn close_brace(&mut self) -> Flow<TokenKind> {
        self.open.pop().ok_or_else(|| self.error(self.at, 1, "this `}` closes nothing"))?;
        self.at += 1;
        Ok(TokenKind::Close)
    }

    fn string(&mut self) -> Flow<TokenKind> {
        self.log.mark("source-string");
        let mut text = String::new();
        let mut rest = &self.rest()[1..];
        while let Some(plain) = rest.find(['"', '\\']) {
            text.push_str(&rest[..plain]);
            let after = &rest[plain + 1..];
            if rest[plain..].starts_with('"') {
                self.at = self.source.len() - after.len();
                return Ok(TokenKind::Str(text.into()));
            }
            if after.starts_with('"') {
                self.log.mark("source-quote");
            } else {
                self.log.touch("escapes");
            }
            let (char, length) = literal::escape(after);
            text.push(char);
            rest = &after[length..];
        }
        let unclosed = self.rest();
        self.log.touch_if("final-backslash", || unclosed.contains("\\\""));
        Err(self.error(self.at, 1, "this string is never closed"))
    }

    /// A word, a Boolean, a Number or an identifier.
    fn bare_token(&mut self) -> Flow<TokenKind> {
        let (start, rest) = (self.at, self.rest());
        let length = rest.find(|char: char| char.is_whitespace() || matches!(char, '#' | '}'));
        let text = &rest[..length.unwrap_or(rest.len())];
        self.at += text.len();
        if let Some(word) = Word::named(text) {
            return Ok(TokenKind::Word(word));
        }
        if matches!(text, "true" | "True" | "false" | "False") {
            self.log.mark("source-boolean");
            return Ok(TokenKind::Bool(text.ends_with("rue")));
        }
        if is_identifier(text) {
            self.log.mark("source-identifier");
            self.log.touch_if("reserved-words", || is_nearly_reserved(text));
            self.log.touch_if("stack-words", || matches!(text, "rot" | "over"));
            return Ok(TokenKind::Identifier(text.into()));
        }
        let Some(number) = literal::number(text, self.limits, self.log)? else {
            self.log.touch_if("line-ends", || text.contains('\u{feff}'));
            self.log.touch_if("unicode-letters", || is_nearly_identifier(text));
            return Err(self.error(start, text.len(), format!("{} is not a token", quote(text))));
        };
        if ON {
            literal::number_clauses(text).for_each(|clause| self.log.mark(clause));
        }
        Ok(number)
    }

    /// Ruling `syntax-first`: what an implementation that runs as it reads would have done by now.
    fn note_what_never_ran(&mut self) {
        for token in self.tokens.iter().take_while(|_| ON) {
            match token.kind {
                TokenKind::Word(
                    Word::Write | Word::WriteLn | Word::Describe | Word::Describes | Word::Use,
                ) => {
                    self.log.touch_facet("syntax-first", Facet::Output);
                }
                TokenKind::Word(Word::Def | Word::GlobalDef | Word::Dexport) => {
                    self.log.touch_facet("syntax-first", Facet::Store);
                }
                // It might never have come to the bad token.
                TokenKind::Word(
                    Word::Return
                    | Word::ReturnNothing
                    | Word::ReturnZero
                    | Word::While
                    | Word::DoWhile,
                ) => self.log.touch("syntax-first"),
                _ => {}
            }
        }
    }
}

/// Clause `source-identifier`.
fn is_identifier(text: &str) -> bool {
    text.starts_with(is_letter) && text.chars().all(continues_identifier)
}

/// Ruling `unicode-letters`: whether Unicode's own rule for identifiers would take `text`.
fn is_nearly_identifier(text: &str) -> bool {
    text.starts_with(|char| is_letter(char) || unicode_ident::is_xid_start(char))
        && text
            .chars()
            .all(|char| continues_identifier(char) || unicode_ident::is_xid_continue(char))
}

fn continues_identifier(char: char) -> bool {
    is_letter(char) || matches!(char, '0'..='9' | '_' | '\'' | ':')
}

fn is_letter(char: char) -> bool {
    if char.is_ascii() {
        char.is_ascii_alphabetic()
    } else {
        char.general_category_group() == GeneralCategoryGroup::Letter
    }
}

fn is_nearly_reserved(name: &str) -> bool {
    name == "except" || name.eq_ignore_ascii_case("true") || name.eq_ignore_ascii_case("false")
}
