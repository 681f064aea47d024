//! The order of the reduction passes for SOMA.

mod fold;
mod inline;
mod lower;
mod shapes;
mod simplify;
mod tokens;

use somacheck_interpreter::soma::Edition;

use crate::reducer::{Predicate, Reducer};
pub(super) use shapes::shapes;
use tokens::Class;

pub(super) fn reduce(edition: Edition, source: &str, predicate: &mut Predicate<'_>) {
    let split = |text: &str| tokens::split(edition, text);
    // No wrapper at all, and then the simplest way to run a Block once.
    let wrappers =
        [("", ""), if edition == Edition::V1_0 { ("{", "} >Chain") } else { (">{", "}") }];
    let mut reducer = Reducer::new(source, &split, predicate);
    reducer.normalize_whitespace();
    reducer.delete_chunks();
    reducer.run_to_fixpoint(|reducer| {
        reducer.run_to_fixpoint(|reducer| {
            reducer.unwrap_blocks(&wrappers);
            reducer.delete_ranges();
            fold::fold_prefix(edition, reducer);
        });
        if reducer.is_small() {
            lower::lower(edition, reducer);
            inline::inline_writes(reducer);
            inline::undo_swaps(reducer);
        }
        reducer.delete_pairs();
        reducer.fold_ranges(&["0", "1", "Nil", "True", "False"]);
        reducer.normalize_whitespace();
        simplify::simplify(edition, reducer);
    });
}

/// How many tokens `source` has. Each brace is one, and `>name` is one.
pub(super) fn token_count(edition: Edition, source: &str) -> usize {
    let tokens = tokens::split(edition, source);
    tokens.iter().filter(|token| tokens::classify(edition, &token.text) != Class::Comment).count()
}
