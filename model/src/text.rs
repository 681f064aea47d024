//! The words that both editions have for text: printing, and joining strings.

use crate::Edition;
use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

/// The most bytes in a string that a program builds.
const MAX_STRING: usize = 1 << 24;

/// 1.0 §9.5: pop the top value and display it. The samples of §17 show one value a line.
pub(crate) fn print(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let text = display(machine, &value)?;
    write_line(machine, &text)
}

/// 1.0 §9.5 and 1.1's `debug.al.dump`: show the state, in a form that is never compared.
pub(crate) fn dump(machine: &mut Machine) -> Step {
    let depth = machine.thread().al.len();
    write_line(machine, &format!("AL of {depth}"))
}

fn write_line(machine: &mut Machine, text: &str) -> Step {
    machine.stdout.push_str(text);
    machine.stdout.push('\n');
    let limit = machine.request.max_output;
    if machine.stdout.len() > limit {
        machine.stdout.truncate(machine.stdout.floor_char_boundary(limit));
        return Err(Stop::Limit);
    }
    Ok(())
}

/// Rulings `print-form` and `ref-read`: a CellRef shows its Cell's payload (1.0 §17.12).
pub(crate) fn display(machine: &mut Machine, value: &Datum) -> Step<String> {
    // Where reading follows a CellRef, §17.12 holds whatever a CellRef itself looks like.
    let opaque = machine.reads(Answer::ReadFollowsRef)
        || (machine.request.edition == Edition::V1_1 && machine.reads(Answer::PrintBracketed));
    let value = match value {
        Datum::Ref(cell, _) if !opaque => {
            machine.cells[machine.cells.final_referent(*cell)].payload.clone()
        }
        _ => value.clone(),
    };
    machine.spend_bytes(value.size())?;
    let word = match &value {
        Datum::Int(number) => {
            machine.spend_bytes(value.size().pow(2) / 64)?;
            return Ok(number.to_string());
        }
        Datum::Str(text) => return Ok(text.to_string()),
        Datum::Bool(true) => "True",
        Datum::Bool(false) => "False",
        other => other.type_name(),
    };
    Ok(if machine.reads(Answer::PrintLowerCase) {
        word.to_lowercase()
    } else if machine.reads(Answer::PrintBracketed) {
        format!("<{word}>")
    } else {
        word.to_owned()
    })
}

/// Pop two strings (b, a); push a followed by b.
pub(crate) fn concat(machine: &mut Machine) -> Step {
    let [Datum::Str(a), Datum::Str(b)] = machine.operands()? else { return Err(Stop::Type) };
    require(a.len() + b.len() <= MAX_STRING, Stop::Limit)?;
    machine.spend_bytes(a.len() + b.len())?;
    machine.push(Datum::str(&format!("{a}{b}")))
}
