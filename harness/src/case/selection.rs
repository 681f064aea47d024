//! Which cases a run works on.

use std::path::PathBuf;

use somacheck_judge::Language;

use super::{
    definition::Case,
    load::{load_embedded_files, load_paths},
};
use crate::{
    error::{Error, Result},
    files::MAX_FILE,
    text::strings,
};

#[derive(Clone)]
pub(crate) struct Selection {
    /// Case files, and folders of them. With none, the embedded suites.
    pub(crate) paths: Vec<PathBuf>,
    /// Globs, one of which an id must match if there are any.
    pub(crate) filters: Vec<String>,
    /// The most bytes in a case file.
    pub(crate) max_file: usize,
}

impl Default for Selection {
    fn default() -> Self {
        Self { paths: Vec::new(), filters: Vec::new(), max_file: MAX_FILE }
    }
}

impl Selection {
    /// The cases under `paths`. A file that names no language is in `default`.
    pub(crate) fn read_paths(&self, default: Option<Language>) -> Result<Vec<Case>> {
        load_paths(&self.paths, default, self.max_file)
    }

    /// All the cases in `languages`: those of `from_paths`, or else the embedded ones. Given an
    /// `id`, only the embedded file that holds it is read.
    pub(crate) fn candidates(
        &self,
        mut from_paths: Vec<Case>,
        languages: &[Language],
        id: Option<&str>,
    ) -> Result<Vec<Case>> {
        if self.paths.is_empty() {
            let is_wanted = |stem: &str| id.is_none_or(|id| id.starts_with(stem));
            let suites = languages.iter().map(|&language| load_embedded_files(language, is_wanted));
            return Ok(suites.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
        }
        let Some(first) = from_paths.first().map(Case::language) else {
            return Err(Error::new("no case was selected: the given paths hold none")
                .help("a case file ends in .toml, and has each case under [[case]]"));
        };
        from_paths.retain(|case| languages.contains(&case.language()));
        if from_paths.is_empty() {
            let names = strings(languages).join(" or ");
            let message = format!("no case was selected: these are in {first}, not in {names}");
            return Err(Error::new(message));
        }
        Ok(from_paths)
    }

    /// Those of `cases` that the filters let through, of which there must be some.
    #[cfg(feature = "cli")]
    pub(crate) fn filtered(&self, mut cases: Vec<Case>) -> Result<Vec<Case>> {
        use globset::{GlobBuilder, GlobSetBuilder};

        use crate::text::quoted;

        let Some(first) = self.filters.first() else { return Ok(cases) };
        let bad_glob = |error: globset::Error| Error::new(format!("bad --filter: {error}"));
        let mut globs = GlobSetBuilder::new();
        // An id that is pasted as it is matches itself, whatever characters it has.
        let is_id = |pattern: &String| cases.iter().any(|case| case.id == *pattern);
        let (ids, patterns): (Vec<_>, Vec<_>) = self.filters.iter().partition(|p| is_id(p));
        for pattern in patterns {
            globs.add(GlobBuilder::new(pattern).build().map_err(bad_glob)?);
        }
        let globs = globs.build().map_err(bad_glob)?;
        let example = cases.first().map(|case| quoted(&case.id)).unwrap_or_default();
        cases.retain(|case| ids.contains(&&case.id) || globs.is_match(&case.id));
        if cases.is_empty() {
            return Err(Error::new(format!(
                "no case was selected: no id matches {}",
                quoted(first)
            ))
            .help(format!(
                "a filter must match a whole id, such as {example}; * stands for any text"
            )));
        }
        Ok(cases)
    }
}
