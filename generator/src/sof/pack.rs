//! Several programs as one, for a command that is slow to start.
//!
//! A program that halts reads no name that it has not defined, and nothing beneath its own values.
//! So it needs no cleaning up after another.

use somacheck_interpreter::{Ending, Run, Value, sof::TokenKind};
use somacheck_judge::Program;

use super::reference::run_reference;

/// Lies beneath a program's values and is printed last, which shows one too many or too few.
const FLOOR: &str = "7654321";

const SHOW_BOOLEAN: &str = "{ 1 } swap { 0 } ifelse writeln";

/// `program`, and then code that empties the stack, and prints it and the globals if it `shows`.
/// `None` unless all of that halts and depends on no ruling.
pub(super) fn seal(program: &Program, shows: bool) -> Option<Program> {
    let run = run_reference(&program.source, &program.files);
    let state = run.state.as_ref().filter(|_| is_settled(&run))?;
    let take = |value| show(value).filter(|_| shows).unwrap_or_else(|| "pop".to_owned());
    let mut code: Vec<_> = state.al.iter().map(take).collect();
    let sealed = if shows {
        let globals = state.store.iter().map(|(name, cell)| (name, &state.cells[*cell].value));
        code.extend(globals.filter_map(|(name, value)| Some(format!("{name} . {}", show(value)?))));
        code.push("writeln".to_owned());
        format!("{FLOOR} {}\n{}", program.source, code.join(" "))
    } else {
        format!("{}\n{}", program.source, code.join(" "))
    };
    let check = run_reference(&sealed, &program.files);
    let is_clean = check.state.as_ref().is_some_and(|state| state.al.is_empty());
    (is_clean && is_settled(&check)).then(|| program.with_source(sealed.trim_end()))
}

/// Whether it halts, and neither it nor what follows it depends on a ruling. A marker that was
/// reached past may or may not have stayed (ruling `marker-fate`).
fn is_settled(run: &Run) -> bool {
    run.ending == Ending::Halt
        && run.observation.touches.is_empty()
        && !run.observation.clauses.contains(&"stack-marker")
}

/// Code that takes `value` and prints something that depends on it, where no ruling affects that.
fn show(value: &Value) -> Option<String> {
    match value {
        Value::Int(_) | Value::Str(_) => Some("writeln".to_owned()),
        Value::Bool(_) => Some(SHOW_BOOLEAN.to_owned()),
        Value::Decimal(decimal) => {
            Some(format!("{} = {SHOW_BOOLEAN}", TokenKind::Decimal(*decimal)))
        }
        _ => None,
    }
}
