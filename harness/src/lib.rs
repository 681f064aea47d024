//! The conformance suite and differential fuzzer for SOMA 1.0, SOMA 1.1 and SOF.
//!
//! Most users want the `somacheck` command. A Rust implementation can instead implement
//! [`Implementation`], and depend on this crate with `default-features = false`.
//!
//! - [`Test`] runs the suites or cases of your own, also as the tests of `cargo test`.
//! - [`Fuzz`] searches for differences from an oracle, or compares on one program.
//! - [`FuzzTarget`] does that for each input of libFuzzer. [`generate`] and [`reduce`] are its parts.
//! - [`Target::start`] gives an [`Engine`] that runs any [`Program`], and [`judge`] gives the verdict.
//!
//! ```
//! use somacheck::{Conclusion, Expectation, Language, Program, Reference, Target, annotate, judge};
//!
//! let program = Program::new(Language::Soma1_0, "2 3 >* !a");
//! let expected = Target::from(Reference).start()?.run(&program, &["a"])?;
//! let expectation = Expectation::of_oracle(&expected, &annotate(&program)).expect("it ends");
//!
//! let outcome = Target::model().start()?.run(&program, &["a"])?;
//! assert_eq!(judge(&expectation, &outcome, false).conclusion, Conclusion::Pass);
//! # Ok::<(), somacheck::Error>(())
//! ```

// Without the command, what only it calls is unused. A build with it finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod baseline;
mod case;
mod catalog;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod differential;
#[cfg(feature = "cli")]
mod duration;
mod engine;
mod error;
mod files;
mod guide;
mod interrupt;
mod language;
mod limits;
pub mod oracles;
mod parallel;
mod protocol;
mod readings;
mod report;
mod results;
mod run;
mod screen;
mod shard;
#[cfg(test)]
mod tests;
mod text;
#[cfg(feature = "cli")]
mod tools;
mod triage;

#[cfg(feature = "cli")]
pub use cli::main;
pub use engine::{
    implementation::{Identity, Implementation, Request},
    reference::{Reference, annotate},
    running::Engine,
    target::Target,
};
pub use error::Error;
pub use results::{Finding, FindingKind, Results};
pub use run::{Fuzz, FuzzTarget, Test, fuzz, run_trials};
pub use somacheck_generator::{generate, reduce};
pub use somacheck_judge::{
    Annotations, Cell, ClauseId, Conclusion, Ending, Expectation, Explanation, FeatureId, Language,
    Mismatch, Outcome, Part, Pattern, Program, RulingId, Status, Stdout, Value, Verdict, judge,
};
