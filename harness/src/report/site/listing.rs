//! The order of an implementation's cases, and the page on which each stands.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashMap},
};

use super::{Record, names::case_anchor};
use crate::{
    language,
    results::{CaseResult, Grade},
};

/// How many cases one page holds. A whole suite fits, and a phone still opens it at once.
const PAGE_SIZE: usize = 4000;

/// A part of an implementation's pages, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Failures,
    Findings,
    Known,
    Differences,
    Skipped,
    Passed,
}

impl Group {
    fn of(grade: Grade) -> Self {
        match grade {
            Grade::Fail => Self::Failures,
            Grade::Known => Self::Known,
            Grade::Differs => Self::Differences,
            Grade::Skip => Self::Skipped,
            Grade::Pass => Self::Passed,
        }
    }

    /// Its name in links and filters, and its heading.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Failures => ("fail", "Failures"),
            Self::Findings => ("finding", "Fuzz findings"),
            Self::Known => ("known", "Known failures"),
            Self::Differences => ("differs", "Different readings"),
            Self::Skipped => ("skip", "Skipped"),
            Self::Passed => ("pass", "Passed"),
        }
    }
}

/// A case or a finding, under its heading.
pub(super) type Row<'a> = (Group, &'a CaseResult);

/// One implementation's place on the site.
pub(super) struct Listing<'a> {
    pub(super) record: &'a Record,
    /// Its part of file names.
    pub(super) slug: String,
    pub(super) languages: BTreeSet<&'a str>,
    pub(super) entries: Vec<Row<'a>>,
    /// Where in `entries` each case is, by its language and id.
    places: HashMap<(&'a str, &'a str), usize>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(record: &'a Record, slug: String) -> Self {
        let cases = record.cases.iter().map(|case| (Group::of(case.outcome), case));
        let findings = record.findings.iter().map(|finding| (Group::Findings, finding));
        let mut entries: Vec<_> = cases.chain(findings).collect();
        entries.sort_by_key(|(group, _)| *group);
        let keys = entries.iter().map(|(_, case)| (case.language.as_str(), case.id.as_str()));
        let places = keys.zip(0..).collect();
        Self { record, slug, languages: record.languages(), entries, places }
    }

    /// The entries of each page. There is always a first.
    pub(super) fn pages(&self) -> Vec<&[Row<'a>]> {
        if self.entries.is_empty() { vec![&[]] } else { self.entries.chunks(PAGE_SIZE).collect() }
    }

    /// The file of the page at `index`. No slug has a dot, so none can take another's name.
    pub(super) fn page_file(&self, index: usize) -> String {
        match index {
            0 => format!("impl-{}.html", self.slug),
            _ => format!("impl-{}.{}.html", self.slug, index + 1),
        }
    }

    /// Its result for a case, and the link to that.
    pub(super) fn find(&self, language: &str, id: &str) -> Option<(&'a CaseResult, String)> {
        let place = *self.places.get(&(language, id))?;
        let (_, case) = self.entries[place];
        Some((case, format!("{}#{}", self.page_file(place / PAGE_SIZE), case_anchor(case))))
    }
}

/// Each language that has cases, with the implementations that ran them. Those with the most to
/// compare come first.
pub(super) fn by_language<'a>(listings: &'a [Listing<'a>]) -> Vec<(&'a str, Vec<&'a Listing<'a>>)> {
    let languages: BTreeSet<_> = listings.iter().flat_map(|it| &it.languages).collect();
    let speakers =
        |language| listings.iter().filter(|it| it.languages.contains(language)).collect();
    let mut all: Vec<(_, Vec<_>)> =
        languages.into_iter().map(|&name| (name, speakers(name))).collect();
    let usual_place = |name: &str| language::names().take_while(|it| *it != name).count();
    all.sort_by_key(|(name, speakers)| (Reverse(speakers.len()), usual_place(name)));
    all
}
