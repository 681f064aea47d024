//! The tokens of SOMA 1.0 (§3 and §16, with errata 1 to 3).

use std::borrow::Cow;
use std::rc::Rc;

use super::{names, words};
use crate::answers::Answer;
use crate::arithmetic;
use crate::choices::Choices;
use crate::datum::Datum;
use crate::stop::{Step, Stop, require};
use crate::syntax::{self, Cursor, Lexeme, Program, Token};

/// Ruling `syntax-first`: nothing of a malformed program runs.
pub(crate) fn parse(source: &str, readings: &Choices) -> Program {
    let source = if readings.has(Answer::LineEndsTranslated) {
        Cow::Owned(source.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Cow::Borrowed(source)
    };
    let mut lexer = Lexer { rest: Cursor(&source), readings };
    // Ruling `byte-order-mark`: it is skipped.
    if !readings.has(Answer::ByteOrderMarkKept) {
        lexer.rest.eat("\u{feff}");
    }
    let mut program = Program::default();
    program.main = program.read(|| lexer.next(), readings.has(Answer::Streaming));
    program
}

struct Lexer<'a> {
    rest: Cursor<'a>,
    readings: &'a Choices,
}

/// §3.2: spaces, tabs and newlines. Ruling `line-ends`: CR too. Ruling `other-blanks`: no others.
fn is_space(readings: &Choices, c: char) -> bool {
    match c {
        '\r' => !readings.has(Answer::LineEndsVerbatim),
        '\x0b' if readings.has(Answer::VerticalTabSeparates) => true,
        '\x0c' if readings.has(Answer::FormFeedSeparates) => true,
        _ if readings.has(Answer::UnicodeWhitespace) => c.is_whitespace(),
        _ => matches!(c, ' ' | '\t' | '\n'),
    }
}

