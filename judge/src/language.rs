//! The languages, and the names that each gives to its types and errors.

use std::fmt;

/// A language, or one edition of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Language {
    /// SOMA 1.0, with its errata and addendum.
    Soma1_0,
    /// SOMA 1.1, with its library.
    Soma1_1,
    /// SOF.
    Sof,
}

impl Language {
    /// Every language, in the order in which suites run.
    pub const ALL: &[Self] = &[Self::Soma1_0, Self::Soma1_1, Self::Sof];

    /// The language with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name() == name)
    }

    /// Its name on the command line, in case files and in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Soma1_0 => "soma-1.0",
            Self::Soma1_1 => "soma-1.1",
            Self::Sof => "sof",
        }
    }

    /// The extension of its source files.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Soma1_0 | Self::Soma1_1 => "soma",
            Self::Sof => "sof",
        }
    }

    /// The types that a case may expect by name alone.
    pub fn types(self) -> &'static [&'static str] {
        match self {
            Self::Soma1_0 | Self::Soma1_1 => &["Nil", "Void", "Block", "Thing", "CellRef"],
            Self::Sof => &["Block", "Function", "Constructor", "Object", "List"],
        }
    }

    /// The kinds of fatal error.
    pub fn error_kinds(self) -> &'static [&'static str] {
        match self {
            Self::Soma1_0 | Self::Soma1_1 => &[
                "syntax",
                "underflow",
                "type",
                "void-write",
                "undefined-path",
                "not-executable",
                "divide-by-zero",
                "other",
            ],
            Self::Sof => {
                &["syntax", "type", "name", "arithmetic", "stack-access", "native", "other"]
            }
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
