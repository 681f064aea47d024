//! A search for programs on which an implementation differs from an oracle.

use std::{
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant, SystemTime},
};

use somacheck_judge::Program;

use super::{
    doubt,
    engines::Engines,
    plan::Plan,
    search::{self, Progress},
    settings::{Event, Listener, Settings, settings_methods},
};
use crate::{
    baseline::Baseline,
    check::Checker,
    differential::{Comparison, Differential},
    engine::{
        backend::Kind, implementation::Implementation, reference::ReferenceRun, running::Engine,
        target::Target,
    },
    error::{Error, Result},
    guide::{Aim, Corpus, Folder, MAX_STEPS, Stream, focus},
    interrupt,
    language::support,
    parallel,
    readings::{self, Profiles},
    results::{CaseResult, Finding, Results, Search},
    text::counted,
    triage::{Clock, Triage},
};

/// A command's readings are not found unasked if that would take more than one part in so many of
/// the time.
const READINGS_SHARE: u32 = 10;
const TOO_SLOW: &str = "the command starts too slowly to find its readings or probe its state, so \
                        open points are left alone: allow more --time, or use an adapter";
/// One reduction on a command gets one part in so many of the time.
const REDUCTION_SHARE: u32 = 4;
/// How long a run takes that is given no other bound.
const DEFAULT_TIME: Duration = Duration::from_secs(30);

/// Compares `implementation` with the reference on `runs` programs, and returns what differs.
///
/// The programs are those of `somacheck fuzz --seed`. No file is written. [`Fuzz`] can do more.
///
/// ```
/// let findings = somacheck::fuzz(somacheck::Reference, 1, 100)?;
/// assert!(findings.is_empty(), "{findings:#?}");
/// # Ok::<(), somacheck::Error>(())
/// ```
///
/// # Errors
///
/// If the implementation has no language that somacheck knows, or if nothing was found and most
/// programs could not be compared.
pub fn fuzz(
    implementation: impl Implementation + Send + 'static,
    seed: u64,
    runs: u64,
) -> Result<Vec<Finding>> {
    let results = Fuzz::new(implementation).seed(seed).runs(runs).run()?;
    match &results.doubt {
        Some(doubt) if results.cases.is_empty() && runs > 0 => Err(Error::new(doubt)),
        _ => Ok(results.findings()),
    }
}

/// A comparison of an implementation with an oracle: what `somacheck fuzz` and `diff` do.
///
/// ```
/// use somacheck::{Fuzz, Reference, Target};
///
/// let results = Fuzz::new(Reference).oracle(Target::model()).seed(1).runs(100).run()?;
/// assert!(results.passed(), "{results}");
/// # Ok::<(), somacheck::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Fuzz {
    pub(super) target: Target,
    oracle: Option<Target>,
    pub(crate) seed: u64,
    pub(crate) runs: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) findings: Option<PathBuf>,
    pub(crate) corpus: Option<PathBuf>,
    pub(crate) focus: Vec<String>,
    pub(crate) settings: Settings,
}

impl Fuzz {
    /// A comparison of `target` with the reference, under a new seed.
    pub fn new(target: impl Into<Target>) -> Self {
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        // Short enough to type, and to survive a JSON reader that has only doubles.
        let seed = u64::from(now.subsec_nanos() ^ now.as_secs() as u32);
        let (oracle, runs, time, findings, corpus, focus, settings) = Default::default();
        Self { target: target.into(), oracle, seed, runs, time, findings, corpus, focus, settings }
    }

    /// Compares with this implementation. The reference then says only which parts are open.
    pub fn oracle(self, oracle: impl Into<Target>) -> Self {
        Self { oracle: Some(oracle.into()), ..self }
    }

    /// The seed from which the programs come.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops after this many programs, counted over all shards.
    pub fn runs(self, runs: u64) -> Self {
        Self { runs: Some(runs), ..self }
    }

    /// Stops after this long, reducing included. With no [`runs`](Self::runs) the default is 30
    /// seconds. Only a [`Target::timeout`] stops a program that does not end.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Writes each finding into this folder as a case file.
    pub fn findings(self, folder: impl Into<PathBuf>) -> Self {
        Self { findings: Some(folder.into()), ..self }
    }

