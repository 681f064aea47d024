//! The flags that select cases.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use clap::Args;
use somacheck_judge::Language;

use super::{
    compare::read_test,
    limits::parse_size,
    options::{Inputs, LanguageFlag},
    output,
};
use crate::{
    case::{Case, Filters, Selection, case_files},
    catalog::{CLAUSES_FILE, RULINGS_FILE},
    error::{Error, Result},
    results::Grade,
    text::visible,
};

#[derive(Args, Clone)]
pub(super) struct SelectionFlags {
    /// Case files, and folders of them [default: the embedded suites]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) language: LanguageFlag,
    /// Take the embedded suites as well as PATH
    #[arg(long)]
    suite: bool,
    /// Only the cases whose id holds this text or matches this glob; may be repeated
    #[arg(long, value_name = "GLOB")]
    filter: Vec<String>,
    /// Leave out the cases that --filter would take; may be repeated
    #[arg(long, value_name = "GLOB")]
    skip: Vec<String>,
    /// Only the cases that cite this clause or section, as in 9.2 or '9.*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    clause: Vec<String>,
    /// Only the cases that failed in these results, or if none did, the known failures
    #[arg(long, value_name = "RESULTS.json")]
    failed: Option<PathBuf>,
    /// The most bytes in a case file
    #[arg(long, value_name = "N", value_parser = parse_size, default_value = "64M")]
    pub(super) max_case_file: usize,
}

impl SelectionFlags {
    pub(super) fn selection(&self) -> Result<Selection> {
        let Self { paths, suite, filter, skip, clause, failed, max_case_file, .. } = self.clone();
        let failed = failed.as_deref().map(failures).transpose()?;
        let filters = Filters { ids: filter, clauses: clause, skipped: skip, failed };
        Ok(Selection { paths, with_suites: suite, filters, max_file: max_case_file })
    }

    /// The selected cases in `languages`.
    pub(super) fn cases(&self, languages: &[Language]) -> Result<Vec<Case>> {
        let selection = self.selection()?;
        let loaded = selection.read_paths(self.language.chosen)?;
        loaded.warnings.iter().for_each(|warning| output::warn(&visible(warning)));
        selection.filters.apply(selection.candidates(loaded.cases, languages, None)?)
    }

    /// The files from which the cases are read.
    pub(super) fn inputs(&self) -> Result<Inputs> {
        let mut inputs = Vec::new();
        for path in &self.paths {
            inputs.push(("case file", path.clone()));
            for file in case_files(path)? {
                let beside = [CLAUSES_FILE, RULINGS_FILE].map(|name| file.with_file_name(name));
                inputs.extend(beside.map(|it| ("catalog", it)));
                inputs.push(("case file", file));
            }
        }
        Ok(inputs)
    }
}

fn failures(path: &Path) -> Result<BTreeSet<String>> {
    let results = read_test(path)?;
    let ids = |grade| results.with(grade).map(|case| case.id.clone()).collect::<BTreeSet<_>>();
    let first = [Grade::Fail, Grade::Known].into_iter().map(ids).find(|ids| !ids.is_empty());
    first.ok_or_else(|| {
        Error::new(format!("no case was selected: none failed in {}", path.display()))
            .help("leave out --failed to run them all")
    })
}
