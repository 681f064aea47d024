//! The runs of one implementation, each against the one before.

use maud::{Markup, html};

use super::{
    layout::{self, line, mark},
    listing::Listing,
};
use crate::results::{Grade, changes::Changes};

/// Nothing, if there is one run.
pub(super) fn render(latest: &Listing<'_>) -> Markup {
    let runs: Vec<_> = std::iter::once(latest).chain(&latest.earlier).collect();
    html! {
        @if runs.len() > 1 {
            section #history {
                h2 { "History" }
                div.matrix { table {
                    thead { tr {
                        @for name in ["Version", "Date", "Causes", "Cases", "Since the run before"] {
                            th scope="col" { (name) }
                        }
                    } }
                    tbody { @for (place, run) in runs.iter().enumerate() { (row(run, runs.get(place + 1).copied())) } }
                } }
            }
        }
    }
}

fn row(run: &Listing<'_>, before: Option<&Listing<'_>>) -> Markup {
    let record = run.record;
    html! {
        tr {
            th scope="row" { a href=(run.page_file(0)) { (line(record.version.as_deref().unwrap_or("no version"))) } }
            td data-name="Date" { @if let Some(date) = &record.date { (layout::date(date, true)) } }
            td data-name="Causes" { (run.causes.len()) }
            td.wide data-name="Cases" { (layout::tally(record)) }
            td data-name="Since" { @if let Some(before) = before { (since(before, run)) } }
        }
    }
}

/// What `run` mended and broke.
pub(super) fn since(before: &Listing<'_>, run: &Listing<'_>) -> Markup {
    let Changes { mended, broke, .. } = Changes::between(&before.record.cases, &run.record.cases);
    let tone = |count: usize, grade| if count == 0 { Grade::Skip } else { grade };
    html! {
        span {
            (mark(tone(mended.len(), Grade::Pass), &format!("mended {}", mended.len()))) " "
            (mark(tone(broke.len(), Grade::Fail), &format!("broke {}", broke.len())))
        }
    }
}
