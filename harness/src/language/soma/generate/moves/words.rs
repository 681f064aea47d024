//! Literals, and the words that work on the AL alone.

use super::super::builder::Builder;
use super::super::sketch::Type::{self, Block, Bool, Int, Ref, Str};
use super::super::sketch::{Fit, Unfit, Value};
use super::{Move, always, has_value, row};

pub(super) const MOVES: &[Move] = &[
    row(20, &[], always, literal),
    row(8, &[], always, odd_string),
    row(30, &[], always, |b| typed_word(b, &[Int])),
    row(20, &[], always, |b| typed_word(b, &[Int, Str])),
    row(14, &[], always, |b| typed_word(b, &[Str])),
    row(12, &["1.1", "stdlib"], always, |b| typed_word(b, &[Bool])),
    row(24, &[], always, shuffle),
    row(10, &["prints"], has_value, |b| b.show()),
    row(10, &["1.1"], always, test_type),
    row(8, &["1.1"], always, parse_int),
    row(3, &["1.1"], always, read_lines),
    row(3, &["1.1"], always, bare_modifier),
    row(6, &["daring"], always, compare_anything),
];

/// What a word takes.
pub(in super::super) struct Signature {
    pub(in super::super) word: &'static str,
    pub(in super::super) needs: &'static [&'static str],
    /// In the order of pushing. `None` takes any value.
    pub(in super::super) operands: &'static [Option<Type>],
}

const fn takes(
    word: &'static str,
    needs: &'static [&'static str],
    operands: &'static [Option<Type>],
) -> Signature {
    Signature { word, needs, operands }
}

const INTS: &[Option<Type>] = &[Some(Int), Some(Int)];
const STRS: &[Option<Type>] = &[Some(Str), Some(Str)];
const BLOCKS: &[Option<Type>] = &[Some(Block), Some(Block)];
const BRANCH: &[Option<Type>] = &[Some(Bool), Some(Block), Some(Block)];
const FIRST: &[&str] = &["1.0"];
const SECOND: &[&str] = &["1.1"];
const STDLIB: &[&str] = &["1.1", "stdlib"];

pub(in super::super) const SIGNATURES: &[Signature] = &[
    takes(">+", &[], INTS),
    takes(">-", &[], INTS),
    takes(">*", &[], INTS),
    takes(">/", &[], INTS),
    takes(">%", SECOND, INTS),
    takes(">==", &[], INTS),
    takes("><", &[], INTS),
    takes(">>", &[], INTS),
    takes(">==", &[], STRS),
    takes("><", &[], STRS),
    takes(">>", &[], STRS),
    takes(">dup", &[], &[None]),
    takes(">drop", &[], &[None]),
    takes(">swap", &[], &[None, None]),
    takes(">over", &[], &[None, None]),
    takes(">print", &[], &[None]),
    takes("!a", &[], &[None]),
    takes("!a.", &[], &[None]),
    takes("!a.b", &[], &[None]),
    takes("!_a", FIRST, &[None]),
    takes("!_.a", SECOND, &[None]),
    takes(">Choose", FIRST, BRANCH),
    takes(">Chain", FIRST, &[None]),
    takes(">type", FIRST, &[None]),
    takes(">id", FIRST, &[Some(Ref)]),
    takes(">FromPath", FIRST, &[Some(Ref)]),
    takes(">ToPath", FIRST, &[Some(Str)]),
    takes(">thread", FIRST, &[Some(Block)]),
    takes(">result", FIRST, &[Some(Type::Other)]),
    takes(">concat", &["1.0", "daring"], STRS),
    takes(">choose", SECOND, &[Some(Bool), None, None]),
    takes(">concat", SECOND, STRS),
    takes(">toString", SECOND, &[Some(Int)]),
    takes(">toInt", SECOND, &[Some(Str)]),
    takes(">isNil", SECOND, &[None]),
    takes(">isVoid", SECOND, &[None]),
    takes(">=!", STDLIB, INTS),
    takes(">=<", STDLIB, INTS),
    takes(">=>", STDLIB, INTS),
    takes(">=!", STDLIB, STRS),
    takes(">=<", STDLIB, STRS),
    takes(">=>", STDLIB, STRS),
    takes(">min", STDLIB, INTS),
    takes(">max", STDLIB, INTS),
    takes(">inc", STDLIB, &[Some(Int)]),
    takes(">dec", STDLIB, &[Some(Int)]),
    takes(">abs", STDLIB, &[Some(Int)]),
    takes(">not", STDLIB, &[Some(Bool)]),
    takes(">and", STDLIB, &[Some(Bool), Some(Bool)]),
    takes(">or", STDLIB, &[Some(Bool), Some(Bool)]),
    takes(">rot", STDLIB, &[None, None, None]),
    takes(">^", STDLIB, &[Some(Block)]),
    takes(">if", STDLIB, &[Some(Bool), Some(Block)]),
    takes(">ifelse", STDLIB, BRANCH),
    takes(">times", STDLIB, &[Some(Int), Some(Block)]),
    takes(">while", STDLIB, BLOCKS),
    takes(">do", STDLIB, BLOCKS),
    takes(">debug.type", &["1.1", "debug"], &[None]),
];

