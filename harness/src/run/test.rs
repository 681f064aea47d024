//! A run of cases.

use std::path::PathBuf;

use somacheck_judge::{Language, Verdict};

use super::{
    doubt::{self, Inconclusive},
    settings::{Event, Listener, Settings, settings_methods},
};
use crate::{
    baseline::Scope,
    case::{Case, Selection},
    catalog::Catalog,
    check::Checker,
    engine::{
        backend::Kind,
        runner::{NoOutcome, Terms},
        running::Engine,
        target::Target,
    },
    error::{Error, Result},
    interrupt, parallel,
    readings::Profiles,
    results::{CaseResult, FindingKind, Grade, Origin, Results, Skip},
    text::counted,
};

/// How many failures of an adapter are run again in a new process, to see whether state leaks.
const LEAK_SAMPLE: usize = 10;

/// A run of the embedded suites, or of cases of your own: what `somacheck test` does.
///
/// ```
/// use somacheck::{Language, Target, Test};
///
/// let results = Test::new(Target::model().language(Language::Soma1_0)).shard(1, 50).run()?;
/// assert!(results.passed(), "{results}");
/// # Ok::<(), somacheck::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Test {
    pub(super) target: Target,
    pub(crate) selection: Selection,
    pub(crate) settings: Settings,
}

impl Test {
    /// A run of the embedded suite of each language that `target` implements.
    pub fn new(target: impl Into<Target>) -> Self {
        Self {
            target: target.into(),
            selection: Selection::default(),
            settings: Settings::default(),
        }
    }

    /// Runs this case file, or the case files in this folder, in place of the embedded suites.
    /// Each call adds one.
    pub fn cases(mut self, path: impl Into<PathBuf>) -> Self {
        self.selection.paths.push(path.into());
        self
    }

    /// Runs only the cases whose id matches `glob`. Each call adds one. It needs the feature `cli`.
    #[cfg(feature = "cli")]
    pub fn filter(mut self, glob: impl Into<String>) -> Self {
        self.selection.filters.push(glob.into());
        self
    }

    settings_methods!();

    /// Runs the cases.
    ///
    /// # Errors
    ///
    /// If a case file or the baseline is wrong, the implementation does not start, or no case is
    /// judged. A case that fails is no error.
    pub fn run(&self) -> Result<Results> {
        self.run_with(&|_| {})
    }

    pub(crate) fn run_with(&self, listener: Listener<'_>) -> Result<Results> {
        let (mut baseline, from_paths) =
            (self.settings.prepare()?, self.selection.read_paths(self.target.language)?);
        let (pins, engine) = (self.settings.pins()?, self.target.start()?);
        listener(Event::Started(&engine));
        let (cases, scope) = self.select(from_paths, &engine, None)?;
        let profiles = Profiles::new(pins, self.settings.jobs(&engine), None);
        let checker =
            Checker { engine: &engine, strict: self.settings.strict, profiles: Some(&profiles) };
        // Otherwise the readings are found only if a case needs them.
        let is_recorded =
            |it: Language| baseline.as_ref().is_some_and(|known| known.has_readings(it.name()));
        for language in
            engine.languages().filter(|&it| cases.iter().any(|case| case.language() == it))
        {
            if self.runs_whole_suite() || self.settings.update_baseline || is_recorded(language) {
                profiles.get(&engine, language);
            }
        }
        let mut results = self.judge_all(&cases, checker, listener)?;
        if let Some(baseline) = &mut baseline {
            // A run that shows too little would drop what the baseline knows.
            if self.settings.update_baseline && results.doubt.is_none() {
                baseline.update_cases(&results, &engine, &scope)?;
                listener(Event::BaselineUpdated);
            }
            results.cases.iter_mut().for_each(|case| baseline.apply(case, &engine, results.strict));
            results.cases.extend(baseline.losses(&engine));
            results.cases.extend(baseline.changed_readings(&results));
            if self.target.language.is_none() {
                results.warnings.extend(baseline.lost_languages(&engine));
            }
            results.warnings.extend(baseline.warnings(&scope)?);
        }
        match results.cases.first() {
            Some(first) if results.summary().skip == results.cases.len() => {
                let reason = first.reason.as_deref().unwrap_or_default();
                Err(Error::new(format!(
                    "every selected case was skipped; the first, because {reason}"
                )))
            }
            _ => Ok(results),
        }
    }

    /// The cases to run, and those from which they were chosen. Given an `id`, only some are read.
    pub(super) fn select(
        &self,
        from_paths: Vec<Case>,
        engine: &Engine,
        id: Option<&str>,
    ) -> Result<(Vec<Case>, Scope)> {
        let shard = self.settings.shard;
        let is_whole = self.selection.filters.is_empty() && shard.is_none();
        let languages: Vec<_> = engine.languages().collect();
        let cases = self.selection.candidates(from_paths, &languages, id.filter(|_| is_whole))?;
        let scope = Scope::new(&cases, is_whole);
        #[cfg(feature = "cli")]
        let cases = self.selection.filtered(cases)?;
        let Some(shard) = shard else { return Ok((cases, scope)) };
        let kept = cases.into_iter().zip(0..).filter(|(_, index)| shard.holds(*index));
        let cases: Vec<_> = kept.map(|(case, _)| case).collect();
        if cases.is_empty() {
            let message = format!("no case was selected: shard {shard} is empty");
            return Err(Error::new(message).help("use fewer shards"));
        }
        Ok((cases, scope))
    }

