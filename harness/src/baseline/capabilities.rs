//! What the implementation could do and show when the baseline was made.
//!
//! Losing any of it would turn passes into skips, and so is a failure.

use somacheck_judge::{Language, Part};

use super::{file::Baseline, section::Sections};
use crate::{
    catalog::Catalog,
    engine::running::{Engine, Shown},
    results::CaseResult,
    text::{quoted, strings},
};

const PARTS: [(Part, &str); 3] =
    [(Part::Stdout, "stdout"), (Part::Al, "al"), (Part::Store, "store")];

impl Baseline {
    /// A failure for each feature, and each part of an outcome, that `engine` has lost.
    pub(crate) fn losses(&self, engine: &Engine) -> Vec<CaseResult> {
        let mut losses = Vec::new();
        for (&language, present) in &engine.capabilities {
            let listed = self.sections.get(language.name()).into_iter().flat_map(|it| &it.features);
            let features = listed.filter(|feature| !present.iter().any(|id| *id == ***feature));
            let features = features
                .map(|it| (format!("feature {it}"), format!("had the feature {}", quoted(it))));
            let parts = self.lost_parts(language, engine).into_iter();
            let parts = parts.map(|it| (format!("observed {it}"), format!("always showed `{it}`")));
            losses.extend(features.chain(parts).map(|(name, what)| {
                let reason = format!(
                    "the baseline's run {what}, and this one does not: restore it, or run with \
                     --update-baseline"
                );
                CaseResult::of_baseline(format!("{language}::{name}"), language.name(), reason)
            }));
        }
        losses
    }

    pub(super) fn lost_parts(&self, language: Language, engine: &Engine) -> Vec<&'static str> {
        let (section, visibility) = (self.sections.get(language.name()), engine.visibility());
        let was_shown = |name| section.is_some_and(|it| it.observed.iter().any(|old| old == name));
        let is_hidden =
            |part| visibility.get(&(language, part)).is_some_and(|it| *it != Shown::Always);
        PARTS
            .iter()
            .filter(|(part, name)| was_shown(name) && is_hidden(*part))
            .map(|it| it.1)
            .collect()
    }

    /// A warning for each language that the baseline has and `engine` lacks.
    pub(crate) fn lost_languages(&self, engine: &Engine) -> Vec<String> {
        let lost =
            self.sections.keys().filter(|name| engine.languages().all(|it| it.name() != *name));
        lost.map(|name| format!("the baseline has {name}, and this implementation lacks it"))
            .collect()
    }
}

/// Records what `engine` has shown. A part that the run never needed stays as it was.
pub(super) fn record(sections: &mut Sections, engine: &Engine) {
    let visibility = engine.visibility();
    for (&language, features) in &engine.capabilities {
        let section = sections.entry(language.to_string()).or_default();
        section.features = strings(Catalog::of(language).abridge(features));
        for (part, name) in PARTS {
            if let Some(&shown) = visibility.get(&(language, part)) {
                section.observed.retain(|old| old != name);
                section.observed.extend((shown == Shown::Always).then(|| name.to_owned()));
            }
        }
    }
}
