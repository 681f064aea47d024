//! The counts of a run.

use serde::{Deserialize, Serialize};

use super::case::{CaseResult, Grade};

/// How many cases had each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct Summary {
    pub(crate) pass: usize,
    pub(crate) fail: usize,
    /// How many of `fail` are mended, and fail only as the baseline lists them.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) mended: usize,
    pub(crate) differs: usize,
    /// How many of `differs` are unexplained.
    #[serde(default)]
    pub(crate) unexplained: usize,
    pub(crate) known: usize,
    pub(crate) skip: usize,
}

pub(super) fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Summary {
    pub(crate) fn of<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut summary = Self::default();
        cases.into_iter().for_each(|case| summary.count(case));
        summary
    }

    /// The counts with each mended case as a pass.
    pub(crate) fn standing(self) -> Self {
        Self { pass: self.pass + self.mended, fail: self.fail.saturating_sub(self.mended), ..self }
    }

    pub(crate) fn count(&mut self, case: &CaseResult) {
        self.mended += usize::from(case.mended);
        self.unexplained += usize::from(case.unexplained && case.outcome == Grade::Differs);
        *match case.outcome {
            Grade::Pass => &mut self.pass,
            Grade::Fail => &mut self.fail,
            Grade::Differs => &mut self.differs,
            Grade::Known => &mut self.known,
            Grade::Skip => &mut self.skip,
        } += 1;
    }
}
