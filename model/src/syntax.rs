//! Programs as both editions' grammars describe them (1.0 §16, 1.1 lexer §3.2).

use std::collections::HashSet;
use std::mem;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::datum::{Datum, Word};
use crate::stop::{Step, Stop, require};

/// The most digits in an integer.
pub(crate) const MAX_DIGITS: usize = 50_000;

/// One segment of a path.
pub(crate) type Name = Rc<str>;

/// The index of a token sequence in its [`Program`].
pub(crate) type CodeId = usize;

/// A path of one or more names. A trailing dot means the Cell and not its payload (1.0 §3.5).
#[derive(PartialEq)]
pub(crate) struct Path {
    pub(crate) parents: Vec<Name>,
    pub(crate) last: Name,
    pub(crate) dotted: bool,
}

impl Path {
    /// Splits a token at its dots, and lets `name` check each segment (1.1 lexer §3.3.1).
    pub(crate) fn split(text: &str, name: impl Fn(&str) -> Step<Name>) -> Step<Self> {
        let undotted = text.strip_suffix('.');
        let mut segments = undotted.unwrap_or(text).split('.');
        let last = name(segments.next_back().unwrap_or_default())?;
        let parents = segments.map(name).collect::<Step<_>>()?;
        Ok(Self { parents, last, dotted: undotted.is_some() })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.parents.iter().chain([&self.last])
    }

    pub(crate) fn first(&self) -> &Name {
        self.parents.first().unwrap_or(&self.last)
    }

    /// Whether the path is this one name, with or without a trailing dot.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.parents.is_empty() && *self.last == *name
    }

    /// Roughly how much work it is to walk the path, in bytes.
    pub(crate) fn size(&self) -> usize {
        self.names().map(|name| name.len() + 16).sum()
    }
}

/// One token: what a single step evaluates (1.0 §15.3).
pub(crate) enum Token {
    Literal(Datum),
    /// `{ … }`
    Block(CodeId),
    /// `>{ … }`
    RunBlock(CodeId),
    /// `a.b` or `a.b.`
    Read(Rc<Path>),
    /// `!a.b` or `!a.b.`
    Write(Path),
    /// `>a.b`
    Run(Path),
    /// `>dup`, in 1.0
    BuiltIn(&'static Word),
    /// A token that fails when it is reached.
    Invalid(Stop),
}

impl Token {
    /// The path that the token reads, writes or runs.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Read(path) => Some(path),
            Self::Write(path) | Self::Run(path) => Some(path),
            _ => None,
        }
    }
}

/// What a lexer finds next.
pub(crate) enum Lexeme {
    Token(Token),
    /// `{`, or `>{`
    Open {
        runs: bool,
    },
    Close,
    End,
}

/// Token sequences that refer to each other by index, so that nesting costs no stack.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<Vec<Token>>,
    /// The top level.
    pub(crate) main: CodeId,
    /// Words that are written in SOMA, for the late answers to `rebinding`.
    pub(crate) definitions: Vec<(&'static str, CodeId)>,
    /// Under those answers, the Store's names that a Block writes.
    pub(crate) written_in_blocks: HashSet<Name>,
}

impl Program {
    /// Reads `token*`, where `block ::= "{" token* "}"` (1.0 §16.2, §16.11, 1.1 lexer §3.4).
    ///
    /// Malformed input is a fatal error (1.0 §16.14). If `streaming`, the complete top-level tokens
    /// before it still run.
    pub(crate) fn read(&mut self, next: impl FnMut() -> Step<Lexeme>, streaming: bool) -> CodeId {
        let mut top_level = Vec::new();
        if let Err(stop) = self.read_into(&mut top_level, next) {
            if !streaming {
                top_level.clear();
            }
            top_level.push(Token::Invalid(stop));
        }
        self.add(top_level)
    }

    fn read_into(&mut self, top: &mut Vec<Token>, mut next: impl FnMut() -> Step<Lexeme>) -> Step {
        let mut open: Vec<(bool, Vec<Token>)> = Vec::new();
        loop {
            let token = match next()? {
                Lexeme::Token(token) => token,
                Lexeme::Open { runs } => {
                    open.push((runs, Vec::new()));
                    continue;
                }
                Lexeme::Close => match open.pop() {
                    Some((true, body)) => Token::RunBlock(self.add(body)),
                    Some((false, body)) => Token::Block(self.add(body)),
                    None => return Err(Stop::Syntax),
                },
                Lexeme::End => return require(open.is_empty(), Stop::Syntax),
            };
            open.last_mut().map_or(&mut *top, |(_, body)| body).push(token);
        }
    }

    /// The definition in SOMA of a word, if it has one.
    pub(crate) fn definition(&self, word: &str) -> Option<CodeId> {
        self.definitions.iter().find(|(name, _)| *name == word).map(|&(_, code)| code)
    }

    fn add(&mut self, tokens: Vec<Token>) -> CodeId {
        self.code.push(tokens);
        self.code.len() - 1
    }
}

/// The source text that a lexer has yet to read.
pub(crate) struct Cursor<'a>(pub(crate) &'a str);

impl<'a> Cursor<'a> {
    pub(crate) fn peek(&self) -> Option<char> {
        self.0.chars().next()
    }

    /// The next character; the end of the text is a syntax error.
    pub(crate) fn take(&mut self) -> Step<char> {
        let next = self.peek().ok_or(Stop::Syntax)?;
        self.0 = &self.0[next.len_utf8()..];
        Ok(next)
    }

    /// Skips `prefix`, if it comes next.
    pub(crate) fn eat(&mut self, prefix: &str) -> bool {
        self.0.strip_prefix(prefix).map(|rest| self.0 = rest).is_some()
    }

    /// Everything before the first character that `ends` accepts.
    pub(crate) fn take_until(&mut self, ends: impl FnMut(char) -> bool) -> &'a str {
        let text = mem::take(&mut self.0);
        let (taken, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        self.0 = rest;
        taken
    }
}

/// The value of `[sign] digit+`, with ASCII digits and one of `signs`; `None` for any other text.
pub(crate) fn integer(text: &str, signs: &[char]) -> Step<Option<BigInt>> {
    let digits = text.strip_prefix(signs).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    require(digits.len() <= MAX_DIGITS, Stop::Limit)?;
    Ok(text.parse().ok())
}
