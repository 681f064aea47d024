//! Makes tokens plainer, so that what is odd in a finding is what matters.

use std::collections::BTreeSet;

use somacheck_interpreter::sof::{TokenKind, Word};

use super::pieces::token;
use crate::fuzz::{Draft, Piece, Trial};

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

pub(super) fn simplify(draft: &mut Draft<'_, '_>) {
    let texts: BTreeSet<_> = draft.pieces().iter().map(|piece| piece.text.clone()).collect();
    for old in &texts {
        let is_name = matches!(token(old), Some(TokenKind::Identifier(_)));
        let unused =
            NAMES.into_iter().find(|name| draft.pieces().iter().all(|piece| piece.text != *name));
        let mut plainer =
            if is_name { unused.map(str::to_owned).into_iter().collect() } else { plainer(old) }
                .into_iter();
        plainer.any(|new| draft.try_everywhere(|text| (text == old).then(|| new.clone())));
    }
    if !draft.is_small() {
        return;
    }
    for index in 0..draft.len() {
        let options =
            draft.pieces().get(index).map(|piece| plainer(&piece.text)).unwrap_or_default();
        options
            .into_iter()
            .any(|text| draft.try_splice(index..index + 1, &[Piece::new(text)]) == Trial::Kept);
    }
    // Deleting from a word could only make another word, with a fault of its own.
    draft.delete_characters(|text| matches!(token(text), None | Some(TokenKind::Str(_))));
}

/// What might stand for a token, the plainest first.
fn plainer(text: &str) -> Vec<String> {
    let Some(kind) = token(text) else { return Vec::new() };
    let others: &[&str] = match kind {
        TokenKind::Int(_) => &["0", "1", "2", "-1"],
        TokenKind::Decimal(_) => &["0", "1", "0.0", "0.5", "1.0"],
        TokenKind::Str(_) => &["0", "\"\"", "\"a\""],
        TokenKind::Bool(_) => &["0", "true"],
        TokenKind::Identifier(_) => &["0"],
        TokenKind::Word(Word::GlobalDef | Word::Dexport) => &["def"],
        TokenKind::Word(Word::WriteLn) => &["write"],
        TokenKind::Word(Word::DoWhile) => &["while"],
        TokenKind::Word(Word::Constructor) => &["function"],
        TokenKind::Word(Word::DoubleCall) => &["."],
        TokenKind::Word(Word::And | Word::Xor) => &["or"],
        TokenKind::Word(Word::Unequal) => &["="],
        TokenKind::Word(Word::Add | Word::Subtract) => &["*"],
        _ => &[],
    };
    let unsigned = text.strip_prefix(['+', '-']).filter(|rest| !rest.is_empty());
    others.iter().copied().chain(unsigned).map(str::to_owned).chain([kind.to_string()]).collect()
}
