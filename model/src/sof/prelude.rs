//! `builtin-prelude`: the functions that every module starts with.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::answers::Answer;
use super::choices::Choices;
use super::datum::{Builtin, Datum, Function};
use super::decimal::Ratio;
use super::format::fmt;
use super::machine::{Machine, Task};
use super::stop::{Step, Stop};
use super::{integer, library, literals, operators, random, text};

static PRELUDE: [Builtin; 21] = [
    Builtin::new("convert:bool", 1, convert_bool),
    Builtin::new("convert:float", 1, convert_float),
    Builtin::new("convert:int", 1, convert_int),
    Builtin::new("convert:string", 1, convert_string),
    Builtin::new("convert:callable", 1, convert_callable),
    Builtin::new("random:01", 0, random::fraction),
    Builtin::new("random:int", 2, random::integer),
    Builtin::new("random:float", 2, random::decimal),
    Builtin::new("fmt'0", 1, fmt::<0>),
    Builtin::new("fmt'1", 2, fmt::<1>),
    Builtin::new("fmt'2", 3, fmt::<2>),
    Builtin::new("fmt'3", 4, fmt::<3>),
    Builtin::new("fmt'4", 5, fmt::<4>),
    Builtin::new("fmt'5", 6, fmt::<5>),
    Builtin::new("fmt'6", 7, fmt::<6>),
    Builtin::new("fmt'7", 8, fmt::<7>),
    Builtin::new("fmt'8", 9, fmt::<8>),
    Builtin::new("fmt'9", 10, fmt::<9>),
    Builtin::new("convert:decimal", 1, convert_float),
    Builtin::new("random:decimal", 2, random::decimal),
    Builtin::new("pair", 2, pair),
];

static CHURCH_BOOLEAN: Builtin = Builtin::new("", 3, church_boolean);
static CHURCH_NUMERAL: Builtin = Builtin::new("", 2, church_numeral);

/// The features, and rulings `extra-builtins` and `fmt-specifiers`.
fn is_present(name: &str, choices: &Choices) -> bool {
    let later = choices.has_any(&[Answer::LaterBuiltins, Answer::MathInPrelude]);
    match name {
        "convert:bool" => !choices.has(Answer::NoConvertBool),
        "convert:float" => !choices.has(Answer::NoConvertFloat),
        "convert:callable" => !choices.has(Answer::NoConvertCallable),
        "random:float" => !choices.has(Answer::NoRandomFloat),
        "fmt'9" => !choices.has_any(&[Answer::NoNinthFormat, Answer::OtherSpecifiersNoNinth]),
        "convert:decimal" | "random:decimal" => later || choices.has(Answer::DecimalBuiltins),
        "pair" => later,
        _ => true,
    }
}

fn candidates(choices: &Choices) -> impl Iterator<Item = &'static Builtin> {
    let math = choices.has(Answer::MathInPrelude).then_some(&library::MATH);
    PRELUDE.iter().chain(math.into_iter().flatten())
}

pub(super) fn all(choices: &Choices) -> Vec<&'static Builtin> {
    candidates(choices).filter(|builtin| is_present(builtin.name, choices)).collect()
}

pub(super) fn find(name: &str, choices: &Choices) -> Option<&'static Builtin> {
    candidates(choices).find(|builtin| builtin.name == name && is_present(name, choices))
}

/// `builtin-convert-bool`
fn convert_bool(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    machine.push(Datum::Bool(value.is_truthy()))
}

/// `builtin-convert-float`
fn convert_float(machine: &mut Machine) -> Step {
    let (value, choices) = (machine.pop()?, machine.choices);
    machine.spend_bytes(value.size())?;
    let number = match &value {
        Datum::Str(text) => literals::decimal(text.trim(), choices).ok_or(Stop::Type)?,
        _ => operators::to_decimal(&value, choices)?,
    };
    machine.spend_bytes(number.size())?;
    machine.push(Datum::Decimal(number.fit(choices)?))
}

/// `builtin-convert-int`. Rulings `convert-boolean` and `int-range`.
fn convert_int(machine: &mut Machine) -> Step {
    let (value, choices) = (machine.pop()?, machine.choices);
    machine.spend_bytes(value.size())?;
    let number = match &value {
        Datum::Str(text) => literals::integer(text.trim(), choices)?,
        &Datum::Bool(truth) => choices.has(Answer::BooleansConvert).then(|| u8::from(truth).into()),
        _ => operators::round(&value, choices),
    };
    let number = number.ok_or(Stop::Type)?;
    let size = (number.bits() / 8) as usize;
    machine.spend_product(size, size)?;
    let number = integer::admit(number, choices).ok_or(Stop::Type)?;
    machine.push(Datum::Int(integer::fit(number, choices)?))
}

/// `builtin-convert-string`
fn convert_string(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let text = text::of(machine, &value)?;
    machine.push(Datum::Str(text.into()))
}

/// `builtin-convert-callable`. Ruling `church-encoding`.
fn convert_callable(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let callable = match &value {
        Datum::Function(_) | Datum::Block(_) | Datum::Identifier(_) => value,
        Datum::Str(_) | Datum::List(_) | Datum::Object(_) => return Err(Stop::Type),
        _ if machine.reads(Answer::PrimitivesUnchanged) => value,
        _ if !machine.reads(Answer::ChurchEncodes) => return Err(Stop::Type),
        Datum::Bool(_) => holding(machine, &CHURCH_BOOLEAN, value)?,
        Datum::Int(number) => encode(machine, number)?,
        Datum::Decimal(number) => {
            let Ratio(numerator, denominator) = number.ratio().ok_or(Stop::Type)?;
            let (common, size) = (numerator.gcd(&denominator), denominator.bits() as usize);
            machine.spend(size.max(numerator.bits() as usize))?;
            let parts = [numerator / &common, denominator / &common - 1];
            let parts = parts.iter().map(|part| encode(machine, part)).collect::<Step<_>>()?;
            Datum::List(machine.new_list(parts)?)
        }
    };
    machine.push(callable)
}

/// A Church numeral, or for a negative number two whose difference it is.
fn encode(machine: &mut Machine, number: &BigInt) -> Step<Datum> {
    machine.spend_bytes((number.bits() / 8) as usize)?;
    let magnitude = holding(machine, &CHURCH_NUMERAL, Datum::int(number.abs()))?;
    if !number.is_negative() {
        return Ok(magnitude);
    }
    let zero = holding(machine, &CHURCH_NUMERAL, Datum::int(0))?;
    machine.new_list(vec![zero, magnitude]).map(Datum::List)
}

/// `builtin`, curried with its last argument.
fn holding(machine: &mut Machine, builtin: &'static Builtin, argument: Datum) -> Step<Datum> {
    let held = Some(machine.new_list(vec![argument])?);
    Ok(Function { missing: Some(builtin.arity - 1), held, ..builtin.function() }.into())
}

fn church_boolean(machine: &mut Machine) -> Step {
    let [lower, upper, truth] = machine.operands()?;
    machine.push(if truth.is_truthy() { lower } else { upper })
}

fn church_numeral(machine: &mut Machine) -> Step {
    let [callable, times] = machine.operands()?;
    machine.then(Task::Repeat(callable, times.as_int()?.to_u64().unwrap_or(u64::MAX)));
    Ok(())
}

/// Ruling `extra-builtins`.
fn pair(machine: &mut Machine) -> Step {
    let elements = machine.pop_many(2)?;
    let list = machine.new_list(elements)?;
    machine.push(Datum::List(list))
}
