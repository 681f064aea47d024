//! Random SOF programs that go deep.
//!
//! A program grows by one statement at a time, drawn from a typed [`grammar`]. After each, the
//! reference runs what there is so far. That tells which names and values the next statement can
//! use, and a statement that fails or leans on a ruling is taken back.

mod grammar;
mod literals;
mod slips;
mod statements;
mod values;
mod writer;

use arbitrary::Unstructured;
use somacheck_interpreter::{Ending, Host, HostError, Job, Run, Snapshot, Value, sof};

use crate::fuzz::Dice;
use grammar::Topic;
use writer::Writer;

/// The input of every program that reads any.
pub(super) const INPUT: &str =
    "first line\n  12\t padded \r\né→😀 -0x1F\n#no \"comment\"\nno line end";

/// The most steps that a program takes, well within what the fuzzer counts as quick.
const STEPS: u64 = 2_000;
const MOST_STATEMENTS: usize = 9;

/// How a program is meant to end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Halt,
    Error,
    Malformed,
}

struct Builder<'a, 'b> {
    writer: Writer<'a, 'b>,
    features: &'a [String],
    tokens: Vec<String>,
    /// The stack that `tokens` leave, top first.
    stack: Vec<Value>,
}

/// Writes a program that uses no optional feature but those in `features`.
pub(super) fn generate(features: &[String], bytes: &mut Unstructured<'_>) -> String {
    let mut dice = Dice::new(bytes);
    let fate = match dice.below(20) {
        0..15 => Fate::Halt,
        15..19 => Fate::Error,
        _ => Fate::Malformed,
    };
    let length = dice.between(1, if fate == Fate::Halt { MOST_STATEMENTS } else { 4 });
    let mut builder =
        Builder { writer: Writer::new(dice), features, tokens: Vec::new(), stack: Vec::new() };
    for _ in 0..length {
        builder.add_statement();
    }
    match fate {
        Fate::Halt => builder.show_results(),
        Fate::Error => builder.add_error(),
        Fate::Malformed => {}
    }
    let Builder { mut writer, tokens, .. } = builder;
    let text = if writer.has(Topic::Layout) {
        slips::lay_out(&tokens, &mut writer)
    } else {
        tokens.join(" ")
    };
    if fate == Fate::Malformed { slips::malform(text, &mut writer.dice) } else { text }
}

impl Builder<'_, '_> {
    fn add_statement(&mut self) {
        for _ in 0..3 {
            let mut statement = self.writer.statement(!self.stack.is_empty());
            if self.writer.has(Topic::Slips) && self.writer.dice.chance(40) {
                slips::slip(&mut statement, &mut self.writer.dice);
            }
            if self.attempt(statement, Fate::Halt) {
                return;
            }
        }
    }

    /// Ends the program with a statement that is made to fail, or with a sound one gone wrong.
    fn add_error(&mut self) {
        for _ in 0..4 {
            let mut statement =
                self.writer.expand(if self.writer.has(Topic::Slips) { "$do" } else { "$failure" });
            if self.writer.has(Topic::Slips) {
                slips::slip(&mut statement, &mut self.writer.dice);
            }
            // What follows shows an error that came too late, or not at all.
            statement.extend(["9", "writeln"].map(str::to_owned));
            if self.attempt(statement, Fate::Error) {
                return;
            }
        }
    }

    /// Prints the top of the stack and some variables, for commands that show nothing else.
    fn show_results(&mut self) {
        let printable = |value: &&Value| matches!(value, Value::Int(_) | Value::Str(_));
        let shown = self.stack.iter().take_while(printable).count().min(self.writer.dice.below(5));
        let mut statement = vec!["writeln".to_owned(); shown];
        for name in self.writer.printable_names() {
            statement.extend([name, ".", "writeln"].map(str::to_owned));
        }
        self.attempt(statement, Fate::Halt);
    }

    /// Adds `statement` if the program then meets `fate`, on terms that are fair.
    fn attempt(&mut self, statement: Vec<String>, fate: Fate) -> bool {
        let kept = self.tokens.len();
        self.tokens.extend(statement);
        let run = rehearse(&self.tokens.join(" "));
        let ends_well = match &run.ending {
            Ending::Halt => fate == Fate::Halt,
            Ending::Fatal(fault) => fate == Fate::Error && fault.kind != "syntax",
            Ending::Limit(_) => false,
        };
        let is_fair = self.writer.has(Topic::Rulings)
            || run.observation.touches.iter().all(|it| it.ruling == "fatal-al");
        let is_supported =
            run.observation.features.iter().all(|used| self.features.iter().any(|id| id == used));
        let state = run.state.filter(|_| ends_well && is_fair && is_supported);
        let Some(state) = state else {
            self.tokens.truncate(kept);
            self.writer.forget_statement();
            return false;
        };
        self.writer.learn_globals(&state);
        self.stack = state.al;
        true
    }
}

/// Runs `source` on the reference, with [`INPUT`] and no output.
pub(super) fn rehearse(source: &str) -> Run {
    let mut job = Job::new(source);
    (job.observe, job.snapshot, job.limits.steps) = (true, Snapshot::Written, STEPS);
    job.limits.memory = 1 << 20;
    sof::run(&job, &mut Rehearsal(INPUT.split_inclusive('\n')))
}

struct Rehearsal(std::str::SplitInclusive<'static, char>);

impl Host for Rehearsal {
    fn write(&mut self, _: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(self.0.next().map(str::to_owned))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand_chacha::{
        ChaCha8Rng,
        rand_core::{Rng, SeedableRng},
    };

    use super::*;

    const PROGRAMS: usize = 1_000;

    fn runs(features: &[String]) -> Vec<Run> {
        let (mut random, mut bytes) = (ChaCha8Rng::seed_from_u64(1), [0; 1536]);
        let run = || {
            random.fill_bytes(&mut bytes);
            rehearse(&generate(features, &mut Unstructured::new(&bytes)))
        };
        std::iter::repeat_with(run).take(PROGRAMS).collect()
    }

    #[test]
    fn most_programs_halt_fairly_and_the_rest_end_in_every_kind_of_error() {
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
        let all = crate::language::Language::error_kinds(&super::super::SOF);
        assert_eq!(kinds.collect::<BTreeSet<_>>(), all.iter().copied().collect());
    }

    #[test]
    fn no_bytes_give_a_program_too() {
        assert_eq!(rehearse(&generate(&[], &mut Unstructured::new(&[]))).ending, Ending::Halt);
    }
}
