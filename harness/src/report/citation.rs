//! The words behind a cited id.

use somacheck_judge::Language;

use crate::catalog::Catalog;

/// What a clause of `language` demands, if the embedded suite knows it.
pub(crate) fn clause_text(language: &str, clause: &str) -> Option<&'static str> {
    Catalog::of(Language::named(language)?).describe(clause)
}

/// The question of a ruling of `language`, if the embedded suite knows it.
pub(crate) fn ruling_question(language: &str, ruling: &str) -> Option<&'static str> {
    Some(&Catalog::of(Language::named(language)?).ruling(ruling)?.question)
}
