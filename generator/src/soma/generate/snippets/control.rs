//! Blocks, branches and threads.

use super::super::builder::{Body, Builder, Snippet};
use super::super::rejection::{Rejected, Result};
use super::super::type_errors::fatal_tokens;
use super::super::value::Type;
use super::table::{always, can_nest, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(20, &[], can_nest, |b| run_block(b, |b| b.body(Body::Free, 0))),
    row(20, &[], can_nest, branch),
    row(12, &[], can_nest, define),
    row(12, &[], always, call),
    row(4, &[], can_nest, unrun_block),
    row(8, &[], can_nest, chain_of_blocks),
    row(2, &["1.0"], always, chain_reference),
    row(10, &[], can_nest, shadow_local),
    row(10, &["1.1"], always, select),
    row(6, &["1.1"], always, word_as_value),
    row(5, &["1.1"], can_nest, own_block),
    row(3, &["1.1", ">debug.assert"], always, assert_truth),
    row(1, &["1.1", ">debug.al.dump"], always, |b| dump(b, ">debug.al.dump")),
    row(1, &["1.0"], always, |b| dump(b, ">dump")),
    row(14, &["1.0"], can_nest, spawn),
    row(4, &["1.0"], can_nest, spawn_failing),
];

/// Runs once, in any of the ways that there are, a Block whose tokens `fill` writes.
pub(in super::super) fn run_block(
    b: &mut Builder<'_>,
    fill: impl FnOnce(&mut Builder<'_>) -> Result,
) -> Result {
    let ways: &[(&[&str], &str, &str)] = &[
        (&["1.0"], "{", "} >Chain"),
        (&["1.0"], "{", "Nil } >Chain >drop"),
        (&["1.0"], "True {", "} {} >Choose"),
        (&["1.0"], "False {} {", "} >Choose"),
        (&["exec-path"], ">{", "}"),
        (&["exec-path"], "{", "} !k >k"),
        (&["exec-path"], "{", "} !_.k >_.k"),
        (&["1.1"], ">{", "}"),
        (&["1.1"], ">{", "}"),
        (&["1.1"], "{", "} >chain"),
        (&["1.1"], "{", "} !k >k"),
        (&["1.1"], "{", "} !_.k >_.k"),
        (&["1.1", ">^"], "{", "} >^"),
        (&["1.1", ">if"], "True {", "} >if"),
    ];
    let config = b.config;
    let way = b.choices.weighted(ways, |way| usize::from(config.allows(way.0))).ok_or(Rejected)?;
    b.code(way.1)?;
    fill(b)?;
    b.code(way.2)
}

fn condition(b: &mut Builder<'_>) -> Result {
    if b.config.opens("choose-condition") && b.choices.chance(40) {
        return b.any_value();
    }
    if b.choices.chance(65) {
        return b.top_or_operand(Type::Bool);
    }
    b.top_or_operand(Type::Int)?;
    b.similar_operand()?;
    b.one_of(&[">==", "><", ">>"])
}

fn block(b: &mut Builder<'_>, hidden: usize) -> Result {
    b.code("{")?;
    if b.choices.chance(85) {
        b.body(Body::Free, hidden)?;
    }
    b.code("}")
}

fn branch(b: &mut Builder<'_>) -> Result {
    condition(b)?;
    block(b, 1)?;
    if b.config.allows(&["1.1", ">if"]) && b.choices.chance(25) {
        return b.code(">if");
    }
    block(b, 2)?;
    if b.config.allows(&["1.1", ">ifelse|>^"]) && b.choices.chance(60) {
        return b.one_of(&[">ifelse", ">choose >^"]);
    }
    b.either(">Choose", ">choose !k >k")
}

fn select(b: &mut Builder<'_>) -> Result {
    condition(b)?;
    b.any_value()?;
    b.any_value()?;
    b.code(">choose")?;
    b.maybe_show()
}

/// Stores a Block, and runs it a few times: each run must start afresh.
fn define(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    block(b, 0)?;
    b.code(&format!("!{path}"))?;
    for _ in 0..b.choices.below(3) {
        b.attempt(|b| call_path(b, &path));
    }
    Ok(())
}

fn call(b: &mut Builder<'_>) -> Result {
    let path = b.live_path(|kind| kind == Type::Block).ok_or(Rejected)?;
    call_path(b, &path)
}

fn call_path(b: &mut Builder<'_>, path: &str) -> Result {
    let code = match (b.config.is_1_0(), b.choices.below(4)) {
        (true, 0) => format!("True {path} {{}} >Choose"),
        (true, 1 | 2) if b.config.opens("exec-path") => format!(">{path}"),
        (true, _) => format!("{path} >Chain"),
        (false, 0) => format!("{path} >chain"),
        (false, _) => format!(">{path}"),
    };
    b.code(&code)
}

/// A Block that is only pushed must have no effect, whatever is in it.
fn unrun_block(b: &mut Builder<'_>) -> Result {
    b.code("{")?;
    b.body(Body::Free, 0)?;
    b.one_of(&["}", "} >drop", ">drop >drop >+ }", "{ 1 >print } }"])
}

/// Blocks that one chain runs in turn: each leaves the next, or lies on top of it.
fn chain_of_blocks(b: &mut Builder<'_>) -> Result {
    let count = b.choices.between(2, 3);
    let nested = b.choices.chance(50);
    for _ in 0..count {
        b.code("{")?;
        b.body(Body::Balanced, 0)?;
        b.code(if nested { "" } else { "}" })?;
    }
    if nested {
        match b.choices.below(8) {
            0 | 1 => {}
            // A CellRef stops a chain, whatever its Cell holds.
            2 | 3 => b.code("{ 5 } !r r.")?,
            _ => b.any_value()?,
        }
        b.code(&"} ".repeat(count))?;
    }
    b.either(">Chain", ">chain")
}

/// Errata 6: `>Chain` never runs what a CellRef points to.
fn chain_reference(b: &mut Builder<'_>) -> Result {
    b.unrehearsed(|b| b.code("{ 1 >print } !r r. >Chain").map(|()| 0))
}

/// An inner execution and an outer one write the same local, or a Store Cell of that name.
fn shadow_local(b: &mut Builder<'_>) -> Result {
    let local = if b.config.is_1_0() { "_a" } else { b.choices.pick(&["_.a", "_.a.b", "_"]) };
    let outer = b.choices.pick(&[local, local, "a"]);
    b.fill(outer)?;
    run_block(b, |b| {
        b.inside(Body::Free, 0, |b| {
            b.fill(local)?;
            let count = b.choices.below(2);
            b.snippets(count);
            b.inspect(local)
        })
    })?;
    b.inspect(outer)
}

/// In SOMA 1.1 a built-in is a Block in a Cell, and can be passed around like any other.
fn word_as_value(b: &mut Builder<'_>) -> Result {
    let (operands, word) = b.choices.pick(&[
        ("7 2", "-"),
        ("3 4", "+"),
        ("1 2", "swap"),
        ("1 2", "<"),
        ("2 1", ">"),
        ("5", "dup"),
        ("5", "print"),
        ("False 1 2", "choose"),
        ("{ 6 }", "chain"),
    ]);
    let runner = b.choices.pick(&["!k >k", "!_.k >_.k", "!k.a >k.a", "{ !_ >_ } !k >k"]);
    b.code(&format!("{operands} {word} {runner}"))
}

/// `>block` gives the innermost Block, also after another has run inside it.
fn own_block(b: &mut Builder<'_>) -> Result {
    let saved = b.scratch("s");
    let inner = b.choices.pick(&["", ">{ 2 }", "{ 2 } >chain", ">{ >block >drop }"]);
    let (open, close) = b.choices.pick(&[(">{", "}"), (">{ 3 >{", "} 4 }"), ("{", "0 } >chain")]);
    b.code(&format!("{open} 1 {inner} >block !{saved} {close} >{saved}"))
}

fn assert_truth(b: &mut Builder<'_>) -> Result {
    b.one_of(&["{ True }", "{ 1 2 >< }", "{ 1 >print True }"])?;
    b.string("holds")?;
    b.code(">debug.assert")
}

/// What a dump prints is never compared, but it must leave the state alone.
fn dump(b: &mut Builder<'_>, word: &str) -> Result {
    b.unrehearsed(|b| b.code(word).map(|()| 0))
}

fn spawn(b: &mut Builder<'_>) -> Result {
    b.code("{")?;
    b.body(Body::Thread, 0)?;
    // A Block that the thread leaves behind must not run.
    b.one_of(&["", "", "", "{ 1 !t }"])?;
    b.code("} >thread")?;
    if b.config.opens("thread-result") && b.choices.chance(60) {
        return b.code(">result");
    }
    b.one_of(&[">drop", ">drop", ""])
}

/// A thread's fatal error ends that thread alone, and undoes nothing.
fn spawn_failing(b: &mut Builder<'_>) -> Result {
    b.code("{")?;
    b.body(Body::Thread, 0)?;
    fatal_tokens(b)?;
    b.code("1 !t } >thread >drop")
}
