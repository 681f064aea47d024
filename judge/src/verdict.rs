//! The one function that judges.

use crate::{
    annotations::Facet,
    comparison::{Comparison, compare},
    expectation::Expectation,
    id::RulingId,
    mismatch::{Mismatch, Part},
    outcome::{Outcome, Status},
};

/// How an outcome measures up to an expectation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// What the outcome amounts to.
    pub conclusion: Conclusion,
    /// The mismatches that lead to the conclusion.
    pub mismatches: Vec<Mismatch>,
    /// The open points that bear on the mismatches, sorted.
    pub rulings: Vec<RulingId>,
    /// What was expected, and could not be observed.
    pub unobserved: Vec<String>,
    /// What the implementation's readings make of it, once [`Verdict::by_readings`] has been asked.
    pub explanation: Option<Explanation>,
}

/// What an implementation's readings make of a difference at an open point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Explanation {
    /// It follows from these answers.
    Answers {
        /// Each with its ruling.
        answers: Vec<(RulingId, String)>,
        /// Whether the text itself gives each of them. Then even a strict run accepts it.
        in_text: bool,
    },
    /// It fits no listed answer, or not the one that the implementation gives elsewhere. The list
    /// may be short, so that is no accusation.
    Unexplained,
    /// It is a fault though the point is open, for this reason.
    Ruled(String),
}

/// What an outcome amounts to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// All that was observed is as expected.
    Pass,
    /// It departs only in parts that the text leaves open.
    Differs,
    /// It is wrong in a part that no ruling affects.
    Wrong,
    /// The implementation itself broke.
    Crash,
    /// It ran out of time or steps, or flooded its output.
    Hang,
    /// Nothing can be said, for this reason.
    Inconclusive(String),
}

/// Judges `outcome`. The kind of a fatal error counts only if `strict`.
///
/// A limit or a time-out is taken for a hang, so the caller must have allowed ample steps and time.
pub fn judge(expectation: &Expectation, outcome: &Outcome, strict: bool) -> Verdict {
    if outcome.status == Status::Declined {
        let reason = outcome.message.as_deref().unwrap_or("the implementation declined it");
        return Verdict::inconclusive(reason);
    }
    let all = compare(expectation, outcome, strict);
    let Some(first) = all.mismatches.first() else {
        let unseen = || Conclusion::Inconclusive("nothing that it expects can be observed".into());
        return Verdict::new(if all.observed_something { Conclusion::Pass } else { unseen() }, all);
    };
    if first.part == Part::Status && !matches!(outcome.status, Status::Halt | Status::Fatal) {
        return judge_stop(expectation, outcome.status, all);
    }
    if expectation.open.iter().all(|touch| touch.facet != Facet::Whole) {
        let required = compare(&expectation.required(), outcome, strict);
        if !required.mismatches.is_empty() {
            return Verdict::new(Conclusion::Wrong, required);
        }
    }
    let bears = |facet| all.mismatches.iter().any(|mismatch| Facet::affects(facet, mismatch.part));
    let touches = expectation.open.iter().filter(|touch| bears(touch.facet));
    Verdict::differs(touches.map(|touch| touch.ruling.clone()).collect(), all)
}

/// Touching a ruling excuses no crash and no hang. Only an answer that leads to one does.
fn judge_stop(expectation: &Expectation, status: Status, comparison: Comparison) -> Verdict {
    let fair = expectation.fair_stops.iter().filter(|(fair, _)| *fair == status);
    let rulings: Vec<_> = fair.map(|(_, ruling)| ruling.clone()).collect();
    match status {
        _ if !rulings.is_empty() => Verdict::differs(rulings, comparison),
        Status::Crash => Verdict::new(Conclusion::Crash, comparison),
        _ => Verdict::new(Conclusion::Hang, comparison),
    }
}

impl Verdict {
    /// The verdict where there is no outcome to judge.
    pub fn inconclusive(reason: impl Into<String>) -> Self {
        Self::new(Conclusion::Inconclusive(reason.into()), Comparison::default())
    }

    /// Whether the implementation violates the text.
    pub fn is_fault(&self) -> bool {
        matches!(self.conclusion, Conclusion::Wrong | Conclusion::Crash | Conclusion::Hang)
    }

    fn new(conclusion: Conclusion, Comparison { mismatches, unobserved, .. }: Comparison) -> Self {
        Self { conclusion, mismatches, rulings: Vec::new(), unobserved, explanation: None }
    }

    fn differs(mut rulings: Vec<RulingId>, comparison: Comparison) -> Self {
        rulings.sort();
        rulings.dedup();
        Self { rulings, ..Self::new(Conclusion::Differs, comparison) }
    }
}
