//! Fuzzing from Rust.

use super::{Bench, Campaign, Finding};
use crate::{
    error::Error,
    implementation::{Implementation, Settings, Subject},
};

/// Compares `implementation` with the reference on `runs` programs, and returns what differs.
///
/// The programs are those of `somacheck fuzz --seed`. No file is written.
///
/// ```
/// let findings = somacheck::fuzz(somacheck::Reference, 1, 100)?;
/// assert!(findings.is_empty(), "{findings:#?}");
/// # Ok::<(), somacheck::Error>(())
/// ```
///
/// # Errors
///
/// If the implementation has no language that somacheck knows.
pub fn fuzz(
    implementation: impl Implementation + Send + 'static,
    seed: u64,
    runs: u64,
) -> Result<Vec<Finding>, Error> {
    let subject = Subject::of(Box::new(implementation), &Settings::default())?;
    let campaign = Campaign {
        bench: &Bench::new(&subject, false, None),
        seed,
        runs: Some(runs),
        shard: None,
        jobs: std::thread::available_parallelism().map_or(1, usize::from),
        folder: None,
        known: &[],
    };
    Ok(campaign.run(&|_| {})?.findings)
}
