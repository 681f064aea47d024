//! Random SOMA programs that go deep.
//!
//! A program is a run of *moves*, each a few tokens from a table. A [`sketch`] of the machine
//! follows every move, so that the next can use the state that is there. A move that would fail,
//! or would lean on a ruling, is taken back. The sketch only steers: the reference alone says what
//! a program does.

mod builder;
mod endings;
mod layout;
mod literals;
mod malform;
mod moves;
mod operands;
mod paths;
mod profile;
mod script;
mod sketch;

use arbitrary::Unstructured;
use somacheck_interpreter::soma::Edition;

use crate::fuzz::Dice;
use builder::Builder;
use profile::{Fate, Profile};

/// The input of every program that reads any.
pub(super) const INPUT: &str = "first\n\n  padded \t\né→😀\n-42\na\\41\\ (b)\nno line end";

/// Writes a program that uses no optional feature but those in `features`.
pub(super) fn generate(
    edition: Edition,
    features: &[String],
    bytes: &mut Unstructured<'_>,
) -> String {
    let mut dice = Dice::new(bytes);
    let profile = Profile::draw(edition, features, &mut dice);
    let mut builder = Builder::new(&profile, dice);
    builder.moves(profile.length);
    endings::end(&mut builder);
    let (script, mut dice) = builder.finish();
    let text = layout::render(&script, &profile, &mut dice);
    if profile.fate == Fate::Mistyped { malform::mistype(text, &mut dice) } else { text }
}
