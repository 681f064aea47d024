//! A comparison on one program of the user's.

use std::path::Path;

use super::{Bench, Exam, Ledger, bench::Forecast, results::FuzzResults};
use crate::{error::Result, implementation::Program, outcome::Status};

/// Compares on `program`, and shrinks a difference. The inner error says why it cannot be compared.
pub(crate) fn compare_one(
    bench: &Bench<'_>,
    program: Program,
    folder: Option<&Path>,
) -> Result<std::result::Result<FuzzResults, String>> {
    // The deadline is for shrinking, and the user's program may be as slow as it likes.
    let forecast = Forecast::of_any_length(program);
    let mut ledger = Ledger::new(bench, folder);
    let stands = match Bench::new(bench.subject, bench.strict, None).examine(&forecast) {
        Exam::Agrees => true,
        Exam::Inconclusive(reason) => return Ok(Err(reason)),
        Exam::Differs(difference) => ledger.consider(1, difference)?,
    };
    if !stands {
        return Ok(Err("the implementation timed out, and not on a second run".to_owned()));
    }
    let halted = u64::from(forecast.outcome.status == Status::Halt);
    Ok(Ok(FuzzResults {
        programs: 1,
        halted,
        findings: ledger.into_findings(),
        ..FuzzResults::empty(bench)
    }))
}

/// Whether `program` halts normally on the reference.
pub(crate) fn halts(program: &Program) -> bool {
    Forecast::of_any_length(program.clone()).outcome.status == Status::Halt
}
