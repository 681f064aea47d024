//! The standard input of SOMA programs.

/// The input of every program that reads any.
pub(super) const INPUT: &str = "first\n\n  padded \t\né→😀\n-42\na\\41\\ (b)\nno line end";

/// The word that reads input.
pub(super) const READS_INPUT: &str = "readLine";