fn literal(b: &mut Builder<'_, '_>) -> Fit {
    b.any_value()?;
    b.maybe_show()
}

fn odd_string(b: &mut Builder<'_, '_>) -> Fit {
    let text = b.draw_odd_string();
    b.string(&text)?;
    b.maybe_show()
}

/// Applies a word whose operands all have the same type, one of `types`.
fn typed_word(b: &mut Builder<'_, '_>, types: &[Type]) -> Fit {
    let kind = b.dice.pick(types);
    let suits = |it: &Signature| {
        it.operands.iter().all(|operand| *operand == Some(kind))
            && it.word != ">ToPath"
            && b.profile.allows(it.needs)
    };
    let signature = b.dice.weighted(SIGNATURES, |it| usize::from(suits(it))).ok_or(Unfit)?;
    if matches!(signature.word, ">/" | ">%") && b.dice.chance(30) {
        exact_division(b)?;
    } else {
        b.top_or_operand(kind)?;
        if signature.operands.len() > 1 {
            b.neighbour()?;
        }
    }
    b.code(signature.word)?;
    b.maybe_show()
}

/// Only an exact quotient is free of a ruling when an operand is negative.
fn exact_division(b: &mut Builder<'_, '_>) -> Fit {
    let divisor = b.draw_int() % 40_000;
    let quotient = b.draw_int() % 40_000;
    b.int(divisor * quotient)?;
    b.int(divisor)
}

fn shuffle(b: &mut Builder<'_, '_>) -> Fit {
    let words = [(">dup", 1), (">drop", 1), (">swap", 2), (">over", 2), (">noop", 0), (">rot", 3)];
    let count = if b.profile.allows(STDLIB) { 6 } else { 5 };
    let (word, operands) = b.dice.pick(&words[..count]);
    let wanted = operands + b.dice.below(3);
    while b.available() < wanted {
        b.any_value()?;
    }
    b.code(word)
}

fn test_type(b: &mut Builder<'_, '_>) -> Fit {
    match b.dice.below(6) {
        0 if b.available() > 0 => {}
        // A CellRef is neither, whatever its Cell holds.
        3 => b.one_of(&["Nil !r r.", "1 !r. 1 !r.a.a r.a."])?,
        1 => b.one_of(&["Nil", "Void", "False", "0", "{}"])?,
        2 => {
            let text = b.dice.pick(&["", "Nil", "Void"]);
            b.string(text)?;
        }
        _ => b.any_value()?,
    }
    b.one_of(&[">isNil", ">isVoid"])?;
    b.maybe_show()
}

fn parse_int(b: &mut Builder<'_, '_>) -> Fit {
    let int = b.draw_int();
    let text = match b.dice.below(8) {
        0..3 => int.to_string(),
        3 => format!("{int:+}"),
        4 => format!("{int:05}"),
        5 | 6 => b.dice.pick(&["", "abc", "-", "+", " ", "Nil", "-0", "0", "+0"]).to_owned(),
        _ => b.dice.pick(&[" 1", "1 ", "1.5", "1_0", "0x1", "1a", "--1", "٣"]).to_owned(),
    };
    b.string(&text)?;
    b.code(">toInt")?;
    b.maybe_show()
}

fn read_lines(b: &mut Builder<'_, '_>) -> Fit {
    for _ in 0..b.dice.pick(&[1, 2, 4, 7]) {
        b.code(">readLine")?;
        b.maybe_show()?;
    }
    Ok(())
}

/// Lexer §2.7.3: with no target, `>` and `!` are paths.
fn bare_modifier(b: &mut Builder<'_, '_>) -> Fit {
    let code =
        b.dice.pick(&["{ >}", "{ !}", "{ ! > }", "{1}", "2 1 > !k >k", "1 !! !", "1 !! >{ !}"]);
    b.literal(code, Value::Unknown)
}

fn compare_anything(b: &mut Builder<'_, '_>) -> Fit {
    b.any_value()?;
    b.any_value()?;
    b.code(">==")
}
