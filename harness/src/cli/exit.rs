//! How a command that could run came out.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success = 0,
    /// The implementation does not conform, there are findings, or the program was fatal.
    Failure = 1,
    /// The reference reached a limit.
    Limit = 3,
}

impl Exit {
    pub(super) fn failure_if(failed: bool) -> Self {
        if failed { Self::Failure } else { Self::Success }
    }
}
