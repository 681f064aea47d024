//! The tokens of SOMA 1.1. Section numbers refer to the text on the lexer and parser.

use std::rc::Rc;

use super::{rebinding, words};
use crate::answers::Answer;
use crate::choices::Choices;
use crate::datum::Datum;
use crate::stop::{Step, Stop, require};
use crate::syntax::{self, Cursor, Lexeme, Path, Program, Token};
use crate::{arithmetic, strings};

/// §3.4: the whole program is parsed before any of it runs.
pub(crate) fn parse(source: &str, readings: &Choices) -> Program {
    let mut program = Program::default();
    let mut lexer = Lexer { rest: Cursor(source), readings };
    // Ruling `line-ends`: a byte order mark is skipped.
    let marked = !readings.has(Answer::ByteOrderMarkKept) && lexer.rest.eat("\u{feff}");
    let refused = marked && readings.has(Answer::ByteOrderMarkRejected);
    program.main =
        program.read(|| require(!refused, Stop::Syntax).and_then(|()| lexer.next()), false);
    rebinding::add_definitions(&mut program, readings, |program, definition| {
        lexer.rest = Cursor(definition);
        program.read(|| lexer.next(), false)
    });
    program
}

struct Lexer<'a> {
    rest: Cursor<'a>,
    readings: &'a Choices,
}

/// §2.3.
fn is_space(readings: &Choices, c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
        || (c.is_whitespace() && readings.has(Answer::UnicodeWhitespace))
}

