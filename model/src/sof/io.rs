//! Input and output.

use super::answers::Answer;
use super::datum::Datum;
use super::lexer::is_line_break;
use super::machine::Machine;
use super::stop::{Step, Stop, require};
use super::text;

/// `io-write` and `io-writeln`.
pub(super) fn write(machine: &mut Machine, end: &str) -> Step {
    let value = machine.pop()?;
    let text = text::of(machine, &value)? + end;
    print(machine, &text)
}

/// Ruling `grammar-only`.
pub(super) fn describe(machine: &mut Machine) -> Step {
    if !machine.reads(Answer::DescribePrints) {
        return Ok(());
    }
    let text = machine.choices.own_text(&format!("<stack of {}>\n", machine.stack.height()));
    print(machine, &text)
}

/// Prints as much as the limit on output allows.
fn print(machine: &mut Machine, text: &str) -> Step {
    let room = machine.request.max_output - machine.stdout.len();
    machine.stdout += &text[..text.floor_char_boundary(room)];
    require(text.len() <= room, Stop::Limit)
}

/// `io-input`. Ruling `input-delimiter`.
pub(super) fn input(machine: &mut Machine) -> Step {
    let text = machine.stdin.trim_start();
    let (word, mut rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    if machine.reads(Answer::InputTakesOneBlank) {
        rest = rest.strip_prefix(char::is_whitespace).unwrap_or(rest);
    } else if machine.reads(Answer::InputTakesAllBlanks) {
        rest = rest.trim_start();
    }
    give(machine, (!text.is_empty()).then_some(word), rest)
}

/// `io-inputln`. Ruling `blank-lines`.
pub(super) fn input_line(machine: &mut Machine) -> Step {
    let mut rest = machine.stdin;
    while !rest.is_empty() {
        let line;
        (line, rest) = split_line(machine, rest);
        if !(line.is_empty() && machine.reads(Answer::BlankLinesSkipped)) {
            return give(machine, Some(line), rest);
        }
    }
    give(machine, None, rest)
}

/// The first line, and what follows its end. Ruling `input-line-ends`.
fn split_line<'a>(machine: &Machine, text: &'a str) -> (&'a str, &'a str) {
    let ends_line = |character| match character {
        '\n' => true,
        '\r' => !machine.reads(Answer::InputEndsAtLf),
        _ => machine.reads(Answer::InputEndsAtAnyBreak) && is_line_break(character),
    };
    let Some((line, rest)) = text.split_once(ends_line) else { return (text, "") };
    match text[line.len()..].strip_prefix("\r\n") {
        Some(rest) => (line, rest),
        None => (line.strip_suffix('\r').unwrap_or(line), rest),
    }
}

/// Pushes what was read, and leaves `rest` unread. Ruling `end-of-input`.
fn give<'a>(machine: &mut Machine<'a>, text: Option<&str>, rest: &'a str) -> Step {
    require(text.is_some() || machine.reads(Answer::EndOfInputEmpty), Stop::Other)?;
    machine.spend_bytes(machine.stdin.len() - rest.len())?;
    machine.stdin = rest;
    machine.push(Datum::Str(text.unwrap_or("").into()))
}
