//! What an engine runs programs on: a Rust value, a plain command or an adapter.

use std::{
    panic,
    sync::{Arc, mpsc},
    thread,
};

use somacheck_judge::{Outcome, Status};

use super::implementation::{Identity, Implementation, Request};
use crate::error::{Error, Result};

pub(crate) trait Backend: Send + Sync {
    fn identity(&self) -> Identity;

    /// Runs one program. An error is the harness's own, and says nothing of the implementation.
    fn execute(&self, request: &Request<'_>) -> Result<Outcome>;

    fn kind(&self) -> Kind;

    /// Whether it can be given a program's modules.
    fn takes_modules(&self) -> bool {
        true
    }

    /// Runs the simplest program, and may learn from it how to run the others.
    fn smoke_test(&self, request: &Request<'_>) -> Result<Outcome> {
        self.execute(request)
    }

    /// What it has learnt that a user should know, a sentence each.
    fn remarks(&self) -> Vec<String> {
        Vec::new()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    InProcess,
    /// It starts anew for each program, and shows its state only to probes.
    Command,
    /// One process serves many requests.
    Adapter,
}

pub(super) struct InProcess {
    pub(super) implementation: Arc<dyn Implementation + Send>,
    /// Whether each program gets a thread, which is abandoned at the time-out.
    pub(super) is_timed: bool,
}

impl Backend for InProcess {
    fn identity(&self) -> Identity {
        self.implementation.identity()
    }

    fn execute(&self, request: &Request<'_>) -> Result<Outcome> {
        if !self.is_timed {
            return Ok(run_guarded(&*self.implementation, request));
        }
        let Request { max_steps, max_output, timeout, .. } = *request;
        let (program, roots) = (request.to_program(), request.roots.clone());
        let (implementation, (sender, receiver)) =
            (Arc::clone(&self.implementation), mpsc::channel());
        let run = move || {
            let request = Request { roots, max_steps, max_output, ..Request::new(&program) };
            let _ = sender.send(run_guarded(&*implementation, &request));
        };
        let started = thread::Builder::new().spawn(run);
        started.map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
        Ok(receiver.recv_timeout(timeout).unwrap_or_else(|_| timed_out(request)))
    }

    fn kind(&self) -> Kind {
        Kind::InProcess
    }
}

/// An implementation that shows only its status and output, as a plain command does.
pub(super) struct Plain(pub(super) Arc<dyn Implementation + Send>);

impl Backend for Plain {
    fn identity(&self) -> Identity {
        self.0.identity()
    }

    fn execute(&self, request: &Request<'_>) -> Result<Outcome> {
        let whole = self.0.run(request);
        let mut outcome = Outcome::new(whole.status);
        outcome.stdout = whole.stdout;
        Ok(outcome)
    }

    fn kind(&self) -> Kind {
        Kind::Command
    }
}

pub(super) fn timed_out(request: &Request<'_>) -> Outcome {
    let message = format!("it timed out, still running after {:?}", request.timeout);
    Outcome::because(Status::Timeout, message)
}

/// Runs `request`. A panic, or an outcome that names a Cell it lacks, becomes a crash.
fn run_guarded(implementation: &dyn Implementation, request: &Request<'_>) -> Outcome {
    match panic::catch_unwind(panic::AssertUnwindSafe(|| implementation.run(request))) {
        Ok(outcome) => match outcome.dangling_index() {
            Some(index) => {
                Outcome::because(Status::Crash, format!("Cell {index} is not in `cells`"))
            }
            None => outcome,
        },
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
            Outcome::because(Status::Crash, format!("it panicked: {}", text.unwrap_or_default()))
        }
    }
}
