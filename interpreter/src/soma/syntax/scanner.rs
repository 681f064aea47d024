//! What both lexers share: a cursor, whitespace, balanced braces and the limits on a text.

use std::borrow::Cow;

use super::{Kind, Token};
use crate::soma::clauses::Rule;
use crate::soma::dialect::Lexer;
use crate::soma::observe::Record;
use crate::soma::{Edition, Flow, exceeded, quote};
use crate::{Ending, Fault, Limit, Limits, Span};

/// Ops and spans are numbered in 32 bits, which bounds the text whatever the limits say.
const LONGEST_SOURCE: usize = 1 << 31;

pub(in crate::soma) struct Scanner<'a> {
    source: &'a str,
    limits: Limits,
    edition: Edition,
    /// Where the token being read began.
    start: usize,
    at: usize,
    /// The braces that are still open.
    open: Vec<Span>,
    /// The last token's kind and end.
    previous: Option<(Kind, usize)>,
    pub(in crate::soma) record: Record,
}

impl<'a> Scanner<'a> {
    pub(in crate::soma) fn new(edition: Edition, source: &'a str, limits: Limits) -> Self {
        let mut record = Record::default();
        let mut at = 0;
        if source.starts_with('\u{feff}') {
            record.pass(Rule::Whitespace);
            record.touch("line-ends");
            at = '\u{feff}'.len_utf8();
        }
        Self { source, limits, edition, start: at, at, open: Vec::new(), previous: None, record }
    }

    /// The next token, or `None` after the last one of a well-formed program.
    pub(in crate::soma) fn next<L: Lexer>(&mut self) -> Flow<Option<Token<'a>>> {
        if self.source.len() > self.limits.source.min(LONGEST_SOURCE) {
            return Err(exceeded(Limit::Source));
        }
        let Some(token) = L::token(self)? else { return self.finish().map(|()| None) };
        match token.kind {
            Kind::Open | Kind::ExecOpen => self.open_block(token.span)?,
            Kind::Close if self.open.pop().is_none() => {
                return Err(self.error(Rule::Unbalanced, "this `}` closes no Block".into()));
            }
            Kind::Read | Kind::Ref | Kind::Write | Kind::Replace | Kind::Exec
                if token.text.bytes().filter(|&byte| byte == b'.').count() >= self.limits.path =>
            {
                return Err(exceeded(Limit::Path));
            }
            _ => {}
        }
        self.previous = Some((token.kind, self.at));
        Ok(Some(token))
    }

    fn open_block(&mut self, span: Span) -> Flow {
        if self.open.len() >= self.limits.nesting {
            return Err(exceeded(Limit::Nesting));
        }
        self.record.pass(Rule::BlockSyntax);
        self.open.push(span);
        Ok(())
    }

    fn finish(&mut self) -> Flow {
        if let Some(span) = self.open.pop() {
            return Err(self.error_at(span, Rule::Unbalanced, "this Block is never closed".into()));
        }
        self.record.pass(Rule::Parses);
        Ok(())
    }

    /// The text not yet read.
    pub(in crate::soma) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub(in crate::soma) fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    /// Reads `length` bytes.
    pub(in crate::soma) fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        self.at += length;
        taken
    }

    /// Reads up to the first byte for which `stop` holds, which must be ASCII or follow it.
    pub(in crate::soma) fn take_until(&mut self, stop: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.bytes().position(stop).unwrap_or(rest.len()))
    }

    /// Reads whitespace, and begins a token after it.
    pub(in crate::soma) fn skip_whitespace(&mut self) -> &'a str {
        let gap = self.take_until(|byte| !Self::is_whitespace(byte));
        if !matches!(gap, "" | " ") {
            self.record.pass(Rule::Whitespace);
        }
        self.start = self.at;
        gap
    }

    pub(in crate::soma) fn is_whitespace(byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
    }

    /// The kind of the token that ends exactly where this one begins.
    pub(in crate::soma) fn touching(&self) -> Option<Kind> {
        self.previous.filter(|&(_, end)| end == self.start).map(|(kind, _)| kind)
    }

    /// What has been read of the current token.
    pub(in crate::soma) fn span(&self) -> Span {
        Span { start: self.start, end: self.at }
    }

    pub(in crate::soma) fn token(&self, kind: Kind, text: impl Into<Cow<'a, str>>) -> Token<'a> {
        Token { kind, text: text.into(), span: self.span() }
    }

    /// Reads a token that is all punctuation.
    pub(in crate::soma) fn punctuation(&mut self, kind: Kind, length: usize) -> Token<'a> {
        self.at += length;
        self.token(kind, "")
    }

    /// A syntax error whose message is the current token, then `complaint`.
    pub(in crate::soma) fn reject(&mut self, rule: Rule, complaint: &str) -> Box<Ending> {
        let token = quote(&self.source[self.start..self.at]);
        self.error(rule, format!("{token} {complaint}"))
    }

    /// A syntax error at the first character of something that runs to the end of the text.
    pub(in crate::soma) fn unterminated(&mut self, rule: Rule, what: &str) -> Box<Ending> {
        let span = Span { start: self.start, end: self.start + 1 };
        self.error_at(span, rule, format!("this {what} is never closed"))
    }

    fn error(&mut self, rule: Rule, message: String) -> Box<Ending> {
        self.error_at(self.span(), rule, message)
    }

    pub(in crate::soma) fn error_at(
        &mut self,
        span: Span,
        rule: Rule,
        message: String,
    ) -> Box<Ending> {
        self.record.pass(Rule::Fatal);
        self.record.pass(Rule::SyntaxError);
        self.record.pass(rule);
        let clause = rule.clause(self.edition);
        Box::new(Ending::Fatal(Fault { kind: "syntax", message, clause, span }))
    }
}
