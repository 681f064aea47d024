//! What each language provides.

use somacheck_judge::FeatureId;

use crate::reducer::Predicate;

/// The generator and the reducer of one language. Every `source` may be malformed.
pub(crate) trait Backend {
    /// A program that uses no optional feature but `features`. Any bytes must give one.
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> String;

    /// See [`mutate`](crate::mutate). The first source is changed, and the second is the donor.
    fn mutate(
        &self,
        _features: &[FeatureId],
        _sources: [&str; 2],
        _bytes: &[u8],
    ) -> Option<String> {
        None
    }

    /// See [`seal`](crate::seal).
    fn seal(&self, _features: &[FeatureId], _source: &str, _shows: bool) -> Option<String> {
        None
    }

    /// The text of a sealed program as number `index` of a pack, which then prints the Int `mark`.
    fn part(&self, sealed: &str, _index: usize, _mark: &str) -> String {
        sealed.to_owned()
    }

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
