//! The table of snippets.

mod containers;
mod control;
mod large;
mod loops;
mod reflection;
mod store;
mod table;
mod words;

pub(super) use control::run_block;

use super::builder::Snippet;
use super::config::SwarmConfig;
use crate::choices::Choices;

/// A random subset of the snippets that `config` allows.
pub(super) fn draw(config: &SwarmConfig<'_>, choices: &mut Choices<'_>) -> Vec<&'static Snippet> {
    let share = choices.pick(&[25, 45, 70]);
    all().filter(|it| config.allows(it.needs) && choices.chance(share)).collect()
}

fn all() -> impl Iterator<Item = &'static Snippet> {
    [
        words::SNIPPETS,
        store::SNIPPETS,
        control::SNIPPETS,
        loops::SNIPPETS,
        reflection::SNIPPETS,
        containers::SNIPPETS,
        large::SNIPPETS,
    ]
    .into_iter()
    .flatten()
}
