//! The words behind a cited id.

use somacheck_judge::{Language, RulingId};

use crate::{catalog::Catalog, results::CaseResult};

/// What a clause of `language` demands, if the embedded suite knows it.
pub(crate) fn clause_text(language: &str, clause: &str) -> Option<&'static str> {
    Catalog::of(Language::named(language)?).describe(clause)
}

/// The link to the lines that demand a clause of `language`.
pub(crate) fn clause_link(language: &str, clause: &str) -> Option<String> {
    Catalog::of(Language::named(language)?).first_link(clause)
}

/// The sections of the text that hold a clause of `language`: the outermost, then the innermost.
pub(crate) fn sections_of<'a>(language: &str, clause: &'a str) -> Option<[&'a str; 2]> {
    let catalog = Catalog::of(Language::named(language)?);
    Some([catalog.chapter_of(clause)?, catalog.section_of(clause)?])
}

/// The reading under which a difference is filed, and what it says. Where none is named, the ruling
/// and its question.
pub(crate) fn reading_of(case: &CaseResult) -> (&str, Option<&'static str>) {
    let Some(named) = case.answers.first() else {
        let ruling = case.rulings.first().map_or("(none)", RulingId::as_str);
        return (ruling, ruling_question(&case.language, ruling));
    };
    let text = named.split_once(": ").and_then(|(id, answer)| {
        let ruling = Catalog::of(Language::named(&case.language)?).ruling(id)?;
        Some(ruling.answer(answer).map_or(&*ruling.question, |it| &it.text))
    });
    (named, text)
}

/// The question of a ruling of `language`, if the embedded suite knows it.
pub(crate) fn ruling_question(language: &str, ruling: &str) -> Option<&'static str> {
    Some(&Catalog::of(Language::named(language)?).ruling(ruling)?.question)
}
