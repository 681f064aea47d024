//! The conformance suite and differential fuzzer for SOMA 1.0, SOMA 1.1 and SOF.
//!
//! Most users want the `somacheck` command. A Rust implementation can also implement
//! [`Implementation`], and have [`run_trials`] run each case as one of its own tests.

mod adapter_check;
mod baseline;
mod case;
mod catalog;
mod cli;
mod coverage;
mod duration;
mod error;
mod explain;
mod files;
mod fuzz;
mod implementation;
mod import;
mod interrupt;
mod language;
mod limits;
mod outcome;
mod protocol;
mod report;
mod results;
mod runner;
mod shard;
mod text;
mod trials;
mod verdict;

pub use cli::main;
pub use error::Error;
pub use fuzz::{Finding, FindingKind, fuzz, oracles};
pub use implementation::{Identity, Implementation, Request, reference::Reference};
pub use outcome::{Cell, Outcome, Status, Value};
pub use trials::run_trials;
