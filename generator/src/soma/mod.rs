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
use somacheck_judge::{FeatureId, Language, Program};

use crate::{backend::Backend, choices::Choices, reducer::Predicate};

pub(crate) struct Soma(pub(crate) Edition);

impl Backend for Soma {
    fn generate(&self, features: &[FeatureId], bytes: &[u8]) -> Program {
        let mut choices = Choices::new(bytes);
        let is_aimed = choices.pick_stratified(&[false, true]);
        let generate = if is_aimed { policies::generate } else { generate::generate };
        let language = if self.0 == Edition::V1_0 { Language::Soma1_0 } else { Language::Soma1_1 };
        Program::new(language, generate(self.0, features, choices))
    }

    fn mutate(
        &self,
        features: &[FeatureId],
        [program, donor]: [&Program; 2],
        bytes: &[u8],
    ) -> Option<Program> {
        let source = policies::mutate(self.0, features, [&program.source, &donor.source], bytes)?;
        Some(Program::new(program.language, source))
    }

    fn seal(&self, features: &[FeatureId], program: &Program, shows: bool) -> Option<Program> {
        Some(program.with_source(pack::seal(self.0, features, &program.source, shows)?))
    }

    fn part(&self, sealed: &Program, index: usize) -> Program {
        sealed.with_source(pack::part(self.0, &sealed.source, index))
    }

    fn print_word(&self) -> &'static str {
        ">print"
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
