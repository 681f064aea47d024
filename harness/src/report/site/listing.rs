//! The order of an implementation's cases, and the page on which each stands.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashMap},
};

use super::{
    Record,
    names::{case_anchor, file_slugs},
};
use crate::{
    language,
    report::causes::numbered,
    results::{CaseResult, Cause, Grade},
};

/// How many cases one page holds. A whole suite fits, and a phone still opens it at once.
const PAGE_SIZE: usize = 4000;

/// A part of an implementation's pages, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Findings,
    Failures,
    Known,
    Mended,
    Differences,
    Skipped,
    Passed,
}

impl Group {
    fn of(case: &CaseResult) -> Self {
        match case.outcome {
            _ if case.mended => Self::Mended,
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
            Self::Mended => ("mended", "Mended: update the baseline"),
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
    /// Its causes, each with its number.
    pub(super) causes: Vec<(usize, &'a Cause)>,
    /// Its earlier runs, the latest first.
    pub(super) earlier: Vec<Self>,
    /// Where in `causes` the cause of each case is.
    cause_places: HashMap<(&'a str, &'a str), usize>,
    /// Where in `entries` each case is, by its language and id.
    places: HashMap<(&'a str, &'a str), usize>,
}

impl<'a> Listing<'a> {
    /// The latest run of an implementation has the files of its name, so that links outlast a version.
    pub(super) fn all(records: &'a [Record]) -> Vec<Self> {
        let earlier = records.iter().flat_map(|it| &it.earlier).map(|it| {
            let edition = it.version.as_deref().or(it.date.as_deref());
            format!("{} {}", it.name, edition.unwrap_or("earlier"))
        });
        let names: Vec<_> = records.iter().map(|it| it.name.clone()).chain(earlier).collect();
        let mut slugs = file_slugs(names.iter().map(String::as_str)).into_iter();
        let mut list = |records: &'a [Record]| -> Vec<_> {
            records
                .iter()
                .zip(slugs.by_ref())
                .map(|(record, slug)| Self::new(record, slug))
                .collect()
        };
        let mut listings = list(records);
        listings.iter_mut().for_each(|listing| listing.earlier = list(&listing.record.earlier));
        listings
    }

    fn new(record: &'a Record, slug: String) -> Self {
        let cases = record.cases.iter().map(|case| (Group::of(case), case));
        let findings = record.findings.iter().map(|finding| (Group::Findings, finding));
        let mut entries: Vec<_> = cases.chain(findings).collect();
        entries.sort_by_key(|(group, _)| *group);
        let keys = entries.iter().map(|(_, case)| (case.language.as_str(), case.id.as_str()));
        let places = keys.zip(0..).collect();
        let causes = numbered(&record.causes);
        let mut cause_places = HashMap::new();
        for (place, (_, Cause { example, cases })) in causes.iter().enumerate() {
            cause_places
                .extend(cases.iter().map(|id| ((example.language.as_str(), id.as_str()), place)));
        }
        let (languages, earlier) = (record.languages(), Vec::new());
        Self { record, slug, languages, entries, causes, earlier, cause_places, places }
    }

    /// The number of the cause of `case`, and the link to that.
    pub(super) fn cause_of(&self, case: &CaseResult) -> Option<(usize, String)> {
        let (number, cause) = self.causes[*self.cause_places.get(&(&*case.language, &*case.id))?];
        Some((number, format!("{}#{}", self.page_file(0), case_anchor(&cause.example))))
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
