//! What changed from one run of the cases to another.

use std::collections::HashMap;

use somacheck_judge::{Mismatch, Part};

use super::case::{CaseResult, Grade};

/// Each pair is a case's old result and its new one.
#[derive(Default)]
pub(crate) struct Changes<'a> {
    /// It failed, and now passes or gives a fair reading.
    pub(crate) mended: Vec<[&'a CaseResult; 2]>,
    /// It fails and did not, or it passed and can no longer be judged.
    pub(crate) broke: Vec<[&'a CaseResult; 2]>,
    /// Any other change in its outcome, or in how it goes wrong.
    pub(crate) changed: Vec<[&'a CaseResult; 2]>,
    /// The cases that only the new run has.
    pub(crate) added: Vec<&'a CaseResult>,
    /// How many cases only the old run has.
    pub(crate) missing: usize,
}

impl<'a> Changes<'a> {
    /// A baseline plays no part: a known failure is a failure, and a mended one is none.
    pub(crate) fn between(old: &'a [CaseResult], new: &'a [CaseResult]) -> Self {
        use Grade::{Differs, Fail, Known, Pass, Skip};
        let mut before: HashMap<_, _> = old.iter().map(|it| ((&it.language, &it.id), it)).collect();
        let mut changes = Self::default();
        for now in new {
            let Some(then) = before.remove(&(&now.language, &now.id)) else {
                changes.added.push(now);
                continue;
            };
            let list = match (then.standing(), now.standing()) {
                (Fail | Known, Pass | Differs) => &mut changes.mended,
                (Pass | Differs | Skip, Fail | Known) | (Pass | Differs, Skip) => {
                    &mut changes.broke
                }
                (Fail | Known, Fail | Known) | (Differs, Differs) if is_alike(then, now) => {
                    continue;
                }
                (Pass, Pass) | (Skip, Skip) => continue,
                // A mended case may pass or differ.
                (Pass, Differs) | (Differs, Pass) if then.mended || now.mended => continue,
                _ => &mut changes.changed,
            };
            list.push([then, now]);
        }
        Self { missing: before.len(), ..changes }
    }
}

/// A status is given with the implementation's message, which may name a temporary file.
fn is_alike(old: &CaseResult, new: &CaseResult) -> bool {
    let found = |case: &CaseResult| -> Vec<_> {
        let side = |it: &Mismatch| match it.part {
            Part::Status => it.actual.split(':').next().map(str::to_owned),
            _ => Some(it.actual.clone()),
        };
        case.mismatches.iter().map(|it| (it.part, side(it))).collect()
    };
    old.unexplained == new.unexplained && found(old) == found(new)
}
