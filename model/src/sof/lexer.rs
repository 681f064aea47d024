//! From a source file to tokens: what separates them, and how braces nest.

use std::borrow::Cow;
use std::mem;

use super::answers::Answer;
use super::choices::Choices;
use super::literals;
use super::modules::ModuleId;
use super::stop::{Step, Stop, require};
use super::syntax::{CodeId, Program, Token};

/// Adds a file to `program`. A file that breaks the grammar ends in [`Token::Invalid`].
pub(super) fn parse(
    source: &str,
    module: ModuleId,
    program: &mut Program,
    choices: &Choices,
) -> CodeId {
    // Ruling `byte-order-mark`.
    let unmarked = source.strip_prefix('\u{FEFF}');
    let rest = unmarked.filter(|_| !choices.has(Answer::ByteOrderMarkRefused)).unwrap_or(source);
    let after_comments = rest.rfind("*#").map_or(rest.len(), |place| rest.len() - place - 2);
    let (tokens, enclosing) = (Vec::new(), Vec::new());
    let mut lexer = Lexer { rest, after_comments, choices, module, program, tokens, enclosing };
    let result = lexer.read_all();
    let mut tokens = lexer.enclosing.into_iter().next().unwrap_or(lexer.tokens);
    if let Err(stop) = result {
        // Ruling `syntax-first`.
        if !choices.has(Answer::RunsUntilSyntaxError) {
            tokens.clear();
        }
        tokens.push(Token::Invalid(stop));
    }
    program.add(tokens, module)
}

/// The line breaks of Unicode.
pub(super) fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

struct Lexer<'a> {
    rest: &'a str,
    /// How many bytes follow the last `*#`. It saves each unclosed `#*` a search to the end.
    after_comments: usize,
    choices: &'a Choices,
    module: ModuleId,
    program: &'a mut Program,
    /// Those of the innermost open code block.
    tokens: Vec<Token>,
    /// Those around it, outermost first.
    enclosing: Vec<Vec<Token>>,
}

/// What stands between two tokens.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Nothing,
    BlockComments,
    Whitespace,
}

impl<'a> Lexer<'a> {
    /// `source-program`, `source-block` and `source-unbalanced`.
    fn read_all(&mut self) -> Step {
        let mut previous = None;
        loop {
            let gap = self.skip_gap()?;
            let Some(first) = self.rest.chars().next() else {
                return require(self.enclosing.is_empty(), Stop::Syntax);
            };
            require(previous.is_none_or(|it| self.may_follow(it, gap, first)), Stop::Syntax)?;
            previous = Some(first);
            let token = match first {
                '{' => {
                    self.rest = &self.rest[1..];
                    self.enclosing.push(mem::take(&mut self.tokens));
                    continue;
                }
                '}' => {
                    self.rest = &self.rest[1..];
                    let outer = self.enclosing.pop().ok_or(Stop::Syntax)?;
                    let inner = mem::replace(&mut self.tokens, outer);
                    Token::Block(self.program.add(inner, self.module))
                }
                '"' => {
                    let (text, rest) = literals::string(&self.rest[1..], self.choices)?;
                    self.rest = rest;
                    Token::Str(text.into())
                }
                _ => literals::token(&self.bare_text(), self.program, self.choices)?,
            };
            self.tokens.push(token);
        }
    }

    /// `source-separation`, for tokens that start with `previous` and `next`. Rulings
    /// `comment-boundary`, `brace-boundary` and `string-boundary`.
    fn may_follow(&self, previous: char, gap: Gap, next: char) -> bool {
        let comments_separate =
            !self.choices.has_any(&[Answer::CommentsNeedWhitespace, Answer::CommentsJoin]);
        if gap == Gap::Whitespace || (gap == Gap::BlockComments && comments_separate) {
            true
        } else if previous == '{' || next == '}' {
            !self.choices.has(Answer::BracesNeedWhitespace)
        } else {
            previous == '"' && self.choices.has(Answer::QuoteEndsToken)
        }
    }

    /// `source-whitespace`, and the comments. Ruling `unclosed-comment`.
    fn skip_gap(&mut self) -> Step<Gap> {
        let mut gap = Gap::Nothing;
        loop {
            if let Some(rest) = self.rest.strip_prefix(|it| self.is_whitespace(it)) {
                (self.rest, gap) = (rest, Gap::Whitespace);
            } else if self.skip_block_comment() {
                gap = gap.max(Gap::BlockComments);
            } else if self.rest.starts_with("#*")
                && !self.choices.has(Answer::UnclosedCommentIsLine)
            {
                require(self.choices.has(Answer::UnclosedCommentRunsOn), Stop::Syntax)?;
                self.rest = "";
            } else if self.rest.starts_with('#') {
                self.skip_line_comment()?;
                gap = Gap::Whitespace;
            } else {
                return Ok(gap);
            }
        }
    }

    /// `source-block-comment`. Tells whether a closed one came next.
    fn skip_block_comment(&mut self) -> bool {
        let body = self.rest.strip_prefix("#*").filter(|body| body.len() > self.after_comments);
        let Some((_, rest)) = body.and_then(|body| body.split_once("*#")) else { return false };
        self.rest = rest;
        true
    }

    /// `source-line-comment`. Rulings `line-ends` and `final-comment`.
    fn skip_line_comment(&mut self) -> Step {
        let ends_line = |character| match character {
            '\n' => true,
            _ if self.choices.has(Answer::CommentEndsAtLf) => false,
            _ if self.choices.has(Answer::CommentEndsAtLfOrCr) => character == '\r',
            _ => is_line_break(character),
        };
        self.rest = match self.rest.split_once(ends_line) {
            Some((_, rest)) => rest,
            None if self.choices.has(Answer::FinalCommentRefused) => return Err(Stop::Syntax),
            None => "",
        };
        Ok(())
    }

    /// Ruling `whitespace`.
    fn is_whitespace(&self, character: char) -> bool {
        character.is_whitespace()
            && match character {
                '\0'..='\x7F' => true,
                _ if self.choices.has(Answer::AsciiWhitespace) => false,
                '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}' => {
                    !self.choices.has(Answer::NoBreakIsNoSpace)
                }
                _ => true,
            }
    }

    /// The text of a token that is no string or brace. Ruling `comment-boundary`.
    fn bare_text(&mut self) -> Cow<'a, str> {
        let mut text = Cow::Borrowed(self.take_bare());
        while self.choices.has(Answer::CommentsJoin) && self.skip_block_comment() {
            text.to_mut().push_str(self.take_bare());
        }
        text
    }

    fn take_bare(&mut self) -> &'a str {
        let ends = |it| matches!(it, '#' | '"' | '{' | '}') || self.is_whitespace(it);
        let (text, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        text
    }
}
