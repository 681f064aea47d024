//! Dropping the statements that the reference cannot run, or that depend on a ruling.

use somacheck_interpreter::soma::Edition;
use somacheck_interpreter::{Ending, Facet, Snapshot};

use crate::choices::Choices;
use crate::soma::reference::run_reference;

/// How often the program is run before all that follows a bad statement is dropped with it.
const ROUNDS: usize = 16;

/// The rulings that one program may depend on, for each edition. A program takes at most one row,
/// since the more it touches, the less a difference says.
const OPEN: [&[&[&str]]; 2] = [
    &[
        &["alias-write"],
        &["alias-write"],
        &["alias-write", "delete-alias"],
        &["ref-read", "ref-write"],
        &["thread-result", "thread-start"],
        &["thread-result", "thread-start"],
        &["local-scope", "self-binding"],
        &["thing-words", "push-order", "push-result"],
    ],
    &[
        &["ref-read"],
        &["ref-write", "register-root"],
        &["map-order", "fold-order"],
        &["alias-write", "ref-chain"],
        &["rebinding"],
    ],
];

/// What may stay in a program.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub(super) rulings: &'static [&'static str],
    /// How many failing statements are dropped before one is kept, and ends the program. With too
    /// few of them, the last one is.
    pub(super) failure: Option<usize>,
}

impl Tolerance {
    pub(super) fn draw(edition: Edition, choices: &mut Choices<'_>, may_fail: bool) -> Self {
        let is_open = choices.chance(if edition == Edition::V1_0 { 40 } else { 20 });
        let rulings = if is_open { choices.pick(OPEN[edition as usize]) } else { &[] };
        Self { rulings, failure: may_fail.then(|| choices.below(5)) }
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
        let run = run_reference(edition, &source, Snapshot::Nothing, tolerance.rulings);
        let Some(offset) = run.observation.unsettled else {
            return failing.unwrap_or(source);
        };
        let mut end = 0;
        let bad = statements.iter().take_while(|statement| {
            end += statement.len() + 1;
            end <= offset
        });
        let bad = bad.count();
        let is_open =
            run.observation.touches.iter().any(|touch| {
                touch.facet != Facet::Al && !tolerance.rulings.contains(&touch.ruling)
            });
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
