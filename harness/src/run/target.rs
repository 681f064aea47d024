//! One comparison for each input of a coverage-guided fuzzer.

use std::sync::Arc;

use somacheck_generator::generate;

use crate::{
    check::Checker,
    differential::{Comparison, Differential},
    engine::{reference::ReferenceRun, runner::Terms, running::Engine, target::Target},
    error::{Error, Result},
    guide::MAX_STEPS,
    readings::Profiles,
    results::Results,
    text::strings,
    triage::{Clock, Triage},
};

/// An implementation that libFuzzer, or any other source of bytes, can drive.
///
/// ```
/// let target = somacheck::FuzzTarget::new(somacheck::Target::model())?;
/// target.check(b"any bytes at all")?;
/// # Ok::<(), somacheck::Error>(())
/// ```
pub struct FuzzTarget {
    engine: Engine,
    profiles: Profiles,
}

impl FuzzTarget {
    /// Starts `target`. Do that once, and not for each input.
    ///
    /// # Errors
    ///
    /// If it does not start, or has no language that somacheck knows.
    pub fn new(target: impl Into<Target>) -> Result<Self> {
        Ok(Self {
            engine: target.into().start()?,
            profiles: Profiles::new(Default::default(), 1, None),
        })
    }

    /// Compares it with the reference on the program that `bytes` encode, in each of its languages.
    ///
    /// # Errors
    ///
    /// If that shows a fault. The error is the report of the reduced program. A difference at an
    /// open point is none.
    pub fn check(&self, bytes: &[u8]) -> Result<()> {
        let checker =
            Checker { engine: &self.engine, strict: false, profiles: Some(&self.profiles) };
        let differential = Differential::new(checker);
        for (&language, features) in &self.engine.capabilities {
            let run = Arc::new(ReferenceRun::new(generate(language, features, bytes), MAX_STEPS));
            let Comparison::Differs(difference) = differential.compare(&run, Terms::default())
            else {
                continue;
            };
            if !difference.verdict.is_fault() {
                continue;
            }
            let mut triage = Triage::new(None, "");
            let task = triage.task(1, *difference);
            triage.commit(&task, task.run(differential, Clock::start(None)))?;
            let findings = Results::new(checker, triage.into_findings(false)).findings();
            return Err(Error::new(strings(findings).join("\n")));
        }
        Ok(())
    }
}
