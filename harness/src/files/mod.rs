//! Reading the files that users write, and writing files whole or not at all.

mod read;
mod toml;
mod write;

pub(crate) use self::{read::*, toml::*, write::*};
