//! The generator and the reducer for SOF.

mod generate;
mod input;
mod modules;
mod pack;
mod reduce;
mod reference;
mod tokens;

use somacheck_judge::{FeatureId, Program};

use crate::{backend::Backend, reducer::Predicate};

pub(crate) struct Sof;

impl Backend for Sof {
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> Program {
        generate::generate(features, bytes)
    }

    fn mutate(
        &self,
        features: &[FeatureId],
        programs: [&Program; 2],
        bytes: &[u8],
    ) -> Option<Program> {
        generate::mutate(features, programs, bytes)
    }

    fn seal(&self, _: &[FeatureId], program: &Program, shows: bool) -> Option<Program> {
        pack::seal(program, shows)
    }

    fn part(&self, sealed: &Program, index: usize) -> Program {
        modules::move_into(sealed, &format!("p{index}"))
    }

    fn print_word(&self) -> &'static str {
        "writeln"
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

    fn inline_module(&self, program: &Program, path: &str) -> Option<Program> {
        modules::inline(program, path)
    }

    fn token_count(&self, source: &str) -> usize {
        tokens::token_count(source)
    }

    fn shapes(&self, source: &str) -> Vec<&'static str> {
        tokens::shapes(source)
    }
}
