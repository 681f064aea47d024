//! Runs: a test of cases and a search for differences, each with all that the command can do.

mod cases;
mod diff;
mod doubt;
mod fuzz;
mod nextest;
mod search;
mod settings;
mod test;
mod trials;

#[cfg(feature = "cli")]
pub(crate) use settings::{Event, Settings};
#[cfg(test)]
pub(crate) use {cases::judge_case, search::program_at};
pub use {
    fuzz::{Fuzz, fuzz},
    test::Test,
    trials::run_trials,
};