impl Lexer<'_> {
    /// §16.3. Ruling `token-boundary`: braces and strings delimit themselves.
    fn next(&mut self) -> Step<Lexeme> {
        self.skip_space_and_comments()?;
        let start = self.rest.0;
        let lexeme = if self.rest.0.is_empty() {
            Lexeme::End
        } else if self.rest.eat("{") {
            Lexeme::Open { runs: false }
        } else if self.rest.eat(">{") {
            // Ruling `exec-block`: it runs the Block.
            require(!self.readings.has(Answer::ExecBlockRejected), Stop::Syntax)?;
            Lexeme::Open { runs: true }
        } else if self.rest.eat("}") {
            Lexeme::Close
        } else if self.rest.eat("\"") {
            Lexeme::Token(Token::Literal(self.escaped_string()?))
        } else if self.rest.eat("(") {
            Lexeme::Token(Token::Literal(self.raw_string()?))
        } else {
            Lexeme::Token(self.word()?)
        };
        require(self.may_end_here(&start[..start.len() - self.rest.0.len()]), Stop::Syntax)?;
        Ok(lexeme)
    }

    /// Whether what comes next may directly follow this token. §10.6.1 writes `{}`.
    fn may_end_here(&self, token: &str) -> bool {
        let Some(next) = self.rest.peek().filter(|&c| !is_space(self.readings, c)) else {
            return true;
        };
        if self.readings.has(Answer::TokensNeedWhitespace) {
            (token, next) == ("{", '}')
        } else if self.readings.has(Answer::StringsNeedWhitespace) {
            token.ends_with(['{', '}']) || matches!(next, '{' | '}')
        } else {
            true
        }
    }

    /// Ruling `comments`: `; …` and `[ … ]` start at a token's start, and brackets nest.
    fn skip_space_and_comments(&mut self) -> Step {
        let semicolons = !self.readings.has(Answer::NoSemicolonComments);
        let brackets = !self.readings.has(Answer::NoBracketComments);
        // Ruling `comment-end`.
        let cr_ends_comment = !self.readings.has(Answer::CommentEndsAtLf)
            && !self.readings.has(Answer::LineEndsVerbatim);
        loop {
            self.rest.take_until(|c| !is_space(self.readings, c));
            if semicolons && self.rest.eat(";") {
                self.rest.take_until(|c| c == '\n' || c == '\r' && cr_ends_comment);
            } else if brackets && self.rest.eat("[") {
                let nests = !self.readings.has(Answer::FlatBracketComments);
                let length = balanced_length(self.rest.0, nests.then_some('['), ']');
                self.rest.0 = &self.rest.0[length.ok_or(Stop::Syntax)? + 1..];
            } else {
                return Ok(());
            }
        }
    }

    /// §16.7, after the opening quote.
    fn escaped_string(&mut self) -> Step<Datum> {
        let mut text = String::new();
        loop {
            match self.rest.take()? {
                '"' => return Ok(Datum::str(&text)),
                '\\' => self.escape(&mut text)?,
                plain => text.push(plain),
            }
        }
    }

    /// §3.11.6, after the backslash. Ruling `unknown-escape`: any other is a syntax error.
    fn escape(&mut self, text: &mut String) -> Step {
        match self.rest.take()? {
            'n' => text.push('\n'),
            't' => text.push('\t'),
            '"' => text.push('"'),
            '\\' => text.push('\\'),
            'r' if self.readings.has(Answer::FurtherEscapes) => text.push('\r'),
            '0' if self.readings.has(Answer::FurtherEscapes) => text.push('\0'),
            other if self.readings.has(Answer::UnknownEscapeKept) => text.extend(['\\', other]),
            other if self.readings.has(Answer::UnknownEscapeUnquoted) => text.push(other),
            _ => return Err(Stop::Syntax),
        }
        Ok(())
    }

    /// §16.8, after the opening parenthesis: anything but an unbalanced `)`, with no escapes.
    fn raw_string(&mut self) -> Step<Datum> {
        let mut length = balanced_length(self.rest.0, Some('('), ')');
        if self.readings.has(Answer::OpenParenTolerated) {
            length = length.or_else(|| self.rest.0.rfind(')'));
        }
        let (body, rest) = self.rest.0.split_at(length.ok_or(Stop::Syntax)?);
        self.rest.0 = &rest[1..];
        Ok(Datum::str(body))
    }

    /// A literal, a path, a write or a built-in.
    fn word(&mut self) -> Step<Token> {
        let readings = self.readings;
        let text =
            self.rest.take_until(|c| is_space(readings, c) || matches!(c, '{' | '}' | '"' | '('));
        if let Some(name) = text.strip_prefix('>') {
            self.built_in(name)
        } else if let Some(target) = text.strip_prefix('!') {
            Ok(Token::Write(names::path(target, readings)?))
        } else if let Some(number) = syntax::integer(text, &['-'])? {
            arithmetic::literal(readings, number)
        } else if let Some(value) = names::literal(text) {
            Ok(Token::Literal(value))
        } else {
            Ok(Token::Read(Rc::new(names::path(text, readings)?)))
        }
    }

    /// Errata 3: `>` and ASCII graphic characters. Ruling `exec-path`: a path that names no
    /// built-in runs its Block.
    fn built_in(&self, name: &str) -> Step<Token> {
        if let Some(word) = words::built_in(name, self.readings) {
            return Ok(Token::BuiltIn(word));
        }
        match names::path(name, self.readings) {
            Ok(path) if !path.dotted && self.runs_paths() => Ok(Token::Run(path)),
            _ if self.readings.has(Answer::ExecPathRejected) => Err(Stop::Syntax),
            _ if name.is_empty() || !name.chars().all(|c| c.is_ascii_graphic()) => {
                Err(Stop::Syntax)
            }
            _ => Ok(Token::Invalid(Stop::NotExecutable)),
        }
    }

    fn runs_paths(&self) -> bool {
        !self.readings.has(Answer::ExecPathFatal) && !self.readings.has(Answer::ExecPathRejected)
    }
}

/// The length of the text before the first `close` that no `open` accounts for.
fn balanced_length(text: &str, open: Option<char>, close: char) -> Option<usize> {
    let mut depth = 1_usize;
    text.find(|c| {
        depth = depth + usize::from(Some(c) == open) - usize::from(c == close);
        depth == 0
    })
}
