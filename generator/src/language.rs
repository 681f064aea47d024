//! Finds the backend of a language.

use somacheck_interpreter::soma::Edition;
use somacheck_judge::{Language, Program};

use crate::{backend::Backend, sof::Sof, soma::Soma};

pub(crate) fn backend(language: Language) -> &'static dyn Backend {
    match language {
        Language::Soma1_0 => &Soma(Edition::V1_0),
        Language::Soma1_1 => &Soma(Edition::V1_1),
        Language::Sof => &Sof,
        _ => unreachable!("the tests generate in every language, and {language} has no backend"),
    }
}

/// The source of `program`, and then that of each module.
pub(crate) fn texts(program: &Program) -> impl Iterator<Item = &String> {
    [&program.source].into_iter().chain(program.files.values())
}

pub(crate) fn reads_input(program: &Program) -> bool {
    texts(program).any(|text| backend(program.language).reads_input(text))
}
