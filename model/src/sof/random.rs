//! The `random:` functions.

use std::cmp::Ordering;
use std::mem;

use num_bigint::BigInt;

use super::answers::Answer;
use super::datum::{Body, Datum};
use super::decimal::Decimal;
use super::machine::{Machine, Task};
use super::stop::{Step, Stop, require};
use super::syntax::Arithmetic;
use super::{calls, operators};

/// Ruling `random-values`: the next word of SplitMix64.
fn word(machine: &mut Machine) -> u64 {
    machine.draws += 1;
    let seed = u64::from(machine.reads(Answer::OtherSeed)) << 48;
    let mut bits = (seed ^ machine.draws).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

/// A number from 0 up to `count`. A disguise moves it by half the range, so it always differs.
fn below(machine: &mut Machine, count: &BigInt) -> BigInt {
    let words = (0..=count.bits() / 64 + 1).flat_map(|_| word(machine).to_le_bytes());
    let drawn = BigInt::from_bytes_le(num_bigint::Sign::Plus, &words.collect::<Vec<_>>());
    (if machine.choices.disguised { drawn + count / 2 } else { drawn }) % count
}

/// A number from 0 up to 1, which every format of Decimals keeps below 1.
fn unit(machine: &mut Machine) -> Decimal {
    let half = u64::from(machine.choices.disguised) << 63;
    let bits = (word(machine) ^ half) >> 14;
    Decimal::from_f64(bits as f64 / (1_u64 << 50) as f64, machine.choices)
}

/// `builtin-random-01`
pub(super) fn fraction(machine: &mut Machine) -> Step {
    let number = unit(machine);
    machine.push(Datum::Decimal(number))
}

/// `builtin-random-int`
pub(super) fn integer(machine: &mut Machine) -> Step {
    let [start, end] = machine.operands()?;
    start.as_int().and(end.as_int())?;
    between(machine, start, end)
}

/// `builtin-random-float`
pub(super) fn decimal(machine: &mut Machine) -> Step {
    let [start, end] = machine.operands()?;
    machine.spend_bytes(start.size() + end.size())?;
    let bound = |value| operators::decimal_argument(value, machine.choices).map(Datum::Decimal);
    let (start, end) = (bound(&start)?, bound(&end)?);
    between(machine, start, end)
}

/// Rulings `random-reversed` and `rebinding`.
fn between(machine: &mut Machine, mut start: Datum, mut end: Datum) -> Step {
    machine.spend_product(start.size() + end.size(), start.size() + end.size())?;
    if operators::compare(machine, &start, &end)?.ok_or(Stop::Arithmetic)?.is_gt() {
        require(machine.reads(Answer::ReversedRangeAllowed), Stop::Arithmetic)?;
        mem::swap(&mut start, &mut end);
    }
    if let Some(source) = redefined_source(machine)? {
        machine.then(Task::Scale(start, end));
        return calls::call(machine, source);
    }
    let result = if let (Datum::Int(start), Datum::Int(end)) = (&start, &end) {
        Datum::int(&**start + below(machine, &(&**end - &**start + 1)))
    } else {
        let share = unit(machine);
        scale(machine, &share, &start, &end)?
    };
    machine.push(result)
}

/// Ruling `rebinding`: what the program has made of `random:01`, if that matters.
fn redefined_source(machine: &mut Machine) -> Step<Option<Datum>> {
    let name = machine.program.name("random:01").filter(|_| machine.reads(Answer::BuiltinsDepend));
    let source = name.map(|name| machine.look_up(name)).transpose()?;
    // Another built-in could be `random:int` itself, and would then be called without a step.
    Ok(source
        .filter(|it| !matches!(it, Datum::Function(it) if matches!(it.body, Body::Builtin(_)))))
}

pub(super) fn scale_top(machine: &mut Machine, start: &Datum, end: &Datum) -> Step {
    let share = machine.pop()?;
    machine.spend_product(start.size() + end.size(), share.size())?;
    let share = operators::to_decimal(&share, machine.choices)?;
    let result = scale(machine, &share, start, end)?;
    machine.push(result)
}

/// The Number that lies `share` of the way from `start` to `end`, and never outside them.
fn scale(machine: &mut Machine, share: &Decimal, start: &Datum, end: &Datum) -> Step<Datum> {
    let result = if let (Datum::Int(start), Datum::Int(end)) = (start, end) {
        let share = share.ratio().ok_or(Stop::Arithmetic)?;
        Datum::int(&**start + (&**end - &**start + 1) * share.0 / share.1)
    } else {
        // The distance between the two could overflow, so each is weighted by itself.
        let share = Datum::Decimal(share.clone());
        let rest = operators::arithmetic(machine, Arithmetic::Subtract, &Datum::int(1), &share)?;
        let lower = operators::arithmetic(machine, Arithmetic::Multiply, start, &rest)?;
        let upper = operators::arithmetic(machine, Arithmetic::Multiply, end, &share)?;
        operators::arithmetic(machine, Arithmetic::Add, &lower, &upper)?
    };
    Ok(if operators::compare(machine, &result, start)?.is_none_or(Ordering::is_lt) {
        start.clone()
    } else if operators::compare(machine, &result, end)?.is_some_and(Ordering::is_gt) {
        end.clone()
    } else {
        result
    })
}
