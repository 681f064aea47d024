//! What a language contributes to probing.

use somacheck_judge::Pattern;

/// Pieces of code in one language. In them `{path}`, `{first}` and `{second}` stand for paths, and
/// `{mark}` for a name that nothing else uses. Where there is a list, the first piece that behaves
/// on known values is taken.
pub(crate) struct Dialect {
    /// Takes the top value, and prints it and a line end. Fatal on an empty AL.
    pub(crate) print: &'static str,
    /// Takes the top value.
    pub(crate) drop: &'static str,
    /// Pushes the value at `{path}`.
    pub(crate) read: &'static str,
    /// Code that pushes a value of each kind: `Int` (7), `Str` (`x y`), `True`, `False`, and types.
    pub(crate) samples: &'static [(&'static str, &'static str)],
    /// Take an Int and print it. They should be fatal, after printing, for anything else.
    pub(crate) int_readers: &'static [&'static str],
    /// Take a Str and print it. They should be fatal, after printing, for anything else.
    pub(crate) str_readers: &'static [&'static str],
    /// Take any value and print something. One serves for each kind that it tells from all others.
    pub(crate) kind_readers: &'static [&'static str],
    /// Ways to recognise a value that no reader shows. They go before `kind_readers`.
    pub(crate) matchers: &'static [Matcher],
    /// How a missing `{path}` shows.
    pub(crate) absence: Absence,
    /// Takes a CellRef, and prints 1 if it refers to the Cell at `{path}`, or else 0.
    pub(crate) refers_to: Option<&'static str>,
    /// Prints 1 if `{first}` and `{second}` are one Cell, or else 0.
    pub(crate) same_cell: Option<&'static str>,
    /// Makes `somacheck.a` and `somacheck.b`, for trying `refers_to` and `same_cell`.
    pub(crate) setup: &'static str,
    /// What stands for the dot in the names that `setup` makes, in a language without paths.
    pub(crate) separator: &'static str,
    /// Pushes a CellRef to `{path}`.
    pub(crate) reference_to: &'static str,
    /// Rulings that a probe may touch, because the command's own answer is learnt or cannot matter.
    pub(crate) learnt_rulings: &'static [&'static str],
    /// Clauses after which the Store need not be final when the probes run.
    pub(crate) store_spoiled_by: &'static [&'static str],
    /// Rulings under which no probe can be trusted.
    pub(crate) all_spoiled_by: &'static [&'static str],
    /// Whether a program may change what the probe code means.
    pub(crate) redefines: fn(&str) -> bool,
}

/// A way to recognise one sort of value.
pub(crate) struct Matcher {
    /// If the wanted value is of this sort, code that takes a value and may print it. For the
    /// wanted value alone it then prints a last line of 1; for another it may be fatal.
    pub(crate) code: fn(&Pattern) -> Option<String>,
    /// A value of this sort.
    pub(crate) sample: fn() -> Pattern,
    /// Pushes that value.
    pub(crate) hit: &'static str,
    /// Each pushes a value that is nearly that one.
    pub(crate) misses: &'static [&'static str],
}

/// How a missing path shows.
pub(crate) enum Absence {
    /// Each of `codes` pushes a value of this kind.
    Reads { codes: &'static [&'static str], kind: &'static str },
    /// This code is fatal, and otherwise leaves the AL as it was.
    Fatal(&'static str),
}
