//! A comparison on one program of the user's.

use std::{path::Path, sync::Arc};

use somacheck_interpreter::Limits;
use somacheck_judge::{Language, Program, Status};

use super::{
    doubt,
    fuzz::{Engines, Fuzz},
    settings::Listener,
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
    triage::Clock,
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
        self.compare(&engines, vec![ReferenceRun::new(program.clone(), MAX_STEPS)], "the program")
    }

    /// Compares on the program at `path`, with the modules beside it, in each language of the
    /// implementation that it may be in. Returns those languages too.
    pub(crate) fn diff_file(
        &self,
        path: &Path,
        stdin: &str,
        listener: Listener<'_>,
    ) -> Result<(Results, Vec<Language>)> {
        let source = files::read_exact(path, Limits::default().source)?;
        let engines = self.start(listener)?;
        let run_in = |language| {
            let program = with_modules(Program::new(language, &source).with_stdin(stdin), path)?;
            Ok(ReferenceRun::new(program, MAX_STEPS))
        };
        let own: Vec<_> = engines.tested.languages().collect();
        let has_extension = |it: &Language| path.extension().is_some_and(|e| e == it.extension());
        let mut languages: Vec<_> = own.iter().copied().filter(has_extension).collect();
        if languages.is_empty() {
            languages.clone_from(&own);
        }
        let parses = |language: &Language| (support(*language).parses)(&source);
        if languages.iter().any(parses) {
            languages.retain(parses);
        }
        let mut runs: Vec<_> = languages.iter().copied().map(run_in).collect::<Result<_>>()?;
        runs.sort_by_key(|run| run.outcome.status != Status::Halt);
        let halts = runs[0].outcome.status == Status::Halt;
        let name = path.display().to_string();
        let results = self.compare(&engines, runs, &name)?;
        if halts || !results.cases.is_empty() || self.target.language.is_some() {
            return Ok((results, languages));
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
        Ok((results, languages))
    }

    /// Compares on each of `runs` until one differs. The first is the likeliest reading of the
    /// user's text, and must be conclusive.
    fn compare(&self, engines: &Engines, runs: Vec<ReferenceRun>, name: &str) -> Result<Results> {
        let cannot = |reason: &str| Error::new(format!("cannot compare on {name}: {reason}"));
        let (strict, halted) = (self.settings.strict, runs[0].outcome.status == Status::Halt);
        let profiles =
            Profiles::new(engines.pins.clone(), self.settings.jobs(&engines.tested), None);
        let differential =
            Differential { shows_explained: true, ..engines.differential(strict, &profiles) };
        let mut triage = self.triage(engines);
        for (index, run) in runs.into_iter().enumerate() {
            let comparison = match extension_in(&run) {
                Some(reason) => Comparison::Inconclusive(reason),
                None => differential.compare(&Arc::new(run), Terms::default()),
            };
            match comparison {
                _ if interrupt::requested() => return Err(cannot("the run was interrupted")),
                Comparison::Differs(difference) => {
                    let task = triage.admit(1, *difference).expect("no finding explains the first");
                    let reduced = task.run(differential, Clock::start(self.time));
                    if reduced.is_dismissed() {
                        return Err(cannot("it timed out, and not on a second run"));
                    }
                    triage.commit(&task, reduced)?;
                }
                Comparison::Inconclusive(reason) if index == 0 => return Err(cannot(&reason)),
                Comparison::NoOutcome(cause) => return Err(cannot(&cause.to_string())),
                _ => {}
            }
            if triage.len() > 0 {
                break;
            }
        }
        let mut results = Results::new(differential.checker, triage.into_findings(strict));
        results.search = Some(Search { programs: 1, halted: halted.into(), ..Search::default() });
        results.doubt = doubt::only_statuses(&engines.tested);
        results.warnings.extend(doubt::unseen_parts(&engines.tested));
        Ok(results)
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
fn with_modules(mut program: Program, path: &Path) -> Result<Program> {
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
