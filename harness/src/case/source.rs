//! The text of a case file, and the place in it of each mistake.

use std::{collections::HashSet, sync::Arc};

use toml::de::{DeTable, DeValue};

use super::{Case, entry::EntryReader, file::CaseFile};
use crate::{
    catalog::Catalog,
    error::{Error, Result},
    files::parse_toml,
    language::{self, Language},
    text::quoted,
};

/// The text of a case file.
pub(super) struct Source<'a> {
    /// The file's path, for messages.
    pub(super) name: &'a str,
    pub(super) text: &'a str,
    /// What its cases' ids start with.
    pub(super) stem: &'a str,
    /// The catalog beside it, which takes the place of the embedded one.
    pub(super) catalog: Option<Arc<Catalog>>,
    /// Whether a case may expect nothing, because it is about to be filled in.
    pub(super) allows_blanks: bool,
}

impl Source<'_> {
    pub(super) fn read(&self, default: Option<&'static dyn Language>) -> Result<Vec<Case>> {
        let file: CaseFile = parse_toml(self.name, self.text)?;
        let language = match (&file.language, default) {
            (Some(name), _) => language::named(name).map_err(|e| self.place(e, &["language"]))?,
            (None, Some(language)) => language,
            (None, None) => {
                let error = Error::new("this file names no language")
                    .help("start it with a line such as: language = \"soma-1.0\"");
                return Err(self.place(error, &[]));
            }
        };
        let catalog = self.catalog.as_ref().unwrap_or_else(|| language.catalog());
        let mut names = HashSet::new();
        let mut cases = Vec::with_capacity(file.case.len());
        for (index, entry) in file.case.iter().enumerate() {
            let reader = EntryReader { source: self, index, entry, language, catalog };
            if !names.insert(&entry.name) {
                let error = Error::new(format!("two cases are named {}", quoted(&entry.name)));
                return Err(
                    reader.place(error.help("rename one: the name is in the id"), &["name"])
                );
            }
            cases.push(reader.case()?);
        }
        Ok(cases)
    }

    /// Puts `error` at the value under `keys`, in which an array's index is written in digits.
    pub(super) fn place(&self, error: Error, keys: &[&str]) -> Error {
        let mut span = 0..0;
        if let Ok(document) = DeTable::parse(self.text) {
            let mut value = &DeValue::Table(document.into_inner());
            for key in keys {
                let Some(next) = value.get(*key).or_else(|| value.get(key.parse::<usize>().ok()?))
                else {
                    break;
                };
                (span, value) = (next.span(), next.get_ref());
            }
        }
        error.at(self.name, self.text, span)
    }
}
