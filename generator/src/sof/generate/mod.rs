//! Random SOF programs, most of which run to their end.
//!
//! A program grows by one statement at a time, drawn from a typed [`grammar`]. After each, the
//! reference runs the program so far, which shows the names and values that the next statement can
//! use. A statement that fails or depends on a ruling is rolled back.

mod expander;
mod grammar;
mod literals;
mod mutations;
mod rule;
mod statements;
mod values;

use somacheck_interpreter::{Ending, Value};
use somacheck_judge::FeatureId;

use super::reference::run_reference;
use crate::choices::Choices;
use expander::Expander;
use rule::Topic;

const MOST_STATEMENTS: usize = 9;

/// How a program is meant to end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Halt,
    Error,
    Malformed,
}

struct Builder<'a> {
    expander: Expander<'a>,
    features: &'a [FeatureId],
    tokens: Vec<String>,
    /// The stack that `tokens` leave, top first.
    stack: Vec<Value>,
}

/// Writes a program that uses no optional feature but those in `features`.
pub(super) fn generate(features: &[FeatureId], bytes: &[u8]) -> String {
    let mut choices = Choices::new(bytes);
    let goal = match choices.below(20) {
        0..15 => Goal::Halt,
        15..19 => Goal::Error,
        _ => Goal::Malformed,
    };
    let length = choices.between(1, if goal == Goal::Halt { MOST_STATEMENTS } else { 4 });
    let mut builder = Builder {
        expander: Expander::new(choices),
        features,
        tokens: Vec::new(),
        stack: Vec::new(),
    };
    for _ in 0..length {
        builder.add_statement();
    }
    match goal {
        Goal::Halt => builder.show_results(),
        Goal::Error => builder.add_error(),
        Goal::Malformed => {}
    }
    let Builder { mut expander, tokens, .. } = builder;
    let text = if expander.has(Topic::Layout) {
        mutations::lay_out(&tokens, &mut expander)
    } else {
        tokens.join(" ")
    };
    if goal == Goal::Malformed { mutations::malform(text, &mut expander.choices) } else { text }
}

impl Builder<'_> {
    fn add_statement(&mut self) {
        for _ in 0..3 {
            let mut statement = self.expander.statement(!self.stack.is_empty());
            if self.expander.has(Topic::Mutations) && self.expander.choices.chance(40) {
                mutations::mutate(&mut statement, &mut self.expander.choices);
            }
            if self.attempt(statement, Goal::Halt) {
                return;
            }
        }
    }

    /// Ends the program with a statement that is designed to fail, or with a mutated valid one.
    fn add_error(&mut self) {
        for _ in 0..4 {
            let mut statement = self.expander.expand(if self.expander.has(Topic::Mutations) {
                "$do"
            } else {
                "$failure"
            });
            if self.expander.has(Topic::Mutations) {
                mutations::mutate(&mut statement, &mut self.expander.choices);
            }
            // This output exposes an implementation that raises the error late or never.
            statement.extend(["9", "writeln"].map(str::to_owned));
            if self.attempt(statement, Goal::Error) {
                return;
            }
        }
    }

    /// Prints the top of the stack and some variables, since some commands show only their output.
    fn show_results(&mut self) {
        let printable = |value: &&Value| matches!(value, Value::Int(_) | Value::Str(_));
        let shown =
            self.stack.iter().take_while(printable).count().min(self.expander.choices.below(5));
        let mut statement = vec!["writeln".to_owned(); shown];
        for name in self.expander.printable_names() {
            statement.extend([name, ".", "writeln"].map(str::to_owned));
        }
        self.attempt(statement, Goal::Halt);
    }

    /// Adds `statement` if the program then meets `goal` with only the allowed rulings and
    /// features.
    fn attempt(&mut self, statement: Vec<String>, goal: Goal) -> bool {
        let kept = self.tokens.len();
        self.tokens.extend(statement);
        let run = run_reference(&self.tokens.join(" "));
        let meets_goal = match &run.ending {
            Ending::Halt => goal == Goal::Halt,
            Ending::Fatal(fault) => goal == Goal::Error && fault.kind != "syntax",
            Ending::Limit(_) => false,
        };
        let rulings_are_allowed = self.expander.has(Topic::Rulings)
            || run.observation.touches.iter().all(|it| it.ruling == "fatal-al");
        let is_supported =
            run.observation.features.iter().all(|used| self.features.iter().any(|id| id == *used));
        let state = run.state.filter(|_| meets_goal && rulings_are_allowed && is_supported);
        let Some(state) = state else {
            self.tokens.truncate(kept);
            self.expander.forget_statement();
            return false;
        };
        self.expander.learn_globals(&state);
        self.stack = state.al;
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand_chacha::{
        ChaCha8Rng,
        rand_core::{Rng, SeedableRng},
    };
    use somacheck_interpreter::Run;
    use somacheck_judge::Language;

    use super::*;

    const PROGRAMS: usize = 1_000;

    fn runs(features: &[FeatureId]) -> Vec<Run> {
        let (mut random, mut bytes) = (ChaCha8Rng::seed_from_u64(1), [0; 1536]);
        let run = || {
            random.fill_bytes(&mut bytes);
            run_reference(&generate(features, &bytes))
        };
        std::iter::repeat_with(run).take(PROGRAMS).collect()
    }

    #[test]
    fn most_programs_halt_without_a_ruling_and_the_rest_end_in_every_kind_of_error() {
        let runs = runs(&[]);
        let share = |holds: fn(&&Run) -> bool| runs.iter().filter(holds).count() * 100 / PROGRAMS;
        assert!(
            share(|run| run.ending == Ending::Halt && run.observation.touches.is_empty()) >= 60
        );
        assert_eq!(share(|run| !run.observation.features.is_empty()), 0);
        let kinds = runs.iter().filter_map(|run| match &run.ending {
            Ending::Fatal(fault) => Some(fault.kind),
            _ => None,
        });
        let all = Language::Sof.error_kinds();
        assert_eq!(kinds.collect::<BTreeSet<_>>(), all.iter().copied().collect());
    }

    #[test]
    fn empty_bytes_give_a_program() {
        assert_eq!(run_reference(&generate(&[], &[])).ending, Ending::Halt);
    }
}
