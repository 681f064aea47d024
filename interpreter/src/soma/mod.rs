//! The reference for SOMA 1.0 and SOMA 1.1.
//!
//! One machine runs both editions. What differs between them (the lexer, the path rules and the
//! word table) stands in one module for each, and the clause ids in one table.

mod clauses;
mod code;
mod dialect;
mod heap;
mod invariants;
mod machine;
mod names;
mod observe;
mod run;
mod snapshot;
mod syntax;
mod v1_0;
mod v1_1;
mod value;
mod words;

pub use syntax::{Kind, Program, Token};

use crate::stop::{Flow, exceeded, quote};
use crate::{Ending, Host, Job, Run};
use v1_0::V1_0;
use v1_1::V1_1;

/// An edition of SOMA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edition {
    /// SOMA 1.0, with its errata and addendum.
    V1_0,
    /// SOMA 1.1, with its standard library.
    V1_1,
}

/// Runs a program on a fresh machine.
pub fn run(edition: Edition, job: &Job<'_>, host: &mut dyn Host) -> Run {
    match (edition, job.observe) {
        (Edition::V1_0, false) => run::run::<V1_0, false>(job, host),
        (Edition::V1_0, true) => run::run::<V1_0, true>(job, host),
        (Edition::V1_1, false) => run::run::<V1_1, false>(job, host),
        (Edition::V1_1, true) => run::run::<V1_1, true>(job, host),
    }
}

/// Reads a program, under the default limits.
///
/// # Errors
///
/// The first syntax error, or the limit that the text passes.
pub fn parse(edition: Edition, source: &str) -> Result<Program, Ending> {
    match edition {
        Edition::V1_0 => Program::parse::<V1_0>(source),
        Edition::V1_1 => Program::parse::<V1_1>(source),
    }
    .map_err(|ending| *ending)
}

/// Runs a program, and checks after every step what a Cell may hold, that a read creates
/// nothing, what new parents hold, and that a failed write leaves all as it was.
///
/// Each step takes time in proportion to the reachable Cells, so give the job tight limits.
///
/// # Errors
///
/// The invariant that the reference broke, and where. No program should bring that about.
pub fn check_invariants(
    edition: Edition,
    job: &Job<'_>,
    host: &mut dyn Host,
) -> Result<(), String> {
    match edition {
        Edition::V1_0 => invariants::check::<V1_0>(job, host),
        Edition::V1_1 => invariants::check::<V1_1>(job, host),
    }
}
