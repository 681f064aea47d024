//! A program with pieces of probe code after it, and its output split by piece.

use somacheck_judge::{Outcome, Program, Status};

use crate::language::dialect::Dialect;

/// Runs a program on the command, and shows its status and output.
pub(crate) type Execute<'a> = &'a dyn Fn(&Program) -> Outcome;

/// The first of the numbers that are printed between pieces. They fit in 32 bits, and need no
/// string literal, whose handling may be what is wrong.
const FIRST_MARKER: usize = 1_357_000_000;

pub(super) struct Script {
    pub(super) source: String,
    /// Where each piece starts in `source`.
    starts: Vec<usize>,
}

/// What one piece printed, without its last line end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Answer {
    pub(super) text: String,
    /// Whether the run ended in this piece.
    pub(super) was_fatal: bool,
}

impl Answer {
    /// Whether a matcher recognised the value.
    pub(super) fn is_match(&self) -> bool {
        !self.was_fatal && self.text.lines().last() == Some("1")
    }
}

impl Script {
    pub(super) fn new<'a>(
        dialect: &Dialect,
        prelude: &str,
        program: &str,
        pieces: impl Iterator<Item = &'a str>,
    ) -> Self {
        // A byte order mark means something only at the very start.
        let body = program.trim_start_matches('\u{FEFF}');
        let mut source = format!("{}{prelude}\n{body}", &program[..program.len() - body.len()]);
        let marker = |index| format!("\n{} {}\n", FIRST_MARKER + index, dialect.print);
        let mut starts = Vec::new();
        for piece in pieces {
            source += &marker(starts.len());
            starts.push(source.len());
            source += piece;
        }
        source += &marker(starts.len());
        Self { source, starts }
    }

    /// The piece that holds the byte at `offset`.
    pub(super) fn piece_at(&self, offset: usize) -> Option<usize> {
        self.starts.partition_point(|&start| start <= offset).checked_sub(1)
    }

    /// The answers of the pieces that were reached.
    pub(super) fn run(&self, original: &Program, execute: Execute<'_>) -> Vec<Answer> {
        let outcome = execute(&original.with_source(&self.source));
        let output = outcome.stdout.unwrap_or_default();
        let mut answers = Vec::new();
        let Some((_, rest)) = output.split_once(&FIRST_MARKER.to_string()) else { return answers };
        let line_end = ["\r\n", "\n"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("");
        let answer = |text: &str, was_fatal| {
            let text = text.strip_prefix(line_end).unwrap_or(text);
            Answer { text: text.strip_suffix(line_end).unwrap_or(text).to_owned(), was_fatal }
        };
        let mut rest = rest;
        for index in 1..=self.starts.len() {
            let Some((text, after)) = rest.split_once(&(FIRST_MARKER + index).to_string()) else {
                // A time-out says nothing about the value that a piece was reading.
                if matches!(outcome.status, Status::Fatal | Status::Crash) {
                    answers.push(answer(rest, true));
                }
                break;
            };
            answers.push(answer(text, false));
            rest = after;
        }
        answers
    }
}
