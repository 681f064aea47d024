//! The front page: each implementation in brief, and the matrix of clauses by implementations.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::{
    layout::{self, INDEX, line, mark, prose, word},
    listing::{Listing, by_language},
    names::{anchor, filtered, tag},
};
use crate::{report::citation::clause_text, results::Summary, text::counted};

/// With more implementations than this, a matrix scrolls sideways.
const MAX_COLUMNS: usize = 5;

pub(super) fn page(listings: &[Listing<'_>]) -> String {
    let choices = [("fail", "Clauses with failures"), ("differs", "Clauses read differently")];
    let choices = choices.map(|(class, label)| (tag("is", class), label.to_owned()));
    let content = html! {
        h1 { "Conformance" }
        p.lead {
            "A case " b { "fails" } " where an implementation violates the text, and is "
            b { "known" } " if its baseline says so. It " b { "differs" }
            " where the text allows more than one reading."
        }
        div.cards { @for listing in listings { (card(listing)) } }
        @if listings.iter().any(|listing| !listing.languages.is_empty()) {
            (layout::filter("a clause, or words in it", &choices))
        }
        @for (language, columns) in by_language(listings) { (matrix(language, &columns)) }
    };
    layout::page(INDEX, "Conformance", content)
}

fn card(listing: &Listing<'_>) -> Markup {
    let record = listing.record;
    let summary = Summary::of(&record.cases);
    let programs = record
        .runs
        .iter()
        .flat_map(|run| run.search)
        .map(|it| it.programs)
        .fold(0, u64::saturating_add);
    html! {
        article.card {
            h2 { a href=(listing.page_file(0)) { (record.title) } }
            p.languages {
                @for language in &listing.languages {
                    a href={ "#" (matrix_anchor(language)) } { (line(language)) } " "
                }
            }
            @if !record.cases.is_empty() { (layout::tally(summary)) }
            @if !record.runs.is_empty() {
                p.fuzzed {
                    a href={ (listing.page_file(0))
                        @if !record.findings.is_empty() { "?show=is:finding" } } {
                        (counted(record.findings.len(), "fuzz finding"))
                    }
                    " in " (counted(programs as usize, "program"))
                }
            }
            (layout::warnings(record))
        }
    }
}

fn matrix_anchor(language: &str) -> String {
    format!("clauses:{}", anchor(language))
}

fn matrix(language: &str, columns: &[&Listing<'_>]) -> Markup {
    let mut rows: BTreeMap<&str, Vec<Summary>> = BTreeMap::new();
    for (column, listing) in columns.iter().enumerate() {
        for case in listing.record.cases_in(language) {
            for clause in &case.clauses {
                let row = rows.entry(clause);
                row.or_insert_with(|| vec![Summary::default(); columns.len()])[column].count(case);
            }
        }
    }
    let mut rows: Vec<_> = rows.into_iter().collect();
    rows.sort_by_cached_key(|(clause, _)| reading_order(clause));
    let body = html! {
        tbody { @for (clause, cells) in rows { (row(language, clause, &cells, columns)) "\n" } }
    };
    html! {
        section data-group id=(matrix_anchor(language)) {
            h2 { "Clauses of " (line(language)) }
            (table("Clause", columns, body))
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

fn row(language: &str, clause: &str, cells: &[Summary], columns: &[&Listing<'_>]) -> Markup {
    let fails = cells.iter().any(|cell| cell.fail + cell.known > 0).then_some("is:fail");
    let differs = cells.iter().any(|cell| cell.differs > 0).then_some("is:differs");
    let (own, language_tag) = (tag("clause", clause), tag("lang", language));
    let tags: Vec<_> = [&*own, &language_tag].into_iter().chain(fails).chain(differs).collect();
    html! {
        tr data-tags=(tags.join(" ")) {
            th scope="row" {
                b { (line(clause)) } " " (prose(clause_text(language, clause).unwrap_or_default()))
            }
            @for (summary, listing) in cells.iter().zip(columns) {
                td data-name=(listing.record.title) {
                    @if let Some(cell) = cell(*summary) {
                        a href=(filtered(&listing.page_file(0), language, "clause", clause)) { (cell) }
                    } @else {
                        span.quiet { "not run" }
                    }
                }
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
