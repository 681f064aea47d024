//! Reading the text of a case file.

use std::collections::HashSet;

use somacheck_judge::Language;

use super::{
    definition::Case,
    entry::{EntryReader, Source},
    file::CaseFile,
};
use crate::{
    catalog::Catalog,
    error::{Error, Result},
    files::{parse_toml, place_in_toml},
    language,
    text::quoted,
};

impl Source<'_> {
    pub(crate) fn read(&self, default: Option<Language>) -> Result<Vec<Case>> {
        let place = |error, keys: &[&str]| place_in_toml(error, self.name, self.text, keys);
        let file: CaseFile = parse_toml(self.name, self.text)?;
        let language = match (&file.language, default) {
            (Some(name), _) => language::named(name).map_err(|e| place(e, &["language"]))?,
            (None, Some(language)) => language,
            (None, None) => {
                let error = Error::new("this file names no language")
                    .help("start it with a line such as: language = \"soma-1.0\"");
                return Err(place(error, &[]));
            }
        };
        let catalog = self.catalog.as_ref().unwrap_or_else(|| Catalog::of(language));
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
}
