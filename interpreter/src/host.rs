//! The caller's side of a run: all input and output.

use crate::Span;

/// Supplies a run's input and takes its output.
pub trait Host {
    /// Takes text that the program printed.
    fn write(&mut self, text: &str) -> Result<(), HostError>;

    /// The next line of input with its line end, if it has one, or `None` at the end of input.
    fn read_line(&mut self) -> Result<Option<String>, HostError>;

    /// The text of the module file at `path`, which has `/` between its parts, includes the
    /// extension, and is relative to the folder of the main program.
    fn load_module(&mut self, _path: &str) -> Option<String> {
        None
    }

    /// Takes one step of a traced run.
    fn trace(&mut self, _step: &Step<'_>) -> Result<(), HostError> {
        Ok(())
    }
}

/// The host can go no further. The run stops with [`Limit::Host`](crate::Limit::Host).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HostError;

/// One token of a traced run, reported after it took effect.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// Where the token stands in the program.
    pub span: Span,
    /// The thread that ran it; the main thread is 0.
    pub thread: usize,
    /// How many Block executions enclose it.
    pub depth: usize,
    /// The top few values of the AL, top first, as a case file writes them.
    pub al: &'a str,
    /// The clauses that this step passed through.
    pub clauses: &'a [&'static str],
    /// The rulings that this step touched.
    pub rulings: &'a [&'static str],
}
