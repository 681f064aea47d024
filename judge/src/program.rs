//! What an engine is given to run.

use std::collections::BTreeMap;

use crate::language::Language;

/// A program with all that it reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Program {
    /// The language that it is written in.
    pub language: Language,
    /// Its text.
    pub source: String,
    /// The bytes of a text that is not UTF-8. `source` then only shows them.
    pub raw: Option<Vec<u8>>,
    /// Its input.
    pub stdin: String,
    /// Module files by their path from the program's folder.
    pub files: BTreeMap<String, String>,
}

impl Program {
    /// A program with no input and no modules.
    pub fn new(language: Language, source: impl Into<String>) -> Self {
        Self {
            language,
            source: source.into(),
            raw: None,
            stdin: String::new(),
            files: BTreeMap::new(),
        }
    }

    /// The same program, with this input.
    #[must_use]
    pub fn with_stdin(self, stdin: impl Into<String>) -> Self {
        Self { stdin: stdin.into(), ..self }
    }

    /// Another text, with the language, input and modules of this program.
    #[must_use]
    pub fn with_source(&self, source: impl Into<String>) -> Self {
        let (stdin, files) = (self.stdin.clone(), self.files.clone());
        Self { language: self.language, source: source.into(), raw: None, stdin, files }
    }
}
