//! An implementation's readings: finding them, pinning them, and holding its runs to them.

mod file;
mod finder;
mod fit;
mod prediction;
mod profile;

pub(crate) use file::Pins;
#[cfg(feature = "cli")]
pub(crate) use file::to_toml;
pub(crate) use finder::Profiles;
pub(crate) use finder::probe_count;
pub(crate) use fit::Run;
