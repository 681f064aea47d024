//! How a generation step fails, so that the builder rolls it back.

/// The tokens would fail, use a lacking word, depend on a ruling or run too long.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rejected;

/// The result of writing some tokens.
pub(super) type Result<T = ()> = std::result::Result<T, Rejected>;

/// Fails unless `condition` holds.
pub(super) fn require(condition: bool) -> Result {
    if condition { Ok(()) } else { Err(Rejected) }
}
