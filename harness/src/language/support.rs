//! What the harness needs to know of a language.

use std::fmt::Display;

use somacheck_interpreter::{Ending, Host, Job, Run};

use super::{dialect::Dialect, model::Modelled};

pub(crate) struct Support {
    /// Runs the reference.
    pub(crate) run: fn(&Job<'_>, &mut dyn Host) -> Run,
    /// Runs the reference, and checks its invariants after each step.
    pub(crate) check_invariants: fn(&Job<'_>, &mut dyn Host) -> Result<(), String>,
    /// Checks that a text, if it parses, prints as text that parses to the same program.
    pub(crate) check_round_trip: fn(&str) -> Result<(), String>,
    pub(crate) parses: fn(&str) -> bool,
    pub(crate) model: Modelled,
    /// What each word that reads input has in its name.
    pub(crate) input_word: &'static str,
    /// The clauses of loops, which another answer may keep from ending.
    pub(crate) loops: &'static [&'static str],
    /// What may stand before a bare section number, where there are several texts.
    pub(crate) section_prefixes: &'static [&'static str],
    /// What stands before a word in the id of its clause, where words are also values.
    pub(crate) word_prefixes: &'static [&'static str],
    /// Words that load the host language's code, and that no text defines.
    pub(crate) host_words: &'static [&'static str],
    pub(crate) samples: Samples,
    /// The code with which a plain command's state is observed.
    pub(crate) dialect: &'static Dialect,
    /// Clauses that say only that a token was read, a value was used, or a run stopped. They are
    /// seldom the ones at fault.
    pub(crate) incidental: &'static [&'static str],
    /// Whether a clause is that of a word which an implementation may write in the language itself.
    pub(crate) is_derived: fn(&str) -> bool,
    /// Whether such a word may rest on this clause or shape, and so share a fault in it.
    pub(crate) is_building_block: fn(&str) -> bool,
}

/// Small programs that use required behaviour only.
pub(crate) struct Samples {
    /// Prints 1.
    pub(crate) smoke_test: &'static str,
    /// Each prints 1 and halts in this language, and in no other.
    pub(crate) fingerprints: &'static [&'static str],
    /// Gives the top-level name `a` the value 1.
    pub(crate) writes_a: &'static str,
    /// Prints `é東😀` and a line end.
    pub(crate) prints_unicode: &'static str,
    /// Prints one string, of 1 and 2 with a line end between them.
    pub(crate) prints_two_lines: &'static str,
    /// Each is fatal in another way, and prints nothing.
    pub(crate) errors: &'static [&'static str],
    /// Uses a word that no implementation has, in the way that a feature's probe uses its own.
    pub(crate) unknown_word: &'static str,
    /// Never ends, and prints nothing.
    pub(crate) spins: &'static str,
    /// Never ends, and prints all the time.
    pub(crate) floods: &'static str,
}

/// [`Support::check_round_trip`] for a language whose programs `parse` reads.
pub(super) fn round_trip<P: Display + PartialEq>(
    source: &str,
    parse: impl Fn(&str) -> Result<P, Ending>,
) -> Result<(), String> {
    let Ok(program) = parse(source) else { return Ok(()) };
    let printed = program.to_string();
    match parse(&printed) {
        Ok(again) if again == program => Ok(()),
        Ok(_) => Err(format!("it prints as {printed:?}, which is another program")),
        Err(ending) => Err(format!("it prints as {printed:?}, which gives {ending:?}")),
    }
}
