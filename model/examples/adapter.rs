//! The model as an implementation that somacheck can test.
//!
//! ```text
//! adapter [RULING=ANSWER]...                          speaks the adapter protocol
//! adapter [RULING=ANSWER]... --plain EDITION [FILE]   runs one program, from FILE or stdin
//! adapter --answers EDITION                           lists the answers
//! ```

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;
use std::{env, fs};

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};
use somacheck_model::{Edition, Outcome, Readings, Request, Status, Value, run};

type Fallible<T> = Result<T, Box<dyn Error>>;

const USAGE: &str =
    "usage: adapter [RULING=ANSWER]... [--plain EDITION [FILE] | --answers EDITION]";
const MAX_STEPS: u64 = 10_000_000;
const MAX_OUTPUT: usize = 1 << 20;

fn main() -> ExitCode {
    dispatch().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        // Above 100, so that this is not taken for a program's fatal error.
        ExitCode::from(125)
    })
}

fn dispatch() -> Fallible<ExitCode> {
    let mut readings = Readings::default();
    let mut others = Vec::new();
    for argument in env::args_os().skip(1) {
        let argument = argument.into_string().map_err(|raw| format!("{raw:?} is not UTF-8"))?;
        match argument.split_once('=') {
            Some((ruling, answer)) if !is_file(ruling, answer) => {
                readings.choose(ruling, answer)?;
            }
            _ => others.push(argument),
        }
    }
    match others.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => serve(&readings),
        ["--answers", name] => list_answers(edition(name)?),
        ["--plain", name] => {
            let mut bytes = Vec::new();
            io::Read::read_to_end(&mut io::stdin(), &mut bytes)?;
            plain(edition(name)?, &bytes, "", &readings)
        }
        ["--plain", name, file] => {
            let source = fs::read(file).map_err(|error| format!("{file}: {error}"))?;
            let reads = String::from_utf8_lossy(&source).contains("readLine");
            let stdin = if reads { io::read_to_string(io::stdin())? } else { String::new() };
            plain(edition(name)?, &source, &stdin, &readings)
        }
        _ => Err(USAGE.into()),
    }
}

/// Whether an argument with `=` in it names a file. A feature's id may hold a dot too.
fn is_file(before: &str, after: &str) -> bool {
    before.contains('/') || (before.contains('.') && after != "absent")
}

fn edition(name: &str) -> Fallible<Edition> {
    match name.strip_prefix("soma-").unwrap_or(name) {
        "1.0" => Ok(Edition::V1_0),
        "1.1" => Ok(Edition::V1_1),
        _ => Err(format!("{name:?} is no edition; try soma-1.0 or soma-1.1").into()),
    }
}

fn list_answers(edition: Edition) -> Fallible<ExitCode> {
    for (ruling, answer) in Readings::alternatives(edition) {
        writeln!(io::stdout(), "{ruling}={answer}")?;
    }
    Ok(ExitCode::SUCCESS)
}

fn plain(edition: Edition, source: &[u8], stdin: &str, readings: &Readings) -> Fallible<ExitCode> {
    let Ok(source) = str::from_utf8(source) else {
        eprintln!("syntax: the program is not UTF-8");
        return Ok(ExitCode::FAILURE);
    };
    let (max_steps, max_output) = (MAX_STEPS, MAX_OUTPUT);
    let outcome =
        run(&Request { edition, source, stdin, roots: &[], max_steps, max_output, readings });
    io::stdout().write_all(outcome.stdout.as_bytes())?;
    io::stdout().flush()?;
    match outcome.status {
        Status::Halt => Ok(ExitCode::SUCCESS),
        Status::Fatal(kind) => {
            eprintln!("fatal error: {kind}");
            Ok(ExitCode::FAILURE)
        }
        Status::Limit => Err("the program went past a limit of the model".into()),
    }
}

/// A request of the adapter protocol.
#[derive(Deserialize)]
struct Message {
    id: Json,
    language: String,
    source: String,
    #[serde(default)]
    stdin: String,
    #[serde(default)]
    roots: Vec<String>,
    max_steps: Option<u64>,
    max_output: Option<usize>,
}

fn serve(readings: &Readings) -> Fallible<ExitCode> {
    let mut features = readings.features(Edition::V1_0);
    for feature in readings.features(Edition::V1_1) {
        if !features.contains(&feature) {
            features.push(feature);
        }
    }
    send(&json!({
        "protocol": 1,
        "name": "somacheck-model",
        "version": env!("CARGO_PKG_VERSION"),
        "languages": ["soma-1.0", "soma-1.1"],
        "features": features,
    }))?;
    for line in io::stdin().lock().lines() {
        let message: Message =
            serde_json::from_str(&line?).map_err(|error| format!("bad request: {error}"))?;
        let outcome = run(&Request {
            edition: edition(&message.language)?,
            source: &message.source,
            stdin: &message.stdin,
            roots: &message.roots,
            max_steps: message.max_steps.unwrap_or(MAX_STEPS),
            max_output: message.max_output.unwrap_or(MAX_OUTPUT),
            readings,
        });
        send(&reply(message.id, &outcome))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn send(message: &Json) -> io::Result<()> {
    io::stdout().write_all(format!("{message}\n").as_bytes())
}

fn reply(id: Json, outcome: &Outcome) -> Json {
    let mut reply = json!({"id": id, "stdout": outcome.stdout, "status": "halt"});
    match outcome.status {
        Status::Halt => {}
        Status::Fatal(kind) => {
            reply["status"] = json!("fatal");
            reply["error"] = json!({"kind": kind});
        }
        Status::Limit => {
            reply["status"] = json!("limit");
            return reply;
        }
    }
    let cells = outcome.cells.iter();
    reply["al"] = outcome.al.iter().map(value).collect();
    reply["store"] = names(&outcome.store);
    reply["cells"] = cells
        .map(|cell| json!({"value": value(&cell.value), "children": names(&cell.children)}))
        .collect();
    reply
}

fn names(edges: &[(String, usize)]) -> Json {
    edges.iter().map(|(name, cell)| (name.clone(), json!(cell))).collect::<Map<_, _>>().into()
}

fn value(value: &Value) -> Json {
    match value {
        Value::Int(digits) => json!({"type": "Int", "value": digits}),
        Value::Str(text) => json!({"type": "Str", "value": text}),
        Value::Bool(truth) => json!({"type": "Bool", "value": truth}),
        Value::Nil => json!({"type": "Nil"}),
        Value::Void => json!({"type": "Void"}),
        Value::Block => json!({"type": "Block"}),
        Value::Thing => json!({"type": "Thing"}),
        Value::CellRef(cell) => json!({"type": "CellRef", "cell": cell}),
    }
}
