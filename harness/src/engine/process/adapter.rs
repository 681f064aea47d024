//! A command that speaks the protocol. One process serves each job, and one that breaks is replaced.

use std::{
    sync::{
        Mutex,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use somacheck_judge::{Outcome, Status};

use super::session::{Breach, Connector, Session, wire_request};
use crate::{
    engine::{
        backend::{Backend, Kind},
        implementation::{Identity, Request},
    },
    error::Result,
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
        })
    }

    fn ask(&self, mut session: Session, request: &Request<'_>) -> Result<Outcome, Breach> {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let (message, types) = (wire_request(id, request), request.language.types());
        let outcome = session.exchange(&message, id, types, request.timeout)?;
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
