//! A command that speaks the protocol. One process serves each worker, and one that breaks is replaced.

use std::{
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use serde::{Serialize, de::DeserializeOwned};

use super::{
    Identity, Implementation, Request, crash,
    process::{Launch, Process, Stop},
};
use crate::{
    error::{Error, Result},
    outcome::{Outcome, Status},
    protocol::{self, Greeting, Reply, WireRequest},
    text::{clip, quoted},
};

/// The least time allowed for a greeting, since a start may include a virtual machine's.
const MIN_STARTUP: Duration = Duration::from_secs(5);
/// How long an adapter gets to exit by itself once its stdin is closed.
const FAREWELL: Duration = Duration::from_millis(200);

pub(crate) struct Adapter {
    connector: Connector,
    identity: Identity,
    idle: Mutex<Vec<Session>>,
    last_id: AtomicU64,
}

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
    max_reply: usize,
}

/// Why an adapter gave no message.
pub(crate) struct Breach {
    pub(crate) status: Status,
    pub(crate) cause: String,
    /// Whether it exited with status 0 and wrote nothing.
    was_clean_exit: bool,
}

impl Breach {
    fn new(cause: String) -> Self {
        Self { status: Status::Crash, cause, was_clean_exit: false }
    }
}

impl Connector {
    /// Starts an adapter, and reads its greeting.
    pub(crate) fn connect(&self) -> Result<(Session, Greeting)> {
        let process =
            Process::start(&self.launch).map_err(|cause| self.launch.cannot_start(&cause))?;
        let mut session = Session { process, max_reply: self.max_reply };
        let greeting: Greeting = session.receive(self.timeout.max(MIN_STARTUP)).map_err(|breach| {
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
    /// Sends `request` under `id`, and reads the reply.
    pub(crate) fn ask(
        &mut self,
        id: u64,
        request: &Request<'_>,
        timeout: Duration,
    ) -> std::result::Result<Outcome, Breach> {
        self.exchange(&WireRequest::new(id, request), id, request.language.types(), timeout)
    }

    /// Sends `message`, and reads the reply to the request `id`.
    pub(crate) fn exchange(
        &mut self,
        message: &impl Serialize,
        id: u64,
        types: &[&str],
        timeout: Duration,
    ) -> std::result::Result<Outcome, Breach> {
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
    pub(crate) fn receive<T: DeserializeOwned>(
        &mut self,
        timeout: Duration,
    ) -> std::result::Result<T, Breach> {
        let line = self.read_line(timeout)?;
        let text = std::str::from_utf8(&line)
            .map_err(|error| Breach::new(format!("the adapter's line is not UTF-8: {error}")))?;
        serde_json::from_str(text.trim_start_matches('\u{FEFF}')).map_err(|error| {
            let what = if error.is_data() { "breaks the protocol" } else { "is bad JSON" };
            let (error, line) = (clip(&error.to_string(), 200), quoted(text.trim()));
            Breach::new(format!("the adapter's line {what}: {error}, in {line}"))
        })
    }

    fn read_line(&mut self, timeout: Duration) -> std::result::Result<Vec<u8>, Breach> {
        let (mut scanned, mut has_content, mut end) = (0, false, None);
        let stop = self.process.pump(timeout, |stdout| {
            end = (scanned..stdout.len()).find(|&at| {
                has_content |= !stdout[at].is_ascii_whitespace();
                has_content && stdout[at] == b'\n'
            });
            scanned = stdout.len();
            end.is_some() || stdout.len() > self.max_reply
        });
        let breach =
            |cause: String| Breach::new(crash::with_stderr(&cause, &self.process.stderr()));
        Err(match (stop, end.filter(|&end| end <= self.max_reply)) {
            (_, Some(end)) => return Ok(self.process.stdout.drain(..=end).collect()),
            (Stop::Satisfied, _) => Breach::new(format!(
                "the adapter flooded its output: a line is past the reply size limit of {} bytes (--max-reply)",
                self.max_reply
            )),
            (Stop::Exited(status), _) => Breach {
                was_clean_exit: status.success() && !has_content,
                ..breach(format!("the adapter exited with no answer ({})", crash::ending(status)))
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

impl Adapter {
    pub(super) fn connect(connector: Connector) -> Result<Self> {
        let (session, greeting) = connector.connect()?;
        let Greeting { name, version, languages, features, .. } = greeting;
        Ok(Self {
            connector,
            identity: Identity { name, version, languages, features },
            idle: Mutex::new(vec![session]),
            last_id: AtomicU64::new(0),
        })
    }

    fn idle(&self) -> std::sync::MutexGuard<'_, Vec<Session>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ask(
        &self,
        mut session: Session,
        request: &Request<'_>,
    ) -> std::result::Result<Outcome, Breach> {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let outcome = session.ask(id, request, request.timeout(self.connector.timeout))?;
        // After a crash its state is suspect, and a further line would be taken for the next reply.
        if outcome.status != Status::Crash && session.process.stdout.trim_ascii().is_empty() {
            self.idle().push(session);
        }
        Ok(outcome)
    }
}

impl Implementation for Adapter {
    fn identity(&self) -> Identity {
        self.identity.clone()
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let waiting = self.idle().pop();
        let answer = match waiting.map(|session| self.ask(session, request)) {
            // One that exits cleanly after each answer is not this program's fault.
            Some(Err(breach)) if breach.was_clean_exit => None,
            answer => answer,
        };
        let answer = answer.unwrap_or_else(|| match self.connector.connect() {
            Ok((session, _)) => self.ask(session, request),
            Err(error) => Err(Breach::new(format!("it did not restart: {}", error.message()))),
        });
        answer.unwrap_or_else(|breach| Outcome::because(breach.status, breach.cause))
    }
}

impl Drop for Adapter {
    fn drop(&mut self) {
        for mut session in self.idle().drain(..) {
            session.process.end_input();
            session.process.pump(FAREWELL, |stdout| stdout.len() > session.max_reply);
        }
    }
}