    /// Starts from the programs in this folder, and adds those that cover something new.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(folder.into()), ..self }
    }

    /// Aims at this clause or section, or those that match `glob`. Each call adds one. It needs the
    /// feature `cli`.
    #[cfg(feature = "cli")]
    pub fn focus(mut self, glob: impl Into<String>) -> Self {
        self.focus.push(glob.into());
        self
    }

    settings_methods!();

    /// Generates programs, and reduces each difference.
    ///
    /// # Errors
    ///
    /// If the baseline is wrong, or an implementation does not start. A finding is no error.
    pub fn run(&self) -> Result<Results> {
        self.run_with(&|_| {})
    }

    pub(crate) fn run_with(&self, listener: Listener<'_>) -> Result<Results> {
        let begun = std::time::Instant::now();
        let mut baseline = self.settings.prepare()?;
        let engines = self.start(listener)?;
        let (engine, strict) = (&engines.tested, self.settings.strict);
        let time = self.time.or(self.runs.is_none().then_some(DEFAULT_TIME));
        let (clock, jobs) = (Clock::start(time), self.settings.jobs(engine));
        let profiles = Profiles::new(engines.pins.clone(), jobs, clock.halfway());
        let mut stream = Stream::new(engines.shared_capabilities()?, self.seed);
        let (corpus, mut warnings) = self.read_corpus(&mut stream, jobs)?;
        let is_unasked = baseline.is_none()
            && !strict
            && self.settings.readings.is_none()
            && self.runs.is_none();
        let is_dear = is_unasked
            && engines.oracle.is_none()
            && time.is_some_and(|time| has_dear_readings(engine, time, jobs));
        if is_dear {
            warnings.push(TOO_SLOW.to_owned());
        }
        let differential = Differential {
            is_blind: is_dear,
            ..engines.differential(strict, (!is_dear).then_some(&profiles))
        };
        let (packs, focus) =
            (differential.packs(), focus::marks(&self.focus, &stream.capabilities)?);
        let (packable, lone) = (packs && self.runs.is_none(), !differential.takes_modules());
        stream.aim = Aim { focus, packable, settled: is_dear, lone };
        let reduction_time = time.filter(|_| packs).map(|time| time / REDUCTION_SHARE);
        let plan = Plan {
            differential,
            stream,
            clock,
            reduction_time,
            runs: self.runs,
            shard: self.settings.shard,
            listener,
        };
        if let Some(profiles) = differential.checker.profiles {
            plan.stream
                .capabilities
                .keys()
                .for_each(|&language| _ = profiles.get(engine, language));
        }
        let mut triage = self.triage(&engines);
        let mended = baseline.as_ref().map(|it| replay(it, &plan, &mut triage, jobs));
        let known = corpus.entries.len();
        let progress = search::run(&plan, triage, corpus, jobs);
        let saved =
            self.corpus.iter().map(|path| Folder::write(path, &progress.corpus.entries[known..]));
        warnings.extend(saved.filter_map(Result::err).map(|error| error.message().to_owned()));

        let mut results = self.conclude(differential.checker, progress);
        results.cases.extend(mended.into_iter().flatten());
        results.warnings.extend(warnings);
        results.took = begun.elapsed();
        if let Some(baseline) = &mut baseline {
            if self.settings.update_baseline && !interrupt::requested() {
                let [recorded, refused] = baseline.update_findings(&mut results, engine)?;
                listener(Event::BaselineUpdated { recorded: &recorded, refused: &refused });
            }
            results.cases.iter_mut().for_each(|finding| baseline.apply_to_finding(finding));
            results.cases.extend(baseline.losses(engine));
            results.cases.extend(baseline.changed_readings(&results));
        }
        Ok(results)
    }

    fn conclude(&self, checker: Checker<'_>, progress: Progress<'_>) -> Results {
        let mut results = Results::new(checker, progress.triage.into_findings(checker.strict));
        results.shard = self.settings.shard.map(|shard| shard.to_string());
        let (programs, inconclusive) =
            (progress.programs - progress.untried, progress.inconclusive.count());
        results.search = Some(Search {
            seed: self.seed,
            programs,
            tokens: progress.tokens,
            halted: progress.halted,
            inconclusive,
            explained: progress.explained,
        });
        let none = "no program was run: allow more --time or --runs, or use fewer shards";
        results.doubt = (progress.obstacle)
            .or_else(|| (programs == 0).then(|| none.to_owned()))
            .or_else(|| doubt::only_statuses(checker.engine))
            .or_else(|| progress.inconclusive.doubt(programs, "program"));
        results.warnings.extend(doubt::unseen_parts(checker.engine));
        if progress.unreduced > 0 {
            let count = counted(progress.unreduced, "further difference");
            results.warnings.push(format!("the time was up before {count} could be reduced"));
        }
        results
    }

    /// The corpus to start from, and what is amiss in its folder. The user's own programs go first in
    /// `stream`.
    fn read_corpus(&self, stream: &mut Stream, jobs: usize) -> Result<(Corpus, Vec<String>)> {
        let languages: Vec<_> = stream.capabilities.keys().copied().collect();
        let folder = self.corpus.as_deref().map(|path| Folder::read(path, &languages));
        let Folder { own, kept, warnings } = folder.transpose()?.unwrap_or_default();
        let mut corpus = Corpus::default();
        let cover = |program: &Program| ReferenceRun::covered(program.clone(), MAX_STEPS);
        // In batches, as each run holds its whole final state.
        for batch in own.chunks(256).chain(kept.chunks(256)) {
            parallel::map(batch, jobs, cover).iter().for_each(|run| corpus.keep(run));
        }
        stream.own = own;
        Ok((corpus, warnings))
    }

    pub(super) fn start(&self, listener: Listener<'_>) -> Result<Engines> {
        if let Some(folder) = self.findings.as_ref().filter(|it| it.exists() && !it.is_dir()) {
            return Err(Error::new(format!("{} is not a folder for findings", folder.display())));
        }
        let (pins, tested) = (self.settings.pins()?, self.target.start()?);
        listener(Event::Started(&tested));
        let oracle = self.oracle.as_ref().map(Target::start).transpose()?;
        let oracle_name = oracle.as_ref().map_or("the reference", |it| &it.name).to_owned();
        Ok(Engines { tested, oracle, oracle_name, pins })
    }

    pub(super) fn triage<'a>(&'a self, engines: &'a Engines) -> Triage<'a> {
        Triage::new(self.findings.as_deref(), &engines.oracle_name)
    }
}

