//! The suites as tests of a Rust implementation's own `cargo test`.

use std::{process::ExitCode, sync::Arc};

use libtest_mimic::{Arguments, Completion, Trial};

use crate::{
    case,
    error::Result,
    implementation::{Implementation, Settings, Subject},
    report::text::case_report,
    results::Grade,
    runner,
};

/// Runs each case of the implementation's languages as a named test, under `cargo test` or nextest.
///
/// Call it from the `main` of a test target that has `harness = false`. A case that is skipped, or
/// that the implementation reads differently, shows as ignored. With `strict` the latter fails.
pub fn run_trials(implementation: impl Implementation + Send + 'static, strict: bool) -> ExitCode {
    let arguments = Arguments::from_args();
    // nextest starts a process for each test, which then needs only that test's file.
    let only = arguments.filter.as_deref().filter(|_| arguments.exact);
    match trials(Box::new(implementation), strict, only) {
        Ok(trials) => libtest_mimic::run(&arguments, trials).exit_code(),
        Err(error) => {
            anstream::eprintln!("{}", error.styled());
            ExitCode::from(2)
        }
    }
}

fn trials(
    implementation: Box<dyn Implementation + Send>,
    strict: bool,
    only: Option<&str>,
) -> Result<Vec<Trial>> {
    let subject = Arc::new(Subject::of(implementation, &Settings::default())?);
    let mut trials = Vec::new();
    for ability in &subject.abilities {
        let is_wanted = |stem: &str| only.is_none_or(|id| id.starts_with(stem));
        for case in case::load_embedded_files(ability.language, is_wanted)? {
            let subject = Arc::clone(&subject);
            trials.push(Trial::ignorable_test(case.id.clone(), move || {
                let result = runner::judge(&case, &subject, strict);
                match result.outcome {
                    Grade::Pass => Ok(Completion::Completed),
                    Grade::Skip => Ok(Completion::ignored_with(result.reason.unwrap_or_default())),
                    Grade::Differs => Ok(Completion::ignored_with("reads the text differently")),
                    Grade::Fail | Grade::Known => {
                        Err(anstream::adapter::strip_str(&case_report(&result)).into())
                    }
                }
            }));
        }
    }
    Ok(trials)
}
