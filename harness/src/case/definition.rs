//! A case: a program, what it must do, and the clauses that say so.

use std::{path::PathBuf, sync::Arc};

use somacheck_judge::{
    Annotations, ClauseId, Expectation, Facet, FeatureId, Language, Program, RulingId, Touch,
};

use crate::catalog::{Catalog, Ruling};

/// What the path of each file of the generated tier has in it.
pub(crate) const GENERATED: &str = "/generated-";

#[derive(Clone)]
pub(crate) struct Case {
    /// The file's path without `.toml`, `::`, and the name.
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) note: Option<String>,
    pub(crate) program: Program,
    pub(crate) expectation: Expectation,
    /// What it tests. A failure is filed under the first.
    pub(crate) clauses: Vec<ClauseId>,
    /// The rulings whose answers it expects. It may differ in the parts that they affect.
    pub(crate) rulings: Vec<RulingId>,
    /// The rulings that it touches while it expects only what every fair answer gives.
    pub(crate) tolerates: Vec<RulingId>,
    pub(crate) features: Vec<FeatureId>,
    /// Whether the program is printed in the text.
    pub(crate) quoted: bool,
    /// Where `clauses` and `rulings` are defined.
    pub(crate) catalog: Arc<Catalog>,
    /// The PATH argument that led to it, unless it is embedded.
    pub(crate) argument: Option<PathBuf>,
    /// Whether it is the user's own: from a PATH, and no copy of an embedded case.
    pub(crate) is_own: bool,
}

impl Case {
    /// A required case that cites nothing yet and is in no file.
    pub(crate) fn new(name: &str, program: Program, expectation: Expectation) -> Self {
        Self {
            id: name.to_owned(),
            name: name.to_owned(),
            note: None,
            catalog: Arc::clone(Catalog::of(program.language)),
            program,
            expectation,
            clauses: Vec::new(),
            rulings: Vec::new(),
            tolerates: Vec::new(),
            features: Vec::new(),
            quoted: false,
            argument: None,
            is_own: false,
        }
    }

    pub(crate) fn language(&self) -> Language {
        self.program.language
    }

    pub(crate) fn is_generated(&self) -> bool {
        self.id.strip_prefix(self.language().name()).is_some_and(|rest| rest.starts_with(GENERATED))
    }

    /// Names each ruling as the observer does. A retired one has become the feature of that name.
    pub(super) fn update_rulings(&mut self) {
        for ids in [&mut self.rulings, &mut self.tolerates] {
            let mut current = Vec::new();
            for id in ids.drain(..) {
                match self.catalog.ruling(&id).map(Ruling::touched_as) {
                    Some(id) => current.extend(Some(id.clone()).filter(|it| !current.contains(it))),
                    None => self.features.push(FeatureId::new(id.to_string())),
                }
            }
            *ids = current;
        }
    }

    /// Declares the features that the reference's run used, and the rulings that bear on what the
    /// case expects, so that a fair implementation does not fail it.
    pub(crate) fn declare(&mut self, annotations: &Annotations) {
        for touch in annotations.touches.iter().filter(|it| self.expectation.depends_on(it)) {
            if !self.rulings.contains(&touch.ruling) && !self.tolerates.contains(&touch.ruling) {
                self.rulings.push(touch.ruling.clone());
            }
        }
        for feature in &annotations.features {
            if !self.features.contains(feature) {
                self.features.push(feature.clone());
            }
        }
    }

    /// Each of its rulings, with the parts that the observer says it affects. One that the observer
    /// did not see is taken at the case's word, and may affect anything.
    pub(crate) fn open_points(&self, annotations: &Annotations) -> Vec<Touch> {
        let mut open = annotations.touches.clone();
        open.retain(|touch| self.rulings.contains(&touch.ruling));
        for ruling in &self.rulings {
            if open.iter().all(|touch| touch.ruling != *ruling) {
                open.push(Touch { ruling: ruling.clone(), facet: Facet::Whole });
            }
        }
        open
    }
}
