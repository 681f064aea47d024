//! What an implementation did with a program.

use std::{borrow::Cow, collections::BTreeMap};

use crate::{
    pattern::{PartialState, canonical_int},
    text::{clip, visible_lines},
};

/// The result of one run. A part that is `None` was not observed, and is not judged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How the run ended.
    pub status: Status,
    /// The kind of a fatal error, as the protocol spells it.
    pub error_kind: Option<String>,
    /// Why the run did not halt. It is shown, and never compared.
    pub message: Option<String>,
    /// All that the program printed.
    pub stdout: Option<String>,
    /// The final AL, top first.
    pub al: Option<Vec<Value>>,
    /// The top-level names of the Store, each with an index into `cells`.
    pub store: Option<BTreeMap<String, usize>>,
    /// The Cells that `al` and `store` reach.
    pub cells: Vec<Cell>,
    /// What probe code saw of the final state, in place of `al` and `store`.
    pub probed: Option<Box<PartialState>>,
    /// Whether `stdout` ends with the implementation's report of the fatal error, which could not
    /// be told from the program's output.
    pub stdout_ends_in_report: bool,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// The program ran to its end.
    Halt,
    /// The implementation stopped the program with a fatal error.
    Fatal,
    /// The run passed a bound on steps, output or size.
    Limit,
    /// The implementation itself broke.
    Crash,
    /// The implementation gave no answer in time.
    Timeout,
    /// The program was not run, because this implementation cannot be given all that it needs.
    Declined,
}

/// A Cell of the Store.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// The payload.
    pub value: Value,
    /// The children, each with an index into [`Outcome::cells`].
    pub children: BTreeMap<String, usize>,
}

/// A value on the AL or in a Cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An integer, in decimal with no leading zero or plus sign.
    Int(String),
    /// A string.
    Str(String),
    /// A Boolean.
    Bool(bool),
    /// A reference to a Cell, as an index into [`Outcome::cells`].
    CellRef(usize),
    /// A SOF decimal.
    Decimal(f64),
    /// A SOF identifier.
    Identifier(String),
    /// A SOF list.
    List(Vec<Value>),
    /// A value that shows nothing but its type, such as `Nil`, `Void`, `Block` or `Thing`.
    Bare(Cow<'static, str>),
    /// A reference's value that the text leaves open. Any value is as good.
    Open(Box<Value>),
}

impl Outcome {
    /// An outcome of which only the status was observed.
    pub fn new(status: Status) -> Self {
        Self {
            status,
            error_kind: None,
            message: None,
            stdout: None,
            al: None,
            store: None,
            cells: Vec::new(),
            probed: None,
            stdout_ends_in_report: false,
        }
    }

    /// An outcome of which only the status was observed, with its cause.
    pub fn because(status: Status, message: impl Into<String>) -> Self {
        Self { message: Some(message.into()), ..Self::new(status) }
    }

    /// How the run ended, in words, with the implementation's own message and its line breaks.
    pub fn describe_ending(&self) -> String {
        let ending = match self.status {
            Status::Halt => return "a normal halt".to_owned(),
            Status::Fatal => "a fatal error",
            Status::Limit => "a limit",
            Status::Crash => "a crash",
            Status::Timeout => "a time-out",
            Status::Declined => "no run",
        };
        match self.message.as_deref().map(str::trim).filter(|message| !message.is_empty()) {
            Some(message) => {
                format!("{ending}: {}", visible_lines(&clip(&message.replace("\r\n", "\n"), 800)))
            }
            None => ending.to_owned(),
        }
    }

    /// The Cell at a dotted `path`, found through children alone.
    pub fn cell_at(&self, path: &str) -> Option<usize> {
        let mut segments = path.split('.');
        let root = *self.store.as_ref()?.get(segments.next()?)?;
        segments.try_fold(root, |cell, name| self.cells[cell].children.get(name).copied())
    }

    /// The first index that names no Cell. An outcome that has one must not be judged.
    pub fn dangling_index(&self) -> Option<usize> {
        let names = self.store.iter().chain(self.cells.iter().map(|cell| &cell.children));
        let values = self.al.iter().flatten().chain(self.cells.iter().map(|cell| &cell.value));
        let count = self.cells.len();
        (names.flat_map(BTreeMap::values).copied().find(|&index| index >= count))
            .or_else(|| values.into_iter().find_map(|value| value.dangling_index(count)))
    }
}

impl Value {
    /// The value that shows nothing but the type `name`.
    pub const fn bare(name: &'static str) -> Self {
        Self::Bare(Cow::Borrowed(name))
    }

    /// The Int that `text` stands for, if it is an optional sign and decimal digits.
    pub fn int(text: &str) -> Option<Self> {
        canonical_int(text).map(Self::Int)
    }

    fn dangling_index(&self, cells: usize) -> Option<usize> {
        match self {
            Self::CellRef(index) => Some(*index).filter(|&index| index >= cells),
            Self::List(items) => items.iter().find_map(|item| item.dangling_index(cells)),
            Self::Open(value) => value.dangling_index(cells),
            _ => None,
        }
    }
}
