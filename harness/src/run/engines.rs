//! The two sides of a comparison.

use crate::{
    check::Checker,
    differential::Differential,
    engine::running::{Capabilities, Engine},
    error::{Error, Result},
    readings::{Pins, Profiles},
    text::quoted,
};

/// The started engines of a comparison.
pub(super) struct Engines {
    pub(super) tested: Engine,
    pub(super) oracle: Option<Engine>,
    pub(super) oracle_name: String,
    pub(super) pins: Pins,
}

impl Engines {
    /// Readings say how an implementation differs from the reference, and not from another oracle.
    pub(super) fn differential<'a>(
        &'a self,
        strict: bool,
        profiles: Option<&'a Profiles>,
    ) -> Differential<'a> {
        let (oracle, profiles) = (self.oracle.as_ref(), profiles.filter(|_| self.oracle.is_none()));
        let checker = Checker { engine: &self.tested, strict, profiles };
        Differential { oracle, ..Differential::new(checker) }
    }

    /// The languages and features that both have.
    pub(super) fn shared_capabilities(&self) -> Result<Capabilities> {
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
