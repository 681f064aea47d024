//! The pages of one implementation: its causes first, then all its cases.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::{
    Record, badge, case, cause, filter, history,
    layout::{self, line},
    listing::{Group, Listing, Row},
    names::case_anchor,
};
use crate::{
    report::findings::extent,
    text::{counted, strings},
};

/// How many causes, and how many findings, start unfolded.
const UNFOLDED: usize = 10;

/// Its pages, and where there are several, the index with which a filter reaches them all.
/// `latest` is the implementation's last run, if this is an earlier one.
pub(super) fn files(listing: &Listing<'_>, latest: Option<&Listing<'_>>) -> Vec<(String, String)> {
    let pages = listing.pages();
    let index_file = (pages.len() > 1).then(|| format!("impl-{}.index.js", listing.slug));
    let mut sizes = BTreeMap::new();
    for (group, _) in &listing.entries {
        *sizes.entry(*group).or_insert(0) += 1;
    }
    let own = [
        (!listing.causes.is_empty()).then_some(("cause", "Causes")),
        sizes.contains_key(&Group::Findings).then_some(Group::Findings.names()),
    ];
    let choices: Vec<_> = own.into_iter().flatten().collect();
    let top = introduction(listing, latest);

    let mut files: Vec<_> = index_file.iter().map(|file| (file.clone(), index(listing))).collect();
    for (number, entries) in pages.iter().enumerate() {
        let content = html! {
            (top)
            (filter::form(&choices, html! {}))
            (pager(listing, number, pages.len()))
            @if number == 0 { (causes(listing)) (history::render(listing)) }
            (sections(listing, entries, &sizes))
            @if let Some(file) = &index_file {
                section #elsewhere hidden { h2 { "On other pages" } ul {} }
                script src=(file) {}
            }
        };
        let file = listing.page_file(number);
        let page = layout::page(&file, &listing.record.title, content);
        files.push((file, page));
    }
    files
}

/// The script adds how many of them the filter leaves.
fn heading(name: &str, size: usize) -> Markup {
    html! { h2 data-name=(name) data-size=(size) { (name) " (" (size) ")" } }
}

fn introduction(listing: &Listing<'_>, latest: Option<&Listing<'_>>) -> Markup {
    let record = listing.record;
    let badges = if latest.is_none() { badge::all(listing) } else { Vec::new() };
    html! {
        h1 { (record.title) }
        @if let Some(latest) = latest {
            p.warning { "This is an earlier run. " a href=(latest.page_file(0)) { "See the latest" } "." }
        }
        (layout::warnings(record))
        div.card #totals {
            @if !record.cases.is_empty() { (layout::tally(record)) }
            (facts(record))
            @if !badges.is_empty() {
                details.badges {
                    summary {
                        @for badge in &badges { img src=(badge.path) alt=(badge.text()) height="20"; " " }
                        "Show it in your README"
                    }
                    @for badge in &badges { (layout::copyable(&badge.snippet(&listing.page_file(0)), "snippet")) }
                    p.quiet { code { "SITE" } " stands for the address at which you publish this site." }
                }
            }
        }
    }
}

fn causes(listing: &Listing<'_>) -> Markup {
    html! {
        @if !listing.causes.is_empty() {
            section data-group #causes {
                (heading("Causes", listing.causes.len()))
                @for &(number, cause) in &listing.causes {
                    (cause::render(listing, number, cause, number <= UNFOLDED)) "\n"
                }
            }
        }
    }
}

fn facts(record: &Record) -> Markup {
    let unobserved = record.cases.iter().map(|case| case.unobserved.len()).sum();
    html! {
        dl {
            @if let Some(date) = &record.date { dt { "Date" } dd { (layout::date(date, false)) } }
            @for (language, features) in &record.features {
                dt { (line(language)) }
                dd {
                    @if features.is_empty() { "no optional features" }
                    @else { "features: " (line(&strings(features).join(", "))) }
                }
            }
            @if unobserved > 0 {
                dt { "Unobserved" } dd { (counted(unobserved, "check")) "; an adapter can show more" }
            }
            @for run in &record.runs {
                dt { "Fuzzed" }
                dd {
                    (run.search.map(extent).unwrap_or_default())
                    @if let Some(shard) = &run.shard { ", shard " (line(shard)) }
                }
            }
        }
    }
}

fn sections(listing: &Listing<'_>, entries: &[Row<'_>], sizes: &BTreeMap<Group, usize>) -> Markup {
    html! {
        @for entries in entries.chunk_by(|a, b| a.0 == b.0) {
            @let (group, _) = entries[0];
            section data-group id=(group.names().0) {
                (heading(group.names().1, sizes[&group]))
                @for (place, entry) in entries.iter().enumerate() {
                    (case::render(listing, *entry, place < UNFOLDED && group == Group::Findings)) "\n"
                }
            }
        }
    }
}

fn pager(listing: &Listing<'_>, current: usize, count: usize) -> Markup {
    html! {
        @if count > 1 {
            nav.pager aria-label="Pages" {
                span { "Page" }
                @for number in 0..count {
                    a href=(listing.page_file(number))
                        aria-current=[(number == current).then_some("page")] { (number + 1) }
                }
            }
        }
    }
}

/// A script, since a page that is opened from disk may not fetch JSON.
fn index(listing: &Listing<'_>) -> String {
    let row = |&entry: &Row<'_>| [case_anchor(entry.1), line(&entry.1.id), case::tags(entry)];
    let pages = listing.pages().into_iter().enumerate().map(|(number, entries)| {
        (listing.page_file(number), entries.iter().map(row).collect::<Vec<_>>())
    });
    let pages = serde_json::to_string(&pages.collect::<Vec<_>>()).expect("these are only strings");
    // Should the file ever be taken for HTML, it has no tags.
    format!("window.somacheckPages = {};\n", pages.replace('<', "\\u003c"))
}
