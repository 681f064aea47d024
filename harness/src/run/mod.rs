//! Runs: a test of cases and a search for differences, each with all that the command can do.

mod cases;
mod diff;
mod doubt;
mod engines;
mod fuzz;
mod nextest;
mod plan;
mod search;
mod settings;
mod target;
mod test;
mod trials;

#[cfg(test)]
pub(crate) use cases::judge_case;
#[cfg(feature = "cli")]
pub(crate) use {
    diff::with_modules,
    settings::{Event, Settings},
};
pub use {
    fuzz::{Fuzz, fuzz},
    target::FuzzTarget,
    test::Test,
    trials::run_trials,
};
