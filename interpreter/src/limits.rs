//! The bounds that keep any run short of exhausting the machine.

/// The bounds on one run. A program may reach each of them, and not pass it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of program text.
    pub source: usize,
    /// Brackets open at once in the text.
    pub nesting: usize,
    /// Segments in one path.
    pub path: usize,
    /// Executions that have begun and not ended, over all threads. A tail call adds none.
    pub depth: usize,
    /// Values on one AL.
    pub al: usize,
    /// Reachable Cells.
    pub cells: usize,
    /// Bits in one integer.
    pub int_bits: u64,
    /// Bytes in one string.
    pub string: usize,
    /// Bytes of reachable data of every kind together.
    pub memory: usize,
    /// The further steps of costly tokens while the reachable data keeps growing.
    pub growth: u64,
    /// Steps: one for each token, and more for a token whose work grows with its operands.
    pub steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            source: 64 << 20,
            nesting: 100_000,
            path: 100_000,
            depth: 2_000_000,
            al: 10_000_000,
            cells: 8_000_000,
            int_bits: 1 << 18,
            string: 32 << 20,
            memory: 768 << 20,
            growth: 1 << 28,
            steps: u64::MAX,
        }
    }
}

/// The bound that cut a run short. Each but the last is a field of [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// [`Limits::source`]
    Source,
    /// [`Limits::nesting`]
    Nesting,
    /// [`Limits::path`]
    Path,
    /// [`Limits::depth`]
    Depth,
    /// [`Limits::al`]
    Al,
    /// [`Limits::cells`]
    Cells,
    /// [`Limits::int_bits`]
    IntBits,
    /// [`Limits::string`]
    String,
    /// [`Limits::memory`]
    Memory,
    /// [`Limits::growth`]
    Growth,
    /// [`Limits::steps`]
    Steps,
    /// The [`Host`](crate::Host) refused to go on.
    Host,
}
