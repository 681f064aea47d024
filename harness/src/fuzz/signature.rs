//! What tells one fault from another.
//!
//! In a shrunk program everything is needed. So its *traits*, which are the clauses that it passes
//! through and the oddities of its tokens, describe the fault. A program that has all the traits of
//! a finding most likely fails for the same reason.

use std::collections::BTreeSet;

use super::{
    FindingKind,
    bench::{Difference, Forecast},
};
use crate::{implementation::Program, outcome::Status, verdict::Part};

/// The plainest program of any language. What it passes through tells nothing apart.
const PLAINEST: &str = "0";

pub(super) type Traits = BTreeSet<&'static str>;

/// How a difference shows: the reference's error, the implementation's status, and the wrong part.
pub(super) type Symptom = (Option<String>, Status, Option<Part>);

#[derive(Clone, PartialEq)]
pub(super) struct Signature {
    pub(super) language: &'static str,
    pub(super) kind: FindingKind,
    pub(super) traits: Traits,
    rulings: Traits,
}

impl Signature {
    pub(super) fn of(difference: &Difference) -> Self {
        Self {
            language: difference.forecast.program.language.name(),
            kind: difference.kind,
            traits: traits(&difference.forecast),
            rulings: difference.rulings().into_iter().collect(),
        }
    }

    /// Whether the fault with this signature would account for `other`.
    pub(super) fn explains(&self, other: &Self) -> bool {
        use FindingKind::{Bug, SpecGap};
        self.language == other.language
            && match (self.kind, other.kind) {
                (SpecGap, SpecGap) => self.rulings.is_subset(&other.rulings),
                (own, theirs) => {
                    (own == theirs || own == Bug && theirs.may_hide_a_bug())
                        && self.traits.is_subset(&other.traits)
                }
            }
    }

    /// Whether `forecast` has all that this fault needs.
    pub(super) fn is_met_by(&self, forecast: &Forecast) -> bool {
        self.language == forecast.program.language.name()
            && self.traits.is_subset(&traits(forecast))
    }
}

pub(super) fn traits(forecast: &Forecast) -> Traits {
    let Program { language, source, .. } = &forecast.program;
    telling_clauses(forecast).into_iter().chain(language.fuzzable().shapes(source)).collect()
}

/// The clauses that the run passed through and the plainest one does not, the latest first.
pub(super) fn telling_clauses(forecast: &Forecast) -> Vec<&'static str> {
    let plainest =
        Forecast::of(Program::new(forecast.program.language, PLAINEST)).observation.clauses;
    let clauses = forecast.observation.clauses.iter().rev().copied();
    clauses.filter(|clause| !plainest.contains(clause)).collect()
}

pub(super) fn symptom(difference: &Difference) -> Symptom {
    let part = difference.mismatches.first().map(|mismatch| mismatch.part);
    (difference.forecast.outcome.error_kind.clone(), difference.outcome.status, part)
}
