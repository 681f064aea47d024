//! Literals, and the words that work on the AL alone.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::{Rejected, Result};
use super::super::signatures::{SIGNATURES, Signature};
use super::super::value::Type::{self, Bool, Int, Str};
use super::table::{always, has_value, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(20, &[], always, literal),
    row(8, &[], always, unusual_string),
    row(30, &[], always, |b| typed_word(b, &[Int])),
    row(20, &[], always, |b| typed_word(b, &[Int, Str])),
    row(14, &[], always, |b| typed_word(b, &[Str])),
    row(12, &["1.1", ">not|>and|>or"], always, |b| typed_word(b, &[Bool])),
    row(24, &[], always, shuffle),
    row(10, &["prints"], has_value, |b| b.show()),
    row(10, &["1.1"], always, test_type),
    row(8, &["1.1", ">toInt"], always, parse_int),
    row(10, &["to-int"], always, parse_int),
    row(6, &[">concat"], always, concat),
    row(10, &["line-ends"], always, read_lines),
    row(10, &["escape-overlap"], always, unusual_string),
    row(3, &["1.1"], always, bare_modifier),
    row(3, &["equality"], always, compare_anything),
];

fn literal(b: &mut Builder<'_>) -> Result {
    b.any_value()?;
    b.maybe_show()
}

fn unusual_string(b: &mut Builder<'_>) -> Result {
    let text = b.draw_unusual_string();
    b.string(&text)?;
    b.maybe_show()
}

/// Applies a word whose operands all have the same type, one of `types`.
fn typed_word(b: &mut Builder<'_>, types: &[Type]) -> Result {
    let kind = b.choices.pick(types);
    let suits = |it: &Signature| {
        it.operands.iter().all(|operand| *operand == Some(kind))
            && it.word != ">ToPath"
            && it.is_usable(b.config)
    };
    let signature = b.choices.weighted(SIGNATURES, |it| usize::from(suits(it))).ok_or(Rejected)?;
    if matches!(signature.word, ">/" | ">%") && b.choices.chance(30) {
        exact_division(b)?;
    } else {
        b.top_or_operand(kind)?;
        if signature.operands.len() > 1 {
            b.similar_operand()?;
        }
    }
    b.code(signature.word)?;
    b.maybe_show()
}

/// With a negative operand, only an exact division needs no ruling.
fn exact_division(b: &mut Builder<'_>) -> Result {
    let divisor = b.draw_int() % 40_000;
    let quotient = b.draw_int() % 40_000;
    b.int(divisor * quotient)?;
    b.int(divisor)
}

fn shuffle(b: &mut Builder<'_>) -> Result {
    let words = [(">dup", 1), (">drop", 1), (">swap", 2), (">over", 2), (">noop", 0), (">rot", 3)];
    let count = if b.config.allows(&["1.1", ">rot"]) { 6 } else { 5 };
    let (word, operands) = b.choices.pick(&words[..count]);
    let wanted = operands + b.choices.below(3);
    while b.available() < wanted {
        b.any_value()?;
    }
    b.code(word)
}

fn test_type(b: &mut Builder<'_>) -> Result {
    match b.choices.below(6) {
        0 if b.available() > 0 => {}
        // A CellRef is neither Nil nor Void, whatever its Cell holds.
        3 => b.one_of(&["Nil !r r.", "1 !r. 1 !r.a.a r.a."])?,
        1 => b.one_of(&["Nil", "Void", "False", "0", "{}"])?,
        2 => {
            let text = b.choices.pick(&["", "Nil", "Void"]);
            b.string(text)?;
        }
        _ => b.any_value()?,
    }
    b.one_of(&[">isNil", ">isVoid"])?;
    b.maybe_show()
}

fn parse_int(b: &mut Builder<'_>) -> Result {
    let int = b.draw_int();
    let text = match b.choices.below(8) {
        0..3 => int.to_string(),
        3 => format!("{int:+}"),
        4 => format!("{int:05}"),
        5 | 6 => b.choices.pick(&["", "abc", "-", "+", " ", "Nil", "-0", "0", "+0"]).to_owned(),
        _ => b.choices.pick(&[" 1", "1 ", "1.5", "1_0", "0x1", "1a", "--1", "٣"]).to_owned(),
    };
    b.string(&text)?;
    b.code(">toInt")?;
    b.maybe_show()
}

fn concat(b: &mut Builder<'_>) -> Result {
    b.top_or_operand(Str)?;
    for _ in 0..b.choices.between(1, 3) {
        b.operand(Str)?;
        b.one_of(&[">concat", ">concat", ">swap >concat", ">over >concat >concat"])?;
    }
    b.maybe_show()
}

fn read_lines(b: &mut Builder<'_>) -> Result {
    for _ in 0..b.choices.pick(&[1, 2, 4, 7]) {
        b.code(">readLine")?;
        b.maybe_show()?;
    }
    Ok(())
}

/// Lexer §2.7.3: with no target, `>` and `!` are paths.
fn bare_modifier(b: &mut Builder<'_>) -> Result {
    let code =
        b.choices.pick(&["{ >}", "{ !}", "{ ! > }", "{1}", "2 1 > !k >k", "1 !! !", "1 !! >{ !}"]);
    b.literal(code)
}

fn compare_anything(b: &mut Builder<'_>) -> Result {
    b.any_value()?;
    b.any_value()?;
    b.code(">==")?;
    b.reveal()
}
