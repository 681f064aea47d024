//! Makes a SOF program smaller and plainer, for as long as a judge keeps the result.

mod fold;
mod pieces;
mod simplify;

pub(super) use pieces::{shapes, token_count};

use crate::fuzz::{Draft, Judge};

/// No wrapper at all, and then the plainest ways to run code in a block and in a nametable.
const WRAPPERS: [(&str, &str); 3] = [("", ""), ("{", "} ."), ("{", "} 0 function .")];

const PLAIN_VALUES: [&str; 5] = ["0", "1", "true", "false", "0.5"];

pub(super) fn shrink(source: &str, judge: &mut Judge<'_>) {
    let mut draft = Draft::new(source, &pieces::split, judge);
    draft.tidy_gaps();
    draft.delete_chunks();
    draft.until_stable(|draft| {
        draft.until_stable(|draft| {
            draft.unwrap_blocks(&WRAPPERS);
            draft.delete_ranges();
            fold::fold_prefix(draft);
            fold::fold_constants(draft);
        });
        fold::inline_definitions(draft);
        fold::drop_arguments(draft);
        draft.delete_pairs();
        draft.fold_ranges(&PLAIN_VALUES);
        draft.tidy_gaps();
        simplify::simplify(draft);
    });
}
