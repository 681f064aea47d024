//! A corpus on disk.
//!
//! What a search keeps goes into a folder for each language, under a name that depends on the text.
//! Any other program in the folder is the user's own.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use somacheck_judge::{Language, Program};

use super::corpus::Entry;
use crate::{
    error::{Error, Result},
    files::{MAX_FILE, check_writable, read_clean, walk, write_atomically},
    language::support,
    text::fingerprint,
};

/// The programs in a corpus's folder.
#[derive(Default)]
pub(crate) struct Folder {
    pub(crate) own: Vec<Program>,
    pub(crate) kept: Vec<Program>,
    /// Why each file that could not be used was passed over.
    pub(crate) warnings: Vec<String>,
}

impl Folder {
    /// Reads the programs in `languages`. A folder that is missing is made.
    pub(crate) fn read(path: &Path, languages: &[Language]) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(Error::new(format!("{} is not a folder for a corpus", path.display())));
        }
        check_writable(&path.join("program"))?;
        let mut folder = Self::default();
        for file in walk(path, is_program) {
            match file {
                Ok(file) => folder.add(path, &file, languages),
                Err(error) => {
                    folder.warnings.push(format!("the corpus cannot be listed whole: {error}"))
                }
            }
        }
        Ok(folder)
    }

    fn add(&mut self, root: &Path, file: &Path, languages: &[Language]) {
        let named = Language::ALL.iter().copied().find(|it| file.starts_with(root.join(it.name())));
        let may_be = |it: &Language| {
            named.is_none_or(|named| named == *it)
                && file.extension().is_some_and(|e| e == it.extension())
        };
        let possible: Vec<_> = languages.iter().copied().filter(may_be).collect();
        if possible.is_empty() {
            return;
        }
        let source = match read_clean(file, MAX_FILE) {
            Ok(source) => source,
            Err(error) => return self.warnings.push(error.message().to_owned()),
        };
        let programs = possible.into_iter().filter(|&it| (support(it).parses)(&source));
        let programs: Vec<_> = programs.map(|language| Program::new(language, &source)).collect();
        match programs.first() {
            None => self
                .warnings
                .push(format!("{} is left out of the corpus: it does not parse", file.display())),
            Some(first) if file == place(root, first) => self.kept.extend(programs),
            Some(_) => self.own.extend(programs),
        }
    }

    /// Adds each of `entries` that is not there yet.
    pub(crate) fn write(path: &Path, entries: &[Arc<Entry>]) -> Result<()> {
        // A carriage return would not be read back as it was, and a file holds no input or module.
        let programs = entries
            .iter()
            .map(|it| &it.program)
            .filter(|it| !it.source.contains('\r') && it.stdin.is_empty() && it.files.is_empty());
        let mut files = programs
            .map(|program| (place(path, program), program))
            .filter(|(file, _)| fs::metadata(file).is_err());
        files.try_for_each(|(file, program)| write_atomically(&file, program.source.as_bytes()))
    }
}

/// Whether `file` has the extension of a language.
pub(crate) fn is_program(file: &Path) -> bool {
    Language::ALL.iter().any(|it| file.extension().is_some_and(|own| own == it.extension()))
}

fn place(root: &Path, program: &Program) -> PathBuf {
    let name = format!("{}.{}", fingerprint(&program.source), program.language.extension());
    root.join(program.language.name()).join(name)
}
