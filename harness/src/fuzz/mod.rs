//! The differential fuzzer.
//!
//! A [`campaign`] generates programs, and the [`bench`] runs each on the reference and on the
//! implementation. The [`ledger`] decides which differences to shrink and which are one fault.

mod bench;
mod campaign;
mod dice;
mod draft;
mod kinship;
mod known;
mod ledger;
mod library;
pub mod oracles;
mod record;
mod reduce;
pub(crate) mod render;
pub(crate) mod results;
mod signature;
mod single;
#[cfg(test)]
mod tests;

use std::fmt::Display;

use arbitrary::Unstructured;
use somacheck_interpreter::{Ending, Host, HostError};

pub(crate) use bench::{Bench, Exam};
pub(crate) use campaign::{Campaign, Progress};
pub(crate) use dice::Dice;
pub(crate) use draft::{Draft, Judge, Piece, Trial, join};
pub(crate) use known::KnownFault;
pub(crate) use ledger::Ledger;
pub use library::fuzz;
pub use results::{Finding, FindingKind};
pub(crate) use single::{compare_one, halts};

/// A host that has no input and drops all output.
pub(crate) struct Silent;

impl Host for Silent {
    fn write(&mut self, _: &str) -> Result<(), HostError> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, HostError> {
        Ok(None)
    }
}

/// [`Fuzzable::check_round_trip`] for a language whose programs `parse` reads.
pub(crate) fn round_trip<P: Display + PartialEq>(
    source: &str,
    parse: impl Fn(&str) -> Result<P, Ending>,
) -> Result<(), String> {
    let Ok(program) = parse(source) else { return Ok(()) };
    let printed = program.to_string();
    match parse(&printed) {
        Ok(again) if again == program => Ok(()),
        Ok(_) => Err(format!("it prints as {printed:?}, which is another program")),
        Err(ending) => Err(format!("it prints as {printed:?}, which gives {ending:?}")),
    }
}

/// What fuzzing needs from a language.
pub(crate) trait Fuzzable: Sync {
    /// A program that uses no optional feature but `features`. Any bytes must give one.
    fn generate(&self, bytes: &mut Unstructured<'_>, features: &[String]) -> String;

    /// The input for `source`. Most programs should get none: some commands cannot be given any.
    fn input(&self, _source: &str) -> &'static str {
        ""
    }

    /// Offers `judge` ever smaller forms of `source`, which may be malformed. See [`Draft`].
    fn shrink(&self, source: &str, judge: &mut Judge<'_>);

    /// How many tokens `source` has. It may be malformed.
    fn token_count(&self, source: &str) -> usize;

    /// What is remarkable about `source` beyond the clauses that it passes through, such as a
    /// negative literal. Findings that differ in this are kept apart.
    fn shapes(&self, source: &str) -> Vec<&'static str>;

    /// Whether `clause` is one that most programs pass through, and so seldom the one at fault.
    fn is_incidental(&self, _clause: &str) -> bool {
        false
    }

    /// Whether `clause` is that of a word which an implementation may write in the language itself.
    fn is_derived(&self, _clause: &str) -> bool {
        false
    }

    /// Whether such a word may rest on this clause or shape, and so share a fault in it.
    fn is_building_block(&self, _clause_or_shape: &str) -> bool {
        false
    }

    /// Checks that `source`, if it parses, prints as text that parses to the same program.
    fn check_round_trip(&self, source: &str) -> Result<(), String>;

    /// Runs `source` on the reference for at most `steps`, and checks its invariants at each.
    fn check_invariants(&self, _source: &str, _steps: u64) -> Result<(), String> {
        Ok(())
    }
}
