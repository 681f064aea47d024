//! The trait that a Rust implementation implements, and what it is asked.

use std::{collections::BTreeMap, time::Duration};

use somacheck_judge::{Language, Outcome, Program};

/// The time for one program, unless the user gives another.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);
/// The steps for a program whose work is not known.
pub(crate) const DEFAULT_STEPS: u64 = 20_000_000;
/// The output allowed beyond what is expected.
pub(crate) const SPARE_OUTPUT: usize = 65_536;

/// An implementation of SOMA or SOF.
pub trait Implementation: Sync {
    /// Its name, and what it implements.
    fn identity(&self) -> Identity;

    /// Runs one program on a fresh machine. It is called from several threads at once.
    fn run(&self, request: &Request<'_>) -> Outcome;
}

/// What an implementation says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// Its name in reports.
    pub name: String,
    /// Its version.
    pub version: Option<String>,
    /// The languages that it implements. With none, they are found by probing.
    pub languages: Vec<String>,
    /// Its optional features. With `None`, they are found by probing.
    pub features: Option<Vec<String>>,
    /// Whether it looks at [`Request::raw`].
    pub(crate) takes_bytes: bool,
}

impl Identity {
    /// An implementation of `languages`, whose features are found by probing.
    pub fn new(name: &str, languages: &[&str]) -> Self {
        let languages = languages.iter().map(|&language| language.to_owned()).collect();
        Self { name: name.to_owned(), languages, ..Self::default() }
    }
}

/// One program to run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The program.
    pub source: &'a str,
    /// The program's input.
    pub stdin: &'a str,
    /// Module files by their path from the program's folder.
    pub files: &'a BTreeMap<String, String>,
    /// The top-level Store names that matter. Others may be left out of the outcome.
    pub roots: Vec<String>,
    /// Past this many steps, counted in any way, the status should be [`Limit`](crate::Status::Limit).
    pub max_steps: u64,
    /// Past this many bytes of output, the status should be [`Limit`](crate::Status::Limit).
    pub max_output: usize,
    pub(crate) language: Language,
    /// The bytes of a program that is not UTF-8.
    pub(crate) raw: Option<&'a [u8]>,
    /// The longest wait for an answer.
    pub(crate) timeout: Duration,
    /// Whether an adapter must run it in a new process, which no earlier request can have changed.
    pub(crate) isolated: bool,
}

impl<'a> Request<'a> {
    /// A request for `program`, with ample steps and no `roots`.
    pub fn new(program: &'a Program) -> Self {
        Self {
            source: &program.source,
            stdin: &program.stdin,
            files: &program.files,
            roots: Vec::new(),
            max_steps: DEFAULT_STEPS,
            max_output: SPARE_OUTPUT,
            language: program.language,
            raw: program.raw.as_deref(),
            timeout: DEFAULT_TIMEOUT,
            isolated: false,
        }
    }

    /// The name of the program's language, such as `soma-1.0`.
    pub fn language(&self) -> &'static str {
        self.language.name()
    }

    /// The program as a plain command gets it.
    pub(super) fn bytes(&self) -> &'a [u8] {
        self.raw.unwrap_or(self.source.as_bytes())
    }

    /// The program as our own engines get it. Any malformed text stands for one that is not UTF-8.
    pub(super) fn text(&self) -> &'a str {
        if self.raw.is_some() { "{" } else { self.source }
    }

    pub(super) fn to_program(&self) -> Program {
        let mut program = Program::new(self.language, self.source).with_stdin(self.stdin);
        program.files.clone_from(self.files);
        program.raw = self.raw.map(<[u8]>::to_vec);
        program
    }
}
