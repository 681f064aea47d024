//! Baselines: the failures that an implementation is known to have, so that only a change fails.

mod cases;
mod file;
mod list;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use serde::Deserialize;

pub(crate) use cases::Scope;

use crate::{error::Result, implementation::Program, language, results::Tested};

/// The content of a baseline file.
pub(crate) struct Baseline {
    path: PathBuf,
    sections: Sections,
}

/// What is known, by the name of the language.
type Sections = BTreeMap<String, Section>;

/// What is known in one language. Each list is in the file's order.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Section {
    /// The optional features that the implementation had.
    features: Vec<String>,
    /// The ids of the cases that fail.
    failures: Vec<String>,
    /// The ids of the cases that fail only under `--strict`.
    strict_failures: Vec<String>,
    findings: Vec<Fault>,
}

/// A program on which fuzzing has shown a difference.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fault {
    pub(crate) program: String,
    #[serde(default)]
    pub(crate) stdin: String,
}

impl Baseline {
    /// Reads the file at `path`. It may be missing only if it `is_updated` later.
    pub(crate) fn open(path: &Path, is_updated: bool) -> Result<Self> {
        Ok(Self { path: path.to_owned(), sections: file::read(path, is_updated)? })
    }

    /// Each feature, after its language, that the baseline's run had and `tested` lacks.
    pub(crate) fn lost_features(&self, tested: &Tested) -> Vec<(String, String)> {
        let mut lost = Vec::new();
        for (language, section) in &self.sections {
            let Some(present) = tested.languages.get(language) else { continue };
            let missing = section.features.iter().filter(|feature| !present.contains(feature));
            lost.extend(missing.map(|feature| (language.clone(), feature.clone())));
        }
        lost
    }

    /// The languages that the baseline has and `tested` lacks.
    pub(crate) fn other_languages<'a>(
        &'a self,
        tested: &'a Tested,
    ) -> impl Iterator<Item = &'a String> {
        self.sections.keys().filter(|language| !tested.languages.contains_key(*language))
    }

    /// The programs on which fuzzing is known to show a difference.
    pub(crate) fn faults(&self) -> Vec<Program> {
        let mut programs = Vec::new();
        for &language in language::ALL {
            let section = self.sections.get(language.name());
            for fault in section.iter().flat_map(|section| &section.findings) {
                let program = Program::new(language, &fault.program);
                programs.push(Program { stdin: fault.stdin.clone(), ..program });
            }
        }
        programs
    }

    /// Adds each of `found` under its language, and drops the programs that are `fixed`.
    pub(crate) fn update_faults(
        &mut self,
        tested: &Tested,
        found: Vec<(String, Fault)>,
        fixed: &[String],
    ) -> Result<()> {
        self.sections = file::update(&self.path, |sections| {
            record_features(sections, tested);
            for language in tested.languages.keys() {
                let section = sections.entry(language.clone()).or_default();
                section.findings.retain(|fault| !fixed.contains(&fault.program));
            }
            for (language, fault) in found {
                sections.entry(language).or_default().findings.push(fault);
            }
        })?;
        Ok(())
    }
}

fn record_features(sections: &mut Sections, tested: &Tested) {
    for (language, features) in &tested.languages {
        sections.entry(language.clone()).or_default().features.clone_from(features);
    }
}
