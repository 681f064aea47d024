//! A command that speaks the protocol. One process serves each job, and one that breaks is replaced.

use std::{
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use somacheck_judge::{Outcome, Status};

use super::{
    conventions::cut,
    session::{Breach, Connector, Session, UNFLUSHED, wire_request},
};
use crate::{
    engine::{
        backend::{Backend, Kind},
        implementation::{Identity, Request},
    },
    error::{Error, Result},
    parallel::lock,
    protocol::Greeting,
};

/// How long an adapter gets to exit by itself once its stdin is closed.
const EXIT_WAIT: Duration = Duration::from_millis(200);

pub(super) struct Adapter {
    connector: Connector,
    identity: Identity,
    idle: Mutex<Vec<Session>>,
    last_id: AtomicU64,
    /// Whether it holds its replies back, which its first request shows.
    buffers: OnceLock<bool>,
}

impl Adapter {
    /// What is `known` of it takes the place of what it says of itself.
    pub(super) fn connect(connector: Connector, known: Identity) -> Result<Self> {
        let (session, Greeting { name, version, languages, features, .. }) = connector.connect()?;
        let identity = Identity {
            name: if known.name.is_empty() { name } else { known.name },
            version: known.version.or(version),
            languages: if known.languages.is_empty() { languages } else { known.languages },
            features: known.features.or(features),
            takes_bytes: false,
        };
        Ok(Self {
            connector,
            identity,
            idle: Mutex::new(vec![session]),
            last_id: AtomicU64::new(0),
            buffers: OnceLock::new(),
        })
    }

    fn ask(&self, mut session: Session, request: &Request<'_>) -> Result<Outcome, Breach> {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let (message, types) = (wire_request(id, request), request.language.types());
        let mut outcome = session.exchange(&message, id, types, request.timeout)?;
        outcome.stdout = outcome.stdout.map(|text| cut(&self.connector.ignored, text));
        // After a crash its state is suspect, and a further line would be taken for the next reply.
        if outcome.status != Status::Crash && session.process.stdout.trim_ascii().is_empty() {
            lock(&self.idle).push(session);
        }
        Ok(outcome)
    }

    /// It has greeted before, so a busy machine is the likeliest reason if it now does not.
    fn reconnect(&self) -> Result<Session> {
        let patient =
            || Connector { timeout: self.connector.startup() * 4, ..self.connector.clone() };
        self.connector.connect().or_else(|_| patient().connect()).map(|(session, _)| session)
    }
}

impl Backend for Adapter {
    fn identity(&self) -> Identity {
        self.identity.clone()
    }

    fn execute(&self, request: &Request<'_>) -> Result<Outcome> {
        let unflushed = || Error::new(format!("the adapter does not answer: {UNFLUSHED}"));
        if self.buffers.get() == Some(&true) {
            return Err(unflushed());
        }
        let idle = lock(&self.idle).pop();
        let answer = match idle {
            Some(session) if request.isolated => {
                close(session);
                None
            }
            idle => idle.map(|session| self.ask(session, request)),
        };
        let answer = match answer {
            // If it exits cleanly after each answer, that is not this program's doing.
            Some(Err(Breach { was_clean_exit: true, .. })) | None => {
                self.ask(self.reconnect()?, request)
            }
            Some(answer) => answer,
        };
        let is_silent = answer.as_ref().is_err_and(|breach| breach.status == Status::Timeout);
        if *self.buffers.get_or_init(|| is_silent && self.connector.answers_only_at_exit(request)) {
            return Err(unflushed());
        }
        Ok(answer.unwrap_or_else(|breach| Outcome::because(breach.status, breach.cause)))
    }

    fn kind(&self) -> Kind {
        Kind::Adapter
    }
}

impl Drop for Adapter {
    fn drop(&mut self) {
        lock(&self.idle).drain(..).for_each(close);
    }
}

fn close(mut session: Session) {
    session.process.end_input();
    session.process.pump(EXIT_WAIT, |stdout| stdout.len() > session.max_reply);
}
