//! Telling a halt, a fatal error and a crash apart by what a plain command leaves behind.

use std::process::ExitStatus;

use regex_lite::Regex;
use somacheck_judge::{Outcome, Status};

use super::{exit, host_trace};

/// The highest exit status that is taken for a fatal error without a pattern that says so.
const MAX_FATAL: i32 = 100;
/// The exit statuses with which a shell reports a signal.
const SIGNALLED: std::ops::RangeInclusive<i32> = 129..=159;

/// How a command that does not follow the usual conventions shows an error.
#[derive(Debug, Default)]
pub(super) struct Patterns {
    /// Matches the report of a fatal error, on stdout or stderr.
    pub(super) fatal: Option<Regex>,
    /// Matches the report of a crash, on stdout or stderr.
    pub(super) crash: Option<Regex>,
    /// For each kind of error, what its report matches.
    pub(super) kinds: Vec<(String, Regex)>,
    /// Each match is cut from stderr before that is looked at.
    pub(super) ignored_in_stderr: Vec<Regex>,
    /// The same for stdout.
    pub(super) ignored_in_stdout: Vec<Regex>,
}

/// What a process left behind.
pub(super) struct Exited {
    pub(super) status: ExitStatus,
    pub(super) stdout: String,
    pub(super) stderr: String,
}

/// `text` without the matches of each of `patterns`.
pub(super) fn cut(patterns: &[Regex], text: String) -> String {
    patterns.iter().fold(text, |text, pattern| pattern.replace_all(&text, "").into_owned())
}

impl Patterns {
    /// `harmless_traces` gives how many traces the command writes even when all goes well.
    pub(super) fn classify(&self, exited: Exited, harmless_traces: impl Fn() -> usize) -> Outcome {
        let crash = self.crash_cause(&exited, harmless_traces);
        let Exited { status, mut stdout, stderr } = exited;
        let mut outcome = if let Some(cause) = crash {
            Outcome::because(Status::Crash, cause)
        } else if let Some(start) = find(&self.fatal, &stdout) {
            let report = stdout.split_off(start);
            self.fatal(report.trim().lines().next().unwrap_or_default(), &report)
        } else if !status.success() || find(&self.fatal, &stderr).is_some() {
            self.fatal(&exit::with_stderr(&exit::ending(status), &stderr), &stderr)
        } else {
            Outcome::new(Status::Halt)
        };
        outcome.stdout = Some(stdout);
        outcome
    }

    fn crash_cause(&self, exited: &Exited, harmless_traces: impl Fn() -> usize) -> Option<String> {
        let Exited { status, stdout, stderr } = exited;
        let ending = exit::ending(*status);
        let traces = host_trace::count(stderr);
        if traces > 0 && traces > harmless_traces() {
            return Some(exit::with_stderr(&format!("{ending} and a crash trace"), stderr));
        }
        // Some hosts write their trace to stdout, and so does a wrapper with `2>&1`.
        if !status.success() && host_trace::count(stdout) > 0 {
            let line = host_trace::headline(stdout).unwrap_or_default();
            return Some(format!("{ending} and a crash trace; stdout: {line}"));
        }
        let is_reported = || [stdout, stderr].iter().any(|text| find(&self.fatal, text).is_some());
        let is_orderly = |code| code <= MAX_FATAL || !SIGNALLED.contains(&code) && is_reported();
        if !status.code().is_some_and(is_orderly) {
            return Some(exit::with_stderr(&ending, stderr));
        }
        [stdout, stderr].into_iter().find_map(|text| {
            let report = text[find(&self.crash, text)?..].lines().next()?;
            Some(format!("it reported a crash: {report}"))
        })
    }

    fn fatal(&self, message: &str, report: &str) -> Outcome {
        let mut outcome = Outcome::because(Status::Fatal, message);
        let kind = self.kinds.iter().find(|(_, pattern)| pattern.is_match(report));
        outcome.error_kind = kind.map(|(kind, _)| kind.clone());
        outcome
    }
}

fn find(pattern: &Option<Regex>, text: &str) -> Option<usize> {
    Some(pattern.as_ref()?.find(text)?.start())
}
