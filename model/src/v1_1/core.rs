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
/// Ruling `chain-empty`: there must be one.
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

/// `>readLine` pushes a line. Ruling `input-line-end`: without its LF or CRLF.
pub(super) fn read_line(machine: &mut Machine) -> Step {
    let Some(whole) = machine.stdin.split_inclusive('\n').next() else {
        return machine.push(end_of_input(machine)?);
    };
    machine.stdin = &machine.stdin[whole.len()..];
    let without_lf = whole.strip_suffix('\n').unwrap_or(whole);
    machine.push(Datum::str(if machine.reads(Answer::InputKeepsLineEnd) {
        whole
    } else if machine.reads(Answer::InputKeepsCr) {
        without_lf
    } else {
        without_lf.strip_suffix('\r').unwrap_or(without_lf)
    }))
}

/// Ruling `end-of-input`: it is fatal.
fn end_of_input(machine: &Machine) -> Step<Datum> {
    if machine.reads(Answer::EndOfInputNil) {
        Ok(Datum::Nil)
    } else if machine.reads(Answer::EndOfInputVoid) {
        Ok(Datum::Void)
    } else if machine.reads(Answer::EndOfInputEmpty) {
        Ok(Datum::str(""))
    } else {
        Err(Stop::Other)
    }
}

/// `>toString` writes an Int in decimal. Ruling `to-string`: anything else is fatal.
pub(super) fn to_string(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let accepted = match value {
        Datum::Int(_) => true,
        Datum::Str(_) if machine.reads(Answer::ToStringPassesStr) => true,
        _ => machine.reads(Answer::ToStringAsPrinted),
    };
    require(accepted, Stop::Type)?;
    let digits = text::display(machine, &value)?;
    machine.push(Datum::str(&digits))
}

/// `>toInt` reads an optional sign and ASCII digits. Ruling `to-int`: any other Str gives Nil.
/// Ruling `to-int-operand`: what is no Str is fatal.
pub(super) fn to_int(machine: &mut Machine) -> Step {
    let text = match machine.pop()? {
        Datum::Str(text) => text,
        number @ Datum::Int(_) if machine.reads(Answer::ToIntPassesInt) => {
            return machine.push(number);
        }
        _ if machine.reads(Answer::ToIntOfOtherIsNil) => return machine.push(Datum::Nil),
        _ => return Err(Stop::Type),
    };
    machine.spend_bytes(text.len() * (1 + text.len().min(syntax::MAX_DIGITS) / 256))?;
    let text = if machine.reads(Answer::ToIntTrims) { text.trim() } else { &text };
    let numeral = if machine.reads(Answer::ToIntSkipsUnderscores) && is_grouped(text) {
        &text.replace('_', "")
    } else if machine.reads(Answer::ToIntPrefix) {
        let after_sign = text.strip_prefix(['+', '-']).unwrap_or(text);
        &text[..text.len() - after_sign.trim_start_matches(|c: char| c.is_ascii_digit()).len()]
    } else {
        text
    };
    let refused = numeral.starts_with('+') && machine.reads(Answer::ToIntRefusesPlus);
    match syntax::integer(numeral, &['+', '-'])? {
        Some(number) if !refused => arithmetic::push_int(machine, number),
        _ => machine.push(Datum::Nil),
    }
}

/// Whether each underscore comes directly after a digit, and none is last.
fn is_grouped(text: &str) -> bool {
    text.split('_').all(|group| group.ends_with(|c: char| c.is_ascii_digit()))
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
