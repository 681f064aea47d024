//! What each language provides.

use somacheck_judge::FeatureId;

use crate::reducer::Predicate;

/// The generator and the reducer of one language. Every `source` may be malformed.
pub(crate) trait Backend {
    /// A program that uses no optional feature but `features`. Any bytes must give one.
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> String;

    /// The input of every generated program that reads any.
    fn input(&self) -> &'static str;

    /// Whether `source` mentions a word that reads input.
    fn reads_input(&self, source: &str) -> bool;

    /// Offers `predicate` ever smaller forms of `source`.
    fn reduce(&self, source: &str, predicate: &mut Predicate<'_>);

    /// See [`token_count`](crate::token_count).
    fn token_count(&self, source: &str) -> usize;

    /// See [`shapes`](crate::shapes).
    fn shapes(&self, source: &str) -> Vec<&'static str>;
}
