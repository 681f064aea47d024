//! A suite's `clauses.toml` and `rulings.toml`.

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{Arc, OnceLock},
};

use serde::Deserialize;
use somacheck_judge::{ClauseId, FeatureId, Language, RulingId};

use super::{
    entries::{Clause, Defect, Feature},
    ruling::Ruling,
    source::{Document, Source},
};
use crate::{
    error::{Error, Result},
    files::{MAX_FILE, parse_toml, read_clean},
    text::quoted,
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
    /// The ids of former rulings, which a case file may still name.
    pub(crate) retired: Vec<RulingId>,
    documents: BTreeMap<String, Document>,
    clause_index: BTreeMap<String, usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ClausesFile {
    #[serde(default)]
    documents: BTreeMap<String, Document>,
    #[serde(default)]
    sections: BTreeMap<String, String>,
    #[serde(default)]
    clause: Vec<Clause>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RulingsFile {
    #[serde(default)]
    retired: Vec<RulingId>,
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
        let ClausesFile { documents, sections, clause: clauses } = parse_toml(&name, &text)?;
        let (name, text) = read(RULINGS_FILE)?;
        let RulingsFile { retired, mut ruling, feature, defect } = parse_toml(&name, &text)?;
        ruling.iter_mut().for_each(Ruling::number_answers);
        let of_answers = ruling.iter().flat_map(|it| &it.answers).flat_map(|it| &it.source);
        let mut sources = clauses.iter().flat_map(|clause| &clause.source).chain(of_answers);
        if let Some(source) = sources.find(|it| !documents.contains_key(&it.document)) {
            let document = quoted(&source.document);
            return Err(Error::new(format!(
                "a source beside {name} names no document: {document}"
            ))
            .help(format!("list it under [documents] in {CLAUSES_FILE}")));
        }
        let clause_index = clauses.iter().map(|clause| clause.id.to_string()).zip(0..).collect();
        Ok(Self {
            sections,
            clauses,
            rulings: ruling,
            features: feature,
            defects: defect,
            retired,
            documents,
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

    /// The title of the document of `source`, and the link to its lines.
    pub(crate) fn locate(&self, source: &Source) -> (&str, String) {
        let document = &self.documents[&source.document];
        (&document.title, source.link(document))
    }

    /// The link to the most decisive lines of a clause. For a section, that of its first clause.
    pub(crate) fn first_link(&self, id: &str) -> Option<String> {
        let within = || self.clauses.iter().find(|it| self.section_of(&it.id) == Some(id));
        Some(self.locate(self.clause(id).or_else(within)?.source.first()?).1)
    }

    /// The rulings that a touch of `id` bears on: itself and its parts.
    pub(crate) fn parts_of(&self, id: &RulingId) -> impl Iterator<Item = &Ruling> {
        self.rulings.iter().filter(move |ruling| ruling.touched_as() == id || ruling.id == *id)
    }

    pub(crate) fn members(&self, group: &str) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(move |it| it.group.as_deref() == Some(group))
    }

    /// `features` without those for which a group among them stands.
    pub(crate) fn abridge(&self, features: &[FeatureId]) -> Vec<FeatureId> {
        let is_implied =
            |id| features.iter().any(|group| self.members(group).any(|it| it.id == id));
        features.iter().filter(|&id| !is_implied(id.clone())).cloned().collect()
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

    /// The outermost section of a clause: `9` for `9.2-add`.
    pub(crate) fn chapter_of<'a>(&self, id: &'a str) -> Option<&'a str> {
        let section = self.section_of(id)?;
        let cuts = section.match_indices('.').map(|(at, _)| &section[..at]);
        cuts.chain([section]).find(|section| self.sections.contains_key(*section))
    }

    /// The features of every language's suite.
    pub(crate) fn all_feature_ids<'a>() -> impl Iterator<Item = &'a str> {
        Language::ALL.iter().flat_map(|&language| Self::of(language).feature_ids())
    }

    /// Whether a suite has the feature `id`. Any other is a user's own.
    pub(crate) fn is_suite_feature(id: &str) -> bool {
        Self::all_feature_ids().any(|known| known == id)
    }

    pub(crate) fn feature_ids(&self) -> impl Iterator<Item = &str> {
        self.features.iter().map(|feature| feature.id.as_str())
    }
}
