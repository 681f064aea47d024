//! Cases, and the files that hold them.

mod definition;
mod entry;
pub(crate) mod file;
#[cfg(feature = "cli")]
mod filters;
mod load;
mod notation;
mod selection;
mod source;
mod write;

pub(crate) use definition::Case;
pub(crate) use load::Loaded;
pub(crate) use load::{load_embedded, load_written};
pub(crate) use selection::Selection;
pub(crate) use write::to_toml;
#[cfg(feature = "cli")]
pub(crate) use {
    definition::GENERATED, entry::Source, filters::matching_clauses, load::case_files,
    selection::Filters,
};
