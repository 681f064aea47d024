//! The choice of reporter.

use clap::ValueEnum;

use super::{junit, markdown};
use crate::results::Results;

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

impl Format {
    /// Only text has colours, which the stream strips where they are unwanted.
    pub(crate) fn render(self, results: &Results) -> String {
        match self {
            Self::Text => results.styled(false),
            Self::Json => results.to_json(),
            Self::Junit => junit::render(results),
            Self::Markdown => markdown::render(results),
        }
    }
}
