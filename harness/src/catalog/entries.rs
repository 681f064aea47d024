//! Clauses, features and defects.

use serde::Deserialize;
use somacheck_judge::{ClauseId, FeatureId};

use super::source::Source;

/// One requirement of the text.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clause {
    pub(crate) id: ClauseId,
    pub(crate) text: String,
    /// The lines that demand it, the most decisive first.
    #[serde(default)]
    pub(crate) source: Vec<Source>,
    /// The observer's marks, any of which shows that a run passed through. By default, the id.
    #[serde(default)]
    pub(crate) through: Vec<ClauseId>,
    /// Why no case can test it.
    pub(crate) untestable: Option<String>,
}

/// Something that an implementation may leave out, or a group of such things.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Feature {
    pub(crate) id: FeatureId,
    text: Option<String>,
    /// The feature that stands for this and others.
    pub(crate) group: Option<FeatureId>,
    /// The one word that it consists of.
    pub(crate) word: Option<String>,
    /// For a word, a program that uses it. Otherwise, one that prints 1 and halts where the feature
    /// is present. A group has none.
    pub(crate) probe: Option<String>,
}

impl Feature {
    pub(crate) fn text(&self) -> String {
        let of_word = || format!("The word `{}`.", self.word.as_deref().unwrap_or(&self.id));
        self.text.clone().unwrap_or_else(of_word)
    }
}

/// An error in the text, which the suite records and does not obey.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Defect {
    pub(crate) clauses: Vec<ClauseId>,
    pub(crate) text: String,
}
