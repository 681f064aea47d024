//! Cases as tests of a Rust implementation's own `cargo test`.

use std::{process::ExitCode, sync::Arc};

use anstream::adapter::strip_str;
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use somacheck_judge::{Expectation, Program};

use super::{
    cases::judge_case,
    nextest,
    test::{Selected, Test},
};
use crate::{
    baseline::Baseline,
    case::{Case, Loaded},
    check::Checker,
    engine::{
        implementation::{DEFAULT_STEPS, DEFAULT_TIMEOUT, Implementation},
        reference::ReferenceRun,
        runner::Terms,
        running::Engine,
    },
    error::Result,
    language::support,
    readings::Profiles,
    report::text::case_report,
    results::{CaseResult, Grade, Results, Skip},
    text::visible,
};

/// Runs each case of the implementation's languages as a named test, under `cargo test` or nextest.
///
/// It is short for `Test::new(implementation).strict(strict).trials()`.
pub fn run_trials(implementation: impl Implementation + Send + 'static, strict: bool) -> ExitCode {
    Test::new(implementation).strict(strict).trials()
}

/// What the tests share.
struct Suite {
    engine: Engine,
    baseline: Option<Baseline>,
    strict: bool,
    profiles: Profiles,
}

impl Test {
    /// Runs each case as a named test, under `cargo test` or nextest.
    ///
    /// Call it from the `main` of a test target that has `harness = false`. A case shows as ignored
    /// if it is skipped, is a known failure, or reads the text differently. While the baseline is
    /// updated, the whole run is one test.
    pub fn trials(&self) -> ExitCode {
        let arguments = Arguments::from_args();
        match self.list_trials(&arguments) {
            Ok(trials) => libtest_mimic::run(&arguments, trials).exit_code(),
            Err(error) => {
                anstream::eprintln!("{error}");
                ExitCode::from(2)
            }
        }
    }

    fn list_trials(&self, arguments: &Arguments) -> Result<Vec<Trial>> {
        if self.settings.update_baseline {
            let test = self.clone();
            return Ok(vec![Trial::test("baseline::update", move || {
                let results = test.run()?;
                if results.passed() { Ok(()) } else { Err(results.into()) }
            })]);
        }
        let baseline = self.settings.prepare()?;
        let Loaded { cases: from_paths, mut warnings } =
            self.selection.read_paths(self.target.language)?;
        let target = self.target_for(&from_paths);
        let resumed = nextest::resume_point();
        // A case that hangs must not hang the listing.
        let engine =
            if resumed.is_some() { target.timeout_or(DEFAULT_TIMEOUT) } else { target }.start()?;
        // nextest starts a process for each test, which then needs only that test's file.
        let only = arguments.filter.as_deref().filter(|_| arguments.exact);
        let Selected { cases, scope, .. } = self.select(from_paths, &engine, only)?;
        let profiles = Profiles::new(self.settings.pins()?, 1, None);
        let suite = Arc::new(Suite { engine, baseline, strict: self.settings.strict, profiles });
        if let Some(start) = resumed {
            nextest::answer(&cases[start..], |case| {
                matches!(suite.run(case), Ok(Completion::Ignored { .. }))
            });
        }
        let is_listing = arguments.list && arguments.ignored;
        let ignored =
            if is_listing { nextest::ask(cases.len())? } else { vec![false; cases.len()] };
        let mut trials = Vec::new();
        for (case, is_ignored) in cases.into_iter().zip(ignored) {
            let suite = Arc::clone(&suite);
            let trial = Trial::ignorable_test(case.id.clone(), move || suite.run(&case));
            trials.push(trial.with_ignored_flag(is_ignored));
        }
        if only.is_none() && !arguments.list {
            warnings
                .extend(suite.baseline.as_ref().map_or(Ok(Vec::new()), |it| it.warnings(&scope))?);
            warnings.iter().for_each(|it| anstream::eprintln!("warning: {}", visible(it)));
        }
        if suite.baseline.is_some() {
            trials.push(Trial::test("baseline::nothing is lost", move || suite.check_losses()));
        }
        Ok(trials)
    }
}

impl Suite {
    fn checker(&self) -> Checker<'_> {
        Checker { engine: &self.engine, strict: self.strict, profiles: Some(&self.profiles) }
    }

    fn run(&self, case: &Case) -> Result<Completion, Failed> {
        let mut result = judge_case(self.checker(), case, Terms::default());
        self.baseline.iter().for_each(|it| it.apply(&mut result, &self.engine, self.strict));
        Ok(match result.outcome {
            Grade::Fail => return Err(failure(&result)),
            Grade::Skip if result.skip == Some(Skip::Harness) => return Err(failure(&result)),
            Grade::Pass => Completion::Completed,
            Grade::Skip => Completion::ignored_with(result.reason.unwrap_or_default()),
            Grade::Differs if result.unexplained => {
                Completion::ignored_with("differs, unexplained")
            }
            Grade::Differs if result.answers.is_empty() => {
                Completion::ignored_with("reads the text differently")
            }
            Grade::Differs => Completion::ignored_with(result.answers.join(", ")),
            Grade::Known => Completion::ignored_with("a known failure"),
        })
    }

    /// Fails if a reading has changed, or a feature or a part of the outcome is gone.
    fn check_losses(&self) -> Result<(), Failed> {
        for language in self.engine.languages() {
            self.profiles.get(&self.engine, language);
            let samples = &support(language).samples;
            let source = format!("{} {} 1", samples.writes_a, samples.smoke_test);
            let run = ReferenceRun::new(Program::new(language, source), DEFAULT_STEPS);
            let all_parts = Expectation::of_oracle(&run.outcome, &run.annotations);
            self.checker().check(&run, &all_parts.unwrap_or_default(), Terms::default())?;
        }
        let results = Results::new(self.checker(), Vec::new());
        let changes =
            |it: &Baseline| [it.losses(&self.engine), it.changed_readings(&results)].concat();
        let mut losses = self.baseline.iter().flat_map(changes);
        losses.next().map_or(Ok(()), |loss| Err(failure(&loss)))
    }
}

fn failure(result: &CaseResult) -> Failed {
    strip_str(&case_report(result)).into()
}
