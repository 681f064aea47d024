//! One adapter process, and the lines that it exchanges.

use std::{
    sync::LazyLock,
    time::{Duration, Instant},
};

use regex_lite::{Captures, Regex};
use serde::{Serialize, de::DeserializeOwned};
use somacheck_judge::{Outcome, Status};

use super::{
    child::{Launch, Process, Stop},
    conventions::cut,
    exit,
};
use crate::{
    engine::implementation::Request,
    error::{Error, Result},
    protocol::{self, Greeting, Reply, WireRequest},
    text::{clip, quoted},
};

/// The least time allowed for a greeting, since a start may include a virtual machine's.
const MIN_STARTUP: Duration = Duration::from_secs(5);

pub(super) const UNFLUSHED: &str = "its output arrives only when its input ends: flush stdout after each line, and read stdin line by line";

/// How to start an adapter, and what it may take.
#[derive(Clone)]
pub(crate) struct Connector {
    pub(crate) launch: Launch,
    pub(crate) timeout: Duration,
    /// The most bytes in one line from it.
    pub(crate) max_reply: usize,
    /// What is cut from the lines before its greeting, and from the `stdout` of its replies.
    pub(super) ignored: Vec<Regex>,
}

/// One adapter process.
pub(crate) struct Session {
    pub(crate) process: Process,
    pub(super) max_reply: usize,
}

/// Why an adapter gave no message.
pub(crate) struct Breach {
    pub(crate) status: Status,
    pub(crate) cause: String,
    /// Whether it exited with status 0 and wrote nothing.
    pub(super) was_clean_exit: bool,
}

impl Breach {
    fn new(cause: String) -> Self {
        Self { status: Status::Crash, cause, was_clean_exit: false }
    }
}

impl Connector {
    /// The time allowed for a greeting.
    pub(super) fn startup(&self) -> Duration {
        self.timeout.max(MIN_STARTUP)
    }

    /// Starts an adapter, and reads its greeting.
    pub(crate) fn connect(&self) -> Result<(Session, Greeting)> {
        let mut session = self.start()?;
        let greeting = self.greeting(&mut session, self.startup());
        let greeting = greeting.map_err(|breach| self.no_greeting(&breach))?;
        if greeting.protocol != protocol::VERSION {
            let (theirs, ours) = (greeting.protocol, protocol::VERSION);
            return Err(Error::new(format!(
                "the adapter speaks protocol {theirs}, and somacheck speaks {ours}"
            )));
        }
        Ok((session, greeting))
    }

    fn start(&self) -> Result<Session> {
        Ok(Session { process: Process::start(&self.launch)?, max_reply: self.max_reply })
    }

    fn greeting(&self, session: &mut Session, timeout: Duration) -> Result<Greeting, Breach> {
        let started = Instant::now();
        loop {
            let line = session.read_line(timeout)?;
            let kept = cut(&self.ignored, String::from_utf8_lossy(&line).into_owned());
            if !kept.trim().is_empty() || started.elapsed() > timeout {
                return parse(&line);
            }
        }
    }

    fn no_greeting(&self, breach: &Breach) -> Error {
        let error = Error::new(format!("the adapter did not greet: {}", breach.cause));
        let greets_at_exit = || {
            self.start().is_ok_and(|mut session| {
                session.process.end_input();
                self.greeting(&mut session, self.startup() / 2).is_ok()
            })
        };
        let error = match (self.launch.script_fault(), breach.status == Status::Timeout) {
            (Some(fault), _) => return error.help(fault),
            (None, true) if greets_at_exit() => return error.help(UNFLUSHED),
            (None, true) => error.help("if it is slow to start, raise --timeout"),
            (None, false) => error,
        };
        error
            .help("its first line must be like {\"protocol\": 1, \"name\": \"my-soma\", \"languages\": [\"soma-1.0\"]}, flushed")
            .help("to test a command that just runs programs, leave out --adapter")
    }

    /// Whether an adapter that was silent on `request` answers it soon if its input then ends.
    pub(super) fn answers_only_at_exit(&self, request: &Request<'_>) -> bool {
        let is_answered = |closes_input| {
            self.connect().is_ok_and(|(mut session, _)| {
                if closes_input {
                    session.process.end_input();
                }
                let (message, types) = (wire_request(0, request), request.language.types());
                session.exchange(&message, 0, types, request.timeout / 2).is_ok()
            })
        };
        // The second try rules out a machine that was only busy at first.
        is_answered(true) && !is_answered(false)
    }
}

