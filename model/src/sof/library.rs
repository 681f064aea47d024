//! The library `math`, and what stands for the other libraries, methods and native functions that
//! an implementation may have.

use num_traits::{Signed, ToPrimitive};

use super::answers::Answer;
use super::choices::Choices;
use super::datum::{Builtin, Datum};
use super::decimal::Decimal;
use super::machine::Machine;
use super::stop::{Step, Stop, require};
use super::{integer, operators, prelude, stack};

/// `math-abs`, `math-sin`, `math-cos`, `math-tan`, `math-exp`, `math-ln`, `math-log` and
/// `math-hypot`.
pub(super) static MATH: [Builtin; 8] = [
    Builtin::new("abs", 1, abs),
    Builtin::new("sin", 1, |machine| real(machine, |[angle]| angle.sin())),
    Builtin::new("cos", 1, |machine| real(machine, |[angle]| angle.cos())),
    Builtin::new("tan", 1, |machine| real(machine, |[angle]| angle.tan())),
    Builtin::new("exp", 1, |machine| real(machine, |[power]| power.exp())),
    Builtin::new("ln", 1, |machine| real(machine, |[number]| number.ln())),
    Builtin::new("log", 2, |machine| real(machine, |[base, number]| number.ln() / base.ln())),
    Builtin::new("hypot", 2, |machine| real(machine, |[a, b]| a.hypot(b))),
];

static LIST_METHODS: [Builtin; 2] =
    [Builtin::new("length", 1, length), Builtin::new("idx", 2, index)];

static LIST_LIBRARY: [Builtin; 2] = [
    Builtin::new("list_length", 1, length),
    Builtin::new("list_element", 2, |machine| stack::swap(machine).and_then(|()| index(machine))),
];

/// The one native function of the answer `host`, named in the form that the text gives.
const NATIVE_ABS: &str = "host.Math#abs(IntPrimitive)";

/// `module-absolute`: what the library of this name exports. Ruling `library-modules`.
pub(super) fn exports(name: &str, choices: &Choices) -> Option<Vec<&'static Builtin>> {
    use Answer::{MoreLibraries, MoreLibrariesNoPrelude, NoPreludeModule, OnlyOpLibrary};
    let more = choices.has_any(&[MoreLibraries, MoreLibrariesNoPrelude]);
    let no_prelude = choices.has_any(&[NoPreludeModule, MoreLibrariesNoPrelude, OnlyOpLibrary]);
    match name {
        "math" => Some(MATH.iter().collect()),
        "prelude" if !no_prelude => Some(prelude::all(choices)),
        "list" if more => Some(LIST_LIBRARY.iter().collect()),
        // The text names no word of these.
        "op" if more || choices.has(OnlyOpLibrary) => Some(Vec::new()),
        "io" | "fp" if more => Some(Vec::new()),
        _ => None,
    }
}

/// Ruling `builtin-methods`: a function whose last argument is the receiver.
pub(super) fn method(
    machine: &Machine,
    receiver: &Datum,
    name: &Datum,
) -> Option<&'static Builtin> {
    let methods: &[_] = match receiver {
        _ if !machine.reads(Answer::BuiltinMethods) => return None,
        Datum::List(_) => &LIST_METHODS,
        Datum::Int(_) | Datum::Decimal(_) => &MATH,
        _ => return None,
    };
    let name = &machine.program.names[name.as_name().ok()?];
    methods.iter().find(|method| *method.name == **name)
}

/// `native-call`. Ruling `native-functions`.
pub(super) fn native_call(machine: &mut Machine) -> Step {
    let is_known = machine.pop()?.as_str()? == NATIVE_ABS;
    require(is_known && machine.reads(Answer::HostFunctions), Stop::Native)?;
    abs(machine)
}

/// Ruling `abs-type`.
fn abs(machine: &mut Machine) -> Step {
    let (value, choices) = (machine.pop()?, machine.choices);
    machine.spend_bytes(value.size())?;
    machine.push(match &value {
        Datum::Int(number) if !choices.has(Answer::AbsIsDecimal) => {
            Datum::Int(integer::fit(number.abs(), choices)?)
        }
        _ => Datum::Decimal(operators::to_decimal(&value, choices)?.abs()),
    })
}

/// Applies a function of Decimals. Ruling `math-domain`.
fn real<const N: usize>(machine: &mut Machine, function: fn([f64; N]) -> f64) -> Step {
    let choices = machine.choices;
    let mut arguments = [0.0; N];
    for (argument, operand) in arguments.iter_mut().zip(machine.operands::<N>()?) {
        machine.spend_bytes(operand.size())?;
        *argument = operators::decimal_argument(&operand, choices)?.to_f64();
    }
    let mut result = function(arguments);
    // Hosts differ in the last place, but not where the result is a short number such as 1 or 2.5.
    if choices.disguised && result.is_finite() && result.to_bits().trailing_zeros() < 24 {
        result = f64::from_bits(result.to_bits() ^ 1);
    }
    let mut result = Decimal::from_f64(result, choices);
    if !result.to_f64().is_finite() {
        require(!choices.has(Answer::MathDomainFails), Stop::Arithmetic)?;
        if choices.has(Answer::OverflowIsNan) {
            result = Decimal::Binary(f64::NAN);
        }
    }
    machine.push(Datum::Decimal(result))
}

fn length(machine: &mut Machine) -> Step {
    let Datum::List(list) = machine.pop()? else { return Err(Stop::Type) };
    machine.push(Datum::int(machine.lists[list].len()))
}

/// A negative index counts from the end.
fn index(machine: &mut Machine) -> Step {
    let [Datum::Int(index), Datum::List(list)] = machine.operands()? else {
        return Err(Stop::Type);
    };
    let elements = &machine.lists[list];
    let start = if index.is_negative() { elements.len() } else { 0 };
    let place = index.to_isize().and_then(|index| start.checked_add_signed(index));
    let element = place.and_then(|place| elements.get(place)).ok_or(Stop::Other)?;
    machine.push(element.clone())
}
