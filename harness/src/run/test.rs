//! A run of cases.

use std::{
    collections::BTreeMap,
    path::PathBuf,
    time::{Duration, Instant},
};

use somacheck_judge::Language;

use super::{
    cases::{Judged, Judging, Stop, mark_hangs},
    doubt,
    settings::{Event, Listener, Settings, settings_methods},
};
use crate::{
    baseline::{Baseline, Scope},
    case::{self, Case, Selection},
    catalog::Catalog,
    check::Checker,
    differential::Differential,
    engine::{backend::Kind, running::Engine, target::Target},
    error::{Error, Result},
    interrupt,
    readings::Profiles,
    results::{CaseResult, Cause, Grade, Origin, Results},
    triage::{self, Clock, Failure},
};

/// Failures may be reduced for this long, or for as long as the cases took if that is longer.
const LEAST_BUDGET: Duration = Duration::from_secs(30);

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
    fail_fast: bool,
    pub(crate) reduce_time: Option<Duration>,
}

/// The cases of a run.
pub(super) struct Selected {
    pub(super) cases: Vec<Case>,
    /// Those from which they were chosen.
    pub(super) scope: Scope,
    /// The size of each embedded suite from which some are.
    suites: BTreeMap<String, usize>,
}

impl Test {
    /// A run of the embedded suite of each language that `target` implements.
    pub fn new(target: impl Into<Target>) -> Self {
        let (selection, settings, fail_fast, reduce_time) = Default::default();
        Self { target: target.into(), selection, settings, fail_fast, reduce_time }
    }

    /// Runs this case file, or the case files in this folder, in place of the embedded suites.
    /// Each call adds one.
    pub fn cases(mut self, path: impl Into<PathBuf>) -> Self {
        self.selection.paths.push(path.into());
        self
    }

    /// Runs the embedded suites as well as the [`cases`](Self::cases).
    pub fn suite(mut self, suite: bool) -> Self {
        self.selection.with_suites = suite;
        self
    }

    /// Runs only the cases whose id holds `glob` or matches it. Each call adds one. It needs the
    /// feature `cli`.
    #[cfg(feature = "cli")]
    pub fn filter(mut self, glob: impl Into<String>) -> Self {
        self.selection.filters.ids.push(glob.into());
        self
    }

    /// Leaves out the cases that [`filter`](Self::filter) would run.
    #[cfg(feature = "cli")]
    pub fn skip(mut self, glob: impl Into<String>) -> Self {
        self.selection.filters.skipped.push(glob.into());
        self
    }

    /// Runs only the cases that cite this clause or section, or one that matches `glob`. Each call
    /// adds one. It needs the feature `cli`.
    #[cfg(feature = "cli")]
    pub fn clause(mut self, glob: impl Into<String>) -> Self {
        self.selection.filters.clauses.push(glob.into());
        self
    }

    /// Stops at the first failure that the baseline does not list.
    pub fn fail_fast(self, fail_fast: bool) -> Self {
        Self { fail_fast, ..self }
    }

    /// How long the failing cases may be reduced, to find their causes. The default is 30 seconds,
    /// or as long as the cases took if that is longer.
    pub fn reduce_time(self, time: Duration) -> Self {
        Self { reduce_time: Some(time), ..self }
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
        let begun = Instant::now();
        let (mut baseline, loaded) =
            (self.settings.prepare()?, self.selection.read_paths(self.target.language)?);
        let (pins, engine) = (self.settings.pins()?, self.target_for(&loaded.cases).start()?);
        listener(Event::Started(&engine));
        let Selected { cases, scope, suites } = self.select(loaded.cases, &engine, None)?;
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
        let started = Instant::now();
        let (judged, stop) = self.judge(&cases, checker, baseline.as_ref(), listener);
        if stop.is_some() && judged.is_empty() {
            return Err(Error::new("the run was interrupted"));
        }
        let budget = self.reduce_time.unwrap_or(LEAST_BUDGET.max(started.elapsed()));
        let (mut results, failures) = self.conclude(judged, checker, stop, cases.len());
        results.suites = suites;
        results.warnings.extend(loaded.warnings);
        let reduced = self.diagnose(failures, checker, budget, listener);
        if let Some(baseline) = &mut baseline {
            self.apply(baseline, &mut results, &engine, &scope, listener)?;
        }
        results.causes = Cause::all(&results.cases, reduced);
        results.took = begun.elapsed();
        match results.cases.first() {
            Some(first) if results.summary().skip == results.cases.len() && stop.is_none() => {
                let reason = first.reason.as_deref().unwrap_or_default();
                Err(Error::new(format!(
                    "every selected case was skipped; the first, because {reason}"
                )))
            }
            _ => Ok(results),
        }
    }

