//! The references' limits in words.

use somacheck_interpreter::{Limit, Limits};

/// A sentence that names `limit` and its value, and the flag that raises it.
pub(crate) fn describe(limit: Limit, limits: &Limits) -> (String, &'static str) {
    let (name, value, unit, flag) = match limit {
        Limit::Source => ("source size", limits.source as u64, "bytes", "--max-source"),
        Limit::Nesting => ("nesting", limits.nesting as u64, "levels", "--max-nesting"),
        Limit::Path => ("path length", limits.path as u64, "segments", "--max-path"),
        Limit::Depth => ("call depth", limits.depth as u64, "executions", "--max-depth"),
        Limit::Al => ("AL size", limits.al as u64, "values", "--max-al"),
        Limit::Cells => ("Cell", limits.cells as u64, "Cells", "--max-cells"),
        Limit::IntBits => ("integer size", limits.int_bits, "bits", "--max-int-bits"),
        Limit::String => ("string size", limits.string as u64, "bytes", "--max-string"),
        Limit::Memory => ("memory", limits.memory as u64, "bytes", "--max-memory"),
        Limit::Growth => ("costly growth", limits.growth, "steps", "--max-growth"),
        Limit::Steps => ("step", limits.steps, "steps", "--max-steps"),
        Limit::Host => return ("the run passed the captured output limit".into(), "--max-output"),
    };
    (format!("the run passed the {name} limit of {value} {unit}"), flag)
}
