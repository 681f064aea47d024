//! The clauses of one language by implementations, section by section.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};

use super::{
    filter::{SPLIT, Tags},
    layout::{self, line, look, mark, word},
    listing::Listing,
    names::{anchor, filtered},
};
use crate::{
    report::citation::sections_of,
    results::{CaseResult, Summary},
    text::strings,
};

/// With more implementations than this, a matrix scrolls sideways.
const MAX_COLUMNS: usize = 5;

struct Matrix<'a> {
    language: &'a str,
    columns: &'a [&'a Listing<'a>],
    /// Each case that any of them ran, with the result of each.
    cases: Vec<Vec<Option<&'a CaseResult>>>,
}

/// A clause, with the places of the cases that cite it.
type Row<'a> = (&'a str, BTreeSet<usize>);

pub(super) fn anchor_of(language: &str) -> String {
    format!("clauses:{}", anchor(language))
}

pub(super) fn render<'a>(language: &'a str, columns: &'a [&'a Listing<'a>]) -> Markup {
    let mut cases: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for (column, listing) in columns.iter().enumerate() {
        for case in listing.record.cases_in(language) {
            cases.entry(&case.id).or_insert_with(|| vec![None; columns.len()])[column] = Some(case);
        }
    }
    let matrix = Matrix { language, columns, cases: cases.into_values().collect() };
    let mut rows: BTreeMap<&str, BTreeSet<_>> = BTreeMap::new();
    for (place, results) in matrix.cases.iter().enumerate() {
        for clause in results.iter().flatten().flat_map(|case| &case.clauses) {
            rows.entry(clause).or_default().insert(place);
        }
    }
    let chapter = |(clause, _): &Row<'a>| sections_of(language, clause).map(|[chapter, _]| chapter);
    let mut rows: Vec<_> = rows.into_iter().collect();
    rows.sort_by_cached_key(|row| {
        (chapter(row).is_none(), chapter(row).map(reading_order), reading_order(row.0))
    });
    let body = html! {
        @for rows in rows.chunk_by(|a, b| chapter(a) == chapter(b)) {
            tbody data-section {
                (matrix.subtotal(chapter(&rows[0]), rows))
                @for row in rows { (matrix.row(row)) "\n" }
            }
        }
    };
    html! {
        section data-group id=(anchor_of(language)) data-outcomes=(matrix.outcomes()) {
            h2 { "Clauses of " (line(language)) }
            (table("Section and clause", columns, body))
        }
    }
}

impl<'a> Matrix<'a> {
    fn results(
        &self,
        column: usize,
        places: &BTreeSet<usize>,
    ) -> impl Iterator<Item = &'a CaseResult> {
        places.iter().filter_map(move |&place| self.cases[place][column])
    }

    /// For the script, a word for each column, with the first letter of each case's outcome.
    fn outcomes(&self) -> String {
        let word = |column: usize| {
            let letter = |results: &Vec<Option<&CaseResult>>| {
                results[column].map_or("-", |it| &look(it.standing()).class[..1])
            };
            self.cases.iter().map(letter).collect::<String>()
        };
        (0..self.columns.len()).map(word).collect::<Vec<_>>().join(" ")
    }

    /// Whether two implementations differ in a case. A known failure is a failure like any other.
    fn is_split(&self, place: usize) -> bool {
        let mut outcomes = self.cases[place]
            .iter()
            .flatten()
            .map(|it| (it.mended || !it.fails()).then(|| it.standing()));
        outcomes.next().is_some_and(|first| outcomes.any(|other| other != first))
    }

    /// A case that cites several clauses of the section counts once.
    fn subtotal(&self, chapter: Option<&str>, rows: &[Row<'_>]) -> Markup {
        let places = rows.iter().flat_map(|(_, places)| places).copied().collect();
        html! {
            tr.subtotal {
                th scope="rowgroup" {
                    @if let Some(id) = chapter { (layout::clause(self.language, id)) } @else { b { "Other clauses" } }
                }
                @for (column, listing) in self.columns.iter().enumerate() {
                    @let link = chapter.map(|id| filtered(&listing.page_file(0), self.language, "section", id));
                    td data-name=(listing.record.title) {
                        a href=[link] { (layout::marks(Summary::of(self.results(column, &places)))) }
                    }
                }
            }
        }
    }

    fn row(&self, (clause, places): &Row<'_>) -> Markup {
        let all = || (0..self.columns.len()).flat_map(|column| self.results(column, places));
        let mut tags = Tags::outcomes(all());
        tags.add_clause(self.language, clause);
        all().flat_map(|case| &case.rulings).for_each(|id| tags.add("ruling", id));
        if places.iter().any(|&place| self.is_split(place)) {
            tags.add("is", SPLIT.0);
        }
        html! {
            tr data-tags=(tags.join()) data-cases=(strings(places).join(" ")) {
                th scope="row" { (layout::clause(self.language, clause)) }
                @for (column, listing) in self.columns.iter().enumerate() {
                    td data-name=(listing.record.title) {
                        @if let Some(cell) = cell(Summary::of(self.results(column, places))) {
                            a href=(filtered(&listing.page_file(0), self.language, "clause", clause)) { (cell) }
                        } @else {
                            span.quiet { "not run" }
                        }
                    }
                }
            }
        }
    }
}

/// A table that has a column for each implementation, after the one named `first`.
pub(super) fn table(first: &str, columns: &[&Listing<'_>], body: Markup) -> Markup {
    let scrolls = columns.len() > MAX_COLUMNS;
    html! {
        div.matrix.scrolls[scrolls] tabindex=[scrolls.then_some(0)] {
            table {
                thead { tr {
                    th scope="col" { (first) }
                    @for listing in columns {
                        th scope="col" { a href=(listing.page_file(0)) { (listing.record.title) } }
                    }
                } }
                (body)
            }
        }
    }
}

/// The gravest outcome among a clause's cases, and how many have it.
fn cell(summary: Summary) -> Option<Markup> {
    let (grade, count) = layout::counts(summary).next()?;
    let total: usize = layout::counts(summary).map(|(_, count)| count).sum();
    let share = if count == total { count.to_string() } else { format!("{count} of {total}") };
    Some(mark(grade, &format!("{share} {}", word(grade, count))))
}

/// A key that puts `9.2` before `9.10`, and both before `addendum-1`.
fn reading_order(id: &str) -> Vec<(bool, u64, String)> {
    let piece = |piece: &str| match piece.parse() {
        Ok(number) => (false, number, String::new()),
        Err(_) => (true, 0, piece.to_owned()),
    };
    id.split(['.', '-']).map(piece).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_stand_in_the_order_of_the_text() {
        let mut ids = ["addendum-10", "10.1", "9.10", "addendum-2", "9.2-add", "9.2"];
        ids.sort_by_key(|id| reading_order(id));
        assert_eq!(ids, ["9.2", "9.2-add", "9.10", "10.1", "addendum-2", "addendum-10"]);
    }
}
