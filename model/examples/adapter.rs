//! The model as an implementation that somacheck can test.
//!
//! ```text
//! adapter [RULING=ANSWER]...                           speaks the adapter protocol
//! adapter [RULING=ANSWER]... --plain LANGUAGE [FILE]   runs one program, from FILE or stdin
//! adapter --answers LANGUAGE                           lists the answers
//! ```

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, BufRead, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};
use somacheck_model::{Cell, Edition, Outcome, Readings, Request, Status, Value, run, sof};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// SOF modules, by path.
type Files = BTreeMap<String, String>;

const USAGE: &str =
    "usage: adapter [RULING=ANSWER]... [--plain LANGUAGE [FILE] | --answers LANGUAGE]";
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
        ["--answers", name] => list_answers(language(name)?),
        ["--plain", name] => {
            let mut bytes = Vec::new();
            io::Read::read_to_end(&mut io::stdin(), &mut bytes)?;
            plain(language(name)?, &bytes, "", &Files::new(), &readings)
        }
        ["--plain", name, file] => plain_file(language(name)?, file, &readings),
        _ => Err(USAGE.into()),
    }
}

/// Whether an argument with `=` in it names a file. A feature's id may hold a dot too.
fn is_file(before: &str, after: &str) -> bool {
    before.contains('/') || (before.contains('.') && after != "absent")
}

#[derive(Clone, Copy)]
enum Language {
    Soma(Edition),
    Sof,
}

fn language(name: &str) -> Fallible<Language> {
    match name {
        "soma-1.0" | "1.0" => Ok(Language::Soma(Edition::V1_0)),
        "soma-1.1" | "1.1" => Ok(Language::Soma(Edition::V1_1)),
        "sof" => Ok(Language::Sof),
        _ => Err(format!("{name:?} is no language; try soma-1.0, soma-1.1 or sof").into()),
    }
}

fn list_answers(language: Language) -> Fallible<ExitCode> {
    let answers = match language {
        Language::Soma(edition) => Readings::alternatives(edition),
        Language::Sof => sof::alternatives(),
    };
    for (ruling, answer) in answers {
        writeln!(io::stdout(), "{ruling}={answer}")?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Runs a program from a file. It waits for input only if some source may read it.
fn plain_file(language: Language, file: &str, readings: &Readings) -> Fallible<ExitCode> {
    let source = fs::read(file).map_err(|error| format!("{file}: {error}"))?;
    let text = String::from_utf8_lossy(&source);
    let mut files = Files::new();
    let reads = match language {
        Language::Soma(_) => text.contains("readLine"),
        Language::Sof => {
            if text.contains("use") {
                find_modules(&Path::new(".").join(file).with_file_name(""), "", &mut files);
            }
            text.contains("input") || files.values().any(|text| text.contains("input"))
        }
    };
    let stdin = if reads { io::read_to_string(io::stdin())? } else { String::new() };
    plain(language, &source, &stdin, &files, readings)
}

/// Adds the `.sof` files in and beneath `folder`. One that cannot be read is a missing module.
fn find_modules(folder: &Path, prefix: &str, files: &mut Files) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            // No module name leads into a folder whose name holds a dot.
            if !name.contains('.') {
                find_modules(&entry.path(), &format!("{name}/"), files);
            }
        } else if name.ends_with(".sof")
            && let Ok(text) = fs::read_to_string(entry.path())
        {
            files.insert(name, text);
        }
    }
}

