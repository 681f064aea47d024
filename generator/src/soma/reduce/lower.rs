//! Replaces library words by the core words that define them, so that a fault in a core word
//! reduces to one program.

use somacheck_interpreter::soma::Edition;

use crate::interest::Interest;
use crate::reducer::Reducer;
use crate::soma::tokens::{Class, classify};
use crate::token::Token;

/// Prefixes of the words that compare two values.
const COMPARING: [&str; 6] = ["><", ">>", ">=", ">min", ">max", ">dict."];

/// Words, each with what it is defined as.
const DEFINITIONS: [(&str, &str); 7] = [
    (">inc", "1 >+"),
    (">dec", "1 >-"),
    (">not", "False True >choose"),
    (">and", "False >choose"),
    (">or", "True >swap >choose"),
    (">list.new", "Nil"),
    (">dict.new", "Nil"),
];

pub(super) fn lower(edition: Edition, reducer: &mut Reducer<'_>) {
    compare_literals(edition, reducer);
    for index in (0..reducer.len()).rev() {
        let text = reducer.tokens().get(index).map(|token| token.text.as_str());
        if let Some((_, definition)) = DEFINITIONS.iter().find(|(word, _)| Some(*word) == text) {
            reducer.try_simpler(index, definition);
        }
    }
}

/// If the program has a comparison, tries replacing all of it by a comparison of two of its
/// literals.
fn compare_literals(edition: Edition, reducer: &mut Reducer<'_>) {
    let texts = reducer.tokens().iter().map(|token| token.text.clone());
    if !texts.clone().any(|text| COMPARING.iter().any(|word| text.starts_with(word))) {
        return;
    }
    let is_literal = |text: &String| {
        matches!(classify(edition, text), Class::Int | Class::Str | Class::Constant)
    };
    let literals: Vec<_> = texts.filter(is_literal).take(6).collect();
    for word in ["><", ">=="] {
        for (first, left) in literals.iter().enumerate() {
            for (_, right) in literals.iter().enumerate().filter(|(second, _)| *second != first) {
                if reducer.try_tokens(&[left.as_str(), right, word].map(Token::new))
                    == Interest::Interesting
                {
                    return;
                }
            }
        }
    }
}
