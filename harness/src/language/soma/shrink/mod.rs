//! Makes a SOMA program smaller and plainer, for as long as a judge keeps the result.

mod fold;
mod inline;
mod lower;
mod pieces;
mod shapes;
mod simplify;

use somacheck_interpreter::soma::Edition;

use crate::fuzz::{Draft, Judge};
use pieces::Class;
pub(super) use shapes::shapes;

pub(super) fn shrink(edition: Edition, source: &str, judge: &mut Judge<'_>) {
    let split = |text: &str| pieces::split(edition, text);
    // No wrapper at all, and then the plainest way to run a Block once.
    let wrappers =
        [("", ""), if edition == Edition::V1_0 { ("{", "} >Chain") } else { (">{", "}") }];
    let mut draft = Draft::new(source, &split, judge);
    draft.tidy_gaps();
    draft.delete_chunks();
    draft.until_stable(|draft| {
        draft.until_stable(|draft| {
            draft.unwrap_blocks(&wrappers);
            draft.delete_ranges();
            fold::fold_prefix(edition, draft);
        });
        if draft.is_small() {
            lower::lower(edition, draft);
            inline::inline_writes(draft);
            inline::undo_swaps(draft);
        }
        draft.delete_pairs();
        draft.fold_ranges(&["0", "1", "Nil", "True", "False"]);
        draft.tidy_gaps();
        simplify::simplify(edition, draft);
    });
}

/// How many tokens `source` has. Each brace is one, and `>name` is one.
pub(super) fn token_count(edition: Edition, source: &str) -> usize {
    let pieces = pieces::split(edition, source);
    pieces.iter().filter(|piece| pieces::classify(edition, &piece.text) != Class::Comment).count()
}
