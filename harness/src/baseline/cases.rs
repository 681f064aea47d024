//! A baseline against the results of `test`.

use std::collections::{BTreeSet, HashMap, HashSet};

use somacheck_judge::Language;

use super::{capabilities, file::Baseline, readings, section::Section};
use crate::{
    case::{self, Case},
    engine::running::Engine,
    error::Result,
    language,
    results::{CaseResult, FindingKind, Grade, Results, Skip},
    text::{counted, visible},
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
        let mut files: HashSet<_> = ids.iter().map(|id| file_of(id)).collect();
        // The probes run with the embedded suite, and those that still show are recorded anew.
        let probes = format!("{language}/readings");
        files.extend(
            ids.iter().any(|id| id.starts_with(&format!("{language}/"))).then_some(Some(&*probes)),
        );
        for list in section.lists_of_cases() {
            list.retain(|id| ids.contains(id) || !files.contains(&file_of(id)));
        }
    }
}

fn is_probe(id: &str) -> bool {
    file_of(id).is_some_and(|file| file.ends_with("/readings"))
}

fn file_of(id: &str) -> Option<&str> {
    id.split_once("::").map(|(file, _)| file)
}

impl Baseline {
    /// Makes the file agree with `results`, and leaves alone what they say nothing about.
    pub(crate) fn update_cases(
        &mut self,
        results: &Results,
        engine: &Engine,
        scope: &Scope,
    ) -> Result<()> {
        self.update(|sections| {
            capabilities::record(sections, engine);
            readings::record(sections, results);
            for language in engine.languages().map(Language::name) {
                let cases: Vec<_> =
                    results.cases.iter().filter(|it| it.language == language).collect();
                let section = sections.entry(language.to_owned()).or_default();
                scope.drop_removed_cases(language, section);
                if !cases.is_empty() {
                    section.record(&cases, results.strict, scope.is_whole);
                }
            }
        })
    }

    /// Turns a listed failure into a known one, and fails a case that is not as it is listed.
    pub(crate) fn apply(&self, case: &mut CaseResult, engine: &Engine, strict: bool) {
        let Some(section) = self.sections.get(&case.language) else { return };
        let is_in = |list: &Vec<String>| list.contains(&case.id);
        let dispute = section.disputed.get(&case.id);
        case.remark = dispute.map(|why| format!("disputed: {why}"));
        if is_in(&section.flaky) {
            case.remark.get_or_insert_with(|| "flaky".to_owned());
            if case.outcome == Grade::Fail {
                case.outcome = Grade::Known;
            }
            return;
        }
        let always = is_in(&section.failures);
        let if_strict = strict && is_in(&section.strict_failures);
        let has_kinds = section.skipped.is_some();
        // Without kinds, any failure of a case that has rulings was listed as a strict one.
        let is_lenient = case.fails_only_if_strict() || !has_kinds && !case.rulings.is_empty();
        let is_new_skip = || {
            let explained = Language::named(&case.language).map(|it| self.lost_parts(it, engine));
            section.skipped.as_ref().is_some_and(|skipped| !is_in(skipped))
                && explained.unwrap_or_default().is_empty()
        };
        if case.outcome == Grade::Differs && case.unexplained {
            if self.has_readings(&case.language)
                && !is_in(&section.unexplained)
                && dispute.is_none()
            {
                case.fail_as_unlisted();
            }
            return;
        }
        let change = match case.outcome {
            Grade::Pass | Grade::Differs if is_in(&section.unexplained) => {
                "it is no longer unexplained, but the baseline lists it so"
            }
            Grade::Fail if case.unrepeatable => return,
            Grade::Fail if always || (if_strict && is_lenient) => {
                let kinds = [
                    (&section.crashes, FindingKind::Crash),
                    (&section.timeouts, FindingKind::Timeout),
                ];
                let listed =
                    kinds.iter().find(|(list, _)| is_in(list)).map_or(FindingKind::Bug, |it| it.1);
                case.outcome = Grade::Known;
                if always && has_kinds {
                    case.expect_kind(listed);
                }
                return;
            }
            // The case is disputed, and a crash or a hang is not.
            Grade::Fail
                if dispute.is_some()
                    && matches!(case.kind, Some(FindingKind::Bug | FindingKind::SpecGap)) =>
            {
                return case.outcome = Grade::Known;
            }
            Grade::Pass if always || if_strict => {
                "it now passes, but the baseline lists it as failing"
            }
            Grade::Differs if always && has_kinds => {
                "it now only differs, but the baseline lists it as failing"
            }
            Grade::Skip if case.skip == Some(Skip::Unobservable) && is_new_skip() => &format!(
                "it is newly skipped, because {}",
                case.reason.as_deref().unwrap_or_default()
            ),
            _ => return,
        };
        case.reason = Some(format!("{change}: run with --update-baseline"));
        case.mended = case.outcome != Grade::Skip;
        (case.outcome, case.kind) = (Grade::Fail, None);
        case.mismatches.clear();
    }

