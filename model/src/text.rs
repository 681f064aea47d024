//! The words that both editions have for text: printing, and joining strings.

use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};

/// The most bytes in a string that a program builds.
const MAX_STRING: usize = 1 << 24;

/// 1.0 §9.5: pop the top value and display it. The samples of §17 show one value a line.
/// 1.1's ruling `print-void`: Void prints too.
pub(crate) fn print(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    require(!(value.is_void() && machine.reads(Answer::PrintRefusesVoid)), Stop::Type)?;
    let text = display(machine, &value)?;
    write_line(machine, &text)
}

/// 1.0 §9.5 and 1.1's `debug.al.dump`: show the state, in a form that is never compared.
pub(crate) fn dump(machine: &mut Machine) -> Step {
    let depth = machine.thread().al.len();
    write_line(machine, &machine.readings.own_text(&format!("AL of {depth}")))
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

/// The text that `>print` shows. Ruling `print-ref`: a CellRef shows its Cell's payload.
pub(crate) fn display(machine: &mut Machine, value: &Datum) -> Step<String> {
    // 1.0 §17.12 prints a stored CellRef, so there a CellRef can be opaque only if reads follow it.
    let reads_follow =
        machine.reads(Answer::ReadFollowsOneRef) || machine.reads(Answer::ReadFollowsAllRefs);
    let opaque = machine.reads(Answer::RefsOpaque)
        || (reads_follow && machine.reads(Answer::RefsOpaqueIfReadsFollow));
    let value = match value {
        Datum::Ref(cell, _) if !opaque => {
            machine.cells[machine.cells.final_referent(*cell)].payload.clone()
        }
        _ => value.clone(),
    };
    machine.spend_bytes(value.size())?;
    Ok(match &value {
        Datum::Int(number) => {
            machine.spend_bytes(value.size().pow(2) / 64)?;
            number.to_string()
        }
        Datum::Str(text) => text.to_string(),
        Datum::Bool(true) => constant(machine, "True"),
        Datum::Bool(false) => constant(machine, "False"),
        Datum::Nil | Datum::Void => constant(machine, value.type_name()),
        other => machine.readings.own_text(other.type_name()),
    })
}

/// Ruling `print-form`: a constant prints as its name.
fn constant(machine: &Machine, name: &str) -> String {
    match machine.readings.spelling("print-form", name) {
        Some(text) => text.to_owned(),
        None if machine.reads(Answer::PrintLowerCase) => name.to_lowercase(),
        None if machine.reads(Answer::PrintBracketed) => format!("<{name}>"),
        None => name.to_owned(),
    }
}

/// Pop two strings (b, a); push a followed by b. 1.1's ruling `concat-operands`: any other value
/// is fatal.
pub(crate) fn concat(machine: &mut Machine) -> Step {
    let [a, b] = machine.operands()?;
    let both_strs = matches!((&a, &b), (Datum::Str(_), Datum::Str(_)));
    require(both_strs || machine.reads(Answer::ConcatAsPrinted), Stop::Type)?;
    let (a, b) = (display(machine, &a)?, display(machine, &b)?);
    require(a.len() + b.len() <= MAX_STRING, Stop::Limit)?;
    machine.push(Datum::str(&format!("{a}{b}")))
}
