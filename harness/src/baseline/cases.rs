//! A baseline against the results of `test`.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Baseline, Section, file, record_features};
use crate::{
    case::{self, Case},
    error::Result,
    language,
    results::{CaseResult, Grade, Results, Summary},
    text::{counted, quoted, visible},
    verdict::Part,
};

/// How many unknown ids are named before the rest are counted.
const MAX_WARNINGS: usize = 10;

/// The cases from which a run was chosen.
pub(crate) struct Scope {
    /// Their ids, by language.
    ids: HashMap<&'static str, HashSet<String>>,
    /// Whether all of them ran.
    is_whole: bool,
}

impl Scope {
    pub(crate) fn new(candidates: &[Case], is_whole: bool) -> Self {
        let mut ids: HashMap<_, HashSet<_>> = HashMap::new();
        for case in candidates {
            ids.entry(case.language().name()).or_default().insert(case.id.clone());
        }
        Self { ids, is_whole }
    }

    /// Drops each entry whose file was read whole and has no such case. Any other may belong to
    /// a file that this run was not given.
    fn drop_removed_cases(&self, language: &str, section: &mut Section) {
        let Some(ids) = self.ids.get(language).filter(|_| self.is_whole) else { return };
        let files: HashSet<_> = ids.iter().map(|id| file_of(id)).collect();
        for list in [&mut section.failures, &mut section.strict_failures] {
            list.retain(|id| ids.contains(id) || !files.contains(&file_of(id)));
        }
    }
}

fn file_of(id: &str) -> Option<&str> {
    id.split_once("::").map(|(file, _)| file)
}

impl Baseline {
    /// Makes the file agree with `results`, and leaves alone what they say nothing about.
    pub(crate) fn update_cases(&mut self, results: &Results, scope: &Scope) -> Result<()> {
        self.sections = file::update(&self.path, |sections| {
            record_features(sections, &results.implementation);
            for language in results.implementation.languages.keys() {
                let cases = results.cases.iter().filter(|case| case.language == *language);
                let section = sections.entry(language.clone()).or_default();
                section.record(cases, results.strict);
                scope.drop_removed_cases(language, section);
            }
        })?;
        Ok(())
    }

    /// Turns listed failures into known ones, and fails what is listed and no longer so.
    pub(crate) fn apply(&self, results: &mut Results) {
        for (language, section) in &self.sections {
            let failures: HashSet<_> = section.failures.iter().collect();
            let strict: HashSet<_> =
                section.strict_failures.iter().filter(|_| results.strict).collect();
            for case in results.cases.iter_mut().filter(|case| case.language == *language) {
                let (always, if_strict) = (failures.contains(&case.id), strict.contains(&case.id));
                match case.outcome {
                    Grade::Fail if always || (if_strict && fails_only_if_strict(case)) => {
                        case.outcome = Grade::Known;
                    }
                    Grade::Pass if always || if_strict => {
                        case.outcome = Grade::Fail;
                        case.reason = Some(NOW_PASSES.to_owned());
                    }
                    _ => {}
                }
            }
        }
        let lost = self.lost_features(&results.implementation);
        results.cases.extend(lost.into_iter().map(lost_feature));
        results.summary = Summary::of(&results.cases);
    }

    /// A warning for each entry, in a language that ran, that names no case.
    pub(crate) fn warnings(&self, scope: &Scope) -> Result<Vec<String>> {
        let mut unknown = Vec::new();
        for (name, section) in &self.sections {
            let Some(ids) = scope.ids.get(name.as_str()) else { continue };
            let listed = section.failures.iter().chain(&section.strict_failures);
            let mut absent: BTreeSet<_> = listed.filter(|id| !ids.contains(*id)).collect();
            // A run on the user's own files says nothing about the embedded cases.
            if !absent.is_empty() {
                for case in case::load_embedded(language::named(name)?)? {
                    absent.remove(&case.id);
                }
            }
            unknown.extend(absent);
        }
        let path = visible(&self.path.to_string_lossy());
        let named = unknown.iter().take(MAX_WARNINGS);
        let mut warnings: Vec<_> = named
            .map(|id| {
                format!(
                    "{path} lists an unknown case: {} (delete its line if it is gone)",
                    visible(id)
                )
            })
            .collect();
        if unknown.len() > MAX_WARNINGS {
            let more = counted(unknown.len() - MAX_WARNINGS, "more unknown case");
            warnings.push(format!("{path} lists {more}"));
        }
        Ok(warnings)
    }
}

const NOW_PASSES: &str =
    "it now passes, but the baseline lists it as failing: run with --update-baseline";

impl Section {
    fn record<'a>(&mut self, cases: impl Iterator<Item = &'a CaseResult>, strict: bool) {
        let mut failures: BTreeSet<_> = self.failures.drain(..).collect();
        let mut strict_failures: BTreeSet<_> = self.strict_failures.drain(..).collect();
        for case in cases.filter(|case| case.outcome != Grade::Skip) {
            let fails = case.outcome == Grade::Fail;
            failures.remove(&case.id);
            // A lenient run that passes cannot tell whether a strict one would.
            if strict || fails {
                strict_failures.remove(&case.id);
            }
            if fails && fails_only_if_strict(case) {
                strict_failures.insert(case.id.clone());
            } else if fails {
                failures.insert(case.id.clone());
            }
        }
        self.failures.extend(failures);
        self.strict_failures.extend(strict_failures);
    }
}

fn fails_only_if_strict(case: &CaseResult) -> bool {
    !case.rulings.is_empty() || case.mismatches.iter().all(|mismatch| mismatch.part == Part::Error)
}

/// The failure that stands for a feature's cases, which would otherwise be skipped in silence.
fn lost_feature((language, feature): (String, String)) -> CaseResult {
    let reason = format!(
        "the baseline's run had the feature {}, and this one lacks it: restore it, or run with \
         --update-baseline",
        quoted(&feature)
    );
    let id = format!("{language}::feature {feature}");
    CaseResult { id, language, outcome: Grade::Fail, reason: Some(reason), ..CaseResult::default() }
}
