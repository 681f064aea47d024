//! The generator and the reducer for SOF.

mod generate;
mod input;
mod reduce;
mod reference;

use somacheck_judge::FeatureId;

use crate::{backend::Backend, reducer::Predicate};

pub(crate) struct Sof;

impl Backend for Sof {
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> String {
        generate::generate(features, bytes)
    }

    fn input(&self) -> &'static str {
        input::INPUT
    }

    fn reads_input(&self, source: &str) -> bool {
        source.contains(input::READS_INPUT)
    }

    fn reduce(&self, source: &str, predicate: &mut Predicate<'_>) {
        reduce::reduce(source, predicate);
    }

    fn token_count(&self, source: &str) -> usize {
        reduce::token_count(source)
    }

    fn shapes(&self, source: &str) -> Vec<&'static str> {
        reduce::shapes(source)
    }
}
