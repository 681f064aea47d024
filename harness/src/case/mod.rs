//! Cases: a program, what it must do, and the clauses that say so.

mod bless;
mod entry;
mod expectation;
pub(crate) mod file;
mod load;
mod pattern;
mod source;
mod write;

use std::{collections::BTreeMap, path::PathBuf, sync::Arc};

use somacheck_interpreter::Observation;

pub(crate) use bless::bless;
pub(crate) use expectation::{Expectation, Expected, Stdout};
pub(crate) use load::{case_files, load_embedded, load_embedded_files, load_paths};
pub(crate) use pattern::Pattern;
pub(crate) use write::to_toml;

use crate::{
    catalog::Catalog,
    implementation::{Program, Request},
    language::Language,
};

/// One case.
#[derive(Clone)]
pub(crate) struct Case {
    /// The file's path without `.toml`, `::`, and the name.
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) note: Option<String>,
    pub(crate) program: Program,
    pub(crate) expectation: Expectation,
    /// What it tests. A failure is filed under the first.
    pub(crate) clauses: Vec<String>,
    /// The rulings whose answers it expects. With any, it can only differ.
    pub(crate) rulings: Vec<String>,
    /// The rulings that it touches while it expects only what every fair answer gives.
    pub(crate) tolerates: Vec<String>,
    pub(crate) features: Vec<String>,
    /// Whether the program is printed in the text.
    pub(crate) quoted: bool,
    /// Where `clauses` and `rulings` are defined.
    pub(crate) catalog: Arc<Catalog>,
    /// The PATH argument that led to it, unless it is embedded.
    pub(crate) argument: Option<PathBuf>,
}

impl Case {
    /// A required case that cites nothing yet and is in no file.
    pub(crate) fn new(name: &str, program: Program, expectation: Expectation) -> Self {
        Self {
            id: name.to_owned(),
            name: name.to_owned(),
            note: None,
            catalog: Arc::clone(program.language.catalog()),
            program,
            expectation,
            clauses: Vec::new(),
            rulings: Vec::new(),
            tolerates: Vec::new(),
            features: Vec::new(),
            quoted: false,
            argument: None,
        }
    }

    /// Declares the features that the reference's run used, and the rulings that bear on what the
    /// case expects, so that a fair implementation does not fail it.
    pub(crate) fn declare(&mut self, observation: &Observation) {
        let touches = observation.touches.iter().filter(|touch| self.expectation.depends_on(touch));
        for ruling in touches.map(|touch| touch.ruling.to_owned()) {
            if !self.rulings.contains(&ruling) && !self.tolerates.contains(&ruling) {
                self.rulings.push(ruling);
            }
        }
        for feature in observation.features.iter().map(|&feature| feature.to_owned()) {
            if !self.features.contains(&feature) {
                self.features.push(feature);
            }
        }
    }

    pub(crate) fn language(&self) -> &'static dyn Language {
        self.program.language
    }

    pub(crate) fn request(&self) -> Request<'_> {
        Request::expecting(&self.program, &self.expectation)
    }
}

/// Module files by their path from the program's folder.
pub(crate) type Files = BTreeMap<String, String>;
