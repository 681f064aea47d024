//! The pages of one implementation: failures first, then all its other cases.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::{
    Record, badge, case,
    layout::{self, line},
    listing::{Group, Listing, Row},
    names::{case_anchor, tag},
};
use crate::{
    report::findings::extent,
    results::Summary,
    text::{counted, strings},
};

/// How many entries at the top of a page start unfolded, if they are failures or findings.
const UNFOLDED: usize = 10;

/// Its pages, and where there are several, the index with which a filter reaches them all.
pub(super) fn files(listing: &Listing<'_>) -> Vec<(String, String)> {
    let pages = listing.pages();
    let index_file = (pages.len() > 1).then(|| format!("impl-{}.index.js", listing.slug));
    let mut sizes = BTreeMap::new();
    for (group, _) in &listing.entries {
        *sizes.entry(*group).or_insert(0) += 1;
    }
    let choice =
        |(group, size): (&Group, &usize)| (tag("is", group.names().0), heading(*group, *size));
    let choices: Vec<_> = sizes.iter().map(choice).collect();
    let top = introduction(listing);

    let mut files: Vec<_> = index_file.iter().map(|file| (file.clone(), index(listing))).collect();
    for (number, entries) in pages.iter().enumerate() {
        let content = html! {
            (top)
            (layout::filter("words, or clause:6.4", &choices))
            (pager(listing, number, pages.len()))
            (sections(entries, &sizes))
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

fn heading(group: Group, size: usize) -> String {
    format!("{} ({size})", group.names().1)
}

fn introduction(listing: &Listing<'_>) -> Markup {
    let record = listing.record;
    html! {
        h1 { (record.title) }
        (layout::warnings(record))
        div.card {
            @if !record.cases.is_empty() { (layout::tally(Summary::of(&record.cases))) }
            (facts(record))
            p.badges {
                @for badge in badge::all(listing) {
                    a href=(badge.path) { img src=(badge.path) alt=(badge.text()) height="20"; } " "
                }
            }
        }
    }
}

fn facts(record: &Record) -> Markup {
    let unobserved = record.cases.iter().map(|case| case.unobserved.len()).sum();
    html! {
        dl {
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

fn sections(entries: &[Row<'_>], sizes: &BTreeMap<Group, usize>) -> Markup {
    html! {
        @for entries in entries.chunk_by(|a, b| a.0 == b.0) {
            @let (group, _) = entries[0];
            section data-group id=(group.names().0) {
                h2 { (heading(group, sizes[&group])) }
                @for (place, entry) in entries.iter().enumerate() {
                    (case::render(*entry, place < UNFOLDED && group <= Group::Findings)) "\n"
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
