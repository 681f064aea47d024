//! A predicate's answer to a candidate.

/// What the predicate of [`reduce`](crate::reduce()) says of a candidate.
///
/// A `bool` converts to `Interesting` or `Uninteresting`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interest {
    /// It has the property, and replaces the current program.
    Interesting,
    /// It was tested, and lacks the property. A pass gives up on a place after a few of these.
    Uninteresting,
    /// It was refused cheaply, say because it does not parse. A pass goes on to similar candidates.
    Invalid,
    /// The reduction must end now, without this candidate.
    Stop,
}

impl From<bool> for Interest {
    fn from(is_interesting: bool) -> Self {
        if is_interesting { Self::Interesting } else { Self::Uninteresting }
    }
}