/// §2.8: a digit, or a sign and a digit, commits a token to being an integer.
fn starts_integer(text: &str) -> bool {
    text.strip_prefix(['+', '-']).unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

impl<'a> Lexer<'a> {
    /// §2.10.
    fn next(&mut self) -> Step<Lexeme> {
        self.skip_space_and_comments()?;
        let lexeme = if self.rest.0.is_empty() {
            Lexeme::End
        } else if self.rest.eat("{") {
            Lexeme::Open { runs: false }
        } else if self.rest.eat(">{") {
            Lexeme::Open { runs: true }
        } else if self.rest.eat("}") {
            Lexeme::Close
        } else if self.rest.eat("(") {
            Lexeme::Token(self.string()?)
        } else if starts_integer(self.rest.0) {
            Lexeme::Token(self.integer()?)
        } else if self.eat_modifier(">") {
            let target = self.target()?;
            // §3.5.1: a reference path cannot be executed.
            require(!target.dotted, Stop::Syntax)?;
            Lexeme::Token(self.with_constants(Token::Run(target))?)
        } else if self.eat_modifier("!") {
            let target = self.target()?;
            Lexeme::Token(self.with_constants(Token::Write(target))?)
        } else {
            let path = self.path()?;
            Lexeme::Token(self.with_constants(Token::Read(Rc::new(path)))?)
        };
        // Ruling `comment-boundary`: a comment may touch a brace or a string.
        if self.readings.has(Answer::CommentsNeedWhitespace) && self.rest.0.starts_with(')') {
            let after_int = matches!(lexeme, Lexeme::Token(Token::Literal(Datum::Int(_))));
            require(after_int, Stop::Syntax)?;
        }
        Ok(lexeme)
    }

    /// §2.2 and ruling `constants`: `True`, `False`, `Nil` and `Void` are paths like any other.
    fn with_constants(&self, token: Token) -> Step<Token> {
        let Some(path) = token.path().filter(|_| self.readings.has(Answer::ConstantsAreLiterals))
        else {
            return Ok(token);
        };
        let Some(value) = words::constant(path.first()) else { return Ok(token) };
        let alone = path.parents.is_empty() && !path.dotted;
        match token {
            Token::Read(_) if alone => Ok(Token::Literal(value)),
            Token::Run(_) if alone => Ok(Token::Invalid(Stop::NotExecutable)),
            _ if self.readings.has(Answer::ConstantPathsRejected) => Err(Stop::Syntax),
            Token::Write(_) if self.readings.has(Answer::ConstantWritesFatal) => {
                Ok(Token::Invalid(Stop::Other))
            }
            _ => Ok(token),
        }
    }

    /// §2.4: a `)` at the start of a token begins a comment, which ends with its line.
    fn skip_space_and_comments(&mut self) -> Step {
        loop {
            self.rest.take_until(|c| !is_space(self.readings, c));
            if !self.rest.eat(")") {
                return Ok(());
            }
            self.rest.take_until(|c| matches!(c, '\n' | '\r'));
        }
    }

    /// §2.5, after the opening parenthesis: any character but `)` and backslash is literal.
    fn string(&mut self) -> Step<Token> {
        let mut text = String::new();
        loop {
            match self.rest.take()? {
                ')' => return Ok(Token::Literal(Datum::str(&text))),
                '\\' => {
                    text.push(self.escape()?);
                    while self.escape_overlaps() {
                        text.push(self.escape()?);
                    }
                }
                plain => text.push(plain),
            }
        }
    }

    /// Ruling `escape-overlap`: the backslash that closes an escape opens no other.
    fn escape_overlaps(&self) -> bool {
        let after_digits = self.rest.0.trim_start_matches(|c: char| c.is_ascii_hexdigit());
        self.readings.has(Answer::EscapesOverlap)
            && after_digits.len() < self.rest.0.len()
            && after_digits.starts_with('\\')
    }

    /// §2.5.1, after the first backslash. Rulings `bad-scalar` and `big-scalar`: it must spell a
    /// scalar value.
    fn escape(&mut self) -> Step<char> {
        let digits = self.rest.take_until(|c| !c.is_ascii_hexdigit());
        require(!digits.is_empty() && self.rest.eat("\\"), Stop::Syntax)?;
        let code = u32::from_str_radix(digits, 16).ok().unwrap_or(u32::MAX);
        let replaced = |answer| self.readings.has(answer).then_some(char::REPLACEMENT_CHARACTER);
        let character = if !strings::SURROGATES.contains(&code) {
            char::from_u32(code).or(replaced(Answer::BigScalarReplaced))
        } else if self.readings.has(Answer::SurrogateKept) {
            strings::stand_in(self.readings, code)
        } else {
            replaced(Answer::SurrogateReplaced)
        };
        character.ok_or(Stop::Syntax)
    }

    /// §2.8: anything else after the digits is an error. Ruling `token-boundary`: but for a string
    /// or a comment.
    fn integer(&mut self) -> Step<Token> {
        let readings = self.readings;
        let parentheses_end_it = !readings.has(Answer::IntsNeedWhitespace);
        let text = self.rest.take_until(|c| {
            is_space(readings, c)
                || matches!(c, '{' | '}')
                || (parentheses_end_it && matches!(c, '(' | ')'))
        });
        let number = syntax::integer(text, &['+', '-'])?.ok_or(Stop::Syntax)?;
        arithmetic::literal(readings, number)
    }

    /// §2.7.3: before whitespace, the end or `}`, the character is a path and no modifier.
    fn eat_modifier(&mut self, modifier: &str) -> bool {
        let next = self.rest.0.strip_prefix(modifier).and_then(|after| after.chars().next());
        next.is_some_and(|c| !is_space(self.readings, c) && c != '}') && self.rest.eat(modifier)
    }

    /// §2.7.1 and §2.7.2: no string, number or Block follows a modifier.
    /// Ruling `double-prefix`: a second modifier is path text.
    fn target(&mut self) -> Step<Path> {
        require(!self.rest.0.starts_with(['(', '{']), Stop::Syntax)?;
        require(!starts_integer(self.rest.0), Stop::Syntax)?;
        let path = self.path()?;
        let doubled = path.first().starts_with(['>', '!']) && path.first().len() > 1;
        require(!(doubled && self.readings.has(Answer::DoublePrefixRejected)), Stop::Syntax)?;
        Ok(path)
    }

    /// §3.3.1: no component is empty. §3.3.2 and ruling `underscore-name`: `_x` is no path.
    fn path(&mut self) -> Step<Path> {
        let text = self.path_text();
        // Ruling `odd-characters`: control characters and other spaces are path text.
        let refused = |c: char| {
            (c.is_control() && self.readings.has(Answer::ControlsRejected))
                || (c.is_whitespace() && self.readings.has(Answer::OddSpacesRejected))
        };
        require(!text.contains(refused), Stop::Syntax)?;
        let path = Path::split(text, |name| {
            require(!name.is_empty(), Stop::Syntax).map(|()| name.into())
        })?;
        let misspelt = path.first().starts_with('_') && **path.first() != *"_";
        let excused = !path.parents.is_empty() && self.readings.has(Answer::UnderscoreNameInStore);
        require(!misspelt || excused, Stop::Syntax)?;
        Ok(path)
    }

    /// §2.9. Ruling `paren-in-path`: `(` ends a path, and `)` is part of it (§2.4).
    fn path_text(&mut self) -> &'a str {
        let readings = self.readings;
        self.rest.take_until(|c| match c {
            '{' | '}' => true,
            '(' => !readings.has(Answer::ParensInPath),
            _ => is_space(readings, c),
        })
    }
}
