//! An implementation's own answers to the open points, and what they make of a difference.

use std::fmt;

use crate::{
    id::RulingId,
    verdict::{Conclusion, Explanation, Verdict},
};

/// How an implementation answers one ruling.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// With the listed answer that has this id.
    Answer(String),
    /// With spellings of its own, which were learnt.
    Learnt,
    /// With an answer that is not listed, as its author says. What that can affect is not compared.
    Own,
    /// In a way that fits no listed answer.
    Unexplained,
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Answer(id) => id,
            Self::Learnt => "learnt",
            Self::Own => "own",
            Self::Unexplained => "unexplained",
        })
    }
}

/// How an outcome stands to the implementation's readings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Fit {
    /// It is what these answers give.
    Fits {
        /// Those that are not the reference's, and bear on the run.
        answers: Vec<(RulingId, String)>,
        /// Whether the text itself gives each of them.
        in_text: bool,
    },
    /// It is not what they give.
    Departs {
        /// The verdict against what they give.
        verdict: Verdict,
        /// Why no other result is fair, if the rulings are closed or the answers pinned.
        binding: Option<String>,
    },
}

impl Verdict {
    /// Amends a verdict on a run that touches open points, by the implementation's own readings.
    #[must_use]
    pub fn by_readings(self, fit: Fit) -> Self {
        match fit {
            Fit::Fits { .. } if self.conclusion == Conclusion::Pass => self,
            Fit::Fits { answers, in_text } => {
                let explanation = Some(Explanation::Answers { answers, in_text });
                Self { conclusion: Conclusion::Differs, explanation, ..self }
            }
            // No reading excuses a crash or a hang that it does not lead to.
            Fit::Departs { .. } if self.is_fault() => self,
            Fit::Departs { verdict, binding: Some(why) } => Self {
                conclusion: Conclusion::Wrong,
                explanation: Some(Explanation::Ruled(why)),
                ..verdict
            },
            Fit::Departs { verdict, binding: None } => Self {
                conclusion: Conclusion::Differs,
                explanation: Some(Explanation::Unexplained),
                ..verdict
            },
        }
    }
}
