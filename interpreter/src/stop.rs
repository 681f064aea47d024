//! How the references stop a run from within.

use crate::{Ending, Limit};

/// The result of anything that can end a run or a thread. The box keeps the normal path in registers.
pub(crate) type Flow<T = ()> = Result<T, Box<Ending>>;

/// Stops the run at a limit.
#[cold]
pub(crate) fn exceeded(limit: Limit) -> Box<Ending> {
    Box::new(Ending::Limit(limit))
}

/// Text from a program as a message shows it: in backquotes, short, and free of control codes.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut quoted = String::from("`");
    let mut characters = text.chars();
    for character in characters.by_ref().take(LONGEST) {
        match character {
            '"' | '\'' | '\\' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    if characters.next().is_some() {
        quoted.push('…');
    }
    quoted + "`"
}
