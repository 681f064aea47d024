//! Turning differences into causes: reducing each, and telling one fault from another.
//!
//! A search and a test share all of it. A cause of a search is called a finding.

mod blame;
mod bucket;
mod candidates;
mod failures;
mod findings;
mod likeness;
mod packs;
mod reduction;
mod signature;
mod spectrum;
mod task;

pub(crate) use failures::{Failure, diagnose};
pub(crate) use findings::Triage;
pub(crate) use signature::Signature;
pub(crate) use task::{Clock, Reduced, Task};
