//! The last tokens of a program, which print its state or cause an error.

use super::builder::Builder;
use super::config::Goal;
use super::malform;
use super::rejection::{Rejected, Result, require};
use super::snippets::{run_block, swapped_operands};
use super::type_errors::{signature, wrong_type};
use super::value::Type;

type Ending = (usize, &'static [&'static str], fn(&mut Builder<'_>) -> Result);

/// The ways to end in a fatal error, each with its weight and needs.
const FATAL: &[Ending] = &[
    (22, &[], underflow),
    (60, &[], |b| maybe_in_block(b, wrong_type)),
    (3, &["1.1"], |b| maybe_in_block(b, divide_by_zero)),
    // Few programs have this open point, so among them the ending must be common.
    (60, &["1.0", "int-division"], |b| maybe_in_block(b, divide_by_zero)),
    (14, &["1.0"], write_void),
    (5, &["1.0"], |b| maybe_in_block(b, unknown_word)),
    (25, &["1.1"], read_missing),
    (8, &["1.1"], read_foreign_register),
    (8, &["1.1"], run_non_block),
    (150, &["map-order"], swapped_operands),
    (3, &["1.1", ">dict.new", ">dict.get|>dict.put"], |b| maybe_in_block(b, misuse_container)),
    (2, &["1.1", ">debug.assert|>debug.error"], |b| maybe_in_block(b, fail_assertion)),
];

/// Code that depends on rulings which no snippet reaches, for each edition.
#[rustfmt::skip]
const OPEN_POINTS: [&[&str]; 2] = [
    &[
        "5 >Chain", "1 !True", "1 !a.Nil a.Nil", "\"\\q\"", "(a(b)", "1 !dup dup", "print", "_.",
        "1 2 + !f >f", "\"a..b\" >ToPath", "1 !_a _a. >FromPath", "True False ><", "{ >drop } >thread",
        "99999999999999999999 >dup >*", "{ 1 >+ } >thread >result", "1 !_a { _a } >Chain",
    ],
    &[
        "5 >chain", ">chain", "1 !True True", "_", "_.", ">block >drop", "a(b)", "1 !_x.y", "(\\D800\\)",
        "(\\110000\\)", "True >toString", "1(a)", "1 !_. _", "99999999999999999999 >dup >*", "True False ><",
        "{ 1 } !swap 1 2 >>", "1 !!a", "Void !a a",
    ],
];

pub(super) fn end(b: &mut Builder<'_>) {
    match b.config.goal {
        Goal::Halt | Goal::Mutated => {
            read_back(b);
            if !b.config.open.is_empty() && b.choices.chance(8) {
                b.attempt(open_point);
            } else if !b.config.is_1_0() && b.choices.chance(4) {
                b.attempt(override_word);
            }
        }
        Goal::Malformed => drop(b.attempt(malform::bad_token)),
        Goal::Fatal => {
            let config = b.config;
            let weight = |it: &Ending| if config.allows(it.1) { it.0 } else { 0 };
            let failed = (0..4)
                .any(|_| b.choices.stratified(FATAL, weight).is_some_and(|it| b.attempt(it.2)));
            // This exposes an implementation that runs on after the error.
            if failed && b.choices.chance(50) {
                b.attempt(|b| b.one_of(&["9 >print", "9 !z"]));
            }
        }
    }
}

/// Shows the state in the output, for an implementation whose AL and Store cannot be seen.
fn read_back(b: &mut Builder<'_>) {
    for _ in 0..b.used_paths.len().min(b.choices.pick(&[1, 3, 6])) {
        if let Some(path) = b.used_path() {
            b.attempt(|b| b.inspect(&path));
        }
    }
    if b.config.prints && b.choices.chance(50) {
        b.attempt(|b| (0..b.available().min(8)).try_for_each(|_| b.consume()));
    }
}

fn open_point(b: &mut Builder<'_>) -> Result {
    b.stop_rehearsing();
    b.one_of(OPEN_POINTS[usize::from(!b.config.is_1_0())])
}

/// In SOMA 1.1 a built-in can be overwritten, wrapped or deleted.
fn override_word(b: &mut Builder<'_>) -> Result {
    let (operands, word) = b.choices.pick(&[
        ("7 2", "+"),
        ("7 2", "-"),
        ("7 2", "*"),
        ("7 2", "<"),
        ("7", "print"),
        ("7", "toString"),
        ("7", "isNil"),
        ("True 7 2", "choose"),
    ]);
    b.stop_rehearsing();
    b.one_of(&[
        &format!("{{ 5 }} !{word} {operands} >{word}"),
        &format!("{{ {operands} >{word} }} !k >k {{ 5 }} !{word} >k"),
        &format!("{word} !k {{ >k 5 }} !{word} {operands} >{word}"),
        &format!("Void !{word}. {operands} >{word}"),
        &format!("5 !{word} {word}"),
        &format!("5 !{word}.a {operands} >{word} {word}.a"),
    ])
}

/// Writes what `emit` does, at the top level or in a Block, out of which the error must propagate.
fn maybe_in_block(b: &mut Builder<'_>, emit: impl FnOnce(&mut Builder<'_>) -> Result) -> Result {
    b.stop_rehearsing();
    match b.choices.below(16) {
        0..11 => emit(b),
        11 if b.config.allows(&["1.1", ">times|>do"]) => {
            let loops = [("2 {", "} >times"), ("{", "} { False } >do")];
            let usable = loops.into_iter().filter(|it| b.config.can_write(it.1)).collect();
            let (open, close) = b.choices.any_of(usable).ok_or(Rejected)?;
            b.code(open)?;
            emit(b)?;
            b.code(close)
        }
        12 => run_block(b, |b| run_block(b, emit)),
        _ => run_block(b, emit),
    }
}

