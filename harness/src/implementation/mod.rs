//! What turns a program into an outcome: the references, a plain command or an adapter.

pub(crate) mod adapter;
mod choice;
mod crash;
pub(crate) mod description;
mod detect;
mod plain;
pub(crate) mod probe;
pub(crate) mod process;
pub(crate) mod reference;
mod subject;

use std::{collections::BTreeMap, panic, time::Duration};

pub(crate) use choice::{Choice, Settings};
pub(crate) use subject::{Ability, Subject};

use crate::{
    case::{Expectation, Expected, Files},
    language::Language,
    outcome::{Outcome, Status},
};

/// Far more steps than any case takes, as an implementation may count them its own way.
const MAX_STEPS: u64 = 20_000_000;
/// Enough steps for a program that never ends to show its first output.
const MAX_STEPS_ENDLESS: u64 = 100_000;
/// The output allowed beyond what is expected.
const SPARE_OUTPUT: usize = 65_536;

/// An implementation of SOMA or SOF.
pub trait Implementation: Sync {
    /// Its name, and what it implements.
    fn identity(&self) -> Identity;

    /// Runs one program on a fresh machine. It is called from several threads at once.
    fn run(&self, request: &Request<'_>) -> Outcome;
}

/// What an implementation says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// Its name in reports.
    pub name: String,
    /// Its version.
    pub version: Option<String>,
    /// The languages that it implements. With none, they are found by probing.
    pub languages: Vec<String>,
    /// Its optional features. With `None`, they are found by probing.
    pub features: Option<Vec<String>>,
}

impl Identity {
    /// An implementation of `languages`, whose features are found by probing.
    pub fn new(name: &str, languages: &[&str]) -> Self {
        let languages = languages.iter().map(|&language| language.to_owned()).collect();
        Self { name: name.to_owned(), languages, ..Self::default() }
    }
}

/// A program with all that it reads.
#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) language: &'static dyn Language,
    pub(crate) source: String,
    pub(crate) stdin: String,
    pub(crate) files: Files,
}

impl Program {
    pub(crate) fn new(language: &'static dyn Language, source: impl Into<String>) -> Self {
        Self { language, source: source.into(), stdin: String::new(), files: Files::new() }
    }
}

/// One program to run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The program.
    pub source: &'a str,
    /// The program's input.
    pub stdin: &'a str,
    /// Module files by their path from the program's folder.
    pub files: &'a BTreeMap<String, String>,
    /// The top-level Store names that matter. Others may be left out of the outcome.
    pub roots: Vec<String>,
    /// Past this many steps, counted in any way, the status should be [`Status::Limit`].
    pub max_steps: u64,
    /// Past this many bytes of output, the status should be [`Status::Limit`].
    pub max_output: usize,
    pub(crate) language: &'static dyn Language,
    /// What will be compared, so that a plain command is probed for no more than that.
    pub(crate) expectation: Option<&'a Expectation>,
    /// The longest wait for an answer, if that is less than the usual time-out.
    pub(crate) patience: Option<Duration>,
}

impl<'a> Request<'a> {
    /// The name of the program's language, such as `soma-1.0`.
    pub fn language(&self) -> &'static str {
        self.language.name()
    }

    /// A request of which only the status and the output matter.
    pub(crate) fn new(program: &'a Program) -> Self {
        Self {
            source: &program.source,
            stdin: &program.stdin,
            files: &program.files,
            roots: Vec::new(),
            max_steps: MAX_STEPS,
            max_output: SPARE_OUTPUT,
            language: program.language,
            expectation: None,
            patience: None,
        }
    }

    pub(crate) fn expecting(program: &'a Program, expectation: &'a Expectation) -> Self {
        let expected_output = expectation.stdout.as_ref().map_or(0, |out| out.text().len());
        let is_endless = expectation.ending == Expected::Endless;
        Self {
            roots: expectation.roots(),
            max_steps: if is_endless { MAX_STEPS_ENDLESS } else { MAX_STEPS },
            max_output: SPARE_OUTPUT + expected_output,
            expectation: Some(expectation),
            ..Self::new(program)
        }
    }

    /// How long to wait for an answer, where `usual` is the implementation's time-out.
    pub(crate) fn timeout(&self, usual: Duration) -> Duration {
        self.patience.map_or(usual, |patience| patience.min(usual))
    }

    /// Whether the program is meant to run for ever, so that no time is spent waiting for its end.
    pub(crate) fn is_endless(&self) -> bool {
        self.expectation.is_some_and(|expectation| expectation.ending == Expected::Endless)
    }
}

/// Runs `request`. A panic, or an outcome that names a Cell it lacks, becomes a crash.
pub(crate) fn run_guarded(implementation: &dyn Implementation, request: &Request<'_>) -> Outcome {
    match panic::catch_unwind(panic::AssertUnwindSafe(|| implementation.run(request))) {
        Ok(outcome) => match outcome.dangling_index() {
            Some(index) => {
                Outcome::because(Status::Crash, format!("Cell {index} is not in `cells`"))
            }
            None => outcome,
        },
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
            Outcome::because(Status::Crash, format!("it panicked: {}", text.unwrap_or_default()))
        }
    }
}
