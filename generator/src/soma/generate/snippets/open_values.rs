//! Arithmetic, comparison, printing and conditions whose results rulings decide.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::Result;
use super::super::value::Type::{Block, Bool, Int, Nil, Ref, Str, Void};
use super::table::{always, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(10, &["int-division"], always, negative_division),
    row(10, &["int-width"], always, wide_result),
    row(10, &["equality"], always, equality),
    row(10, &["print-form"], always, print_other),
    row(10, &["string-order"], always, order_strings),
    row(10, &["choose-condition"], always, other_condition),
    row(10, &["void-write"], always, write_void),
];

fn negative_division(b: &mut Builder<'_>) -> Result {
    let divisor = b.choices.pick(&[2, 3, 4, 7, 10, 256]);
    let quotient = (b.draw_int() % 40_000).abs();
    let dividend = divisor * quotient + 1 + b.choices.below(divisor as usize - 1) as i64;
    let (left, right) = b.choices.pick(&[(-1, 1), (-1, 1), (1, -1), (-1, -1)]);
    b.int(left * dividend)?;
    b.int(right * divisor)?;
    b.one_of(if b.config.is_1_0() { &[">/"] } else { &[">/", ">%"] })?;
    b.reveal()
}

/// A result near or past a power of two, from operands that are within it.
fn wide_result(b: &mut Builder<'_>) -> Result {
    let bits = b.choices.pick(&[31, 31, 31, 32, 53, 63, 63, 63, 64]);
    let (bound, half) = (1_i128 << bits, 1_i128 << (bits / 2));
    let [gap, step] = [(); 2].map(|()| b.choices.below(3) as i128);
    let code = match b.choices.below(6) {
        0 => format!("{} {step} >+", bound - 1 - gap),
        1 => format!("{} {step} >-", gap - bound),
        2 => format!("{} {} >*", half + step - 1, bound / half),
        3 => format!("{} {} >*", 1 - half - step, bound / half),
        4 => format!("{} -1 {}", -bound, b.choices.pick(&[">*", ">/"])),
        _ => format!("{} >dup >*", bound.isqrt() + step),
    };
    b.code(&code)?;
    let sign = if b.config.is_1_0() { "0 >< { 1 } { 0 } >Choose" } else { "0 >< 1 0 >choose" };
    b.one_of(&["", "", "", "3 >-", "3 >+", ">dup >+", sign])?;
    b.reveal()
}

fn equality(b: &mut Builder<'_>) -> Result {
    let left = b.choices.pick(&[Bool, Bool, Nil, Void]);
    let right = match left {
        Bool => Bool,
        Nil if b.config.is_1_0() => Nil,
        _ => b.choices.pick(&[left, left, Nil, Void, Int, Str, Bool, Block]),
    };
    let operands = if b.choices.chance(50) { [left, right] } else { [right, left] };
    operands.into_iter().try_for_each(|kind| b.operand(kind))?;
    b.one_of(if b.config.is_1_0() { &[">=="] } else { &[">==", ">==", ">=!"] })?;
    b.reveal()
}

/// No Block is printed, since the output after one is not compared.
fn print_other(b: &mut Builder<'_>) -> Result {
    match b.choices.pick(&[Bool, Bool, Nil, Void, Ref]) {
        Ref => b.one_of(&["1 !r r.", "False !r r.", "Nil !r r."])?,
        kind => b.top_or_operand(kind)?,
    }
    b.code(">print")
}

fn order_strings(b: &mut Builder<'_>) -> Result {
    for _ in 0..2 {
        let last = b.choices.pick(&["a", "B", "A", "z", "_", "1", "é", "\u{ffff}", "😀"]);
        b.string(&format!("a{last}"))?;
    }
    b.one_of(&["><", ">>"])?;
    b.reveal()
}

fn other_condition(b: &mut Builder<'_>) -> Result {
    match b.choices.below(3) {
        0 => b.one_of(&["0", "()", "Nil", "Void", "{}", "False !r r."])?,
        _ => b.any_value()?,
    }
    b.one_of(&[
        "1 2 >choose",
        "1 2 >choose",
        "{ 1 } { 2 } >ifelse",
        "1 >swap { 2 >+ } >if",
        ">not",
        "True >and",
        "False >or",
    ])?;
    b.reveal()
}

fn write_void(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    b.code(&format!("Void !{path} {path}"))?;
    b.reveal()
}
