//! What each language provides.

use somacheck_judge::{FeatureId, Program};

use crate::reducer::Predicate;

/// The generator and the reducer of one language. Every `source` may be malformed.
pub(crate) trait Backend {
    /// A program that uses no optional feature but `features`. Any bytes must give one.
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> Program;

    /// See [`mutate`](crate::mutate). The first program is changed, and the second is the donor.
    fn mutate(
        &self,
        features: &[FeatureId],
        programs: [&Program; 2],
        bytes: &[u8],
    ) -> Option<Program>;

    /// See [`seal`](crate::seal).
    fn seal(&self, features: &[FeatureId], program: &Program, shows: bool) -> Option<Program>;

    /// A sealed program, with no name that another number `index` of a pack would clash with.
    fn part(&self, sealed: &Program, index: usize) -> Program;

    /// The word that prints the top value on a line of its own.
    fn print_word(&self) -> &'static str;

    /// The input of every generated program that reads any.
    fn input(&self) -> &'static str;

    /// Whether `source` mentions a word that reads input.
    fn reads_input(&self, source: &str) -> bool;

    /// Offers `predicate` ever smaller forms of `source`.
    fn reduce(&self, source: &str, predicate: &mut Predicate<'_>);

    /// `program`, with the code of its module at `path` in place of each use of that.
    fn inline_module(&self, _program: &Program, _path: &str) -> Option<Program> {
        None
    }

    /// See [`token_count`](crate::token_count).
    fn token_count(&self, source: &str) -> usize;

    /// See [`shapes`](crate::shapes).
    fn shapes(&self, source: &str) -> Vec<&'static str>;
}
