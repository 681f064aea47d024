//! The front page: each implementation in brief, and a matrix for each language.

use maud::{Markup, html};

use super::{
    filter, history,
    layout::{self, INDEX, line, mark},
    listing::{Listing, by_language},
    matrix,
};
use crate::{results::Grade, text::counted};

pub(super) fn page(listings: &[Listing<'_>]) -> String {
    let brief = html! { label.check { input type="checkbox" name="brief"; "Sections only" } };
    let content = html! {
        h1 { "Conformance" }
        p.lead {
            "A case " b { "fails" } " where an implementation violates the text, and that is "
            b { "known" } " if its baseline says so. Cases that fail for one reason have one "
            b { "cause" } ". A case " b { "differs" } " where the text allows more than one reading."
        }
        div.cards { @for listing in listings { (card(listing)) } }
        @if listings.iter().any(|listing| !listing.languages.is_empty()) {
            (filter::form(&[filter::SPLIT], brief))
        }
        @for (language, columns) in by_language(listings) { (matrix::render(language, &columns)) }
    };
    layout::page(INDEX, "Conformance", content)
}

fn card(listing: &Listing<'_>) -> Markup {
    let (record, page) = (listing.record, listing.page_file(0));
    let programs = record.runs.iter().flat_map(|run| run.search).map(|it| it.programs);
    let programs = programs.fold(0, u64::saturating_add);
    html! {
        article.card {
            h2 { a href=(page) { (record.title) } }
            p.languages {
                @for language in &listing.languages {
                    a href={ "#" (matrix::anchor_of(language)) } { (line(language)) } " "
                }
                @if let Some(date) = &record.date { (layout::date(date, false)) }
            }
            @if !listing.causes.is_empty() {
                p.causes { a href={ (page) "#causes" } { (mark(Grade::Fail, &counted(listing.causes.len(), "cause"))) } }
            }
            @if !record.cases.is_empty() { (layout::tally(record)) }
            @if !record.runs.is_empty() {
                p.fuzzed {
                    a href={ (page) @if !record.findings.is_empty() { "?show=is:finding" } } {
                        (counted(record.findings.len(), "fuzz finding"))
                    }
                    " in " (counted(programs as usize, "program"))
                }
            }
            @if let Some(before) = listing.earlier.first() {
                p.since {
                    (history::since(before, listing)) " since " a href={ (page) "#history" } { "the run before" }
                }
            }
            (layout::warnings(record))
        }
    }
}
