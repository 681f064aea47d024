//! The work of the commands that judge no implementation by the suites.

pub(crate) mod adapter_check;
pub(crate) mod bless;
pub(crate) mod coverage;
pub(crate) mod distil;
pub(crate) mod explain;
pub(crate) mod import;
