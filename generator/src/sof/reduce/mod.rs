//! The order of the reduction passes for SOF.

mod fold;
mod simplify;

use super::tokens;
use crate::reducer::{Predicate, Reducer};

/// No wrapper at all, and then the simplest ways to run code in a block and in a nametable.
const WRAPPERS: [(&str, &str); 3] = [("", ""), ("{", "} ."), ("{", "} 0 function .")];

const PLAIN_VALUES: [&str; 5] = ["0", "1", "true", "false", "0.5"];

pub(super) fn reduce(source: &str, predicate: &mut Predicate<'_>) {
    let mut reducer = Reducer::new(source, &tokens::split, predicate);
    reducer.normalize_whitespace();
    reducer.delete_chunks();
    reducer.run_to_fixpoint(|reducer| {
        reducer.run_to_fixpoint(|reducer| {
            reducer.unwrap_blocks(&WRAPPERS);
            reducer.delete_ranges();
            fold::fold_prefix(reducer);
            fold::fold_constants(reducer);
        });
        fold::inline_definitions(reducer);
        fold::drop_arguments(reducer);
        reducer.delete_pairs();
        reducer.fold_ranges(&PLAIN_VALUES);
        reducer.normalize_whitespace();
        simplify::simplify(reducer);
    });
}
