//! A comparison on programs of the user's.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use somacheck_interpreter::Limits;
use somacheck_judge::{Language, Program, Status};

use super::{
    doubt,
    engines::Engines,
    fuzz::Fuzz,
    settings::{Event, Listener},
};
use crate::{
    differential::{Comparison, Differential},
    engine::{
        implementation::Request,
        reference::{self, ReferenceRun},
        runner::Terms,
    },
    error::{Error, Result},
    files, interrupt,
    language::support,
    readings::Profiles,
    results::{Results, Search},
    text::{quoted, strings},
    triage::{Clock, Triage},
};

/// The most steps of a user's program.
const MAX_STEPS: u64 = 100_000_000;

impl Fuzz {
    /// Compares on `program` alone, and reduces a difference. The seed, the shard and the baseline
    /// play no part, and [`time`](Self::time) bounds only the reducing.
    ///
    /// # Errors
    ///
    /// If an implementation does not start, or the two cannot be compared on this program.
    pub fn diff(&self, program: &Program) -> Result<Results> {
        let engines = self.start(&|_| {})?;
        let profiles = self.profiles(&engines);
        let mut session = self.session(&engines, &profiles);
        session.compare(vec![ReferenceRun::new(program.clone(), MAX_STEPS)], "the program")?;
        Ok(session.conclude())
    }

    /// Compares on the program at each of `paths`, with the modules beside it, in each language of the
    /// implementation that it may be in. Returns those languages too.
    ///
    /// One file that cannot be compared is an error. Among several, it puts the run in doubt.
    pub(crate) fn diff_files(
        &self,
        paths: &[PathBuf],
        stdin: &str,
        listener: Listener<'_>,
    ) -> Result<(Results, Vec<Language>)> {
        let read = |path: &PathBuf| files::read_exact(path, Limits::default().source);
        let sources: Vec<_> = paths.iter().map(read).collect::<Result<_>>()?;
        let engines = self.start(listener)?;
        engines.shared_capabilities()?;
        let profiles = self.profiles(&engines);
        let (mut session, mut languages, mut errors) =
            (self.session(&engines, &profiles), BTreeSet::new(), Vec::new());
        for (path, source) in paths.iter().zip(&sources).take_while(|_| !interrupt::requested()) {
            match session.compare_file(path, source, stdin) {
                Ok((own, differs)) => {
                    languages.extend(own);
                    if differs && paths.len() > 1 {
                        listener(Event::Differs(path));
                    }
                }
                Err(error) if paths.len() == 1 => return Err(error),
                Err(error) => errors.push(error.message().to_owned()),
            }
        }
        session.search.inconclusive = errors.len() as u64;
        let mut results = session.conclude();
        if !errors.is_empty() {
            results.doubt =
                Some(format!("{} of {} files could not be compared", errors.len(), paths.len()));
        }
        results.warnings.extend(errors);
        Ok((results, languages.into_iter().collect()))
    }

    fn profiles(&self, engines: &Engines) -> Profiles {
        Profiles::new(engines.pins.clone(), self.settings.jobs(&engines.tested), None)
    }

    fn session<'a>(&'a self, engines: &'a Engines, profiles: &'a Profiles) -> Session<'a> {
        let differential = Differential {
            shows_explained: true,
            ..engines.differential(self.settings.strict, Some(profiles))
        };
        Session {
            fuzz: self,
            differential,
            triage: self.triage(engines),
            search: Search::default(),
        }
    }
}

struct Session<'a> {
    fuzz: &'a Fuzz,
    differential: Differential<'a>,
    triage: Triage<'a>,
    search: Search,
}

