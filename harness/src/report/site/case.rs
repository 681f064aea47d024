//! One case or finding, with its program, its diff and the command that reruns it.

use maud::{Markup, html};
use somacheck_judge::Mismatch;

use super::{
    filter::Tags,
    graph,
    layout::{self, RULINGS, line, look, mark, prose},
    listing::{Group, Listing, Row},
    names::{case_anchor, ruling_anchor},
};
use crate::{
    report::{
        citation::{clause_link, ruling_question},
        details::{CUT_SHORT, UNEXPLAINED, in_quotes, source},
        diff,
    },
    results::{CaseResult, Grade, Reduction},
    text::clip,
};

/// The most bytes of a program that are shown.
const MAX_PROGRAM: usize = 8000;

pub(super) fn render(listing: &Listing<'_>, entry: Row<'_>, is_open: bool) -> Markup {
    let (_, case) = entry;
    let anchor = case_anchor(case);
    let (file, name) = case.id.split_once("::").unwrap_or((&case.language, &case.id));
    let word = if case.mended { "mended" } else { look(case.outcome).class };
    html! {
        details.case id=(anchor) data-tags=(tags(entry)) open[is_open] {
            summary {
                (mark(case.standing(), if word == "known" { "known failure" } else { word }))
                span.name { span.file { (line(file)) "::" } (line(name)) }
            }
            dl {
                @if let Some((number, link)) = listing.cause_of(case) {
                    dt { "Cause" } dd { a href=(link) { "Cause " (number) } }
                }
                (facts(case))
            }
            a.permalink href={ "#" (anchor) } { "Link to this case" }
        }
    }
}

/// The terms and details of a case, a cause or a finding.
pub(super) fn facts(case: &CaseResult) -> Markup {
    html! {
        (citations(case))
        @if !case.answers.is_empty() { dt { "Reading" } dd { (line(&case.answers.join(", "))) } }
        @if case.unexplained { dt { "Reading" } dd { (UNEXPLAINED) } }
        @if let Some(note) = &case.note { dt { "Note" } dd { (prose(note)) } }
        @if let Some(reason) = &case.reason { dt { "Reason" } dd { (prose(reason)) } }
        @if let Some(remark) = &case.remark { dt { "Baseline" } dd { (prose(remark)) } }
        @if !case.program.is_empty() { dt { "Program" } dd { (block(&case.program)) } }
        @if !case.stdin.is_empty() {
            dt { "stdin" } dd { pre { code { (in_quotes(&clip(&case.stdin, MAX_PROGRAM))) } } }
        }
        @for (name, text) in &case.files { dt { (line(name)) } dd { (block(text)) } }
        @for mismatch in &case.mismatches {
            dt { (mismatch.part.label()) } dd { (difference(mismatch)) }
        }
        @if let Some(graphs) = &case.graphs { dt { "Cells" } dd { (graph::side_by_side(graphs)) } }
        @if case.reduction == Some(Reduction::CutShort) { dt { "Reduction" } dd { (CUT_SHORT) } }
        @if !case.unobserved.is_empty() {
            dt { "Unobserved" } dd { (line(&case.unobserved.join(", "))) }
        }
        @if let Some(file) = case.found().and_then(|found| found.file.as_ref()) {
            dt { "Case" } dd { (line(file)) }
        }
        @if let Some(rerun) = &case.rerun { dt { "Rerun" } dd { (layout::copyable(rerun, "command")) } }
    }
}

/// The words that pick out an entry in a filter.
pub(super) fn tags((group, case): Row<'_>) -> String {
    let mut tags = Tags::of([case]);
    if group == Group::Findings {
        tags.add("is", group.names().0);
    }
    tags.join()
}

/// A program.
pub(super) fn block(text: &str) -> Markup {
    html! { pre { code { (source(text, MAX_PROGRAM).trim_end_matches('\n')) } } }
}

fn citations(case: &CaseResult) -> Markup {
    // Most cases pass, and the text of their clauses would double the size of a page.
    let is_explained = !matches!(case.outcome, Grade::Pass | Grade::Skip);
    html! {
        @for id in &case.clauses {
            dt { "Clause" }
            dd {
                @if is_explained { (layout::clause(&case.language, id)) }
                @else { a href=[clause_link(&case.language, id)] { (line(id)) } }
            }
        }
        @for id in &case.rulings {
            dt { "Ruling" }
            dd {
                a href={ (RULINGS) "#" (ruling_anchor(&case.language, id)) } { (line(id)) }
                @if let Some(text) = ruling_question(&case.language, id).filter(|_| is_explained) {
                    " " (prose(text))
                }
            }
        }
    }
}

fn difference(mismatch: &Mismatch) -> Markup {
    html! {
        div.diff {
            @for diff::Line { sign, text } in diff::lines(mismatch) {
                @let (class, label) = match sign {
                    '-' => ("expected", "− expected"),
                    '+' => ("actual", "+ actual"),
                    _ => ("both", ""),
                };
                div.(class) { span { (label) " " } code { (text) } }
            }
        }
    }
}
