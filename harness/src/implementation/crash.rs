//! Telling a crash of the implementation from a fatal error of the program.

use std::{os::unix::process::ExitStatusExt, process::ExitStatus, sync::LazyLock};

use nix::sys::signal::Signal;
use regex_lite::Regex;

/// What host languages print when an error escapes. Each is anchored to a line's start, so that an
/// error message which only mentions a panic is none.
static HOST_TRACE: LazyLock<Regex> = LazyLock::new(|| {
    let traces = [
        r"Traceback \(most recent call last\):",       // Python
        r"Fatal Python error:",                        // Python
        r"thread '.*'.* (panicked at|has overflowed)", // Rust
        r#"Exception in thread ""#,                    // JVM
        r"goroutine \d+ \[.*\]:",                      // Go
        r"\s+at .*\(?node:internal/.*:\d+:\d+\)?\s*$", // Node
        r"Node\.js v\d+",                              // Node
        r"(error: )?Uncaught ",                        // Deno
        r"Unhandled [Ee]xception[.:] +System\.",       // .NET
        r"\S+\.rb:\d+:in [`'].*\(\w+(::\w+)*\)\s*$",   // Ruby
        r"stack traceback:",                           // Lua
        r"CallStack \(from HasCallStack\):",           // Haskell
        r"Fatal error: exception ",                    // OCaml
        r"(PHP )?Fatal error: +Uncaught ",             // PHP
        r"terminate called after throwing",            // C++
        r"=+\d+=+ ?ERROR: \w+Sanitizer",               // C and C++
    ];
    Regex::new(&format!("(?m)^({})", traces.join("|"))).expect("the patterns are valid")
});

/// Why a process that ended with `status` and wrote `stderr` has crashed, if it has.
pub(super) fn cause(status: ExitStatus, stderr: &str) -> Option<String> {
    let has_trace = !stderr.is_empty() && HOST_TRACE.is_match(stderr);
    let is_normal = status.code().is_some_and(|code| code <= 100);
    let trace = if has_trace { " and a crash trace" } else { "" };
    (has_trace || !is_normal).then(|| with_stderr(&format!("{}{trace}", ending(status)), stderr))
}

/// How a process ended, in words.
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

/// `cause`, and the line of `stderr` that is likeliest to explain it.
pub(super) fn with_stderr(cause: &str, stderr: &str) -> String {
    let mut lines = stderr.lines().map(str::trim).filter(|line| !line.is_empty());
    // Python ends its trace with the error. Most others begin with it, or put it on a line that says so.
    let line = if stderr.contains("Traceback (most recent call last)") {
        lines.next_back()
    } else {
        let names_error = |line: &&str| line.to_lowercase().contains("error");
        lines.clone().take(8).find(names_error).or_else(|| lines.next())
    };
    line.map_or_else(|| cause.to_owned(), |line| format!("{cause}; stderr: {line}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exited(code: i32) -> ExitStatus {
        ExitStatus::from_raw(code << 8)
    }

    #[test]
    fn statuses_up_to_100_are_no_crash() {
        assert_eq!(cause(exited(100), "error: AL underflow"), None);
        assert_eq!(cause(exited(101), "").as_deref(), Some("exit status 101"));
    }

    #[test]
    fn a_trace_is_a_crash_and_a_mention_of_one_is_not() {
        let python = "Traceback (most recent call last):\n  File \"x\"\nIndexError: pop\n";
        assert!(cause(exited(1), python).unwrap().ends_with("IndexError: pop"));
        assert!(cause(exited(1), "thread 'main' (7) panicked at src/main.rs:1:1:\nno").is_some());
        assert_eq!(cause(exited(1), "fatal: thread 'x' panicked at Traceback"), None);
        assert_eq!(cause(exited(1), "Fatal error: AL underflow\n    at line 1:3"), None);
    }
}