/// Empties the AL, and gives a word too few of the operands that it takes.
fn underflow(b: &mut Builder<'_>) -> Result {
    let signature = signature(b, |_| true)?;
    require(b.available() <= 8)?;
    while b.available() > 0 {
        b.consume()?;
    }
    let most = signature.operands.len() - 1;
    let given = if b.choices.chance(70) { most } else { b.choices.below(most + 1) };
    maybe_in_block(b, |b| {
        for operand in &signature.operands[most + 1 - given..] {
            b.constant(operand.unwrap_or(Type::Int))?;
        }
        b.code(signature.word)
    })
}

fn divide_by_zero(b: &mut Builder<'_>) -> Result {
    b.constant(Type::Int)?;
    let remainder = b.config.allows(&["1.1", "int-division"]);
    b.one_of(if remainder { &["0 >/", "0 >%"] } else { &["0 >/"] })
}

/// SOMA 1.0, addendum §4.1.
fn write_void(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    let void = b.choices.pick(&["Void", "Void", "missing", "missing.a."]);
    maybe_in_block(b, |b| b.code(&format!("{void} !{path}")))
}

fn unknown_word(b: &mut Builder<'_>) -> Result {
    b.one_of(&["1 2", "True {} {}", "{}"])?;
    b.one_of(&[">nosuch", ">Print", ">DUP", ">choose", ">chain", ">=", ">=?", ">dup2", ">topath"])
}

/// SOMA 1.1, R2: a path that never existed, or no longer does.
fn read_missing(b: &mut Builder<'_>) -> Result {
    let mut path = b.path();
    if b.choices.chance(50) {
        let gone = path.clone();
        let child = b.child_name();
        b.fill(&format!("{gone}.{child}"))?;
        let (value, below) = b.choices.pick(&[("Void", false), ("Void", true), ("1", true)]);
        b.code(&format!("{value} !{gone}."))?;
        if below {
            b.one_of(&["", &format!("2 !{gone}")])?;
            path = format!("{gone}.{child}");
        }
    }
    require(!b.attempt(|b| b.code(&path)))?;
    b.stop_rehearsing();
    let (prefix, dot) = b.choices.pick(&[("", ""), ("", ""), ("", ""), (">", ""), ("", ".")]);
    require(dot.is_empty() || !b.config.open.is_empty())?;
    b.code(&format!("{prefix}{path}{dot}"))
}

/// SOMA 1.1, E7 and E8: no execution sees the Register of another.
fn read_foreign_register(b: &mut Builder<'_>) -> Result {
    b.stop_rehearsing();
    match b.choices.below(6) {
        0 => b.code("1 !_.q").and_then(|()| run_block(b, |b| b.code("_.q"))),
        1 => run_block(b, |b| b.code("1 !_.q")).and_then(|()| b.code("_.q")),
        2 => run_block(b, |b| b.code("1 !_.q")).and_then(|()| run_block(b, |b| b.code("_.q"))),
        3 => b.one_of(&["{ 1 !_.q { _.q } } >chain", "{ _.q } { 1 !_.q } >chain"]),
        4 => b.one_of(&["1 !q _.q", "1 !_.q q", ">{ _.self }"]),
        _ => b.code("{ 0 !_.p !_.k _. >_.k _.q } !k { !_. 1 !_.q } >k { >drop } >k"),
    }
}

/// SOMA 1.1, E5 and E6.
fn run_non_block(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    match b.choices.pick_stratified(&[Type::Int, Type::Str, Type::Bool, Type::Nil, Type::Void]) {
        Type::Void => b.code(&format!("Void !{path}. 1 !{path}.a"))?,
        kind => b.constant(kind).and_then(|()| b.code(&format!("!{path}")))?,
    }
    b.stop_rehearsing();
    b.code(&format!(">{path}"))
}

fn misuse_container(b: &mut Builder<'_>) -> Result {
    b.one_of(&[
        "1 >dict.new >dict.get",
        "2 1 1 >dict.new >dict.put >dict.get",
        "(a) 1 1 1 >dict.new >dict.put >dict.put",
        "1 1 1 1 >dict.new >dict.put >dict.remove >dict.get",
    ])
}

fn fail_assertion(b: &mut Builder<'_>) -> Result {
    b.one_of(&["{ False } (no) >debug.assert", "(no) >debug.error"])
}
