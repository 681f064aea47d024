//! Matching cases against the patterns that a user gives.

use globset::{Glob, GlobMatcher};
use unicode_normalization::UnicodeNormalization;

use super::{definition::Case, selection::Filters};
use crate::{
    error::{Error, Result},
    text::{counted, did_you_mean, quoted, visible},
};

impl Filters {
    /// Those of `cases` that they let through, of which there must be some.
    pub(crate) fn apply(&self, cases: Vec<Case>) -> Result<Vec<Case>> {
        let none = |why: String| Error::new(format!("no case was selected: {why}"));
        let mut kept: Vec<_> = cases.iter().collect();
        if let Some(failed) = &self.failed {
            kept.retain(|case| failed.contains(&case.id));
            if kept.is_empty() {
                let count = counted(failed.len(), "failure");
                return Err(none(format!(
                    "the results have {count}, and none is among these cases"
                ))
                .help("give the PATH and the --lang that the earlier run had"));
            }
        }
        if let Some(first) = self.clauses.first() {
            let patterns = clause_patterns(
                "--clause",
                &self.clauses,
                &cases.iter().flat_map(cited).collect::<Vec<_>>(),
            )?;
            kept.retain(|case| cited(case).any(|id| patterns.iter().any(|it| it.matches(id))));
            if kept.is_empty() {
                let help = did_you_mean(
                    first,
                    cases.iter().flat_map(cited),
                    "`somacheck coverage` lists the clauses",
                );
                return Err(
                    none(format!("none cites a clause that matches {}", quoted(first))).help(help)
                );
            }
        }
        if let Some(first) = self.ids.first() {
            let patterns = id_patterns("--filter", &self.ids, &cases)?;
            let example = kept.first().map(|case| quoted(&case.id)).unwrap_or_default();
            kept.retain(|case| patterns.iter().any(|it| it.matches(&case.id)));
            if kept.is_empty() {
                return Err(none(format!("no id matches {}", quoted(first))).help(format!(
                    "a filter is a part of an id such as {example}, or a glob for the whole of it"
                )));
            }
        }
        let skipped = id_patterns("--skip", &self.skipped, &cases)?;
        kept.retain(|case| !skipped.iter().any(|it| it.matches(&case.id)));
        if kept.is_empty() && !skipped.is_empty() {
            return Err(none("--skip leaves out every one".to_owned()));
        }
        Ok(if kept.len() == cases.len() { cases } else { kept.into_iter().cloned().collect() })
    }
}

enum Pattern<'a> {
    /// An id as it is, or as somacheck prints it. It stands for no other, whatever its characters.
    Id(&'a str),
    /// A clause or a section, with the clauses within it.
    Section(&'a str),
    /// A part of the text, or a glob for the whole. How an accent is encoded does not matter.
    Loose(String, Option<GlobMatcher>),
}

impl Pattern<'_> {
    fn loose<'a>(
        flag: &str,
        pattern: &str,
        mut texts: impl Iterator<Item = &'a str>,
    ) -> Result<Self> {
        let pattern: String = pattern.nfc().collect();
        let glob = Glob::new(&pattern).map(|glob| glob.compile_matcher());
        let loose = Self::Loose(pattern, glob.as_ref().ok().cloned());
        match glob {
            Err(error) if !texts.any(|it| loose.matches(it)) => {
                Err(Error::new(format!("bad {flag}: {error}")))
            }
            _ => Ok(loose),
        }
    }

    fn matches(&self, text: &str) -> bool {
        match self {
            Self::Id(id) => text == *id || visible(text) == *id,
            Self::Section(id) => {
                text.strip_prefix(id).is_some_and(|it| it.is_empty() || it.starts_with(['.', '-']))
            }
            Self::Loose(part, glob) => {
                let text: String = text.nfc().collect();
                text.contains(part) || glob.as_ref().is_some_and(|glob| glob.is_match(&text))
            }
        }
    }
}

fn cited(case: &Case) -> impl Iterator<Item = &str> {
    case.clauses.iter().map(|id| id.as_str())
}

fn id_patterns<'a>(flag: &str, patterns: &'a [String], cases: &[Case]) -> Result<Vec<Pattern<'a>>> {
    let ids = || cases.iter().map(|case| case.id.as_str());
    let read = |pattern: &'a String| match Pattern::Id(pattern) {
        exact if ids().any(|id| exact.matches(id)) => Ok(exact),
        _ => Pattern::loose(flag, pattern, ids()),
    };
    patterns.iter().map(read).collect()
}

/// `9.2` means that section, and not `19.2` too.
fn clause_patterns<'a>(
    flag: &str,
    patterns: &'a [String],
    ids: &[&str],
) -> Result<Vec<Pattern<'a>>> {
    let read = |pattern: &'a String| match Pattern::Section(pattern) {
        section if ids.iter().any(|id| section.matches(id)) => Ok(section),
        _ => Pattern::loose(flag, pattern, ids.iter().copied()),
    };
    patterns.iter().map(read).collect()
}

/// Those of the clauses `ids` that match one of `patterns`, which were given with `flag`.
pub(crate) fn matching_clauses<'i>(
    flag: &str,
    patterns: &[String],
    ids: &[&'i str],
) -> Result<Vec<&'i str>> {
    let patterns = clause_patterns(flag, patterns, ids)?;
    Ok(ids.iter().copied().filter(|id| patterns.iter().any(|it| it.matches(id))).collect())
}
