//! The three ways in which a run stops.

use crate::Limit;

/// Why a run stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The program ran to its end.
    Halt,
    /// The program is malformed, or broke a rule of the language.
    Fatal(Fault),
    /// The run was cut short, which says nothing about the program.
    Limit(Limit),
}

/// A fatal error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The kind, as the adapter protocol spells it, such as `underflow`.
    pub kind: &'static str,
    /// One short sentence. Text from the program in it is cut to a few dozen characters.
    pub message: String,
    /// The clause that makes this an error.
    pub clause: &'static str,
    /// The offending text in the program. For an error inside a module, where the program used it.
    pub span: Span,
}

/// A range of bytes in a program's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}
