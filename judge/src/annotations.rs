//! What the reference's observer says of a program. It never says what the result must be.

use crate::{
    id::{ClauseId, FeatureId, RulingId},
    mismatch::Part,
};

/// What one run shows about the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annotations {
    /// Each clause that the run passed through, once, ordered by its latest passage.
    pub clauses: Vec<ClauseId>,
    /// Each open point at which another fair answer would have changed something.
    pub touches: Vec<Touch>,
    /// The optional features that the run used.
    pub features: Vec<FeatureId>,
    /// How many bytes of output came before the first text that is never compared, if any did.
    pub comparable_output: Option<usize>,
    /// The top-level Store names that the program writes or names, but for predefined ones.
    pub roots: Vec<String>,
    /// The steps that the reference took.
    pub steps: u64,
}

/// A ruling that a run depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Touch {
    /// The open point.
    pub ruling: RulingId,
    /// What another answer could change.
    pub facet: Facet,
}

/// The part of an outcome that another answer to a ruling could change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facet {
    /// Any of it, and whether the run halts or is fatal.
    Whole,
    /// The output alone.
    Output,
    /// The final AL alone.
    Al,
    /// The final Store alone.
    Store,
}

impl Facet {
    /// Whether it covers `part`.
    pub fn affects(self, part: Part) -> bool {
        matches!(
            (self, part),
            (Self::Whole, _)
                | (Self::Output, Part::Stdout)
                | (Self::Al, Part::Al | Part::Graph)
                | (Self::Store, Part::Store | Part::Graph)
        )
    }
}

impl Annotations {
    /// The rulings whose other answers could change the whole run.
    pub fn decisive_rulings(&self) -> impl Iterator<Item = &RulingId> {
        self.touches.iter().filter(|touch| touch.facet == Facet::Whole).map(|touch| &touch.ruling)
    }
}
