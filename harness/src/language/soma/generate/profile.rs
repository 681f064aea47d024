//! What one program may contain.
//!
//! Each program leaves much of the language out. What remains is then used often enough to
//! interact, and a fault in one part cannot spoil every program.

use somacheck_interpreter::soma::Edition;

use super::moves::{self, Move};
use crate::fuzz::Dice;

/// How a program is meant to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Halt,
    Fatal,
    /// It has a malformed token.
    Malformed,
    /// One character of its text is wrong.
    Mistyped,
}

/// The switches of one program.
pub(super) struct Profile<'a> {
    pub(super) edition: Edition,
    features: &'a [String],
    pub(super) fate: Fate,
    /// How many moves stand at the top level.
    pub(super) length: usize,
    pub(super) moves: Vec<&'static Move>,
    /// Whether the program may lean on rulings.
    pub(super) daring: bool,
    pub(super) prints: bool,
    pub(super) locals: bool,
    pub(super) odd_ints: bool,
    pub(super) odd_strings: bool,
    pub(super) odd_names: bool,
    pub(super) odd_layout: bool,
}

impl<'a> Profile<'a> {
    pub(super) fn draw(edition: Edition, features: &'a [String], dice: &mut Dice<'_, '_>) -> Self {
        let fates =
            [(Fate::Halt, 65), (Fate::Fatal, 26), (Fate::Malformed, 7), (Fate::Mistyped, 2)];
        let fate = dice.in_turn(&fates, |fate| fate.1).map_or(Fate::Halt, |fate| fate.0);
        let longest = match fate {
            Fate::Halt => dice.pick(&[3, 7, 12, 18]),
            Fate::Fatal => dice.pick(&[0, 2, 5]),
            Fate::Malformed | Fate::Mistyped => 2,
        };
        let mut profile = Self {
            edition,
            features,
            fate,
            length: dice.between(longest / 3, longest),
            moves: Vec::new(),
            daring: dice.chance(14),
            prints: dice.chance(75),
            locals: dice.chance(45),
            odd_ints: dice.chance(50),
            odd_strings: dice.chance(45),
            odd_names: dice.chance(25),
            odd_layout: dice.chance(20),
        };
        let share = dice.pick(&[25, 45, 70]);
        profile.moves =
            moves::all().filter(|it| profile.allows(it.needs) && dice.chance(share)).collect();
        profile
    }

    /// Whether the program is in SOMA 1.0.
    pub(super) fn is_first(&self) -> bool {
        self.edition == Edition::V1_0
    }

    /// Whether all of `needs` hold: words such as `1.0`, `1.1`, `daring` or a feature's id.
    pub(super) fn allows(&self, needs: &[&str]) -> bool {
        needs.iter().all(|need| match *need {
            "1.0" => self.is_first(),
            "1.1" => !self.is_first(),
            "daring" => self.daring,
            "prints" => self.prints,
            feature => self.features.iter().any(|it| it == feature),
        })
    }
}