    fn runs_whole_suite(&self) -> bool {
        self.selection.paths.is_empty() && self.selection.filters.is_empty()
    }

    fn judge_all(
        &self,
        cases: &[Case],
        checker: Checker<'_>,
        listener: Listener<'_>,
    ) -> Result<Results> {
        let (engine, jobs) = (checker.engine, self.settings.jobs(checker.engine));
        let mut judged = parallel::map(cases, jobs, |case| {
            let result = judge_case(checker, case, Terms::default());
            listener(Event::Judged { total: cases.len() });
            result
        });
        if engine.kind() == Kind::Adapter {
            mark_leaks(checker, cases, &mut judged, jobs);
        }
        if self.runs_whole_suite() && self.settings.shard.is_none_or(|shard| shard.holds(0)) {
            judged.extend(oddities(checker, &judged));
        }
        if interrupt::requested() {
            return Err(Error::new("the run was interrupted"));
        }
        let mut results = Results::new(checker, judged);
        results.shard = self.settings.shard.map(|shard| shard.to_string());
        results.doubt = doubt_about(&results.cases).or_else(|| doubt::only_statuses(engine));
        results.warnings.extend(doubt::unseen_parts(engine));
        Ok(results)
    }
}

pub(crate) fn judge_case(checker: Checker<'_>, case: &Case, terms: Terms) -> CaseResult {
    let skipped = |skip, reason: String| (Verdict::inconclusive(reason), Some(skip));
    let (verdict, skip) = match checker.engine.lacks(case.language(), &case.features) {
        Some(reason) => skipped(Skip::Feature, reason),
        None => match checker.check_case(case, terms) {
            Ok(verdict) => (verdict, None),
            Err(cause @ NoOutcome::Failed(_)) => skipped(Skip::Harness, cause.to_string()),
            Err(cause) => skipped(Skip::Slow, cause.to_string()),
        },
    };
    let mut result = CaseResult::new(&case.program, verdict, checker.strict);
    let others = case.rulings.iter().filter(|ruling| !result.rulings.contains(ruling));
    result.rulings.extend(others.cloned().collect::<Vec<_>>());
    CaseResult {
        id: case.id.clone(),
        clauses: case.clauses.clone(),
        note: case.note.clone().filter(|_| result.kind.is_some()),
        skip: skip.or(result.skip),
        origin: case.argument.clone().map_or(Origin::Suite, Origin::Path),
        ..result
    }
}

/// Marks each failure that an adapter does not repeat in a new process. They are all tried only if
/// a sample shows one, as each costs a start.
fn mark_leaks(checker: Checker<'_>, cases: &[Case], results: &mut [CaseResult], jobs: usize) {
    let is_suspect = |result: &CaseResult| result.kind.is_some_and(|it| it != FindingKind::Timeout);
    let suspects: Vec<_> = (0..results.len()).filter(|&it| is_suspect(&results[it])).collect();
    let passes_alone = |&index: &usize| {
        let terms = Terms { isolated: true, ..Terms::default() };
        judge_case(checker, &cases[index], terms).outcome == Grade::Pass
    };
    let step = suspects.len().div_ceil(LEAK_SAMPLE).max(1);
    let sample: Vec<_> = suspects.iter().copied().step_by(step).collect();
    let mut leaks = parallel::map(&sample, jobs, passes_alone);
    if !leaks.contains(&true) {
        return;
    }
    if step > 1 {
        leaks = parallel::map(&suspects, jobs, passes_alone);
    }
    let reason = "it passes in a new process: does the adapter keep state between requests?";
    for (&index, _) in suspects.iter().zip(leaks).filter(|(_, is_leak)| *is_leak) {
        let result = &mut results[index];
        (result.outcome, result.unrepeatable) = (Grade::Fail, true);
        result.reason = Some(reason.to_owned());
    }
}

/// A result for each reading that is unexplained or departs from its pin, unless a case shows it.
fn oddities(checker: Checker<'_>, cases: &[CaseResult]) -> Vec<CaseResult> {
    let mut results = Vec::new();
    for (language, profile) in checker.profiles.into_iter().flat_map(Profiles::known) {
        for (id, program, verdict) in &profile.oddities {
            let Some(ruling) = Catalog::of(language).ruling(id) else { continue };
            let result = CaseResult::new(program, verdict.clone(), checker.strict);
            let shows_it = |case: &CaseResult| {
                (&case.language, case.kind, case.unexplained)
                    == (&result.language, result.kind, result.unexplained)
                    && case.rulings.contains(ruling.touched_as())
            };
            if !cases.iter().any(shows_it) {
                let (id, clauses) = (format!("{language}/readings::{id}"), ruling.clauses.clone());
                results.push(CaseResult { id, clauses, origin: Origin::Probe, ..result });
            }
        }
    }
    results
}

fn doubt_about(cases: &[CaseResult]) -> Option<String> {
    let reasons =
        |skip| cases.iter().filter(move |it| it.skip == Some(skip)).flat_map(|it| &it.reason);
    if let Some(first) = reasons(Skip::Harness).next() {
        let count = counted(reasons(Skip::Harness).count(), "case");
        return Some(format!("somacheck could not run {count}: {first}"));
    }
    let mut slow = Inconclusive::default();
    reasons(Skip::Slow).for_each(|reason| slow.add(reason));
    let tried = cases.iter().filter(|case| case.skip.is_none_or(|skip| skip == Skip::Slow));
    slow.doubt(tried.count() as u64, "case")
}
