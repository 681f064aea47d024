//! The results of any run. Every reporter and the baseline work from these.

mod case;
mod finding;
mod run;
pub(crate) mod stored;

pub use case::FindingKind;
pub(crate) use case::{CaseResult, Found, Grade, Origin, Skip, Summary};
pub use finding::Finding;
pub use run::Results;
pub(crate) use run::{Readings, Search, Tested};
