//! What a run shows about the text: the clauses it passed through and the rulings it touched.

/// The observer's record of one run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Observation {
    /// Each clause that the run passed through, once, ordered by its latest passage.
    pub clauses: Vec<&'static str>,
    /// Each open point at which another fair answer would have changed something, once a facet.
    pub touches: Vec<Touch>,
    /// The optional features that the run used.
    pub features: Vec<&'static str>,
    /// How many bytes of output came before the first text that is never compared, if any did.
    pub comparable_output: Option<usize>,
    /// The top-level Store names that the program's text writes or names, but for predefined ones.
    pub roots: Vec<String>,
    /// A hash for each situation in which a token ran, such as a read of a Cell that another path
    /// has written since. It is odd if the situation comes from what ran long before. They are in
    /// no order.
    pub contexts: Vec<u32>,
    /// Where in the text the top-level token starts during which a SOMA run first touched a
    /// ruling, failed or reached a limit.
    pub unsettled: Option<usize>,
}

/// A ruling that a run depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Touch {
    /// The ruling's id.
    pub ruling: &'static str,
    /// What another answer could change.
    pub facet: Facet,
}

/// The part of an outcome that another answer to a ruling could change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Facet {
    /// Any of it, the status included.
    Whole,
    /// The output alone.
    Output,
    /// The final AL alone.
    Al,
    /// The final Store alone.
    Store,
}
