//! Reading a file of results, of either kind.

use std::path::Path;

use serde::{
    Deserialize,
    de::{DeserializeOwned, IgnoredAny},
};

use super::{
    run::Results,
    stored::{FORMAT, StoredSearch, StoredTest},
};
use crate::{
    error::{Error, Result},
    files::read_clean,
    text::clip,
};

/// The most bytes in a file of results, which is room for over a million cases.
const MAX_RESULTS: usize = 1 << 30;

const HELP: &str = "results come from `somacheck test` or `somacheck fuzz` with --format json";

/// What tells the version and the kind of a file.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Outline {
    format: u32,
    cases: Option<IgnoredAny>,
    findings: Option<IgnoredAny>,
}

pub(crate) fn read(path: &Path) -> Result<Results> {
    let (name, text) = (path.display().to_string(), read_clean(path, MAX_RESULTS)?);
    if text.trim().is_empty() {
        return Err(Error::new(format!("{name} is empty")).help(HELP));
    }
    match parse(&name, &text)? {
        Outline { format, .. } if format != FORMAT => Err(Error::new(format!(
            "{name} is in format {format}, and this somacheck reads format {FORMAT}"
        ))
        .help("update somacheck")),
        Outline { cases: Some(_), .. } => parse::<StoredTest>(&name, &text).map(Results::from),
        Outline { findings: Some(_), .. } => parse::<StoredSearch>(&name, &text).map(Results::from),
        _ => Err(Error::new(format!("{name} has neither `cases` nor `findings`")).help(HELP)),
    }
}

fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = match message.rsplit_once(" at line ") {
            _ if error.is_eof() => "it is cut short",
            Some((cause, _)) => cause,
            None => &message,
        };
        Error::new(format!("{name} is not a file of results: {}", clip(cause, 200)))
            .at(name, text, at..at + 1)
            .help(HELP)
    })
}
