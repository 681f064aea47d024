//! The results of any run. Every reporter and the baseline work from these.

mod case;
mod cause;
#[cfg(feature = "cli")]
pub(crate) mod changes;
mod finding;
mod graphs;
#[cfg(feature = "cli")]
mod read;
mod run;
pub(crate) mod stored;
mod summary;

pub use case::FindingKind;
pub(crate) use case::{CaseResult, Found, Grade, Origin, Reduction, Skip};
pub(crate) use cause::Cause;
pub use finding::Finding;
pub(crate) use graphs::CellGraphs;
pub use run::Results;
pub(crate) use run::Search;
pub(crate) use summary::Summary;
#[cfg(feature = "cli")]
pub(crate) use {graphs::CellGraph, read::read, run::Readings};
