//! The table of snippets.

mod callbacks;
mod containers;
mod control;
mod executions;
mod large;
mod loops;
mod open_values;
mod references;
mod reflection;
mod store;
mod table;
mod things;
mod words;

pub(super) use callbacks::swapped_operands;
pub(super) use control::run_block;

use super::builder::Snippet;
use super::config::SwarmConfig;
use super::open_points::is_point;
use crate::choices::Choices;

/// A random subset of the snippets that `config` allows, each with its weight.
///
/// All snippets for the program's open points are in it, and together weigh as much as the rest.
pub(super) fn draw(
    config: &SwarmConfig<'_>,
    choices: &mut Choices<'_>,
) -> Vec<(&'static Snippet, usize)> {
    let share = choices.pick(&[25, 45, 70]);
    let (open, mut plain): (Vec<_>, Vec<_>) = all()
        .filter(|it| config.allows(it.needs))
        .partition(|it| it.needs.iter().any(|need| is_point(need)));
    plain.retain(|_| choices.chance(share));
    let total = |snippets: &[&Snippet]| snippets.iter().map(|it| it.weight).sum::<usize>().max(1);
    let scale = total(&plain).div_ceil(total(&open));
    let plain = plain.into_iter().map(|it| (it, it.weight));
    plain.chain(open.into_iter().map(|it| (it, it.weight * scale))).collect()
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
        references::SNIPPETS,
        executions::SNIPPETS,
        open_values::SNIPPETS,
        callbacks::SNIPPETS,
        things::SNIPPETS,
    ]
    .into_iter()
    .flatten()
}
