//! `somacheck adapter`

use std::io::{self, BufRead, Read, Write};

use somacheck_judge::{Outcome, Program, Status};

use super::{Exit, output};
use crate::{
    engine::{
        implementation::{Implementation, Request},
        reference::{self, Reference},
    },
    error::{Error, Result},
    language,
    protocol::{self, Greeting, Reply, WireRequest},
    text::clip,
};

/// The most bytes in one request.
const MAX_REQUEST: u64 = 256 << 20;

pub(super) fn run() -> Result<Exit> {
    let identity = Reference.identity();
    let greeting = Greeting {
        protocol: protocol::VERSION,
        name: identity.name,
        version: identity.version,
        languages: identity.languages,
        features: identity.features,
    };
    let mut written = send(&greeting);
    let mut stdin = io::stdin().lock();
    let mut line = Vec::new();
    for number in 1.. {
        line.clear();
        let read = stdin.by_ref().take(MAX_REQUEST).read_until(b'\n', &mut line);
        if read.map_err(|error| Error::new(format!("cannot read stdin: {error}")))? == 0
            || written.is_err()
        {
            break;
        }
        let json = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line).trim_ascii();
        if !json.is_empty() {
            written = send(&reply_to(json, number)?);
        }
    }
    output::unless_closed(written).map(|()| Exit::Success)
}

fn send(message: &impl serde::Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    let mut stdout = io::stdout().lock();
    stdout.write_all(&line).and_then(|()| stdout.flush())
}

/// A request that is wrong is answered with a crash, if it has an id to answer under.
fn reply_to(json: &[u8], line: usize) -> Result<Reply> {
    match serde_json::from_slice::<WireRequest>(json) {
        Ok(request) => Ok(Reply::new(request.id, &answer(request))),
        Err(error) => {
            let cause =
                format!("line {line} of stdin is no request: {}", clip(&error.to_string(), 200));
            let loose = serde_json::from_slice::<serde_json::Value>(json).ok();
            match loose.and_then(|request| request.get("id")?.as_u64()) {
                Some(id) => Ok(Reply::new(id, &Outcome::because(Status::Crash, cause))),
                None => Err(Error::new(cause)),
            }
        }
    }
}

fn answer(wire: WireRequest) -> Outcome {
    let language = match language::named(&wire.language) {
        Ok(language) => language,
        Err(error) => return Outcome::because(Status::Crash, error.message()),
    };
    let mut program = Program::new(language, wire.source).with_stdin(wire.stdin);
    program.files = wire.files;
    let mut request = Request::new(&program);
    request.max_steps = wire.max_steps.unwrap_or(request.max_steps);
    request.max_output = wire.max_output.unwrap_or(request.max_output);
    match wire.roots {
        Some(roots) => Reference.run(&Request { roots, ..request }),
        None => reference::run_whole(&request),
    }
}
