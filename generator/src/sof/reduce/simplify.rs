//! Simplifies tokens, so that whatever stays unusual in a reduced program is needed.

use std::collections::BTreeSet;

use somacheck_interpreter::sof::{TokenKind, Word};

use crate::interest::Interest;
use crate::reducer::Reducer;
use crate::sof::tokens::token_kind;
use crate::token::Token;

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

pub(super) fn simplify(reducer: &mut Reducer<'_>) {
    let texts: BTreeSet<_> = reducer.tokens().iter().map(|token| token.text.clone()).collect();
    for old in &texts {
        let is_name = matches!(token_kind(old), Some(TokenKind::Identifier(_)));
        let unused =
            NAMES.into_iter().find(|name| reducer.tokens().iter().all(|token| token.text != *name));
        let mut simpler =
            if is_name { unused.map(str::to_owned).into_iter().collect() } else { simpler(old) }
                .into_iter();
        simpler.any(|new| reducer.try_everywhere(|text| (text == old).then(|| new.clone())));
    }
    if !reducer.is_small() {
        return;
    }
    for index in 0..reducer.len() {
        let options =
            reducer.tokens().get(index).map(|token| simpler(&token.text)).unwrap_or_default();
        options.into_iter().any(|text| {
            reducer.try_splice(index..index + 1, &[Token::new(text)]) == Interest::Interesting
        });
    }
    // Deleting characters from a word could only give another word, and so another fault.
    reducer.delete_characters(|text| matches!(token_kind(text), None | Some(TokenKind::Str(_))));
}

/// Replacements for a token, the simplest first.
fn simpler(text: &str) -> Vec<String> {
    let Some(kind) = token_kind(text) else { return Vec::new() };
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
