//! SOMA's side of fuzzing.

use arbitrary::Unstructured;
use somacheck_interpreter::{Job, soma};

use super::{Soma, generate, shrink};
use crate::fuzz::{Fuzzable, Judge, Silent, round_trip};

/// Clauses that say no more than that a token was read, a Cell was used, or a run stopped.
#[rustfmt::skip]
const INCIDENTAL: [&str; 25] = [
    "3.2", "5.5", "6.2", "6.4", "14.2", "15.7", "15.9", "16.6", "16.9", "16.11", "16.14", "errata-1",
    "errata-2", "errata-3", "errors-2", "errors-2.1.4", "errors-5.1-W1", "errors-5.2-R1", "lexer-2.3",
    "lexer-2.6", "lexer-2.7.1", "lexer-2.7.2", "lexer-2.9", "machine-5.4", "words-value",
];

/// The core words of SOMA 1.1 that its documents define in SOMA.
const DERIVED: [&str; 6] =
    ["words-dup", "words-drop", "words-swap", "words-over", "words-equal", "words-greater"];

/// How the ids of what SOMA 1.1's library is documented to use begin.
#[rustfmt::skip]
const BUILDING_BLOCKS: [&str; 27] = [
    "errors-3", "errors-4", "errors-5.1-W1", "errors-5.2-R1", "errors-5.2-R3", "errors-5.3", "machine-",
    "lexer-2.6", "lexer-2.7.1", "lexer-2.7.2", "lexer-2.9", "lexer-3.2.7", "words-add", "words-subtract",
    "words-less", "words-ch", "words-block", "words-is", "words-value", "stdlib-not", "stdlib-or",
    "stdlib-rot", "stdlib-execute", "containers-list.cons", "child", "Nil", "Void",
];

impl Fuzzable for Soma {
    fn generate(&self, bytes: &mut Unstructured<'_>, features: &[String]) -> String {
        generate::generate(self.edition, features, bytes)
    }

    fn input(&self, source: &str) -> &'static str {
        if source.contains("readLine") { generate::INPUT } else { "" }
    }

    fn shrink(&self, source: &str, judge: &mut Judge<'_>) {
        shrink::shrink(self.edition, source, judge);
    }

    fn token_count(&self, source: &str) -> usize {
        shrink::token_count(self.edition, source)
    }

    fn shapes(&self, source: &str) -> Vec<&'static str> {
        shrink::shapes(self.edition, source)
    }

    fn is_incidental(&self, clause: &str) -> bool {
        INCIDENTAL.contains(&clause)
    }

    fn is_derived(&self, clause: &str) -> bool {
        DERIVED.contains(&clause)
            || clause.starts_with("stdlib-")
            || clause.starts_with("containers-")
    }

    fn is_building_block(&self, id: &str) -> bool {
        DERIVED.contains(&id) || BUILDING_BLOCKS.iter().any(|start| id.starts_with(start))
    }

    fn check_round_trip(&self, source: &str) -> Result<(), String> {
        round_trip(source, |text| soma::parse(self.edition, text))
    }

    fn check_invariants(&self, source: &str, steps: u64) -> Result<(), String> {
        let mut job = Job::new(source);
        job.limits.steps = steps;
        soma::check_invariants(self.edition, &job, &mut Silent)
    }
}
