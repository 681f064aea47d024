//! Engines: what turns a program into an outcome.

pub(crate) mod backend;
mod detect;
pub(crate) mod host;
pub(crate) mod implementation;
pub(crate) mod model;
mod probe;
#[cfg(feature = "cli")]
pub(crate) mod process;
pub(crate) mod reference;
pub(crate) mod runner;
pub(crate) mod running;
pub(crate) mod target;
