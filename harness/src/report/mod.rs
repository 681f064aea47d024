//! Reporters: each renders results, and none runs or judges anything.

mod causes;
#[cfg(feature = "cli")]
pub(crate) mod changes;
pub(crate) mod citation;
pub(crate) mod details;
mod diff;
mod display;
pub(crate) mod findings;
#[cfg(feature = "cli")]
pub(crate) mod format;
pub(crate) mod json;
#[cfg(feature = "cli")]
mod junit;
#[cfg(feature = "cli")]
mod markdown;
#[cfg(feature = "cli")]
pub(crate) mod site;
pub(crate) mod style;
pub(crate) mod text;
