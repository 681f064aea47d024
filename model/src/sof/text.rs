//! The text of a value (`builtin-convert-string`, and ruling `print-form` with its parts).

use super::answers::Answer;
use super::choices::Choices;
use super::datum::{Datum, ListId};
use super::decimal::{Decimal, Scaled};
use super::machine::Machine;
use super::stop::{Step, Stop, require};

/// The size of the longest String that the model builds.
pub(super) const MAX_BYTES: usize = 1 << 24;

pub(super) fn of(machine: &mut Machine, value: &Datum) -> Step<String> {
    let choices = machine.choices;
    let mut text = String::new();
    // The Lists that are being written, each with the index of its next element.
    let mut open: Vec<(ListId, usize)> = Vec::new();
    let mut next = Some(value.clone());
    loop {
        let length = text.len();
        match next.take() {
            Some(Datum::List(list)) => {
                text += &choices.list_opening();
                open.push((list, 0));
            }
            Some(Datum::Str(string))
                if !open.is_empty() && choices.has(Answer::ListsQuoteStrings) =>
            {
                text.extend(["\"", &string, "\""]);
            }
            Some(value) => write_atom(machine, &value, &mut text)?,
            None => {
                let Some((list, index)) = open.pop() else { return Ok(text) };
                machine.spend(1)?;
                next = machine.lists[list].get(index).cloned();
                text += choices.list_gap(index == 0, next.is_none());
                open.extend(next.is_some().then_some((list, index + 1)));
            }
        }
        machine.spend_bytes(text.len() - length)?;
        require(text.len() <= MAX_BYTES, Stop::Limit)?;
    }
}

/// Adds the text of a value that is no List. Ruling `print-identifier`.
fn write_atom(machine: &mut Machine, value: &Datum, text: &mut String) -> Step {
    let choices = machine.choices;
    match value {
        Datum::Int(number) => {
            machine.spend_product(value.size(), value.size())?;
            *text += &number.to_string();
        }
        Datum::Decimal(number) => *text += &decimal(number, choices),
        Datum::Bool(truth) => *text += choices.boolean_text(*truth),
        Datum::Str(string) => *text += string,
        &Datum::Identifier(name) if choices.has(Answer::OwnIdentifierText) => {
            *text += &choices.own_text(&format!("<identifier {}>", machine.program.names[name]));
        }
        &Datum::Identifier(name) => *text += &machine.program.names[name],
        // Whether two code blocks print alike is the implementation's own affair too.
        Datum::Block(code) if choices.disguised => *text += &format!("~block {code}"),
        Datum::Block(_) => *text += "<Block>",
        Datum::Function(it) if it.constructs() => *text += &choices.own_text("<Constructor>"),
        Datum::Function(_) => *text += &choices.own_text("<Function>"),
        Datum::Object(_) | Datum::List(_) => *text += &choices.own_text("<Object>"),
    }
    Ok(())
}

/// Ruling `print-list`.
impl Choices {
    fn list_opening(&self) -> String {
        if self.has(Answer::OwnListText) { self.own_text("list[") } else { "[".into() }
    }

    /// What comes before an element, or else ends the List.
    fn list_gap(&self, is_first: bool, is_end: bool) -> &'static str {
        let tight = self.has_any(&[Answer::ListsTight, Answer::ListsWithCommas]);
        let commas = self.has_any(&[Answer::ListsWithCommas, Answer::ListsSpacedWithCommas]);
        match (is_first, is_end) {
            (_, true) if tight => "]",
            (_, true) => " ]",
            (true, _) if tight => "",
            (false, _) if commas => ", ",
            _ => " ",
        }
    }
}

/// Ruling `print-decimal`.
fn decimal(number: &Decimal, choices: &Choices) -> String {
    const NO_EXPONENT: [Answer; 2] = [Answer::PositionalDecimals, Answer::WholeDecimalsBare];
    let approximate = number.to_f64();
    let sign = if approximate.is_sign_negative() { "-" } else { "" };
    let text = match number.abs().shortest() {
        None if choices.has(Answer::WholeDecimalsBare) => approximate.to_string(),
        None => not_finite(approximate).into(),
        Some(Scaled { coefficient, exponent }) => {
            let digits = coefficient.to_string();
            let magnitude = exponent + digits.len() as i64 - 1;
            if choices.has(Answer::OwnDecimalText) {
                format!("{sign}{}e{magnitude:+}", positional(&digits, exponent - magnitude))
            } else if choices.has(Answer::JavaDecimals) && !(-3..7).contains(&magnitude) {
                format!("{sign}{}E{magnitude}", positional(&digits, exponent - magnitude))
            } else if choices.has(Answer::WholeDecimalsBare) && exponent >= 0 {
                format!("{sign}{digits}{}", "0".repeat(exponent as usize))
            } else if (-4..16).contains(&magnitude) || choices.has_any(&NO_EXPONENT) {
                format!("{sign}{}", positional(&digits, exponent))
            } else {
                format!("{sign}{}e{magnitude:+}", positional(&digits, exponent - magnitude))
            }
        }
    };
    if choices.has(Answer::OwnDecimalText) { choices.own_text(&text) } else { text }
}

/// The name of an infinity or of NaN.
pub(super) fn not_finite(number: f64) -> &'static str {
    match number {
        f64::INFINITY => "Infinity",
        f64::NEG_INFINITY => "-Infinity",
        _ => "NaN",
    }
}

/// `digits` times a power of ten, with a digit or more on each side of the point.
pub(super) fn positional(digits: &str, exponent: i64) -> String {
    let places = exponent.unsigned_abs() as usize;
    if exponent >= 0 {
        return format!("{digits}{}.0", "0".repeat(places));
    }
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    text.insert(text.len() - places, '.');
    text
}

/// Ruling `grammar-only`.
pub(super) fn cat(machine: &mut Machine) -> Step {
    let [left, right] = machine.operands()?;
    if machine.reads(Answer::StrictCatAndAssert) {
        left.as_str().and(right.as_str())?;
    }
    let joined = of(machine, &left)? + &of(machine, &right)?;
    require(joined.len() <= MAX_BYTES, Stop::Limit)?;
    machine.push(Datum::Str(joined.into()))
}
