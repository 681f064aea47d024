//! The part of the model that runs a language.

use somacheck_model::Edition;
#[cfg(any(test, feature = "cli"))]
use somacheck_model::{Readings, sof};

#[derive(Clone, Copy)]
pub(crate) enum Modelled {
    Soma(Edition),
    Sof,
}

#[cfg(any(test, feature = "cli"))]
impl Modelled {
    /// Each ruling or feature with each answer that is not the reference's.
    pub(crate) fn alternatives(self) -> Vec<(&'static str, &'static str)> {
        match self {
            Self::Soma(edition) => Readings::alternatives(edition),
            Self::Sof => sof::alternatives(),
        }
    }

    /// The optional features that `readings` leave.
    pub(crate) fn features(self, readings: &Readings) -> Vec<&'static str> {
        match self {
            Self::Soma(edition) => readings.features(edition),
            Self::Sof => sof::features(readings),
        }
    }
}
