//! The standard input of SOF programs.

/// The input of every program that reads any.
pub(super) const INPUT: &str =
    "first line\n  12\t padded \r\né→😀 -0x1F\n#no \"comment\"\nno line end";

/// The start of the words that read input.
pub(super) const READS_INPUT: &str = "input";
