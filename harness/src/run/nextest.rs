//! Finding, while the tests are listed, which of them will be ignored.
//!
//! nextest takes any test that exits with 0 for passed, and learns of ignored tests only from
//! `--list --ignored`. So that listing runs every case. It does so in a copy of the test process,
//! because an implementation may abort, as on a stack overflow.

use std::{
    env,
    io::Write,
    process::{self, Command, Stdio},
};

use crate::{
    case::Case,
    error::{Error, Result},
};

/// Holds the index of the case at which a copy starts.
const VARIABLE: &str = "SOMACHECK_LIST_FROM";
/// Begins each answer, as the implementation may print too.
const MARK: &str = "somacheck-is-ignored ";

/// Where to start, if this process is the copy.
pub(super) fn resume_point() -> Option<usize> {
    env::var(VARIABLE).ok()?.parse().ok()
}

/// The copy's work.
pub(super) fn answer(cases: &[Case], is_ignored: impl Fn(&Case) -> bool) -> ! {
    for case in cases {
        let is_ignored = is_ignored(case);
        let _ = writeln!(std::io::stdout(), "\n{MARK}{is_ignored}");
    }
    process::exit(0)
}

/// For each of `count` cases, whether it will be ignored.
pub(super) fn ask(count: usize) -> Result<Vec<bool>> {
    let mut answers = Vec::new();
    while answers.len() < count {
        let output = env::current_exe().and_then(|program| {
            let mut copy = Command::new(program);
            copy.args(env::args_os().skip(1)).env(VARIABLE, answers.len().to_string());
            copy.stdin(Stdio::null()).stderr(Stdio::null()).output()
        });
        let output =
            output.map_err(|cause| Error::new(format!("cannot list the tests: {cause}")))?;
        let text = String::from_utf8_lossy(&output.stdout);
        answers
            .extend(text.lines().filter_map(|line| line.strip_prefix(MARK)).map(|it| it == "true"));
        // The copy died in the next case, which must run to show that.
        answers.push(false);
    }
    answers.truncate(count);
    Ok(answers)
}
