//! The core words that 1.0 lacks or defines differently.

use crate::answers::Answer;
use crate::datum::{Block, Datum};
use crate::machine::Machine;
use crate::stop::{Step, Stop, require};
use crate::{arithmetic, syntax, text};

/// Ruling `choose-condition`: False, Nil and Void are false, and all else is true.
pub(super) fn is_true(machine: &Machine, condition: &Datum) -> Step<bool> {
    match condition {
        Datum::Bool(truth) => Ok(*truth),
        _ if machine.reads(Answer::ConditionMustBeBool) => Err(Stop::Type),
        Datum::Nil | Datum::Void => Ok(false),
        _ => Ok(!machine.reads(Answer::OnlyTrueIsTrue)),
    }
}

/// `condition a b >choose` pushes a or b, and executes neither (errors §7.3).
pub(super) fn choose(machine: &mut Machine) -> Step {
    let [condition, if_true, if_false] = machine.operands()?;
    let chosen = if is_true(machine, &condition)? { if_true } else { if_false };
    machine.push(chosen)
}

/// `>chain` executes Blocks until the top is none. Ruling `chain-non-block`: that value stays.
pub(super) fn chain(machine: &mut Machine) -> Step {
    if machine.reads(Answer::ChainStopsOnEmpty) && machine.thread().al.is_empty() {
        return Ok(());
    }
    match machine.pop()? {
        Datum::Block(block) => machine.chain(block),
        _ if machine.reads(Answer::ChainPopsNonBlock) => Ok(()),
        other => machine.push(other),
    }
}

/// `>block` pushes the Block being executed. Ruling `block-at-top`: outside any, the program.
pub(super) fn block(machine: &mut Machine) -> Step {
    let code = machine.execution().code;
    let at_top = code == machine.program.main;
    require(!(at_top && machine.reads(Answer::BlockAtTopFatal)), Stop::Other)?;
    let void = at_top && machine.reads(Answer::BlockAtTopIsVoid);
    machine.push(if void { Datum::Void } else { Datum::Block(Block::Code(code)) })
}

/// `>readLine` pushes a line without its end. Ruling `end-of-input`: with none left it is fatal.
pub(super) fn read_line(machine: &mut Machine) -> Step {
    if machine.stdin.is_empty() {
        if machine.reads(Answer::EndOfInputNil) {
            return machine.push(Datum::Nil);
        }
        require(machine.reads(Answer::EndOfInputEmpty), Stop::Other)?;
    }
    let (mut line, rest) = machine.stdin.split_once('\n').unwrap_or((machine.stdin, ""));
    machine.stdin = rest;
    if !machine.reads(Answer::LineEndsVerbatim) {
        line = line.strip_suffix('\r').unwrap_or(line);
    }
    machine.push(Datum::str(line))
}

/// `>toString` writes an Int in decimal. Ruling `to-string`: anything else is fatal.
pub(super) fn to_string(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    require(
        matches!(value, Datum::Int(_)) || machine.reads(Answer::ToStringAsPrinted),
        Stop::Type,
    )?;
    let digits = text::display(machine, &value)?;
    machine.push(Datum::str(&digits))
}

/// `>toInt` reads an optional sign and ASCII digits. Ruling `to-int`: any other Str gives Nil.
pub(super) fn to_int(machine: &mut Machine) -> Step {
    let text = match machine.pop()? {
        Datum::Str(text) => text,
        number @ Datum::Int(_) if machine.reads(Answer::ToIntLenient) => {
            return machine.push(number);
        }
        _ => return Err(Stop::Type),
    };
    machine.spend_bytes(text.len() * (1 + text.len().min(syntax::MAX_DIGITS) / 256))?;
    let numeral = if machine.reads(Answer::ToIntLenient) {
        &text.trim().replace('_', "")
    } else if machine.reads(Answer::ToIntPrefix) {
        let after_sign = text.strip_prefix(['+', '-']).unwrap_or(&text);
        &text[..text.len() - after_sign.trim_start_matches(|c: char| c.is_ascii_digit()).len()]
    } else {
        &*text
    };
    match syntax::integer(numeral, &['+', '-'])? {
        Some(number) => arithmetic::push_int(machine, number),
        None => machine.push(Datum::Nil),
    }
}

/// `>isVoid` is True for Void alone.
pub(super) fn is_void(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    machine.push(Datum::Bool(value.is_void()))
}

/// `>isNil` is True for Nil alone.
pub(super) fn is_nil(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    machine.push(Datum::Bool(matches!(value, Datum::Nil)))
}
