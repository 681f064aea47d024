//! Calls of words with operands of the wrong type.

use super::builder::Builder;
use super::rejection::{Rejected, Result};
use super::signatures::{SIGNATURES, Signature};
use super::value::Type;
use crate::soma::features::Feature;

/// Tokens that fail whatever the state is.
pub(super) fn fatal_tokens(b: &mut Builder<'_>) -> Result {
    if b.choices.chance(50) { b.code("Void !t") } else { wrong_type(b) }
}

/// Chooses a word that the program may use and that satisfies `suits`.
pub(super) fn signature(
    b: &mut Builder<'_>,
    suits: fn(&Signature) -> bool,
) -> Result<&'static Signature> {
    let config = b.config;
    let weight = |it: &Signature| match it.is_usable(config) && suits(it) {
        // Library words matter less, because they mostly leave their checks to core words.
        true if Feature::of(config.edition, it.word)
            .is_some_and(|it| it.group == Some("stdlib")) =>
        {
            1
        }
        true => 2,
        false => 0,
    };
    b.choices.stratified(SIGNATURES, weight).ok_or(Rejected)
}

/// Gives a word one operand, or all, of a type that it does not take.
pub(super) fn wrong_type(b: &mut Builder<'_>) -> Result {
    use Type::{Block, Bool, Int, Nil, Other, Ref, Str, Void};
    let signature = signature(b, |it| it.operands.iter().any(Option::is_some))?;
    let operands = signature.operands;
    // One place past the last stands for all of them.
    let places: Vec<_> = (0..=operands.len())
        .filter(|&at| operands.get(at).map_or(at > 1, Option::is_some))
        .collect();
    let position = b.choices.pick_stratified(&places);
    let everywhere = position == operands.len();
    let right = operands.get(position).unwrap_or(&operands[0]);
    let config = b.config;
    let has_things = config.allows(&["1.0", ">list"]);
    // These pairs are no certain error: a ruling decides them.
    let is_open = |kind: Type| match signature.word {
        ">==" | ">=!" => everywhere || kind == Void || (kind == Nil && !config.is_1_0()),
        "><" | ">>" | ">=<" | ">=>" => everywhere && kind == Bool,
        _ => false,
    };
    let weight = |kind: &Type| match kind {
        _ if Some(*kind) == *right => 0,
        _ if is_open(*kind) && !config.opens("equality") => 0,
        Int | Str | Bool => 4,
        Other => usize::from(has_things),
        _ => 2,
    };
    let wrong = *b
        .choices
        .stratified(&[Int, Str, Bool, Nil, Void, Block, Ref, Other], weight)
        .ok_or(Rejected)?;
    for (index, operand) in signature.operands.iter().enumerate() {
        match if everywhere || index == position { wrong } else { operand.unwrap_or(Int) } {
            // A small count keeps `>times` short, and a string of digits invites coercion.
            Int => b.one_of(&["1", "2", "0", "1"])?,
            Str if b.choices.chance(50) => b.string("1")?,
            // A CellRef to a value of the right type is still the wrong type.
            Ref if operand.is_some_and(|right| !matches!(right, Ref | Other)) => {
                b.constant(operand.unwrap_or(Int))?;
                b.code("!r r.")?;
            }
            kind => b.constant(kind)?,
        }
    }
    b.code(signature.word)
}
