//! One cause, with its smallest program and the way to its cases.

use maud::{Markup, html};

use super::{
    case,
    filter::Tags,
    layout::{line, mark, prose},
    listing::Listing,
    names::case_anchor,
};
use crate::{
    report::{causes, details::NOT_REDUCED},
    results::{Cause, Grade},
    text::{clip, counted},
};

pub(super) fn render(listing: &Listing<'_>, number: usize, cause: &Cause, is_open: bool) -> Markup {
    let example = &cause.example;
    let members: Vec<_> =
        cause.cases.iter().filter_map(|id| listing.find(&example.language, id)).collect();
    let mut tags = Tags::of(members.iter().map(|(case, _)| *case).chain([example]));
    tags.add("is", "cause");
    let (anchor, (subject, text)) = (case_anchor(example), causes::subject(example));
    let known = if example.outcome == Grade::Known { ", known" } else { "" };
    html! {
        details.cause id=(anchor) data-tags=(tags.join()) open[is_open] {
            summary {
                (mark(example.outcome, &format!("{}{known}", counted(members.len(), "case"))))
                span.name {
                    span.file { "Cause " (number) ", in " (line(&example.language)) ":" }
                    " " (prose(&clip(text.unwrap_or(subject), 300)))
                }
            }
            dl {
                @if example.own { dt { "Seen in" } dd { "cases of your own" } }
                (case::facts(example))
                @if example.reduction.is_none() && !example.mismatches.is_empty() {
                    dt { "Reduction" } dd { (NOT_REDUCED) }
                }
                dt { "Cases" }
                dd {
                    details.members {
                        summary { (counted(members.len(), "case")) ", the shortest first" }
                        ul { @for (case, link) in &members { li { a href=(link) { (line(&case.id)) } } } }
                    }
                }
            }
            a.permalink href={ "#" (anchor) } { "Link to this cause" }
        }
    }
}
