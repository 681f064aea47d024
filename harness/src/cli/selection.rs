//! Which cases a command works on.

use std::path::PathBuf;

use clap::Args;
use globset::{GlobBuilder, GlobSetBuilder};

use super::options::LanguageFlag;
use crate::{
    case::{self, Case},
    error::{Error, Result},
    language::Language,
    limits::parse_size,
    text::quoted,
};

#[derive(Args, Clone)]
pub(super) struct Selection {
    /// Case files, and folders of them [default: the embedded suites]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) language: LanguageFlag,
    /// Only the cases whose id matches, as in '*::a payload write*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub(super) filter: Vec<String>,
    /// The most bytes in a case file
    #[arg(long, value_name = "N", value_parser = parse_size, default_value = "64M")]
    pub(super) max_case_file: usize,
}

impl Selection {
    /// The cases under the PATH arguments, unfiltered. They are read before an implementation
    /// starts, so that a mistake in them shows at once.
    pub(super) fn read_paths(&self) -> Result<Vec<Case>> {
        case::load_paths(&self.paths, self.language.chosen, self.max_case_file)
    }

    /// All the cases in `languages`: those of `from_paths`, or with no PATH the embedded ones.
    pub(super) fn candidates(
        &self,
        mut from_paths: Vec<Case>,
        languages: &[&'static dyn Language],
    ) -> Result<Vec<Case>> {
        if self.paths.is_empty() {
            let suites = languages.iter().map(|&language| case::load_embedded(language));
            return Ok(suites.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
        }
        let Some(first) = from_paths.first().map(|case| case.language().name()) else {
            return Err(Error::new("no case was selected: the given paths hold none")
                .help("a case file ends in .toml, and has each case under [[case]]"));
        };
        let names: Vec<_> = languages.iter().map(|language| language.name()).collect();
        from_paths.retain(|case| names.contains(&case.language().name()));
        if from_paths.is_empty() {
            let names = names.join(" or ");
            return Err(Error::new(format!(
                "no case was selected: these are in {first}, not in {names}"
            )));
        }
        Ok(from_paths)
    }

    /// Those of `cases` that `--filter` lets through, of which there must be some.
    pub(super) fn filtered(&self, mut cases: Vec<Case>) -> Result<Vec<Case>> {
        let Some(first) = self.filter.first() else { return Ok(cases) };
        let bad_glob = |error: globset::Error| Error::new(format!("bad --filter: {error}"));
        let mut globs = GlobSetBuilder::new();
        // An id that is pasted as it is matches itself, whatever characters it has.
        let is_id = |pattern: &String| cases.iter().any(|case| case.id == *pattern);
        let (ids, patterns): (Vec<_>, Vec<_>) = self.filter.iter().partition(|p| is_id(p));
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

    /// The selected cases in `languages`.
    pub(super) fn cases(&self, languages: &[&'static dyn Language]) -> Result<Vec<Case>> {
        self.filtered(self.candidates(self.read_paths()?, languages)?)
    }
}
