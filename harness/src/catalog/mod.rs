//! What a suite says about its text: documents, sections, clauses, rulings and optional features.

mod entries;
mod file;
mod ruling;
mod source;

pub(crate) use entries::Feature;
pub(crate) use file::{CLAUSES_FILE, Catalog, RULINGS_FILE};
pub(crate) use ruling::{Answer, Ruling};
#[cfg(feature = "cli")]
pub(crate) use {entries::Clause, ruling::Basis, source::Source};