impl Session {
    /// Sends `message`, and reads the reply to the request `id`.
    pub(crate) fn exchange(
        &mut self,
        message: &impl Serialize,
        id: u64,
        types: &[&str],
        timeout: Duration,
    ) -> Result<Outcome, Breach> {
        let mut line = serde_json::to_vec(message).expect("a request holds only what JSON can");
        line.push(b'\n');
        self.process.send(&line);
        let reply: Reply = parse(&self.read_line(timeout)?)?;
        if reply.id != id {
            return Err(Breach::new(format!(
                "the adapter answered request {id} with id {}",
                reply.id
            )));
        }
        let outcome = reply.into_outcome(types);
        outcome.map_err(|cause| {
            Breach::new(format!("the adapter's reply breaks the protocol: {cause}"))
        })
    }

    /// Reads the next line that is not blank.
    fn read_line(&mut self, timeout: Duration) -> Result<Vec<u8>, Breach> {
        let (mut scanned, mut has_content, mut end) = (0, false, None);
        let stop = self.process.pump(timeout, |stdout| {
            end = (scanned..stdout.len()).find(|&at| {
                has_content |= !stdout[at].is_ascii_whitespace();
                has_content && stdout[at] == b'\n'
            });
            scanned = stdout.len();
            end.is_some() || stdout.len() > self.max_reply
        });
        let breach = |cause: String| Breach::new(exit::with_stderr(&cause, &self.process.stderr()));
        Err(match (stop, end.filter(|&end| end <= self.max_reply)) {
            (_, Some(end)) => return Ok(self.process.stdout.drain(..=end).collect()),
            (Stop::Satisfied, _) => Breach::new(format!(
                "the adapter flooded its output: a line is past the reply size limit of {} bytes (--max-reply)",
                self.max_reply
            )),
            (Stop::Exited(status), _) => Breach {
                was_clean_exit: status.success() && !has_content,
                ..breach(format!("the adapter exited with no answer ({})", exit::ending(status)))
            },
            (Stop::PipesHeld, _) => {
                breach("the adapter exited and left a child process holding its pipes".to_owned())
            }
            (Stop::TimedOut | Stop::Interrupted, _) => Breach {
                status: Status::Timeout,
                ..Breach::new(format!(
                    "the adapter timed out, with no whole line after {timeout:?}{}",
                    if has_content { ": what it wrote has no line end" } else { "" }
                ))
            },
        })
    }
}

fn parse<T: DeserializeOwned>(line: &[u8]) -> Result<T, Breach> {
    let text = std::str::from_utf8(line)
        .map_err(|error| Breach::new(format!("the adapter's line is not UTF-8: {error}")))?;
    serde_json::from_str(&without_lone_surrogates(text.trim_start_matches('\u{FEFF}'))).map_err(
        |error| {
            let what = if error.is_data() { "breaks the protocol" } else { "is bad JSON" };
            let (error, line) = (clip(&error.to_string(), 200), quoted(text.trim()));
            Breach::new(format!("the adapter's line {what}: {error}, in {line}"))
        },
    )
}

pub(crate) fn wire_request(id: u64, request: &Request<'_>) -> WireRequest {
    WireRequest {
        id,
        language: request.language().to_owned(),
        source: request.source.to_owned(),
        stdin: request.stdin.to_owned(),
        roots: Some(request.roots.clone()),
        max_steps: Some(request.max_steps),
        max_output: Some(request.max_output),
        files: request.files.clone(),
    }
}

/// JSON allows half of a surrogate pair (RFC 8259, section 8.2), and a Rust string does not. An
/// implementation may fairly hold one (ruling `bad-scalar`), so it becomes U+FFFD.
fn without_lone_surrogates(json: &str) -> std::borrow::Cow<'_, str> {
    static ESCAPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)").expect("it is valid")
    });
    if !json.contains(r"\ud") && !json.contains(r"\uD") {
        return json.into();
    }
    ESCAPE.replace_all(json, |found: &Captures<'_>| match found.get(1) {
        Some(_) => r"\ufffd".to_owned(),
        None => found[0].to_owned(),
    })
}
