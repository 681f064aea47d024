//! Baselines: what is known to be wrong with an implementation, so that only a change fails.

mod capabilities;
mod cases;
mod file;
mod findings;
mod list;
mod readings;
mod section;

pub(crate) use cases::Scope;
pub(crate) use file::Baseline;
