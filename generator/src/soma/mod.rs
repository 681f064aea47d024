//! The generator and the reducer for both editions of SOMA.

mod features;
mod generate;
mod input;
mod reduce;
mod tokens;

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use crate::{backend::Backend, reducer::Predicate};

pub(crate) struct Soma(pub(crate) Edition);

impl Backend for Soma {
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> String {
        generate::generate(self.0, features, bytes)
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
