//! An implementation that has been started, and what it has shown so far.

use std::{cell::Cell, collections::BTreeMap, fmt, sync::Mutex};

use somacheck_judge::{Ending, Expectation, FeatureId, Language, Outcome, Part, Program, Status};

use super::{
    backend::Kind,
    implementation::Request,
    probe::Prober,
    runner::{NoOutcome, Runner, Terms, Work},
};
use crate::{
    catalog::Catalog,
    error::Result,
    parallel::lock,
    text::{quoted, strings, visible},
};

/// Each language of an implementation, with the optional features that it has there.
pub(crate) type Capabilities = BTreeMap<Language, Vec<FeatureId>>;

/// How often each part of an outcome was shown, in the halting runs that needed or showed it.
pub(crate) type Visibility = BTreeMap<(Language, Part), Shown>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shown {
    Never,
    Sometimes,
    Always,
}

/// An implementation that is ready to run programs. [`Target::start`](crate::Target::start) gives one.
pub struct Engine {
    runner: Runner,
    pub(crate) name: String,
    pub(crate) version: Option<String>,
    /// At least one language.
    pub(crate) capabilities: Capabilities,
    /// Which it has of the features that only the user's cases name.
    pub(super) own_features: Vec<FeatureId>,
    /// The most programs that can run at once.
    pub(crate) max_jobs: usize,
    /// Whether it can be given a program that is not UTF-8.
    pub(super) takes_bytes: bool,
    probers: [Prober; Language::ALL.len()],
    visibility: Mutex<Visibility>,
    /// The files of a built-in description, which must outlive `runner`.
    #[cfg(feature = "cli")]
    pub(super) files: Option<tempfile::TempDir>,
}

impl Engine {
    pub(super) fn new(
        runner: Runner,
        name: String,
        version: Option<String>,
        capabilities: Capabilities,
    ) -> Self {
        Self {
            runner,
            name,
            version,
            capabilities,
            own_features: Vec::new(),
            max_jobs: usize::MAX,
            takes_bytes: false,
            probers: Default::default(),
            visibility: Mutex::default(),
            #[cfg(feature = "cli")]
            files: None,
        }
    }

    /// The languages in which it is tested.
    pub fn languages(&self) -> impl Iterator<Item = Language> {
        self.capabilities.keys().copied()
    }

    /// Runs `program` once, and asks for the top-level Store names `roots`. A plain command shows
    /// only its status and output.
    ///
    /// # Errors
    ///
    /// If a process cannot be started. What the implementation does is never an error.
    pub fn run(&self, program: &Program, roots: &[&str]) -> Result<Outcome> {
        self.runner.run_once(Request { roots: strings(roots), ..Request::new(program) })
    }

    /// Whether it has hung on nearly every program so far.
    pub(crate) fn is_hopeless(&self) -> bool {
        self.runner.is_hopeless()
    }

    /// What is done to its output before that is compared, a sentence each.
    pub(crate) fn remarks(&self) -> Vec<String> {
        self.runner.backend.remarks()
    }

    pub(crate) fn takes_modules(&self) -> bool {
        self.runner.backend.takes_modules()
    }

    pub(crate) fn kind(&self) -> Kind {
        self.runner.backend.kind()
    }

    /// Why it cannot run a program in `language` that uses `features`, if it cannot.
    pub(crate) fn lacks(&self, language: Language, features: &[FeatureId]) -> Option<String> {
        let Some(present) = self.capabilities.get(&language) else {
            return Some(format!("it is in {language}"));
        };
        let is_missing = |it: &&FeatureId| !present.contains(it) && !self.own_features.contains(it);
        let missing = features.iter().find(is_missing)?;
        let is_own = !Catalog::is_suite_feature(missing);
        let remedy = if is_own { ", which is your own: name it in --features" } else { "" };
        Some(format!("it needs the feature {}{remedy}", quoted(missing)))
    }

    pub(crate) fn visibility(&self) -> Visibility {
        lock(&self.visibility).clone()
    }

    /// Runs `program`, and observes what `expectation` asks about. The implementation is told
    /// nothing of the expectation but the Store names to report.
    pub(crate) fn observe(
        &self,
        program: &Program,
        expectation: &Expectation,
        work: Work,
        terms: Terms,
    ) -> Result<Outcome, NoOutcome> {
        if program.raw.is_some() && !self.takes_bytes {
            let reason = "its text is not UTF-8, which only a plain command can be given";
            return Ok(Outcome::because(Status::Declined, reason));
        }
        let request = Request { roots: expectation.roots(), ..work.request(program) };
        let awaited = expectation.stdout.as_ref().map_or(0, |stdout| stdout.text().len());
        if expectation.ending == Ending::Endless {
            let is_enough = |it: &Outcome| it.stdout.as_ref().map_or(0, String::len) >= awaited;
            return self.runner.watch(request, is_enough).map_err(NoOutcome::Failed);
        }
        let needs = [awaited > 0, expectation.al.is_some(), !request.roots.is_empty()];
        let mut outcome = self.runner.run(request, work, terms)?;
        if outcome.status == Status::Halt {
            self.note_visibility(program.language, &outcome, needs);
            if self.kind() == Kind::Command && expectation.concerns_state() && program.raw.is_none()
            {
                self.probe(program, expectation, work, terms, &mut outcome)?;
            }
        }
        Ok(outcome)
    }

    fn note_visibility(&self, language: Language, outcome: &Outcome, needs: [bool; 3]) {
        let parts = [
            (Part::Stdout, outcome.stdout.is_some()),
            (Part::Al, outcome.al.is_some()),
            (Part::Store, outcome.store.is_some()),
        ];
        // What a plain command's state shows depends on the probes, and not on the command alone.
        let tracked = if self.kind() == Kind::Command { 1 } else { parts.len() };
        let mut visibility = lock(&self.visibility);
        for ((part, is_shown), is_needed) in parts.into_iter().zip(needs).take(tracked) {
            if is_shown || is_needed {
                let now = if is_shown { Shown::Always } else { Shown::Never };
                let so_far = visibility.entry((language, part)).or_insert(now);
                *so_far = if *so_far == now { now } else { Shown::Sometimes };
            }
        }
    }

    /// Has a plain command show, in `outcome`, the state that `expectation` asks about.
    pub(crate) fn probe(
        &self,
        program: &Program,
        expectation: &Expectation,
        work: Work,
        terms: Terms,
        outcome: &mut Outcome,
    ) -> Result<(), NoOutcome> {
        let setback = Cell::new(None);
        let run = |script: &Program, work: Work, terms| {
            self.runner.run(work.request(script), work, terms).unwrap_or_else(|cause| {
                setback.set(Some(cause));
                Outcome::new(Status::Declined)
            })
        };
        let prober = &self.probers[program.language as usize];
        let state = prober.observe(
            program,
            expectation,
            &|it| run(it, Work::new(it, 0, 0).with_probes(it.source.len()), Terms::default()),
            &|it| run(it, work.with_probes(it.source.len() - program.source.len()), terms),
        );
        outcome.probed = Some(Box::new(state));
        setback.take().map_or(Ok(()), Err)
    }
}

/// Its name, languages and features, on one line.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let languages = self.capabilities.iter().map(|(language, features)| {
            let list = strings(Catalog::of(*language).abridge(features)).join(", ");
            let list = if list.is_empty() { "none" } else { &list };
            format!("{language} (features: {list})")
        });
        write!(f, "{}: {}", visible(&self.name), languages.collect::<Vec<_>>().join(", "))
    }
}