    /// A warning for each entry, in a language that ran, that names no case, and one for a
    /// section that records no kinds.
    pub(crate) fn warnings(&self, scope: &Scope) -> Result<Vec<String>> {
        let (mut unknown, mut is_old) = (Vec::new(), false);
        for (name, section) in &self.sections {
            let Some(ids) = scope.ids.get(name.as_str()) else { continue };
            is_old |= section.skipped.is_none() && !section.failures.is_empty();
            let listed = section.failures.iter().chain(&section.strict_failures);
            let listed = listed.chain(&section.flaky).chain(section.disputed.keys());
            let mut absent: BTreeSet<_> =
                listed.filter(|id| !ids.contains(*id) && !is_probe(id)).collect();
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
        warnings.extend(is_old.then(|| {
            format!(
                "{path} does not say how its cases fail or which are skipped, so a change in either \
                 passes: run once with --update-baseline"
            )
        }));
        Ok(warnings)
    }
}

impl Section {
    fn lists_of_cases(&mut self) -> impl Iterator<Item = &mut Vec<String>> {
        let lists = [
            &mut self.failures,
            &mut self.crashes,
            &mut self.timeouts,
            &mut self.strict_failures,
            &mut self.unexplained,
        ];
        lists.into_iter().chain(&mut self.skipped)
    }

    fn record(&mut self, cases: &[&CaseResult], strict: bool, is_whole: bool) {
        let judged: HashSet<_> =
            cases.iter().filter(|it| it.skip.is_none()).map(|it| &it.id).collect();
        // Kinds can be relied on only once each listed failure has been given its own.
        if self.failures.is_empty()
            || is_whole && self.failures.iter().all(|id| judged.contains(id))
        {
            self.skipped.get_or_insert_default();
        }
        let cases: Vec<_> = cases.iter().filter(|it| !self.flaky.contains(&it.id)).collect();
        // A result that does not repeat would fail a later run for seeming mended.
        let failed = || cases.iter().filter(|it| it.outcome == Grade::Fail && !it.unrepeatable);
        let ids = |wanted: &dyn Fn(&CaseResult) -> bool| {
            failed().filter(|case| wanted(case)).map(|case| case.id.clone()).collect::<Vec<_>>()
        };
        let replace = |list: &mut Vec<String>, new: Vec<String>| {
            list.retain(|id| !judged.contains(id));
            list.extend(new);
        };
        replace(&mut self.failures, ids(&|case| !case.fails_only_if_strict()));
        let unexplained = cases.iter().filter(|case| case.unexplained && !case.unrepeatable);
        replace(&mut self.unexplained, unexplained.map(|case| case.id.clone()).collect());
        // A lenient run that passes cannot tell whether a strict one would.
        if strict {
            replace(&mut self.strict_failures, ids(&CaseResult::fails_only_if_strict));
        } else {
            self.strict_failures.retain(|id| !self.failures.contains(id));
        }
        if let Some(skipped) = &mut self.skipped {
            let unobservable = cases.iter().filter(|case| case.skip == Some(Skip::Unobservable));
            replace(skipped, unobservable.map(|case| case.id.clone()).collect());
            replace(&mut self.crashes, ids(&|case| case.kind == Some(FindingKind::Crash)));
            replace(&mut self.timeouts, ids(&|case| case.kind == Some(FindingKind::Timeout)));
        }
    }
}
