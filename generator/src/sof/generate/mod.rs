//! Random SOF programs, most of which run to their end.
//!
//! A program grows by one statement at a time, drawn from a typed [`grammar`] or a [`scene`]. After
//! each, the reference runs the program so far, which shows the names and values that the next statement can
//! use. A statement that fails or depends on a ruling is rolled back.

mod edges;
mod expander;
mod grammar;
mod heat;
mod library;
mod literals;
mod mutations;
mod rule;
mod scene;
mod sizes;
mod splice;
mod statements;
mod values;

use somacheck_interpreter::{Ending, Run, Value};
use somacheck_judge::{FeatureId, Program};

use super::{modules::program, reference::run_reference, tokens::words};
use crate::choices::Choices;
use expander::Expander;
use rule::Topic;
use scene::Scene;
pub(super) use splice::mutate;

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
pub(super) fn generate(features: &[FeatureId], bytes: &[u8]) -> Program {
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
    let is_malformed = goal == Goal::Malformed;
    let text = if is_malformed { mutations::malform(text, &mut expander.choices) } else { text };
    program(text, expander.library.files)
}

/// Whether `run` keeps to `features`, and touches rulings only if this program may.
fn is_allowed(run: &Run, expander: &Expander<'_>, features: &[FeatureId]) -> bool {
    let may_touch = |ruling| match ruling {
        "fatal-al" => true,
        "inplace-order" | "module-cache" | "return-nothing"
            if expander.has(Topic::ClosedRulings) =>
        {
            true
        }
        _ => expander.has(Topic::Rulings),
    };
    run.observation.touches.iter().all(|touch| may_touch(touch.ruling))
        && run.observation.features.iter().all(|used| features.iter().any(|id| id == *used))
}

impl Builder<'_> {
    /// A statement for the top level. It may use what is on the stack.
    fn draw_statement(&mut self) -> Vec<String> {
        let expander = &mut self.expander;
        if expander.has(Topic::Scenes) && expander.choices.chance(35) {
            return words(&Scene::write(expander, None));
        }
        if expander.has(Topic::Sizes) && expander.choices.chance(35) {
            return words(&expander.large_statement());
        }
        if expander.has(Topic::Heat) && expander.choices.chance(35) {
            return words(&expander.hot_statement());
        }
        let takes_operands = !self.stack.is_empty() && expander.choices.chance(25);
        let template = expander.choices.pick(if takes_operands {
            &["$move", "$word", "$any $word", "!any def"]
        } else {
            &["$top"]
        });
        expander.expand(template)
    }

    fn add_statement(&mut self) {
        for _ in 0..3 {
            let mut statement = self.draw_statement();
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
            let expander = &mut self.expander;
            let mut statement = if expander.has(Topic::Mutations) {
                let mut statement = expander.expand("$do");
                mutations::mutate(&mut statement, &mut expander.choices);
                statement
            } else if expander.has(Topic::Scenes) && expander.choices.chance(30) {
                words(&Scene::write(expander, Some("$error")))
            } else {
                expander.expand("$failure")
            };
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
        let run = run_reference(&self.tokens.join(" "), &self.expander.library.files);
        let meets_goal = match &run.ending {
            Ending::Halt => goal == Goal::Halt,
            Ending::Fatal(fault) => {
                goal == Goal::Error && (fault.kind != "syntax" || run.steps > 0)
            }
            Ending::Limit(_) => false,
        };
        let is_kept = meets_goal && is_allowed(&run, &self.expander, self.features);
        let Some(state) = run.state.filter(|_| is_kept) else {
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
    use somacheck_judge::Language;

    use super::*;

    /// About one program in a thousand ends in the rarest kind of error.
    const PROGRAMS: usize = 5_000;

    fn runs(features: &[FeatureId]) -> Vec<Run> {
        let (mut random, mut bytes) = (ChaCha8Rng::seed_from_u64(1), [0; 1536]);
        let run = || {
            random.fill_bytes(&mut bytes);
            let program = generate(features, &bytes);
            run_reference(&program.source, &program.files)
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
        let program = generate(&[], &[]);
        assert_eq!(run_reference(&program.source, &program.files).ending, Ending::Halt);
    }

    #[test]
    fn most_scenes_halt_without_a_ruling_and_some_cross_modules() {
        let run = |index| {
            let bytes = crate::seeded_bytes(1, index);
            let mut expander = Expander::new(Choices::new(&bytes));
            let source = Scene::write(&mut expander, None);
            run_reference(&source, &expander.library.files)
        };
        let runs: Vec<_> = (0..400).map(run).collect();
        let is_settled =
            |run: &&Run| run.ending == Ending::Halt && run.observation.touches.is_empty();
        let settled: Vec<_> = runs.iter().filter(is_settled).collect();
        assert!(settled.len() > 300, "{}", settled.len());
        for clause in ["module-globals", "curry-call", "object-method", "function-return-nothing"] {
            assert!(
                settled.iter().any(|run| run.observation.clauses.contains(&clause)),
                "{clause}"
            );
        }
    }
}
