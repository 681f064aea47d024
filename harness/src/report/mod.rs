//! Reporters: each renders results, and none runs or judges anything.

pub(crate) mod diff;
pub(crate) mod findings;
mod junit;
mod markdown;
pub(crate) mod site;
pub(crate) mod text;

use clap::ValueEnum;
use serde::Serialize;

use crate::{language, results::Results};

/// A way to render results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// For a terminal
    Text,
    /// For scripts, and for `somacheck report`
    Json,
    /// JUnit XML, for a CI system
    Junit,
    /// For a job summary or a comment
    Markdown,
}

/// `results` in `format`. Only text has colours, which the stream strips where they are unwanted.
pub(crate) fn render(results: &Results, format: Format) -> String {
    match format {
        Format::Text => text::render(results),
        Format::Json => json(results),
        Format::Junit => junit::render(&results.implementation.name, &results.cases),
        Format::Markdown => markdown::render(results),
    }
}

pub(crate) fn json(value: &impl Serialize) -> String {
    finish_json(serde_json::to_string_pretty(value))
}

/// Like [`json`], on one line.
pub(crate) fn json_line(value: &impl Serialize) -> String {
    finish_json(serde_json::to_string(value))
}

fn finish_json(text: serde_json::Result<String>) -> String {
    // serde_json leaves DEL as it is, and the stream that strips colours would drop it.
    text.expect("results hold only what JSON can").replace('\u{7f}', "\\u007f") + "\n"
}

/// What a clause of `language` demands, if the embedded suite knows it.
pub(crate) fn clause_text(language: &str, clause: &str) -> Option<&'static str> {
    language::named(language).ok()?.catalog().describe(clause)
}

/// The question of a ruling of `language`, if the embedded suite knows it.
pub(crate) fn ruling_question(language: &str, ruling: &str) -> Option<&'static str> {
    Some(&language::named(language).ok()?.catalog().ruling(ruling)?.question)
}
