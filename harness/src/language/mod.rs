//! All that is particular to a language, as one table for each.

pub(crate) mod dialect;
pub(crate) mod model;
mod sof;
mod sof_probes;
mod soma;
mod soma_probes;
mod support;

use somacheck_judge::Language;

use crate::{
    error::{Error, Result},
    text::{did_you_mean, quoted},
};

/// In the order of [`Language::ALL`].
static SUPPORT: [&support::Support; Language::ALL.len()] =
    [&soma::SOMA_1_0, &soma::SOMA_1_1, &sof::SOF];

pub(crate) fn support(language: Language) -> &'static support::Support {
    SUPPORT[language as usize]
}

pub(crate) fn named(name: &str) -> Result<Language> {
    Language::named(name).ok_or_else(|| {
        let all = format!("the languages are {}", names().collect::<Vec<_>>().join(", "));
        let help = did_you_mean(name, names(), &all);
        Error::new(format!("unknown language {}", quoted(name))).help(help)
    })
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    Language::ALL.iter().map(|language| language.name())
}

/// `chosen` alone, or else every language.
pub(crate) fn chosen_or_all(chosen: Option<Language>) -> Vec<Language> {
    chosen.map_or_else(|| Language::ALL.to_vec(), |language| vec![language])
}

/// The kinds of fatal error of all languages.
#[cfg(feature = "cli")]
pub(crate) fn error_kinds() -> std::collections::BTreeSet<&'static str> {
    Language::ALL.iter().flat_map(|language| language.error_kinds()).copied().collect()
}
