//! The order of the reduction passes for SOMA.

mod fold;
mod inline;
mod lower;
mod shapes;
mod simplify;

use somacheck_interpreter::soma::Edition;

use super::features::{self, Feature};
use super::tokens::{self, Class};
use crate::interest::Interest;
use crate::reducer::{Predicate, Reducer};
pub(super) use shapes::shapes;

pub(super) fn reduce(edition: Edition, source: &str, predicate: &mut Predicate<'_>) {
    let split = |text: &str| tokens::split(edition, text);
    // No wrapper at all, and then the simplest way to run a Block once.
    let wrappers =
        [("", ""), if edition == Edition::V1_0 { ("{", "} >Chain") } else { (">{", "}") }];
    // The implementation may lack any optional word that the program does not use.
    let original = split(source);
    let used: Vec<_> = original.iter().filter_map(|it| Feature::of(edition, &it.text)).collect();
    let mut predicate = |candidate: &str| {
        let is_usable = features::all_in(edition, candidate, |feature| used.contains(&feature));
        if is_usable { predicate(candidate) } else { Interest::Invalid }
    };
    let mut reducer = Reducer::new(source, &split, &mut predicate);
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
