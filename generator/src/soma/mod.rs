//! The generator and the reducer for both editions of SOMA.

mod features;
mod generate;
mod input;
mod pack;
mod policies;
mod reduce;
mod reference;
mod tokens;

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use crate::{backend::Backend, choices::Choices, reducer::Predicate};

pub(crate) struct Soma(pub(crate) Edition);

impl Backend for Soma {
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> String {
        let mut choices = Choices::new(bytes);
        let is_aimed = choices.pick_stratified(&[false, true]);
        let generate = if is_aimed { policies::generate } else { generate::generate };
        generate(self.0, features, choices)
    }

    fn mutate(&self, features: &[FeatureId], sources: [&str; 2], bytes: &[u8]) -> Option<String> {
        policies::mutate(self.0, features, sources, bytes)
    }

    fn seal(&self, features: &[FeatureId], source: &str, shows: bool) -> Option<String> {
        pack::seal(self.0, features, source, shows)
    }

    fn part(&self, sealed: &str, index: usize, mark: &str) -> String {
        pack::part(self.0, sealed, index, mark)
    }

    fn input(&self) -> &'static str {
        input::INPUT
    }

    fn reads_input(&self, source: &str) -> bool {
        source.contains(input::READS_INPUT)
    }

    fn reduce(&self, source: &str, predicate: &mut Predicate<'_>) {
        reduce::reduce(self.0, source, predicate);
    }

    fn token_count(&self, source: &str) -> usize {
        reduce::token_count(self.0, source)
    }

    fn shapes(&self, source: &str) -> Vec<&'static str> {
        reduce::shapes(self.0, source)
    }
}
