//! When a run has shown too little to pass.

use std::collections::BTreeMap;

use somacheck_judge::Part;

use crate::{
    engine::running::{Engine, Shown},
    results::{CaseResult, Skip},
    text::counted,
};

/// The programs that could not be judged, by reason.
#[derive(Default)]
pub(super) struct Inconclusive(BTreeMap<String, u64>);

impl Inconclusive {
    pub(super) fn add(&mut self, reason: &str) {
        *self.0.entry(reason.to_owned()).or_default() += 1;
    }

    pub(super) fn count(&self) -> u64 {
        self.0.values().sum()
    }

    /// A doubt if they are most of `total`.
    pub(super) fn doubt(&self, total: u64, noun: &str) -> Option<String> {
        let (reason, _) = self.0.iter().max_by_key(|(_, count)| **count)?;
        let (count, total_in_words) = (self.count(), counted(total as usize, noun));
        (2 * count > total).then(|| {
            format!("{count} of {total_in_words} could not be judged, most because {reason}")
        })
    }
}

/// A doubt if, in some language, the implementation showed nothing but how its runs ended.
pub(super) fn only_statuses(engine: &Engine) -> Option<String> {
    let visibility = engine.visibility();
    let is_blind = |&language: &_| {
        let mut parts = visibility.iter().filter(|((own, _), _)| *own == language).peekable();
        parts.peek().is_some() && parts.all(|(_, shown)| *shown == Shown::Never)
    };
    let language = engine.languages().find(is_blind)?;
    Some(format!(
        "only statuses were compared in {language}: no reply had `stdout`, `al` or `store`"
    ))
}

/// A warning for each part of an outcome that was needed and never shown.
pub(super) fn unseen_parts(engine: &Engine) -> impl Iterator<Item = String> {
    let unseen = engine.visibility().into_iter().filter(|(_, shown)| *shown == Shown::Never);
    unseen.map(|((language, part), _): ((_, Part), _)| {
        format!("no {language} reply showed the {}, so that was never compared", part.label())
    })
}

/// A doubt if the harness could not run one of `cases`, or most were too slow.
pub(super) fn about_cases(cases: &[CaseResult]) -> Option<String> {
    let reasons =
        |skip| cases.iter().filter(move |it| it.skip == Some(skip)).flat_map(|it| &it.reason);
    if let Some(first) = reasons(Skip::Harness).next() {
        let count = counted(reasons(Skip::Harness).count(), "case");
        return Some(format!("somacheck could not run {count}: {first}"));
    }
    let mut slow = Inconclusive::default();
    reasons(Skip::Slow).for_each(|reason| slow.add(reason));
    let tried = cases.iter().filter(|case| case.skip.is_none_or(|skip| skip == Skip::Slow));
    slow.doubt(tried.count() as u64, "case")
}
