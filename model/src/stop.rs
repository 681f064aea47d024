//! The ways in which a step can fail.

use crate::Status;

/// Why a thread cannot take its next step: a fatal error (1.0 §14.2, 1.1 errors §2), or a bound of
/// the model, which says nothing about the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Syntax,
    Underflow,
    Type,
    VoidWrite,
    UndefinedPath,
    NotExecutable,
    DivideByZero,
    Other,
    Limit,
}

/// The result of a rule.
pub(crate) type Step<T = ()> = Result<T, Stop>;

impl Stop {
    /// The status of a run whose main thread stops for this reason.
    pub(crate) fn status(self) -> Status {
        Status::Fatal(match self {
            Self::Syntax => "syntax",
            Self::Underflow => "underflow",
            Self::Type => "type",
            Self::VoidWrite => "void-write",
            Self::UndefinedPath => "undefined-path",
            Self::NotExecutable => "not-executable",
            Self::DivideByZero => "divide-by-zero",
            Self::Other => "other",
            Self::Limit => return Status::Limit,
        })
    }
}

/// Fails with `stop` unless `condition` holds.
pub(crate) fn require(condition: bool, stop: Stop) -> Step {
    if condition { Ok(()) } else { Err(stop) }
}
