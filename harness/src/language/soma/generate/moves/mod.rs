//! The table of moves.

mod containers;
mod control;
mod large;
mod loops;
mod reflection;
mod store;
mod words;

pub(super) use control::run_block;
pub(super) use words::{SIGNATURES, Signature};

use super::builder::Builder;
use super::sketch::Fit;

/// A few tokens that do one thing.
pub(super) struct Move {
    /// How often it is made, against the others.
    pub(super) weight: usize,
    /// What [`Profile::allows`](super::profile::Profile::allows) must grant.
    pub(super) needs: &'static [&'static str],
    /// Whether the state suits it.
    pub(super) ready: fn(&Builder<'_, '_>) -> bool,
    pub(super) emit: fn(&mut Builder<'_, '_>) -> Fit,
}

const fn row(
    weight: usize,
    needs: &'static [&'static str],
    ready: fn(&Builder<'_, '_>) -> bool,
    emit: fn(&mut Builder<'_, '_>) -> Fit,
) -> Move {
    Move { weight, needs, ready, emit }
}

pub(super) fn all() -> impl Iterator<Item = &'static Move> {
    [
        words::MOVES,
        store::MOVES,
        control::MOVES,
        loops::MOVES,
        reflection::MOVES,
        containers::MOVES,
        large::MOVES,
    ]
    .into_iter()
    .flatten()
}

fn always(_: &Builder<'_, '_>) -> bool {
    true
}

fn has_value(b: &Builder<'_, '_>) -> bool {
    b.available() > 0
}

fn has_paths(b: &Builder<'_, '_>) -> bool {
    !b.used_paths.is_empty()
}

fn can_nest(b: &Builder<'_, '_>) -> bool {
    b.can_nest()
}

fn at_top_level(b: &Builder<'_, '_>) -> bool {
    b.nesting() == 0
}
