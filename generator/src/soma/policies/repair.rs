//! Dropping the statements that the reference cannot run, or that depend on a ruling.

use somacheck_interpreter::soma::Edition;
use somacheck_interpreter::{Ending, Snapshot};

use super::writer::Writer;
use crate::soma::reference::run_reference;

/// How often the program is run before all that follows a bad statement is dropped with it.
const ROUNDS: usize = 16;

/// What may stay in a program.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub(super) rulings: bool,
    /// How many failing statements are dropped before one is kept, and ends the program. With too
    /// few of them, the last one is.
    pub(super) failure: Option<usize>,
}

impl Tolerance {
    pub(super) fn draw(writer: &mut Writer<'_>, may_fail: bool) -> Self {
        Self {
            rulings: writer.choices.chance(15),
            failure: may_fail.then(|| writer.choices.below(5)),
        }
    }
}

/// The program of those `statements` that can stay.
pub(super) fn repair(
    edition: Edition,
    mut statements: Vec<String>,
    tolerance: Tolerance,
) -> String {
    let (mut failing, mut failures) = (None, 0);
    for round in 0..=2 * ROUNDS {
        let source = statements.join("\n");
        let run = run_reference(edition, &source, Snapshot::Nothing);
        let is_tolerated = tolerance.rulings && run.ending == Ending::Halt;
        let Some(offset) = run.observation.unsettled.filter(|_| !is_tolerated) else {
            return failing.unwrap_or(source);
        };
        let mut end = 0;
        let bad = statements.iter().take_while(|statement| {
            end += statement.len() + 1;
            end <= offset
        });
        let bad = bad.count();
        let is_open = run.observation.touches.iter().any(|touch| !touch.ruling.ends_with("-al"));
        if let (Some(wanted), Ending::Fatal(_), false) = (tolerance.failure, &run.ending, is_open) {
            let source = statements[..=bad].join("\n");
            if failures == wanted {
                return source;
            }
            (failing, failures) = (Some(source), failures + 1);
        }
        if round < ROUNDS { drop(statements.remove(bad)) } else { statements.truncate(bad) }
    }
    statements.join("\n")
}
