//! Turning differences into findings: reducing each, and telling one fault from another.

mod bucket;
mod duplicates;
mod findings;
mod reduction;
mod signature;
mod task;

pub(crate) use findings::Triage;
pub(crate) use signature::Signature;
pub(crate) use task::{Clock, Reduced, Task};
