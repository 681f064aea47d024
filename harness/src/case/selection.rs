//! Which cases a run works on.

use std::{
    collections::{BTreeSet, HashSet},
    path::PathBuf,
};

use somacheck_judge::Language;

use super::{
    definition::Case,
    load::{Loaded, load_embedded_files, load_paths},
};
use crate::{
    error::{Error, Result},
    files::MAX_FILE,
    text::{quoted, strings},
};

#[derive(Clone)]
pub(crate) struct Selection {
    /// Case files, and folders of them. With none, the embedded suites.
    pub(crate) paths: Vec<PathBuf>,
    /// Whether the embedded suites run as well as `paths`.
    pub(crate) with_suites: bool,
    pub(crate) filters: Filters,
    /// The most bytes in a case file.
    pub(crate) max_file: usize,
}

/// What a case must be to run. Each list that is not empty must have a pattern that matches.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Filters {
    pub(crate) ids: Vec<String>,
    pub(crate) clauses: Vec<String>,
    /// Patterns that its id must not match.
    pub(crate) skipped: Vec<String>,
    /// The ids of the cases that failed before, among which it must be.
    pub(crate) failed: Option<BTreeSet<String>>,
}

impl Default for Selection {
    fn default() -> Self {
        Self {
            paths: Vec::new(),
            with_suites: false,
            filters: Filters::default(),
            max_file: MAX_FILE,
        }
    }
}

impl Selection {
    pub(crate) fn has_suites(&self) -> bool {
        self.paths.is_empty() || self.with_suites
    }

    pub(crate) fn is_filtered(&self) -> bool {
        self.filters != Filters::default()
    }

    /// The cases under `paths`. A file that names no language is in `default`.
    pub(crate) fn read_paths(&self, default: Option<Language>) -> Result<Loaded> {
        load_paths(&self.paths, default, self.max_file)
    }

    /// All the cases in `languages`: the embedded ones, those of `from_paths`, or both. Given an
    /// `id`, only the embedded file that holds it is read.
    pub(crate) fn candidates(
        &self,
        from_paths: Vec<Case>,
        languages: &[Language],
        id: Option<&str>,
    ) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        for &language in languages.iter().filter(|_| self.has_suites()) {
            cases.extend(load_embedded_files(language, |stem| {
                id.is_none_or(|id| id.starts_with(stem))
            })?);
        }
        if self.paths.is_empty() {
            return Ok(cases);
        }
        let own = in_languages(from_paths, languages)?;
        let embedded: HashSet<_> = cases.iter().map(|case| &case.id).collect();
        if let Some(twin) = own.iter().find(|case| embedded.contains(&case.id)) {
            return Err(Error::new(format!(
                "the embedded suite has the id {} too",
                quoted(&twin.id)
            ))
            .help("rename the folder of your cases, or leave out --suite"));
        }
        cases.extend(own);
        Ok(cases)
    }
}

fn in_languages(mut cases: Vec<Case>, languages: &[Language]) -> Result<Vec<Case>> {
    let first = cases.first().map(Case::language);
    cases.retain(|case| languages.contains(&case.language()));
    if let Some(first) = first.filter(|_| cases.is_empty()) {
        let names = strings(languages).join(" or ");
        return Err(Error::new(format!(
            "no case was selected: these are in {first}, not in {names}"
        )));
    }
    Ok(cases)
}
