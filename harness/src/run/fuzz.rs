//! A search for programs on which an implementation differs from an oracle.

use std::{
    path::PathBuf,
    sync::Arc,
    time::{Duration, SystemTime},
};

use super::{
    doubt,
    search::{self, MAX_STEPS, Plan},
    settings::{Event, Listener, Settings, settings_methods},
};
use crate::{
    baseline::Baseline,
    check::Checker,
    differential::{Comparison, Differential},
    engine::{
        implementation::Implementation,
        reference::ReferenceRun,
        running::{Capabilities, Engine},
        target::Target,
    },
    error::{Error, Result},
    interrupt, parallel,
    readings::{Pins, Profiles},
    results::{CaseResult, Finding, Results, Search},
    text::{counted, quoted},
    triage::{Clock, Triage},
};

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
    pub(crate) settings: Settings,
}

/// The started engines of a comparison.
pub(super) struct Engines {
    pub(super) tested: Engine,
    oracle: Option<Engine>,
    oracle_name: String,
    pub(super) pins: Pins,
}

impl Fuzz {
    /// A comparison of `target` with the reference, under a new seed.
    pub fn new(target: impl Into<Target>) -> Self {
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        // Short enough to type, and to survive a JSON reader that has only doubles.
        let seed = u64::from(now.subsec_nanos() ^ now.as_secs() as u32);
        let (oracle, runs, time, findings, settings) = Default::default();
        Self { target: target.into(), oracle, seed, runs, time, findings, settings }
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
        let mut baseline = self.settings.prepare()?;
        let engines = self.start(listener)?;
        let (engine, strict) = (&engines.tested, self.settings.strict);
        let clock = Clock::start(self.time.or(self.runs.is_none().then_some(DEFAULT_TIME)));
        let jobs = self.settings.jobs(engine);
        let profiles = Profiles::new(engines.pins.clone(), jobs, clock.halfway());
        let plan = Plan {
            differential: engines.differential(strict, &profiles),
            capabilities: engines.shared_capabilities()?,
            clock,
            seed: self.seed,
            runs: self.runs,
            shard: self.settings.shard,
            listener,
        };
        for &language in plan.capabilities.keys() {
            if let Some(profiles) = plan.differential.checker.profiles {
                profiles.get(engine, language);
            }
        }
        let mut triage = self.triage(&engines);
        let mended = baseline.as_ref().map(|it| replay(it, &plan, &mut triage, jobs));
        let progress = search::run(&plan, triage, jobs);

        let mut results =
            Results::new(plan.differential.checker, progress.triage.into_findings(strict));
        results.cases.extend(mended.into_iter().flatten());
        results.shard = self.settings.shard.map(|shard| shard.to_string());
        let (programs, inconclusive) = (progress.programs, progress.inconclusive.count());
        results.search = Some(Search {
            seed: self.seed,
            programs,
            halted: progress.halted,
            inconclusive,
            explained: progress.explained,
        });
        let none = "no program was run: allow more --time or --runs, or use fewer shards";
        results.doubt = (progress.obstacle)
            .or_else(|| (programs == 0).then(|| none.to_owned()))
            .or_else(|| doubt::only_statuses(engine))
            .or_else(|| progress.inconclusive.doubt(programs, "program"));
        results.warnings.extend(doubt::unseen_parts(engine));
        if progress.unreduced > 0 {
            let count = counted(progress.unreduced, "further difference");
            results.warnings.push(format!("the time was up before {count} could be reduced"));
        }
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

impl Engines {
    /// Readings say how an implementation differs from the reference, and not from another oracle.
    pub(super) fn differential<'a>(
        &'a self,
        strict: bool,
        profiles: &'a Profiles,
    ) -> Differential<'a> {
        let (oracle, profiles) = (self.oracle.as_ref(), self.oracle.is_none().then_some(profiles));
        Differential {
            checker: Checker { engine: &self.tested, strict, profiles },
            oracle,
            shows_explained: false,
        }
    }

    /// The languages and features that both have.
    fn shared_capabilities(&self) -> Result<Capabilities> {
        let mut shared = self.tested.capabilities.clone();
        let Some(oracle) = &self.oracle else { return Ok(shared) };
        shared.retain(|language, features| {
            let theirs = oracle.capabilities.get(language);
            theirs.inspect(|theirs| features.retain(|feature| theirs.contains(feature))).is_some()
        });
        if shared.is_empty() {
            let [ours, theirs] = [&self.tested, oracle].map(|engine| quoted(&engine.name));
            return Err(Error::new(format!("{ours} and the oracle {theirs} share no language")));
        }
        Ok(shared)
    }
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
    let programs: Vec<_> = plan.capabilities.keys().flat_map(|&it| baseline.programs(it)).collect();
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
                ..CaseResult::mended(program.language.name(), &program.source)
            }),
            _ => {}
        }
    }
    mended
}
