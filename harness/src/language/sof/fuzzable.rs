//! SOF's side of fuzzing.

use arbitrary::Unstructured;
use somacheck_interpreter::sof;

use super::{Sof, generate, shrink};
use crate::fuzz::{Fuzzable, Judge, round_trip};

/// Clauses that say no more than that a token was read, a value shown, or a run stopped.
const INCIDENTAL: [&str; 13] = [
    "source-identifier",
    "source-string",
    "source-boolean",
    "source-block",
    "source-decimal",
    "source-sign",
    "io-write",
    "io-writeln",
    "call-once",
    "call-twice",
    "call-block",
    "function-create",
    "function-end",
];

impl Fuzzable for Sof {
    fn generate(&self, bytes: &mut Unstructured<'_>, features: &[String]) -> String {
        generate::generate(features, bytes)
    }

    fn input(&self, source: &str) -> &'static str {
        if source.contains("input") { generate::INPUT } else { "" }
    }

    fn shrink(&self, source: &str, judge: &mut Judge<'_>) {
        shrink::shrink(source, judge);
    }

    fn token_count(&self, source: &str) -> usize {
        shrink::token_count(source)
    }

    fn shapes(&self, source: &str) -> Vec<&'static str> {
        shrink::shapes(source)
    }

    fn is_incidental(&self, clause: &str) -> bool {
        INCIDENTAL.contains(&clause)
    }

    fn check_round_trip(&self, source: &str) -> Result<(), String> {
        round_trip(source, sof::parse)
    }
}