fn plain(
    language: Language,
    source: &[u8],
    stdin: &str,
    files: &Files,
    readings: &Readings,
) -> Fallible<ExitCode> {
    let Ok(source) = str::from_utf8(source) else {
        eprintln!("syntax: the program is not UTF-8");
        return Ok(ExitCode::FAILURE);
    };
    let (roots, max_steps, max_output) = (&[], MAX_STEPS, MAX_OUTPUT);
    let (status, stdout) = match language {
        Language::Soma(edition) => {
            let outcome =
                run(&Request { edition, source, stdin, roots, max_steps, max_output, readings });
            (outcome.status, outcome.stdout)
        }
        Language::Sof => {
            let request =
                sof::Request { source, stdin, files, roots, max_steps, max_output, readings };
            let outcome = sof::run(&request);
            (outcome.status, outcome.stdout)
        }
    };
    io::stdout().write_all(stdout.as_bytes())?;
    io::stdout().flush()?;
    match status {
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
    files: Files,
    #[serde(default)]
    roots: Vec<String>,
    max_steps: Option<u64>,
    max_output: Option<usize>,
}

fn serve(readings: &Readings) -> Fallible<ExitCode> {
    let mut features = readings.features(Edition::V1_0);
    for feature in [readings.features(Edition::V1_1), sof::features(readings)].concat() {
        if !features.contains(&feature) {
            features.push(feature);
        }
    }
    send(&json!({
        "protocol": 1,
        "name": "somacheck-model",
        "version": env!("CARGO_PKG_VERSION"),
        "languages": ["soma-1.0", "soma-1.1", "sof"],
        "features": features,
    }))?;
    for line in io::stdin().lock().lines() {
        let message: Message =
            serde_json::from_str(&line?).map_err(|error| format!("bad request: {error}"))?;
        send(&answer(&message, readings)?)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn send(message: &Json) -> io::Result<()> {
    io::stdout().write_all(format!("{message}\n").as_bytes())
}

fn answer(message: &Message, readings: &Readings) -> Fallible<Json> {
    let Message { source, stdin, files, roots, .. } = message;
    let max_steps = message.max_steps.unwrap_or(MAX_STEPS);
    let max_output = message.max_output.unwrap_or(MAX_OUTPUT);
    let (status, stdout, state) = match language(&message.language)? {
        Language::Soma(edition) => {
            let outcome =
                run(&Request { edition, source, stdin, roots, max_steps, max_output, readings });
            let state = soma_state(&outcome);
            (outcome.status, outcome.stdout, state)
        }
        Language::Sof => {
            let request =
                sof::Request { source, stdin, files, roots, max_steps, max_output, readings };
            let outcome = sof::run(&request);
            let state = sof_state(&outcome);
            (outcome.status, outcome.stdout, state)
        }
    };
    let mut reply = if status == Status::Limit { json!({}) } else { state };
    reply["id"] = message.id.clone();
    reply["stdout"] = json!(stdout);
    match status {
        Status::Halt => reply["status"] = json!("halt"),
        Status::Fatal(kind) => {
            reply["status"] = json!("fatal");
            reply["error"] = json!({"kind": kind});
        }
        Status::Limit => reply["status"] = json!("limit"),
    }
    Ok(reply)
}

fn soma_state(outcome: &Outcome) -> Json {
    let cell =
        |cell: &Cell| json!({"value": value(&cell.value), "children": names(&cell.children)});
    json!({
        "al": outcome.al.iter().map(value).collect::<Json>(),
        "store": names(&outcome.store),
        "cells": outcome.cells.iter().map(cell).collect::<Json>(),
    })
}

/// Each global is a Cell with no children.
fn sof_state(outcome: &sof::Outcome) -> Json {
    let store: Vec<_> = outcome.store.iter().map(|(name, _)| name.clone()).zip(0..).collect();
    let cells = outcome.store.iter().map(|(_, it)| json!({"value": sof_value(it), "children": {}}));
    json!({
        "al": outcome.al.iter().map(sof_value).collect::<Json>(),
        "store": names(&store),
        "cells": cells.collect::<Json>(),
    })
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

fn sof_value(value: &sof::Value) -> Json {
    use sof::Value;
    match value {
        Value::Int(digits) => json!({"type": "Int", "value": digits}),
        Value::Decimal(digits) => json!({"type": "Decimal", "value": digits}),
        Value::Bool(truth) => json!({"type": "Bool", "value": truth}),
        Value::Str(text) => json!({"type": "Str", "value": text}),
        Value::Identifier(name) => json!({"type": "Identifier", "value": name}),
        Value::List(elements) => {
            json!({"type": "List", "value": elements.iter().map(sof_value).collect::<Json>()})
        }
        Value::Block => json!({"type": "Block"}),
        Value::Function => json!({"type": "Function"}),
        Value::Constructor => json!({"type": "Constructor"}),
        Value::Object => json!({"type": "Object"}),
    }
}
