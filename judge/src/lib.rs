//! The vocabulary of somacheck, and the one function that gives a verdict. It does no I/O.
//!
//! An engine turns a [`Program`] into an [`Outcome`]. A case, or another engine's outcome, gives an
//! [`Expectation`]. [`judge`] holds the one against the other.
//!
//! ```
//! use somacheck_judge::{Conclusion, Expectation, Outcome, Status, Stdout, judge};
//!
//! let mut expectation = Expectation::default();
//! expectation.stdout = Some(Stdout::Exactly("2\n".into()));
//! let mut outcome = Outcome::new(Status::Halt);
//! outcome.stdout = Some("8\n".into());
//! assert_eq!(judge(&expectation, &outcome, false).conclusion, Conclusion::Wrong);
//! ```

mod annotations;
mod cell_names;
mod comparison;
mod expectation;
mod graph;
mod id;
mod language;
mod mismatch;
mod outcome;
mod pattern;
mod program;
mod projection;
mod readings;
pub mod text;
mod verdict;

pub use annotations::{Annotations, Facet, Touch};
pub use expectation::{Ending, Expectation, Stdout};
pub use id::{ClauseId, FeatureId, RulingId};
pub use language::Language;
pub use mismatch::{Mismatch, Part};
pub use outcome::{Cell, Outcome, Status, Value};
pub use pattern::{PartialState, Pattern};
pub use program::Program;
pub use readings::{Fit, Reading};
pub use verdict::{Conclusion, Explanation, Verdict, judge};
