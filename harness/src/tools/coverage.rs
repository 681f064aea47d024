//! Holding cases against the observer: which clauses they really pass through, and which rulings
//! and features they really depend on.

use std::collections::BTreeSet;

use serde::Serialize;
use somacheck_judge::{ClauseId, Ending, Facet, FeatureId, RulingId, Status};

use crate::{
    case::Case,
    catalog::{Catalog, Clause},
    check::observe_case,
    engine::reference::ReferenceRun,
    parallel,
};

/// How well one language's cases cover its catalog.
#[derive(Debug, Serialize)]
pub(crate) struct Coverage {
    pub(crate) language: &'static str,
    pub(crate) cases: usize,
    pub(crate) clauses: Vec<Item>,
    pub(crate) rulings: Vec<Item>,
    /// Each case that claims more or less than its run shows, and each entry with no case.
    pub(crate) problems: Vec<String>,
}

/// A clause or a ruling.
#[derive(Debug, Serialize)]
pub(crate) struct Item {
    pub(crate) id: String,
    pub(crate) text: String,
    /// The cases that cite it and pass through it.
    pub(crate) cases: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) untestable: Option<String>,
}

/// What the observer saw of one case.
struct Passage {
    marks: Vec<ClauseId>,
    /// The rulings that could change something that the case compares.
    rulings: BTreeSet<RulingId>,
    features: Vec<FeatureId>,
}

impl Passage {
    fn of(case: &Case) -> Self {
        let ReferenceRun { outcome, annotations, .. } = observe_case(case);
        let mut compared = case.expectation.clone();
        if compared.ending == Ending::Either && outcome.status == Status::Fatal {
            compared.forget(Facet::Al);
            compared.forget(Facet::Store);
        }
        let touches = annotations.touches.iter().filter(|touch| compared.depends_on(touch));
        let rulings = touches.map(|touch| touch.ruling.clone()).collect();
        Self { marks: annotations.clauses, rulings, features: annotations.features }
    }

    fn passes(&self, clause: &Clause) -> bool {
        let mut marks = clause.through.iter().chain([&clause.id]);
        marks.any(|mark| self.marks.contains(mark))
    }
}

/// Measures `cases`, which share `language` and `catalog`.
pub(crate) fn measure(
    language: &'static str,
    catalog: &Catalog,
    cases: &[Case],
    jobs: usize,
) -> Coverage {
    let passages = parallel::map(cases, jobs, Passage::of);
    let observed = || cases.iter().zip(&passages);
    let ids = |covers: &dyn Fn(&Case, &Passage) -> bool| {
        observed()
            .filter(|(case, passage)| covers(case, passage))
            .map(|(case, _)| case.id.clone())
            .collect()
    };
    let clauses = catalog.clauses.iter().map(|clause| Item {
        id: clause.id.to_string(),
        text: clause.text.clone(),
        cases: ids(&|case, passage| case.clauses.contains(&clause.id) && passage.passes(clause)),
        untestable: clause.untestable.clone(),
    });
    let rulings = catalog.rulings.iter().map(|ruling| Item {
        id: ruling.id.to_string(),
        text: ruling.question.clone(),
        cases: ids(&|case, passage| {
            let id = ruling.touched_as();
            case.rulings.contains(id) && passage.rulings.contains(id)
        }),
        untestable: None,
    });
    let (clauses, rulings): (Vec<_>, Vec<_>) = (clauses.collect(), rulings.collect());
    let mut problems: Vec<_> =
        observed().flat_map(|(case, passage)| misstatements(case, passage)).collect();
    let uncovered =
        clauses.iter().chain(&rulings).filter(|e| e.cases.is_empty() && e.untestable.is_none());
    problems.extend(uncovered.map(|entry| format!("`{}` is covered by no case", entry.id)));
    let marks: BTreeSet<_> = passages.iter().flat_map(|passage| &passage.marks).collect();
    let unlisted = marks.into_iter().filter(|mark| catalog.describe(mark).is_none());
    problems.extend(unlisted.map(|mark| format!("the observer's mark `{mark}` is no clause")));
    Coverage { language, cases: cases.len(), clauses, rulings, problems }
}

/// Where what a case declares and what its run shows disagree.
fn misstatements(case: &Case, passage: &Passage) -> Vec<String> {
    let mut found = Vec::new();
    let mut note = |what: &str, id: &str| found.push(format!("{}: {what} `{id}`", case.id));
    let declared: BTreeSet<_> = case.rulings.iter().chain(&case.tolerates).cloned().collect();
    for ruling in passage.rulings.difference(&declared) {
        note("it touches, and does not declare, the ruling", ruling);
    }
    for ruling in declared.difference(&passage.rulings) {
        note("it declares, and does not touch, the ruling", ruling);
    }
    let is_declared = |id: &FeatureId| {
        let mut own = case.features.iter();
        own.any(|own| own == id || case.catalog.members(own).any(|member| member.id == *id))
    };
    for feature in passage.features.iter().filter(|id| !is_declared(id)) {
        note("it uses, and does not declare, the feature", feature);
    }
    for clause in case.clauses.iter().filter_map(|id| case.catalog.clause(id)) {
        if clause.untestable.is_none() && !passage.passes(clause) {
            note("it cites, and does not pass through, the clause", &clause.id);
        }
    }
    if case.clauses.is_empty() {
        found.push(format!("{}: it cites no clause", case.id));
    }
    found
}
