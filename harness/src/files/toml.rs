//! Parsing TOML, with each error at its place.

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use crate::{
    error::{Error, Result},
    text::{clip, did_you_mean},
};

/// Parses `text`, the content of the TOML file `name`. An error has its place and likely fix.
pub(crate) fn parse_toml<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        explain_toml_error(error.message()).at(name, text, error.span().unwrap_or_default())
    })
}

/// Puts `error` at the value under `keys` in the TOML file `name`. An array's index is in digits.
pub(crate) fn place_in_toml(error: Error, name: &str, text: &str, keys: &[&str]) -> Error {
    let mut span = 0..0;
    if let Ok(document) = DeTable::parse(text) {
        let mut value = &DeValue::Table(document.into_inner());
        for key in keys {
            let Some(next) = value.get(*key).or_else(|| value.get(key.parse::<usize>().ok()?))
            else {
                break;
            };
            (span, value) = (next.span(), next.get_ref());
        }
    }
    error.at(name, text, span)
}

fn explain_toml_error(message: &str) -> Error {
    // serde words it as: unknown field `x`, expected one of `a`, `b`
    let mut names = message.split('`').skip(1).step_by(2);
    if let Some(wrong) = names.next().filter(|_| message.starts_with("unknown field")) {
        let known: Vec<_> = names.collect();
        let all = format!("the keys here are {}", known.join(", "));
        return Error::new(format!("unknown key `{}`", clip(wrong, 80)))
            .help(did_you_mean(wrong, known, &all));
    }
    let error = Error::new(clip(&message.replace("missing field", "missing key"), 300));
    if message.contains("carriage return") {
        error.help("save it with LF or CRLF line ends")
    } else if message.contains("escape") {
        error.help("in 'single quotes' a backslash stands for itself")
    } else if message.contains("expected a sequence") {
        error.help("write a list in brackets, as in [\"a\", \"b\"], and a case under [[case]]")
    } else if message.contains("expected a string") {
        error.help("put it in quotes")
    } else {
        error
    }
}
