//! What is particular to SOMA 1.1.
//!
//! A clause is cited with its text: *errors* (errors and values), *lexer* (lexer and parser) or
//! *machine* (machine model). Words follow the language's documents on built-ins and the library.

mod callbacks;
mod core;
mod debug;
mod dicts;
mod lexer;
mod lists;
mod paths;
mod rebinding;
mod stdlib;
mod words;

pub(crate) use callbacks::{Sequel, resume};
pub(crate) use lexer::parse;
pub(crate) use paths::{payload, reference, write};
pub(crate) use rebinding::rebound;
pub(crate) use words::predefine;
