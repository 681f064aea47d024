//! Random SOMA programs, most of which run to their end.
//!
//! A program is a sequence of [`snippets`], each a few tokens from a table. The reference runs the
//! program so far in a [`rehearsal`], so that the next snippet can use the state that is there. A
//! snippet is rolled back if it would fail, use a word that is lacking, or depend on a ruling
//! outside the program's [`open_points`].

mod builder;
mod config;
mod endings;
mod layout;
mod literals;
mod malform;
mod open_points;
mod operands;
mod paths;
mod rehearsal;
mod rejection;
mod script;
mod signatures;
mod snippets;
mod type_errors;
mod value;

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use super::features;
use crate::choices::Choices;
use builder::Builder;
use config::{Goal, SwarmConfig};

/// Writes a program that uses no optional feature but those in `features`.
pub(super) fn generate(
    edition: Edition,
    features: &[FeatureId],
    mut choices: Choices<'_>,
) -> String {
    let config = SwarmConfig::draw(edition, features, &mut choices);
    let snippets = snippets::draw(&config, &mut choices);
    let mut builder = Builder::new(&config, &snippets, choices);
    builder.snippets(config.length);
    endings::end(&mut builder);
    let (script, mut choices) = builder.finish();
    let text = layout::render(&script, &config, &mut choices);
    if config.goal != Goal::Mutated {
        return text;
    }
    // The wrong character may turn one word into another, as when it cuts `>ifelse` short.
    let mutated = malform::mutate_text(text.clone(), &mut choices);
    if features::all_in(edition, &mutated, |it| it.is_among(features)) { mutated } else { text }
}
