//! The ways in which a step can fail.

use crate::Status;

/// Why the machine cannot take its next step: an error of the program, or a bound of the model,
/// which says nothing about the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// `error-syntax`
    Syntax,
    /// `error-type`
    Type,
    /// `error-name`
    Name,
    /// `error-arithmetic`
    Arithmetic,
    /// `error-stack-access` and `error-delimiter`
    StackAccess,
    /// `native-call`
    Native,
    /// An error for which the text names no kind.
    Other,
    Limit,
}

/// The result of a rule.
pub(super) type Step<T = ()> = Result<T, Stop>;

impl Stop {
    pub(super) fn status(self) -> Status {
        Status::Fatal(match self {
            Self::Syntax => "syntax",
            Self::Type => "type",
            Self::Name => "name",
            Self::Arithmetic => "arithmetic",
            Self::StackAccess => "stack-access",
            Self::Native => "native",
            Self::Other => "other",
            Self::Limit => return Status::Limit,
        })
    }
}

/// Fails with `stop` unless `condition` holds.
pub(super) fn require(condition: bool, stop: Stop) -> Step {
    if condition { Ok(()) } else { Err(stop) }
}
