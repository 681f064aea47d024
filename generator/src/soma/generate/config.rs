//! The swarm configuration: what one program may contain.
//!
//! Each program leaves much of the language out. What remains is then used often enough to
//! interact, and a fault in one part cannot spoil every program.

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use super::open_points::OpenPoints;
use crate::choices::Choices;
use crate::soma::features::Feature;

/// How a program is meant to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Halt,
    Fatal,
    /// It has a malformed token.
    Malformed,
    /// One character of its text is wrong.
    Mutated,
}

/// The switches of one program.
pub(super) struct SwarmConfig<'a> {
    pub(super) edition: Edition,
    features: &'a [FeatureId],
    pub(super) goal: Goal,
    /// The most snippets at the top level.
    pub(super) length: usize,
    pub(super) open: OpenPoints,
    /// Whether `>push` gets its item beneath its list.
    pub(super) item_first: bool,
    pub(super) prints: bool,
    pub(super) locals: bool,
    pub(super) unusual_ints: bool,
    pub(super) unusual_strings: bool,
    pub(super) unusual_names: bool,
    pub(super) unusual_layout: bool,
}

impl<'a> SwarmConfig<'a> {
    pub(super) fn draw(
        edition: Edition,
        features: &'a [FeatureId],
        choices: &mut Choices<'_>,
    ) -> Self {
        let goals = [(Goal::Halt, 65), (Goal::Fatal, 26), (Goal::Malformed, 7), (Goal::Mutated, 2)];
        let goal = choices.stratified(&goals, |goal| goal.1).map_or(Goal::Halt, |goal| goal.0);
        let longest = match goal {
            Goal::Halt => choices.pick(&[3, 7, 12, 18]),
            Goal::Fatal => choices.pick(&[0, 2, 5]),
            Goal::Malformed | Goal::Mutated => 2,
        };
        let mut config = Self {
            edition,
            features,
            goal,
            length: choices.between(longest / 3, longest),
            open: OpenPoints::default(),
            item_first: choices.chance(35),
            prints: choices.chance(75),
            locals: choices.chance(45),
            unusual_ints: choices.chance(50),
            unusual_strings: choices.chance(45),
            unusual_names: choices.chance(25),
            unusual_layout: choices.chance(20),
        };
        config.open = OpenPoints::draw(|needs| config.allows(needs), choices);
        config.length += config.open.len();
        config.prints |= config.opens("print-form");
        config.unusual_strings |= config.opens("escape-overlap");
        config.unusual_layout |= config.opens("comments");
        config
    }

    /// Whether the program is in SOMA 1.0.
    pub(super) fn is_1_0(&self) -> bool {
        self.edition == Edition::V1_0
    }

    /// Whether the program may depend on the open point `point`.
    pub(super) fn opens(&self, point: &str) -> bool {
        self.open.contains(point)
    }

    /// Whether the implementation has every word of `code`.
    pub(super) fn can_write(&self, code: &str) -> bool {
        let mut needed = code.split(' ').filter_map(|token| Feature::of(self.edition, token));
        needed.all(|feature| feature.is_among(self.features))
    }

    /// Whether all of `needs` hold. Each is `1.0`, `1.1`, `prints`, an open point, or an optional
    /// word as it is written. Of words that are joined by `|`, one is enough.
    pub(super) fn allows(&self, needs: &[&str]) -> bool {
        needs.iter().all(|need| match *need {
            "1.0" => self.is_1_0(),
            "1.1" => !self.is_1_0(),
            "prints" => self.prints,
            words if words.starts_with(['>', '_']) => words.split('|').any(|it| self.can_write(it)),
            point => self.opens(point),
        })
    }
}
