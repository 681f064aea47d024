//! Implementations that are other processes. Only `child` starts one.

mod adapter;
pub(crate) mod child;
mod command;
mod conventions;
pub(crate) mod description;
mod exit;
mod framing;
mod host_trace;
pub(crate) mod invocation;
mod script;
pub(crate) mod session;
