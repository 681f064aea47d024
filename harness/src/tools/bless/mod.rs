//! Filling in and correcting case files from an oracle.

mod edit;
mod oracle;

use std::path::{Path, PathBuf};

use oracle::Decision;
use similar::TextDiff;
use somacheck_judge::Language;
use toml_edit::DocumentMut;

use crate::{
    case::{
        Case, Source,
        file::{CaseEntry, CaseFile},
        to_toml,
    },
    catalog::Catalog,
    engine::running::Engine,
    error::{Error, Result},
    files::{parse_toml, read_exact, write_atomically},
    text::quoted,
};

/// A case file, in which a case may expect nothing yet.
pub(crate) struct Draft {
    path: PathBuf,
    stored: String,
    /// `stored`, without a byte order mark and with LF line ends.
    text: String,
    pub(crate) cases: Vec<Case>,
    entries: Vec<CaseEntry>,
}

/// A case file as blessing would leave it.
pub(crate) struct Blessed<'a> {
    draft: &'a Draft,
    text: String,
    /// How many cases changed.
    pub(crate) count: usize,
    pub(crate) warnings: Vec<String>,
}

impl Draft {
    pub(crate) fn read(path: &Path, default: Option<Language>, max_file: usize) -> Result<Self> {
        let stored = read_exact(path, max_file)?;
        let name = path.display().to_string();
        let text = stored.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        let catalog = Catalog::beside(path.parent().unwrap_or(path))?.map(Into::into);
        let cases = Source { name: &name, text: &text, stem: "", catalog, allows_blanks: true }
            .read(default)?;
        let entries = parse_toml::<CaseFile>(&name, &text)?.case;
        Ok(Self { path: path.to_owned(), stored, text, cases, entries })
    }

    /// Gives each case that expects nothing all that `engine` does, or else the reference, and
    /// corrects each case that it fails.
    pub(crate) fn bless(&self, engine: Option<&Engine>) -> Result<Blessed<'_>> {
        let file = self.path.display();
        let parse = |text: &str| {
            text.parse::<DocumentMut>()
                .map_err(|it| Error::new(format!("{file}: {}", it.message())))
        };
        let written = |case: &Case| parse(&to_toml(std::slice::from_ref(case)));
        let (mut document, mut count, mut warnings) = (parse(&self.text)?, 0, Vec::new());
        for (index, (old, entry)) in self.cases.iter().zip(&self.entries).enumerate() {
            let name = format!("{} in {file}", quoted(&old.name));
            let decision = oracle::decide(old.clone(), entry.is_blank(), engine);
            match decision.map_err(|error| error.within(&format!("cannot bless {name}")))? {
                Decision::Right => {}
                Decision::Left(reason) => warnings.push(format!("left {name} as it is: {reason}")),
                Decision::Changed { case, departs } => {
                    if departs && old.features.iter().all(|it| Catalog::is_suite_feature(it)) {
                        warnings.push(format!("the reference now fails {name}"));
                    }
                    if let Some(table) = document["case"][index].as_table_like_mut() {
                        edit::apply(table, &written(old)?["case"][0], &written(&case)?["case"][0]);
                        count += 1;
                    }
                }
            }
        }
        Ok(Blessed { draft: self, text: document.to_string(), count, warnings })
    }
}

impl Blessed<'_> {
    pub(crate) fn path(&self) -> &Path {
        &self.draft.path
    }

    /// The change, as a unified diff without its header.
    pub(crate) fn diff(&self) -> String {
        TextDiff::from_lines(&self.draft.text, &self.text).unified_diff().to_string()
    }

    /// Replaces the file, with the byte order mark and the line ends that it had.
    pub(crate) fn write(&self) -> Result<()> {
        let stored = &self.draft.stored;
        let mark = if stored.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
        let line_end = if stored.contains("\r\n") { "\r\n" } else { "\n" };
        write_atomically(
            self.path(),
            format!("{mark}{}", self.text.replace('\n', line_end)).as_bytes(),
        )
    }
}
