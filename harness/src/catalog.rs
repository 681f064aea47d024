//! What a suite says about its text: sections, clauses, rulings and optional features.

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{Arc, OnceLock},
};

use serde::Deserialize;
use somacheck_judge::{ClauseId, FeatureId, Language, RulingId, Status};

use crate::{
    error::Result,
    files::{MAX_FILE, parse_toml, read_clean},
};

pub(crate) const CLAUSES_FILE: &str = "clauses.toml";
pub(crate) const RULINGS_FILE: &str = "rulings.toml";

/// The content of a suite's `clauses.toml` and `rulings.toml`.
#[derive(Debug, Default)]
pub(crate) struct Catalog {
    /// Each section of the text, with its title.
    pub(crate) sections: BTreeMap<String, String>,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) rulings: Vec<Ruling>,
    pub(crate) features: Vec<Feature>,
    pub(crate) defects: Vec<Defect>,
    clause_index: BTreeMap<String, usize>,
}

/// One requirement of the text.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clause {
    pub(crate) id: ClauseId,
    pub(crate) text: String,
    /// The observer's marks, any of which shows that a run passed through. By default, the id.
    #[serde(default)]
    pub(crate) through: Vec<ClauseId>,
    /// Why no case can test it.
    pub(crate) untestable: Option<String>,
}

/// An open point of the text, and the reference's answer.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ruling {
    pub(crate) id: RulingId,
    pub(crate) question: String,
    pub(crate) clauses: Vec<ClauseId>,
    pub(crate) answer: String,
    pub(crate) why: String,
    #[serde(default)]
    pub(crate) alternatives: Vec<String>,
    /// How a run may stop under an answer that lets it exhaust the implementation.
    #[serde(default)]
    may_stop_with: Vec<Stop>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stop {
    Crash,
    Limit,
}

impl Ruling {
    pub(crate) fn fair_stops(&self) -> impl Iterator<Item = Status> {
        self.may_stop_with.iter().map(|stop| match stop {
            Stop::Crash => Status::Crash,
            Stop::Limit => Status::Limit,
        })
    }
}

/// Something that an implementation may leave out.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Feature {
    pub(crate) id: FeatureId,
    pub(crate) text: String,
    /// A program that prints 1 and halts where the feature is present.
    pub(crate) probe: String,
}

/// An error in the text, which the suite records and does not obey.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Defect {
    pub(crate) clauses: Vec<ClauseId>,
    pub(crate) text: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ClausesFile {
    #[serde(default)]
    sections: BTreeMap<String, String>,
    #[serde(default)]
    clause: Vec<Clause>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RulingsFile {
    #[serde(default)]
    ruling: Vec<Ruling>,
    #[serde(default)]
    feature: Vec<Feature>,
    #[serde(default)]
    defect: Vec<Defect>,
}

impl Catalog {
    /// The catalog of the embedded suite for `language`, parsed on first use.
    pub(crate) fn of(language: Language) -> &'static Arc<Self> {
        const COUNT: usize = Language::ALL.len();
        static PARSED: [OnceLock<Arc<Catalog>>; COUNT] = [const { OnceLock::new() }; COUNT];
        let read = |file: &str| {
            let name = format!("{language}/{file}");
            let found = somacheck_suites::FILES.iter().find(|(path, _)| *path == name);
            Ok((name, found.map_or("", |(_, text)| text).to_owned()))
        };
        PARSED[language as usize]
            .get_or_init(|| Arc::new(Self::parse(read).expect("the tests load each catalog")))
    }

    /// The catalog in `folder`, if both of its files are there.
    pub(crate) fn beside(folder: &Path) -> Result<Option<Self>> {
        if ![CLAUSES_FILE, RULINGS_FILE].iter().all(|file| folder.join(file).is_file()) {
            return Ok(None);
        }
        let read = |file: &str| {
            let path = folder.join(file);
            Ok((path.display().to_string(), read_clean(&path, MAX_FILE)?))
        };
        Self::parse(read).map(Some)
    }

    fn parse(read: impl Fn(&str) -> Result<(String, String)>) -> Result<Self> {
        let (name, text) = read(CLAUSES_FILE)?;
        let ClausesFile { sections, clause: clauses } = parse_toml(&name, &text)?;
        let (name, text) = read(RULINGS_FILE)?;
        let RulingsFile { ruling, feature, defect } = parse_toml(&name, &text)?;
        let clause_index = clauses.iter().map(|clause| clause.id.to_string()).zip(0..).collect();
        Ok(Self {
            sections,
            clauses,
            rulings: ruling,
            features: feature,
            defects: defect,
            clause_index,
        })
    }

    pub(crate) fn clause(&self, id: &str) -> Option<&Clause> {
        self.clause_index.get(id).map(|&index| &self.clauses[index])
    }

    pub(crate) fn ruling(&self, id: &str) -> Option<&Ruling> {
        self.rulings.iter().find(|ruling| ruling.id == *id)
    }

    /// What a clause demands, or the title of a section.
    pub(crate) fn describe(&self, id: &str) -> Option<&str> {
        let text = self.clause(id).map(|clause| &clause.text).or_else(|| self.sections.get(id));
        text.map(String::as_str)
    }

    /// Every id that a case may cite.
    pub(crate) fn clause_ids(&self) -> impl Iterator<Item = &str> {
        self.clause_index.keys().chain(self.sections.keys()).map(String::as_str)
    }

    /// The catalog's own id for a cited one. Where a language has several texts, a bare section
    /// number means the first of `prefixes` under which it exists.
    pub(crate) fn resolve(&self, id: &str, prefixes: &[&str]) -> Option<ClauseId> {
        let candidates = [""].iter().chain(prefixes).map(|prefix| format!("{prefix}{id}"));
        candidates.into_iter().find(|id| self.describe(id).is_some()).map(ClauseId::new)
    }

    /// The section that a clause id extends: `9.2` for `9.2-add`, and for `9.2` itself.
    pub(crate) fn section_of<'a>(&self, id: &'a str) -> Option<&'a str> {
        let cuts = id.rmatch_indices('-').map(|(at, _)| &id[..at]);
        [id].into_iter().chain(cuts).find(|section| self.sections.contains_key(*section))
    }

    pub(crate) fn feature_ids(&self) -> impl Iterator<Item = &str> {
        self.features.iter().map(|feature| feature.id.as_str())
    }
}
