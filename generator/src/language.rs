//! Finds the backend of a language.

use somacheck_interpreter::soma::Edition;
use somacheck_judge::Language;

use crate::{backend::Backend, sof::Sof, soma::Soma};

pub(crate) fn backend(language: Language) -> &'static dyn Backend {
    match language {
        Language::Soma1_0 => &Soma(Edition::V1_0),
        Language::Soma1_1 => &Soma(Edition::V1_1),
        Language::Sof => &Sof,
        _ => unreachable!("the tests generate in every language, and {language} has no backend"),
    }
}
