//! Choosing the programs of a search, by what the earlier ones covered.

mod corpus;
pub(crate) mod focus;
mod folder;
mod stream;

pub(crate) use corpus::Corpus;
pub(crate) use folder::Folder;
#[cfg(feature = "cli")]
pub(crate) use folder::is_program;
pub(crate) use stream::{Advice, Aim, MAX_STEPS, Stream};