impl Session<'_> {
    /// Returns the languages in which it was compared, and whether it differs.
    fn compare_file(
        &mut self,
        path: &Path,
        source: &str,
        stdin: &str,
    ) -> Result<(Vec<Language>, bool)> {
        let run_in = |language| {
            let program = with_modules(Program::new(language, source).with_stdin(stdin), path)?;
            Ok(ReferenceRun::new(program, MAX_STEPS))
        };
        let Differential { checker, oracle, .. } = self.differential;
        let is_shared =
            |it: &Language| oracle.is_none_or(|oracle| oracle.capabilities.contains_key(it));
        let own: Vec<_> = checker.engine.languages().filter(is_shared).collect();
        let has_extension = |it: &Language| path.extension().is_some_and(|e| e == it.extension());
        let mut languages: Vec<_> = own.iter().copied().filter(has_extension).collect();
        if languages.is_empty() {
            languages.clone_from(&own);
        }
        let parses = |language: &Language| (support(*language).parses)(source);
        if languages.iter().any(parses) {
            languages.retain(parses);
        }
        let mut runs: Vec<_> = languages.iter().copied().map(run_in).collect::<Result<_>>()?;
        runs.sort_by_key(|run| run.outcome.status != Status::Halt);
        let (halts, name) = (runs[0].outcome.status == Status::Halt, path.display().to_string());
        let differs = self.compare(runs, &name)?;
        if differs || halts || self.fuzz.target.language.is_some() {
            return Ok((languages, differs));
        }
        // Two implementations that both reject a program in another language agree on nothing.
        for other in Language::ALL.iter().filter(|it| !own.contains(it) && parses(it)) {
            if !languages.iter().any(parses) || run_in(*other)?.outcome.status == Status::Halt {
                let tested = strings(&languages).join(" or ");
                return Err(Error::new(format!(
                    "cannot compare on {name}: it is {other}, and not {tested}"
                ))
                .help(format!("to compare how it is rejected, add --lang {}", languages[0])));
            }
        }
        Ok((languages, false))
    }

    /// Compares on each of `runs` until one differs, and says whether one did. The first is the
    /// likeliest reading of the user's text, and must be conclusive.
    fn compare(&mut self, runs: Vec<ReferenceRun>, name: &str) -> Result<bool> {
        let cannot = |reason: &str| Error::new(format!("cannot compare on {name}: {reason}"));
        self.search.programs += 1;
        self.search.halted += u64::from(runs[0].outcome.status == Status::Halt);
        for (index, run) in runs.into_iter().enumerate() {
            let comparison = match extension_in(&run).filter(|_| self.differential.oracle.is_none())
            {
                Some(reason) => Comparison::Inconclusive(reason),
                None => self.differential.compare(&Arc::new(run), Terms::default()),
            };
            match comparison {
                _ if interrupt::requested() => return Err(cannot("the run was interrupted")),
                Comparison::Differs(difference) => {
                    let task = self.triage.task(self.search.programs, *difference);
                    let reduced = task.run(self.differential, Clock::start(self.fuzz.time));
                    if reduced.is_dismissed() {
                        return Err(cannot("it timed out, and not on a second run"));
                    }
                    self.triage.commit(&task, reduced)?;
                    return Ok(true);
                }
                Comparison::Inconclusive(reason) if index == 0 => return Err(cannot(&reason)),
                Comparison::NoOutcome(cause) => return Err(cannot(&cause.to_string())),
                _ => {}
            }
        }
        Ok(false)
    }

    fn conclude(self) -> Results {
        let checker = self.differential.checker;
        let mut results = Results::new(checker, self.triage.into_findings(checker.strict));
        results.search = Some(self.search);
        results.doubt = doubt::only_statuses(checker.engine);
        results.warnings.extend(doubt::unseen_parts(checker.engine));
        results
    }
}

/// Why the reference's run says nothing, if it stopped at a word that loads the host's code.
fn extension_in(run: &ReferenceRun) -> Option<String> {
    let word = run.fatal_token.as_deref()?;
    let is_hosts = support(run.program.language).host_words.contains(&word.trim_start_matches('>'));
    is_hosts
        .then(|| format!("{} loads code of the host language, which no text defines", quoted(word)))
}

/// `program`, with each module that it loads from beside `path`. No module name leads above.
pub(crate) fn with_modules(mut program: Program, path: &Path) -> Result<Program> {
    let folder = path.parent().unwrap_or(path);
    while let Some(name) =
        reference::missing_module(&Request { max_steps: MAX_STEPS, ..Request::new(&program) })
    {
        let module = folder.join(&name);
        if !module.is_file() {
            break;
        }
        program.files.insert(name, files::read_exact(&module, Limits::default().source)?);
    }
    Ok(program)
}
