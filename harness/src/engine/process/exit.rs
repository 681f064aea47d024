//! How a process ended, in words.

use std::{os::unix::process::ExitStatusExt, process::ExitStatus};

use nix::sys::signal::Signal;

use super::host_trace;

pub(super) fn ending(status: ExitStatus) -> String {
    match (status.code(), status.signal()) {
        (Some(code), _) => format!("exit status {code}"),
        (None, Some(number)) => match Signal::try_from(number) {
            Ok(signal) => format!("killed by signal {number} ({signal})"),
            Err(_) => format!("killed by signal {number}"),
        },
        (None, None) => status.to_string(),
    }
}

/// `cause`, and the lines of `stderr` that are likeliest to explain it.
pub(super) fn with_stderr(cause: &str, stderr: &str) -> String {
    let line = host_trace::headline(stderr);
    line.map_or_else(|| cause.to_owned(), |line| format!("{cause}; stderr: {line}"))
}
