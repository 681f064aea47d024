//! One adapter process, and the lines that it exchanges.

use std::{sync::LazyLock, time::Duration};

use regex_lite::{Captures, Regex};
use serde::{Serialize, de::DeserializeOwned};
use somacheck_judge::{Outcome, Status};

use super::{
    child::{Launch, Process, Stop},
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

/// How to start an adapter, and what it may take.
#[derive(Clone)]
pub(crate) struct Connector {
    pub(crate) launch: Launch,
    pub(crate) timeout: Duration,
    /// The most bytes in one line from it.
    pub(crate) max_reply: usize,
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
        let process = Process::start(&self.launch)?;
        let mut session = Session { process, max_reply: self.max_reply };
        let greeting: Greeting = session.receive(self.startup()).map_err(|breach| {
            Error::new(format!("the adapter did not greet: {}", breach.cause))
                .help("its first line must be like {\"protocol\": 1, \"name\": \"my-soma\", \"languages\": [\"soma-1.0\"]}, flushed")
                .help("to test a command that just runs programs, leave out --adapter")
        })?;
        if greeting.protocol != protocol::VERSION {
            let (theirs, ours) = (greeting.protocol, protocol::VERSION);
            return Err(Error::new(format!(
                "the adapter speaks protocol {theirs}, and somacheck speaks {ours}"
            )));
        }
        Ok((session, greeting))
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
        let reply: Reply = self.receive(timeout)?;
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

    /// Reads the next line that is not blank as one message.
    fn receive<T: DeserializeOwned>(&mut self, timeout: Duration) -> Result<T, Breach> {
        let line = self.read_line(timeout)?;
        let text = std::str::from_utf8(&line)
            .map_err(|error| Breach::new(format!("the adapter's line is not UTF-8: {error}")))?;
        serde_json::from_str(&without_lone_surrogates(text.trim_start_matches('\u{FEFF}'))).map_err(
            |error| {
                let what = if error.is_data() { "breaks the protocol" } else { "is bad JSON" };
                let (error, line) = (clip(&error.to_string(), 200), quoted(text.trim()));
                Breach::new(format!("the adapter's line {what}: {error}, in {line}"))
            },
        )
    }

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
                    "the adapter timed out, with no whole line after {timeout:?}"
                ))
            },
        })
    }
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
