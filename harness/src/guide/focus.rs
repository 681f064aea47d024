//! From the clauses that a user aims at to the observer's marks.

use somacheck_judge::ClauseId;

use crate::{engine::running::Capabilities, error::Result};

/// The marks of the clauses that match `patterns`, each of which must match some.
#[cfg(feature = "cli")]
pub(crate) fn marks(patterns: &[String], capabilities: &Capabilities) -> Result<Vec<ClauseId>> {
    use crate::{
        case::matching_clauses,
        catalog::Catalog,
        error::Error,
        text::{did_you_mean, quoted},
    };

    let clauses = || capabilities.keys().flat_map(|&language| &Catalog::of(language).clauses);
    let ids: Vec<_> =
        clauses().filter(|it| it.untestable.is_none()).map(|it| it.id.as_str()).collect();
    let mut marks = Vec::new();
    for pattern in patterns {
        let matching = matching_clauses("--focus", std::slice::from_ref(pattern), &ids)?;
        if matching.is_empty() {
            let help = did_you_mean(
                pattern,
                ids.iter().copied(),
                "`somacheck coverage` lists the clauses",
            );
            return Err(
                Error::new(format!("--focus: no clause matches {}", quoted(pattern))).help(help)
            );
        }
        for clause in clauses().filter(|it| matching.contains(&it.id.as_str())) {
            marks.extend(clause.through.iter().chain([&clause.id]).cloned());
        }
    }
    Ok(marks)
}

/// Without the feature, nothing can set a focus.
#[cfg(not(feature = "cli"))]
pub(crate) fn marks(_: &[String], _: &Capabilities) -> Result<Vec<ClauseId>> {
    Ok(Vec::new())
}
