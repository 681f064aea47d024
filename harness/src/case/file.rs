//! A case file as it is written.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::{Table, Value as Toml};

/// A file of cases for one language.
#[derive(Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema), schemars(extend("allOf" = kinds_by_language())))]
#[serde(deny_unknown_fields)]
pub(crate) struct CaseFile {
    /// `soma-1.0`, `soma-1.1` or `sof`. Without it, `--lang` must say.
    #[cfg_attr(feature = "cli", schemars(with = "Option<String>", extend("enum" = crate::language::names().collect::<Vec<_>>())))]
    pub(crate) language: Option<String>,
    /// The cases, each under `[[case]]`.
    #[serde(default)]
    pub(crate) case: Vec<CaseEntry>,
}

/// A program and what it must do.
#[derive(Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct CaseEntry {
    /// The rule that it tests, unique in its file.
    pub(crate) name: String,
    /// Why the text demands this.
    pub(crate) note: Option<String>,
    /// The clauses that it tests. A failure is filed under the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) clauses: Vec<String>,
    /// The rulings whose answers it expects. It may differ in the parts that they affect.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) rulings: Vec<String>,
    /// The rulings that it touches while it expects only what every fair answer gives.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) tolerates: Vec<String>,
    /// The optional features that it needs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) features: Vec<String>,
    /// Whether the program is printed in the text.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) quoted: bool,
    /// The program.
    pub(crate) program: String,
    /// Whether `\xNN` in `program` stands for that byte, so that it need not be UTF-8.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) bytes: bool,
    /// The program's input.
    pub(crate) stdin: Option<String>,
    /// `false` (the default), `true`, or `"either"` where the text allows both.
    #[cfg_attr(feature = "cli", schemars(with = "Option<serde_json::Value>", extend("enum" = [true, false, "either"])))]
    pub(crate) fatal: Option<Toml>,
    /// The kind of fatal error, compared only under `--strict`.
    #[cfg_attr(feature = "cli", schemars(extend("enum" = crate::language::error_kinds())))]
    pub(crate) error: Option<String>,
    /// Whether the program never ends.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) endless: bool,
    /// All of the output.
    pub(crate) stdout: Option<String>,
    /// The start of the output.
    pub(crate) stdout_starts_with: Option<String>,
    /// The whole AL, top first.
    #[cfg_attr(feature = "cli", schemars(with = "Option<Vec<serde_json::Value>>"))]
    pub(crate) al: Option<Vec<Toml>>,
    /// Groups of paths that name one Cell.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) same_cell: Vec<Vec<String>>,
    /// Groups of paths that each name a Cell of their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) distinct_cells: Vec<Vec<String>>,
    /// The `al`, `store` and `cells` of an adapter's reply, as JSON, to be matched whole.
    pub(crate) graph: Option<String>,
    /// Paths, each with its payload or `"absent"`.
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    #[cfg_attr(feature = "cli", schemars(with = "BTreeMap<String, serde_json::Value>"))]
    pub(crate) store: Table,
    /// Module files by their path from the program's folder.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) files: BTreeMap<String, String>,
}

impl CaseEntry {
    /// Whether it expects nothing at all.
    pub(crate) fn is_blank(&self) -> bool {
        let output = [&self.stdout, &self.stdout_starts_with, &self.graph];
        (self.fatal.is_none() && !self.endless && self.al.is_none())
            && output.into_iter().all(Option::is_none)
            && (self.store.is_empty()
                && self.same_cell.is_empty()
                && self.distinct_cells.is_empty())
    }
}

/// For the schema: a file that names its language may use only that language's kinds of error.
#[cfg(feature = "cli")]
fn kinds_by_language() -> Vec<serde_json::Value> {
    let rule = |language: &somacheck_judge::Language| {
        let case = serde_json::json!({"properties": {"error": {"enum": language.error_kinds()}}});
        serde_json::json!({
            "if": {"properties": {"language": {"const": language.name()}}, "required": ["language"]},
            "then": {"properties": {"case": {"items": case}}},
        })
    };
    somacheck_judge::Language::ALL.iter().map(rule).collect()
}
