//! What a test and a search have in common.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crate::{
    baseline::Baseline,
    engine::running::Engine,
    error::{Error, Result},
    parallel,
    readings::Pins,
    results::{CaseResult, FindingKind},
    shard::Shard,
};

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) strict: bool,
    pub(crate) jobs: Option<usize>,
    pub(crate) shard: Option<Shard>,
    pub(crate) baseline: Option<PathBuf>,
    pub(crate) update_baseline: bool,
    pub(crate) readings: Option<PathBuf>,
}

/// What a run tells while it goes on.
#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    Started(&'a Engine),
    /// One more of `total` cases is done. The baseline has been applied to its result.
    Judged {
        result: &'a CaseResult,
        total: usize,
    },
    /// This many failures are about to be reduced, for at most `budget`.
    Reducing {
        failures: usize,
        budget: Duration,
    },
    /// That is over, and this many were reduced to the end.
    Reduced {
        complete: usize,
        took: Duration,
    },
    /// A search has come on a new cause, which it may yet reduce further or merge.
    Found {
        kind: FindingKind,
        program: &'a str,
    },
    /// One of several files shows a difference.
    Differs(&'a Path),
    Searched {
        programs: u64,
        findings: usize,
    },
    /// With the findings that it now lists for the first time, and those that it cannot.
    BaselineUpdated {
        recorded: &'a [CaseResult],
        refused: &'a [CaseResult],
    },
}

pub(super) type Listener<'a> = &'a (dyn Fn(Event<'_>) + Sync);

impl Settings {
    /// Checks the settings and reads the baseline, so that a mistake shows before the run.
    pub(super) fn prepare(&self) -> Result<Option<Baseline>> {
        if let Some(shard) = self.shard.filter(|shard| !shard.is_valid()) {
            return Err(Error::new(format!("there is no shard {shard}")).help("count from 1 to N"));
        }
        match &self.baseline {
            Some(path) => Baseline::open(path, self.update_baseline).map(Some),
            None if self.update_baseline => Err(Error::new("there is no baseline to update")),
            None => Ok(None),
        }
    }

    pub(super) fn pins(&self) -> Result<Pins> {
        self.readings.as_deref().map_or_else(|| Ok(Pins::default()), Pins::read)
    }

    pub(super) fn jobs(&self, engine: &Engine) -> usize {
        self.jobs.unwrap_or_else(parallel::cores).clamp(1, engine.max_jobs)
    }
}

/// The methods of a builder that has a field `settings`.
macro_rules! settings_methods {
    () => {
        /// Fails on a different reading of an open point too, and compares the kinds of errors.
        pub fn strict(mut self, strict: bool) -> Self {
            self.settings.strict = strict;
            self
        }

        /// How many programs run at once. The default is one for each core.
        pub fn jobs(mut self, jobs: usize) -> Self {
            self.settings.jobs = Some(jobs);
            self
        }

        /// Runs only part `number` of `count`, counted from 1.
        pub fn shard(mut self, number: u64, count: u64) -> Self {
            self.settings.shard = Some(crate::shard::Shard { number, count });
            self
        }

        /// A file of readings, to which the implementation is held. `somacheck readings` writes one.
        pub fn readings(mut self, path: impl Into<std::path::PathBuf>) -> Self {
            self.settings.readings = Some(path.into());
            self
        }

        /// A file of known failures, which then pass. One that is gone fails.
        pub fn baseline(mut self, path: impl Into<std::path::PathBuf>) -> Self {
            self.settings.baseline = Some(path.into());
            self
        }

        /// Makes the baseline agree with this run, creating it if need be.
        pub fn update_baseline(mut self, update: bool) -> Self {
            self.settings.update_baseline = update;
            self
        }
    };
}

pub(super) use settings_methods;
