//! What is particular to SOMA 1.0. Section numbers refer to its specification.

mod lexer;
mod locals;
mod names;
mod paths;
mod reflection;
mod things;
mod words;

pub(crate) use lexer::parse;
pub(crate) use paths::{payload, reference, write};
pub(crate) use words::predefine;
