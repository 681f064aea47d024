//! One way in which an outcome is not as expected.

use serde::{Deserialize, Serialize};

use crate::text::clip;

/// How many bytes of one side a mismatch keeps.
const KEPT: usize = 2000;

/// One way in which an outcome is not as expected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Mismatch {
    /// The part of the outcome that is wrong.
    pub part: Part,
    /// What was expected. Output is given as it is; anything else in the notation of case files.
    pub expected: String,
    /// What was found.
    pub actual: String,
}

/// A part of an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Part {
    /// How the run ended.
    Status,
    /// The kind of a fatal error.
    Error,
    /// The output.
    Stdout,
    /// The final AL.
    Al,
    /// The final Store.
    Store,
    /// The shape of the Cells that the AL and the Store reach.
    Graph,
}

impl Mismatch {
    /// Long texts are cut where they still agree, so that the difference survives.
    pub fn new(part: Part, expected: &str, actual: &str) -> Self {
        let common = expected.bytes().zip(actual.bytes()).take_while(|(a, b)| a == b).count();
        let skip = expected.floor_char_boundary(common.saturating_sub(KEPT / 2));
        let cut = |text: &str| {
            format!("{}{}", if skip > 0 { "…" } else { "" }, clip(&text[skip..], KEPT))
        };
        Self { part, expected: cut(expected), actual: cut(actual) }
    }
}

impl Part {
    /// Its name in a report.
    pub fn label(self) -> &'static str {
        match self {
            Self::Status => "status",
            Self::Error => "error kind",
            Self::Stdout => "stdout",
            Self::Al => "AL",
            Self::Store => "Store",
            Self::Graph => "Cell graph",
        }
    }
}
