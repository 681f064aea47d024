//! The conformance suites of somacheck, embedded as text so that the binary works anywhere.

/// Every suite file as `(path from this crate's root, contents)`, sorted by path.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
