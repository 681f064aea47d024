//! The rows of the snippet tables, and their common preconditions.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::Result;

pub(super) const fn row(
    weight: usize,
    needs: &'static [&'static str],
    precondition: fn(&Builder<'_>) -> bool,
    emit: fn(&mut Builder<'_>) -> Result,
) -> Snippet {
    Snippet { weight, needs, precondition, emit }
}

pub(super) fn always(_: &Builder<'_>) -> bool {
    true
}

pub(super) fn has_value(b: &Builder<'_>) -> bool {
    b.available() > 0
}

pub(super) fn has_paths(b: &Builder<'_>) -> bool {
    !b.used_paths.is_empty()
}

pub(super) fn can_nest(b: &Builder<'_>) -> bool {
    b.can_nest()
}

pub(super) fn at_top_level(b: &Builder<'_>) -> bool {
    b.nesting() == 0
}
