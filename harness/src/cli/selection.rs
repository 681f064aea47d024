//! The flags that select cases.

use std::path::PathBuf;

use clap::Args;
use somacheck_judge::Language;

use super::{limits::parse_size, options::LanguageFlag};
use crate::{
    case::{Case, Selection},
    error::Result,
};

#[derive(Args, Clone)]
pub(super) struct SelectionFlags {
    /// Case files, and folders of them [default: the embedded suites]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) language: LanguageFlag,
    /// Only the cases whose id matches, as in '*::a payload write*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    filter: Vec<String>,
    /// The most bytes in a case file
    #[arg(long, value_name = "N", value_parser = parse_size, default_value = "64M")]
    pub(super) max_case_file: usize,
}

impl SelectionFlags {
    pub(super) fn selection(&self) -> Selection {
        let Self { paths, filter, max_case_file, .. } = self.clone();
        Selection { paths, filters: filter, max_file: max_case_file }
    }

    /// The selected cases in `languages`.
    pub(super) fn cases(&self, languages: &[Language]) -> Result<Vec<Case>> {
        let selection = self.selection();
        let from_paths = selection.read_paths(self.language.chosen)?;
        selection.filtered(selection.candidates(from_paths, languages, None)?)
    }
}
