//! Recognising what an implementation's host language prints when it crashes.
//!
//! Interpreters borrow the words of crashes (`panic:`, `runtime error:`, even `Traceback`) for
//! their own reports, so a pattern asks for more: a frame in the host's source, or a phrase that
//! only the runtime uses.

use std::{borrow::Cow, sync::LazyLock};

use regex_lite::{Match, Regex};

use Named::{Above, Below, Here, HereAndNext};

/// Where a trace names its error, seen from the line on which its pattern begins to match.
#[derive(Clone, Copy, PartialEq)]
enum Named {
    Here,
    HereAndNext,
    Above,
    Below,
}

/// A text that every match contains (looking for it is far faster than running the pattern), the
/// pattern, and where the error is named. `tests/fixtures/traces.toml` has what the runtimes print.
#[rustfmt::skip]
const TRACES: &[(&str, &str, Named)] = &[
    // Python. The heading is indented in an exception group, and boxed by Rich and Typer.
    ("Traceback", r#"recent call last\):\n([ |]*File "([^<].*"|<str|<frozen)|\w+Error)"#, Below),
    ("─ Traceback", r"─ Traceback \(most recent call last\) ─", Below),
    ("  File \"", r#"^  File "[^<].*", line \d+\n(    .*\n)*(Syntax|Indentation)Error: "#, Below),
    ("Fatal Python", r"^Fatal Python error:", Here),
    // Rust. A panic hook may drop the thread, and before 1.73 the message came first.
    ("panicked at", r"panicked at .+\.rs:\d+:\d+|^thread '.*' panicked at '", HereAndNext),
    ("has overflowed", r"^thread '.*'.* has overflowed its stack", Here),
    // JVM. A printed trace has frames and no heading.
    ("in thread \"", r#"^Exception in thread ".*" \w+\.\w"#, Here),
    (")", r"^\s+at \S+\.\S+\([\w$-]+\.(java|kt|scala|clj|groovy)(:\d+)?\)", Above),
    ("(Unknown Source)", r"^\tat \S+\.\S+\(Unknown Source\)", Above),
    // Go. A stack overflow begins with the runtime's own stack.
    ("goroutine ", r"^goroutine \d+ (gp=.* )?\[.*\]:$", Above),
    ("runtime stack:", r"^runtime stack:\nruntime\.", Above),
    // JavaScript. A script without an extension is known by its absolute path.
    (" at ", r"^ +at .*(\.[cm]?[jt]s|node:[\w/]+|\[eval\]|(\(|file://)/.*):\d+:\d+\b", Above),
    ("--trace-uncaught", r"^\(Use `node --trace-uncaught", Above),
    ("Node.js v", r"^Node\.js v\d+\.\d+\.\d+$", Above),
    ("error: Uncaught", r#"^error: Uncaught (\(in (promise|worker)|")"#, Here), // Deno
    // .NET and Mono
    ("System.", r"^(Unhandled [Ee]xception[.:] +System\.|System\.\S+: .*\n +at \S+\()", Here),
    (" in ", r"^ +at \S+ ?\(.*\) (in .*\.(cs|fs|vb):line \d+|\[0x\w+\] in )", Above),
    // Ruby, whatever the script is called: an error that escaped, and a printed frame.
    (":in ", r"^\S.*?:\d+:in [`'][^'\n]+': ", Here),
    (":in ", r"^.+:\d+:in [`'][^'\n]+'$", Above),
    // C and C++. Only the file's name tells UBSan from an interpreter's `runtime error:`.
    ("runtime error", r"(\.(c|h|cc|hh|[ch]pp|[ch]xx|inc)|/c\+\+/\S+):\d+:\d+: runtime error", Here),
    ("Sanitizer", r"^(=+\d+=+ ?)?(ERROR|WARNING|SUMMARY): \w+Sanitizer:", Here),
    ("terminate called", r"^terminate called after throwing", HereAndNext),
    // Haskell. Many errors have no call stack, only the library's words.
    ("HasCallStack", r"^(CallStack \(from HasCallStack\)|HasCallStack backtrace):", Above),
    (": Prelude.", r"^\S+: Prelude\.\S+: ", Here),
    (".hs:", r"\.hs:\S+ Non-exhaustive |Pattern match failure in .*\.hs:\d", Here),
    // OCaml: compiled, printed, and run as a script.
    ("Fatal error: exception", r"^Fatal error: exception [A-Z][\w.]*(\(|$)", Here),
    (".ml\"", r#"^(Raised (at|by)|Called from) .*file ".*\.ml""#, Above),
    ("Exception:", r#"^Exception: (Not_found|Invalid_argument|\w+_failure|Failure ")"#, Here),
    ("(looping", r"^Stack overflow during evaluation \(looping", Here),
    // Perl. Its own errors look like `die` but for their words, and exit with `errno`.
    ("Can't ", r#"^Can't (call method "|locate .*(@INC|package)|use .* as an? [A-Z]+ ref)"#, Here),
    ("Undefined sub", r"^Undefined subroutine &\w+::", Here),
    (" line ", r"^(Not an? [A-Z]+ reference|Illegal division by zero) at .+ line \d+", Here),
    (" called at ", r"^\t\w+::.* called at .+ line \d+", Above),
    // PHP
    ("PHP ", r"^PHP (Fatal|Parse) error: ", Here),
    (" {main}", r"^#\d+ \{main\}$", Above),
    // Lua
    ("stack traceback:", r"^stack traceback:\n(\t.*\n)*?\t(\[C\]|.*\.lua:\d+): ", Above),
    // Erlang and Elixir
    ("Crash dump", r"^Crash dump is being written to", Above),
    (".e", r"^    \S.*\.(exs?|erl):\d+: ", Above),
    // Nim
    ("unhandled exception", r"^Error: unhandled exception: .*\[\w+\]$", Here),
    ("call depth", r"^Error: call depth limit reached in a debug build", Here),
    ("Unhandled exception", r"^Unhandled exception.*\n  from .+ in '", Here),        // Crystal
    (".zig:", r"^.+\.zig:\d+:\d+: 0x\w+ in ", Above),                                // Zig
    (".jl:", r"^ +@ .*\.jl:\d+", Above),                                             // Julia
    ("\n\"", r#"^    (while executing|invoked from within)\n""#, Above),             // Tcl
    ("context...:", r"^  context\.\.\.:$", Above),                                   // Racket
    ("In procedure", r"^(ERROR|\S+\.scm:\d+:\d+): In procedure ", HereAndNext),      // Guile
    ("#<SB-THREAD", r"^Unhandled \S+ in thread #<SB-THREAD", Here),                  // SBCL
];

static PATTERNS: LazyLock<Vec<Regex>> =
    LazyLock::new(|| TRACES.iter().map(|(_, pattern, _)| regex(pattern)).collect());

/// A place in the program under test. A frame there is the interpreter's imitation of a trace.
static IN_PROGRAM: LazyLock<Regex> =
    LazyLock::new(|| regex(r#"(\.soma|\.sof|stdin>?)(:\d|"| line \d)"#));

/// Traces that the runtime itself says are harmless, each with a text that every match contains.
static HARMLESS: LazyLock<[(&str, Regex); 2]> = LazyLock::new(|| {
    let python = r"^Exception ignored .*\nTraceback .*\n( .*\n)*.*";
    let node = r"^\(node:\d+\) (\[\w+\] )?(Deprecation|Experimental)?Warning: .*(\n    at .*)+";
    [("Exception ignored", regex(python)), ("(node:", regex(node))]
});

/// The most lines of a message that are kept.
const MAX_LINES: usize = 8;

static COLOUR: LazyLock<Regex> = LazyLock::new(|| regex(r"\x1b\[[0-9;]*[mK]"));

fn regex(pattern: &str) -> Regex {
    Regex::new(&format!("(?m){pattern}")).expect("the patterns are valid")
}

/// How many crash traces of a host language `text` has. A trace that is known by its frames counts
/// once for each, so the number is only good for comparing, with 0 or with that of an earlier text.
pub(super) fn count(text: &str) -> usize {
    marks(&without_harmless(&plain(text))).count()
}

/// The lines of `stderr` that are likeliest to name the error.
pub(super) fn headline(stderr: &str) -> Option<String> {
    let whole = plain(stderr);
    let text = without_harmless(&whole);
    from_trace(&text).or_else(|| guess(&text).or_else(|| guess(&whole)))
}

/// `text` without colours and carriage returns.
fn plain(text: &str) -> Cow<'_, str> {
    if text.contains('\x1b') || text.contains('\r') {
        COLOUR.replace_all(text, "").replace('\r', "").into()
    } else {
        text.into()
    }
}

fn without_harmless(text: &str) -> Cow<'_, str> {
    let mut text = Cow::from(text);
    for (needle, pattern) in &*HARMLESS {
        if text.contains(needle) {
            text = pattern.replace_all(&text, "").into_owned().into();
        }
    }
    text
}

/// Every piece of `text` that gives a trace away.
fn marks(text: &str) -> impl Iterator<Item = (Match<'_>, Named)> {
    let candidates = TRACES.iter().enumerate().filter(|(_, (needle, ..))| text.contains(needle));
    candidates
        .flat_map(|(index, &(.., named))| PATTERNS[index].find_iter(text).map(move |m| (m, named)))
        .filter(|(mark, _)| !IN_PROGRAM.is_match(mark.as_str()))
}

/// The error that the first trace in `text` names.
fn from_trace(text: &str) -> Option<String> {
    let (mut mark, named) = marks(text).min_by_key(|(mark, _)| mark.start())?;
    if named == Below {
        // Python prints the causes first, and the error that escaped last.
        let tracebacks = marks(text).filter(|(_, named)| *named == Below);
        mark = tracebacks.map(|(mark, _)| mark).max_by_key(Match::start)?;
    }
    let (before, rest) = text.split_at(text[..mark.start()].rfind('\n').map_or(0, |end| end + 1));
    let mut below = rest.lines();
    let here = below.next()?.trim();
    let line = match named {
        Here => here,
        HereAndNext => {
            let is_message = |line: &&str| {
                !line.trim().is_empty()
                    && !["note: ", "stack backtrace:"].iter().any(|it| line.starts_with(it))
            };
            let message = below.take_while(is_message).take(MAX_LINES);
            return Some(std::iter::once(here).chain(message).collect::<Vec<_>>().join("\n"));
        }
        Above => {
            // Frames are indented or numbered, and a message may have several lines.
            let is_message = |line: &&str| line.starts_with(|c: char| !" \t#".contains(c));
            let mut above = before.lines().rev().filter(is_message).take(4);
            let words = ["error", "Error", "ERROR", "Exception", "panic"];
            let names_error = |line: &&str| words.iter().any(|word| line.contains(word));
            above.clone().find(names_error).or_else(|| above.next()).unwrap_or(here)
        }
        Below => {
            let mut below = below.map(|line| line.trim_start().strip_prefix("| ").unwrap_or(line));
            below.find(|line| line.starts_with(char::is_alphabetic)).unwrap_or(here)
        }
    };
    Some(line.trim().to_owned())
}

/// A report in Python's style ends with the error. Most others begin with it, or put it on a line
/// that says so.
fn guess(text: &str) -> Option<String> {
    let lines: Vec<_> = text.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect();
    let start = if text.contains("Traceback (most recent call last)") {
        lines.len().checked_sub(1)?
    } else {
        lines.iter().take(8).position(|line| line.to_lowercase().contains("error")).unwrap_or(0)
    };
    let report = lines[start..lines.len().min(start + MAX_LINES)].join("\n");
    Some(report.trim_start().to_owned()).filter(|report| !report.is_empty())
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Deserialize)]
    struct Fixtures {
        crash: Vec<Crash>,
        error: Vec<Report>,
    }

    #[derive(Deserialize)]
    struct Crash {
        runtime: String,
        what: String,
        stderr: String,
        headline: String,
    }

    #[derive(Deserialize)]
    struct Report {
        stderr: String,
    }

    fn fixtures() -> Fixtures {
        toml::from_str(include_str!("../../../tests/fixtures/traces.toml")).unwrap()
    }

    /// `text` as it is, with CRLF, and with every line in colour.
    fn forms(text: &str) -> [String; 3] {
        let coloured = text.lines().map(|line| format!("\x1b[1;31m{line}\x1b[0m\n")).collect();
        [text.to_owned(), text.replace('\n', "\r\n"), coloured]
    }

    #[test]
    fn every_crash_is_counted_and_named() {
        for Crash { runtime, what, stderr, headline: wanted } in fixtures().crash {
            for text in forms(&stderr) {
                assert!(count(&text) > 0, "{runtime}, {what}");
                assert!(count(&text.repeat(2)) > count(&text), "{runtime}, {what}");
                let found = headline(&text).unwrap();
                assert!(found.replace('\n', " ").contains(&wanted), "{runtime}, {what}: {found}");
                assert!(!found.contains(['\x1b', '\r']), "{runtime}, {what}: {found:?}");
            }
        }
    }

    #[test]
    fn no_ordinary_report_is_counted() {
        for Report { stderr } in fixtures().error {
            for text in forms(&stderr) {
                assert_eq!(count(&text), 0, "{text}");
                assert!(headline(&text).is_some(), "{text}");
            }
        }
    }

    #[test]
    fn an_ordinary_report_hides_no_crash() {
        let Fixtures { crash, error } = fixtures();
        let reports: String = error.into_iter().map(|report| report.stderr).collect();
        for Crash { runtime, what, stderr, .. } in crash {
            assert_eq!(count(&format!("{reports}{stderr}")), count(&stderr), "{runtime}, {what}");
        }
    }

    #[test]
    fn every_pattern_has_a_real_trace() {
        let texts: Vec<_> =
            fixtures().crash.iter().map(|c| plain(&c.stderr).into_owned()).collect();
        for ((needle, source, _), pattern) in TRACES.iter().zip(&*PATTERNS) {
            let matches = |text: &String| text.contains(needle) && pattern.is_match(text);
            assert!(texts.iter().any(matches), "{source}");
        }
    }

    #[test]
    fn without_a_trace_the_headline_is_a_guess() {
        assert_eq!(headline(" \r\n\x1b[0m\n"), None);
        assert_eq!(headline("soma 1.0\n  Error: underflow\nbye").unwrap(), "Error: underflow\nbye");
        assert_eq!(headline("\nunderflow\nbye").unwrap(), "underflow\nbye");
    }
}