/// Whether `engine` is a command that starts too slowly for its readings to be worth their share of
/// `time`.
fn has_dear_readings(engine: &Engine, time: Duration, jobs: usize) -> bool {
    let Some(language) = engine.languages().next().filter(|_| engine.kind() == Kind::Command)
    else {
        return false;
    };
    let (probes, started) = (readings::probe_count(language), Instant::now());
    let _ = engine.run(&Program::new(language, support(language).samples.smoke_test), &[]);
    started.elapsed() * probes.div_ceil(jobs) as u32 > time / READINGS_SHARE
}

/// Runs the baseline's programs again, and enters those that still differ. Returns the others.
///
/// A baseline holds programs and not their signatures, so it outlasts a change to either side.
fn replay(
    baseline: &Baseline,
    plan: &Plan<'_>,
    triage: &mut Triage<'_>,
    jobs: usize,
) -> Vec<CaseResult> {
    let programs: Vec<_> =
        plan.stream.capabilities.keys().flat_map(|&it| baseline.programs(it)).collect();
    let comparisons = parallel::map(&programs, jobs, |program| {
        let run = Arc::new(ReferenceRun::new(program.clone(), MAX_STEPS));
        let differential = Differential { shows_explained: true, ..plan.differential };
        (!plan.clock.is_over()).then(|| differential.compare(&run, plan.clock.terms(false, false)))
    });
    let mut mended = Vec::new();
    for (program, comparison) in
        programs.iter().zip(comparisons).filter(|_| !interrupt::requested())
    {
        match comparison {
            Some(Comparison::Differs(difference)) => triage.add_known(*difference),
            Some(Comparison::Agrees) => mended.push(CaseResult {
                stdin: program.stdin.clone(),
                files: program.files.clone(),
                ..CaseResult::mended(program.language.name(), &program.source)
            }),
            _ => {}
        }
    }
    mended
}
