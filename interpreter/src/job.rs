//! What goes into a run, and what comes out.

use crate::{Ending, Limits, Observation, State};

/// A program, and how to run it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job<'a> {
    /// The program's text.
    pub source: &'a str,
    /// The bounds on the run.
    pub limits: Limits,
    /// How much of the final state to return.
    pub snapshot: Snapshot<'a>,
    /// Whether to record clauses and rulings in [`Run::observation`].
    pub observe: bool,
    /// Whether to report each step to [`Host::trace`](crate::Host::trace). Needs `observe`.
    pub trace: bool,
    /// Whether to record [`Observation::contexts`]. Needs `observe`.
    pub contexts: bool,
    /// The rulings that do not count for [`Observation::unsettled`].
    pub tolerates: &'a [&'a str],
}

impl<'a> Job<'a> {
    /// A job with the default limits that returns no state and observes nothing.
    pub fn new(source: &'a str) -> Self {
        Self {
            source,
            limits: Limits::default(),
            snapshot: Snapshot::Nothing,
            observe: false,
            trace: false,
            contexts: false,
            tolerates: &[],
        }
    }
}

/// How much of the final state a run returns.
#[derive(Clone, Copy, Debug)]
pub enum Snapshot<'a> {
    /// None of it.
    Nothing,
    /// The AL, and those of these top-level names that exist.
    Roots(&'a [String]),
    /// The AL, and each top-level name that the program wrote and that still exists.
    Written,
}

/// The result of a [`Job`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Why the run stopped.
    pub ending: Ending,
    /// The final state, if the job asked for it and no limit was reached.
    pub state: Option<State>,
    /// What the observer saw. Empty unless the job asked for it.
    pub observation: Observation,
    /// The steps that the run took, as [`Limits::steps`] counts them.
    pub steps: u64,
}