    /// The target, which may be said to have the features that `cases` name.
    pub(crate) fn target_for<'a>(&self, cases: impl IntoIterator<Item = &'a Case>) -> Target {
        self.target.clone().knowing(cases.into_iter().flat_map(|case| &case.features))
    }

    /// Given an `id`, only some of the cases are read.
    pub(super) fn select(
        &self,
        from_paths: Vec<Case>,
        engine: &Engine,
        id: Option<&str>,
    ) -> Result<Selected> {
        let shard = self.settings.shard;
        let is_whole = !self.selection.is_filtered() && shard.is_none();
        let languages: Vec<_> = engine.languages().collect();
        let cases = self.selection.candidates(from_paths, &languages, id.filter(|_| is_whole))?;
        let (scope, mut suites) = (Scope::new(&cases, is_whole), BTreeMap::new());
        for &language in &languages {
            let size =
                match cases.iter().filter(|it| !it.is_own && it.language() == language).count() {
                    0 => continue,
                    count if self.selection.has_suites() => count,
                    _ => case::load_embedded(language)?.len(),
                };
            suites.insert(language.name().to_owned(), size);
        }
        #[cfg(feature = "cli")]
        let cases = self.selection.filters.apply(cases)?;
        let Some(shard) = shard else { return Ok(Selected { cases, scope, suites }) };
        let kept = cases.into_iter().zip(0..).filter(|(_, index)| shard.holds(*index));
        let cases: Vec<_> = kept.map(|(case, _)| case).collect();
        if cases.is_empty() {
            let message = format!("no case was selected: shard {shard} is empty");
            return Err(Error::new(message).help("use fewer shards"));
        }
        Ok(Selected { cases, scope, suites })
    }

    fn runs_whole_suite(&self) -> bool {
        self.selection.has_suites() && !self.selection.is_filtered()
    }

    fn judge<'c>(
        &self,
        cases: &'c [Case],
        checker: Checker<'_>,
        baseline: Option<&Baseline>,
        listener: Listener<'_>,
    ) -> (Vec<Judged<'c>>, Option<Stop>) {
        let on_result = |result: &CaseResult| {
            let mut result = result.clone();
            baseline.inspect(|it| it.apply(&mut result, checker.engine, checker.strict));
            listener(Event::Judged { result: &result, total: cases.len() });
            self.fail_fast && result.standing() == Grade::Fail
        };
        let judging =
            Judging { checker, jobs: self.settings.jobs(checker.engine), on_result: &on_result };
        let (mut judged, stop) = judging.run(cases);
        if stop == Some(Stop::Hangs) {
            mark_hangs(&mut judged);
        } else if checker.engine.kind() == Kind::Adapter {
            judging.mark_leaks(&mut judged);
        }
        (judged, stop)
    }

    /// The results of a run of `total` cases, and the failures among them that can be reduced.
    fn conclude<'c>(
        &self,
        judged: Vec<Judged<'c>>,
        checker: Checker<'_>,
        stop: Option<Stop>,
        total: usize,
    ) -> (Results, Vec<Failure<'c>>) {
        let (mut cases, mut failures) = (Vec::new(), Vec::new());
        for (index, Judged { case, result, difference, .. }) in judged.into_iter().enumerate() {
            cases.push(result);
            failures.extend(difference.map(|difference| Failure { index, case, difference }));
        }
        let (engine, done) = (checker.engine, cases.len());
        let is_first = self.settings.shard.is_none_or(|shard| shard.holds(0));
        if self.runs_whole_suite() && is_first && stop.is_none() {
            cases.extend(oddities(checker, &cases));
        }
        let mut results = Results::new(checker, cases);
        results.shard = self.settings.shard.map(|shard| shard.to_string());
        results.not_run = total - done;
        let why = stop.map(|stop| match stop {
            Stop::Interrupted => "was interrupted",
            Stop::Failure => "stopped at its first failure",
            Stop::Hangs => "was given up, as the implementation hangs on nearly every program,",
        });
        results.doubt = (why.map(|why| {
            format!("the results are partial: the run {why} after {done} of {total} cases")
        }))
        .or_else(|| doubt::about_cases(&results.cases))
        .or_else(|| doubt::only_statuses(engine));
        results.warnings.extend(doubt::unseen_parts(engine));
        (results, failures)
    }

    /// The smallest program of each cause, with the places of its cases.
    fn diagnose(
        &self,
        failures: Vec<Failure<'_>>,
        checker: Checker<'_>,
        budget: Duration,
        listener: Listener<'_>,
    ) -> Vec<(CaseResult, Vec<usize>)> {
        if failures.is_empty() {
            return Vec::new();
        }
        listener(Event::Reducing { failures: failures.len(), budget });
        let differential = Differential::new(checker);
        let (started, clock) = (Instant::now(), Clock::start(Some(budget)));
        let found =
            triage::diagnose(failures, differential, clock, self.settings.jobs(checker.engine));
        listener(Event::Reduced { complete: found.reduced, took: started.elapsed() });
        found.causes
    }

    fn apply(
        &self,
        baseline: &mut Baseline,
        results: &mut Results,
        engine: &Engine,
        scope: &Scope,
        listener: Listener<'_>,
    ) -> Result<()> {
        // A run that shows too little would drop what the baseline knows.
        if self.settings.update_baseline && results.doubt.is_none() {
            baseline.update_cases(results, engine, scope)?;
            listener(Event::BaselineUpdated { recorded: &[], refused: &[] });
        } else if self.settings.update_baseline {
            results
                .warnings
                .push("the baseline was left as it is, since the run shows too little".to_owned());
        }
        results.cases.iter_mut().for_each(|case| baseline.apply(case, engine, results.strict));
        // Ctrl-C may have cut short the runs on which these rest.
        if !interrupt::requested() {
            results.cases.extend(baseline.losses(engine));
            results.cases.extend(baseline.changed_readings(results));
        }
        if self.target.language.is_none() {
            results.warnings.extend(baseline.lost_languages(engine));
        }
        results.warnings.extend(baseline.warnings(scope)?);
        Ok(())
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
