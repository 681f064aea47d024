//! The reference interpreters for SOMA 1.0, SOMA 1.1 and SOF.
//!
//! They do no I/O of their own: a caller hands over a [`Job`] and a [`Host`], and gets a [`Run`].

mod arena;
mod ending;
mod growth;
mod host;
mod job;
mod limits;
mod observation;
pub mod sof;
pub mod soma;
mod state;
mod stop;

pub use ending::{Ending, Fault, Span};
pub use host::{Host, HostError, Step};
pub use job::{Job, Run, Snapshot};
pub use limits::{Limit, Limits};
pub use observation::{Facet, Observation, Touch};
pub use state::{Cell, State, Value};
