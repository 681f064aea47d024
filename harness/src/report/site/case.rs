//! One case or finding, with its program, its diff and the command that reruns it.

use maud::{Markup, html};
use somacheck_judge::Mismatch;

use super::{
    layout::{RULINGS, line, look, mark, prose},
    listing::Row,
    names::{case_anchor, ruling_anchor, tag},
};
use crate::{
    report::{
        citation::{clause_link, clause_text, ruling_question},
        diff,
        text::UNEXPLAINED,
    },
    results::{CaseResult, Grade},
    text::{clip, visible, visible_lines},
};

/// The most bytes of a program that are shown.
const MAX_PROGRAM: usize = 8000;

pub(super) fn render(entry: Row<'_>, is_open: bool) -> Markup {
    let (_, case) = entry;
    let anchor = case_anchor(case);
    let (file, name) = case.id.split_once("::").unwrap_or((&case.language, &case.id));
    html! {
        details.case id=(anchor) data-tags=(tags(entry)) open[is_open] {
            summary {
                (mark(case.outcome, look(case.outcome).class))
                span.name { span.file { (line(file)) "::" } (line(name)) }
            }
            dl {
                (citations(case))
                @if !case.answers.is_empty() { dt { "Reading" } dd { (line(&case.answers.join(", "))) } }
                @if case.unexplained { dt { "Reading" } dd { (UNEXPLAINED) } }
                @if let Some(note) = &case.note { dt { "Note" } dd { (prose(note)) } }
                @if let Some(reason) = &case.reason { dt { "Reason" } dd { (prose(reason)) } }
                @if !case.program.is_empty() { dt { "Program" } dd { (block(&case.program)) } }
                @if !case.stdin.is_empty() { dt { "stdin" } dd { (block(&case.stdin)) } }
                @for (name, text) in &case.files { dt { (line(name)) } dd { (block(text)) } }
                @for mismatch in &case.mismatches {
                    dt { (mismatch.part.label()) } dd { (difference(mismatch)) }
                }
                @if !case.unobserved.is_empty() {
                    dt { "Unobserved" } dd { (line(&case.unobserved.join(", "))) }
                }
                @if let Some(file) = case.found().and_then(|found| found.file.as_ref()) {
                    dt { "Case" } dd { (line(file)) }
                }
                @if let Some(rerun) = &case.rerun {
                    dt { "Rerun" } dd { pre.command { (visible(rerun)) } }
                }
            }
            a.permalink href={ "#" (anchor) } { "Link to this case" }
        }
    }
}

/// The words that pick out an entry in a filter.
pub(super) fn tags((group, case): Row<'_>) -> String {
    let mut tags = vec![tag("is", group.names().0), tag("lang", &case.language)];
    tags.extend(case.clauses.iter().map(|id| tag("clause", id)));
    tags.extend(case.rulings.iter().map(|id| tag("ruling", id)));
    tags.join(" ")
}

/// Text of several lines.
pub(super) fn block(text: &str) -> Markup {
    html! { pre { code { (visible_lines(&clip(text.trim_end_matches('\n'), MAX_PROGRAM))) } } }
}

fn citations(case: &CaseResult) -> Markup {
    // Most cases pass, and the text of their clauses would double the size of a page.
    let is_explained = !matches!(case.outcome, Grade::Pass | Grade::Skip);
    let explanation = |text: Option<&str>| {
        html! { @if let Some(text) = text.filter(|_| is_explained) { " " (prose(text)) } }
    };
    html! {
        @for id in &case.clauses {
            dt { "Clause" }
            dd {
                b { (line(id)) } (explanation(clause_text(&case.language, id)))
                @if let Some(link) = clause_link(&case.language, id).filter(|_| is_explained) {
                    " " a href=(link) { "Source" }
                }
            }
        }
        @for id in &case.rulings {
            dt { "Ruling" }
            dd {
                a href={ (RULINGS) "#" (ruling_anchor(&case.language, id)) } { (line(id)) }
                (explanation(ruling_question(&case.language, id)))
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
