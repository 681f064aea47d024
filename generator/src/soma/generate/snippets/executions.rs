//! The executions of SOMA 1.0 that rulings decide: locals, `_self`, `>path` and `>result`.

use super::super::builder::{Body, Builder, Snippet};
use super::super::rejection::Result;
use super::super::value::Type;
use super::control::run_block;
use super::loops::{counter, round};
use super::references::{in_block, put};
use super::table::{always, can_nest, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(6, &["local-scope"], can_nest, outer_local),
    row(3, &["local-scope"], can_nest, earlier_local),
    row(1, &["local-scope"], always, local_spellings),
    row(3, &["self-binding"], can_nest, self_in_branch),
    row(3, &["self-binding"], can_nest, saved_self),
    row(1, &["self-binding"], always, type_of_self),
    row(6, &["exec-path"], can_nest, exec_path),
    row(4, &["exec-path"], can_nest, exec_block),
    row(10, &["thread-result"], can_nest, results),
];

fn local(b: &mut Builder<'_>) -> &'static str {
    b.choices.pick(&["_a", "_a", "_b", "_a.b", "_.a"])
}

/// One or two nested Blocks or branches read and write a local of the execution around them.
fn outer_local(b: &mut Builder<'_>) -> Result {
    let (path, levels) = (local(b), b.choices.pick(&[1, 1, 2]));
    put(b, path)?;
    use_local(b, path, levels)?;
    b.inspect(path)
}

fn use_local(b: &mut Builder<'_>, path: &str, levels: usize) -> Result {
    in_block(b, |b| {
        if b.choices.chance(70) {
            b.inspect(path)?;
        }
        if b.choices.chance(70) {
            put(b, path)?;
        }
        b.interlude();
        if levels > 1 {
            use_local(b, path, levels - 1)?;
        }
        b.inspect(path)
    })
}

/// Reads a local that only a finished execution wrote.
fn earlier_local(b: &mut Builder<'_>) -> Result {
    let (path, name) = (local(b), b.scratch("f"));
    if b.choices.chance(40) {
        b.code(&format!("{{ {path} >swap !{path} }} !{name}"))?;
        return b.code(&format!("1 {name} >Chain 2 {name} >Chain"));
    }
    in_block(b, |b| put(b, path))?;
    if b.choices.chance(50) { b.inspect(path) } else { in_block(b, |b| b.inspect(path)) }
}

fn local_spellings(b: &mut Builder<'_>) -> Result {
    put(b, "_a")?;
    put(b, "_.a")?;
    b.inspect("_a")
}

/// The branch counts the rounds itself, so the loop ends whichever Block `_self` is.
fn self_in_branch(b: &mut Builder<'_>) -> Result {
    let counter = counter(b, 2)?;
    let (open, close) = b.choices.pick(&[("True {", "} {}"), ("False {} {", "}")]);
    let mark = if b.config.prints { "7 >print" } else { "7" };
    b.code(&format!("{{ {mark} {open}"))?;
    round(b, &counter)?;
    b.code(&format!("_self 0 {counter} >< {{}} {{ >drop Nil }} >Choose"))?;
    b.code(&format!("{close} >Choose }} >Chain"))
}

/// Saves `_self` inside or after an inner Block. Running it then shows which Block it was.
fn saved_self(b: &mut Builder<'_>) -> Result {
    let saved = b.scratch("s");
    let save = format!("_self !{saved}.");
    let (inside, after) = b.choices.pick(&[(&*save, ""), ("", &*save)]);
    b.code("{ 1")?;
    run_block(b, |b| b.code(&format!("2 {inside} 3")))?;
    b.code(&format!("{after} 4 }} >Chain"))?;
    b.interlude();
    b.code(&format!("{saved} >Chain"))
}

fn type_of_self(b: &mut Builder<'_>) -> Result {
    let other = b.choices.pick(&["Void", "{}"]);
    b.code(&format!("_self >type {other} >type >== {{ 1 }} {{ 0 }} >Choose"))?;
    b.reveal()
}

/// `>path` runs a Block once, even if that leaves another.
fn exec_path(b: &mut Builder<'_>) -> Result {
    let path = if b.choices.chance(35) { local(b).to_owned() } else { b.path() };
    b.code("{")?;
    b.body(Body::Balanced, 0)?;
    b.one_of(&["1 >+", "2 >-", ">dup", "{ 5 }", ">dup >print"])?;
    b.code(&format!("}} !{path}"))?;
    for _ in 0..b.choices.between(1, 2) {
        b.operand(Type::Int)?;
        b.code(&format!(">{path}"))?;
        b.reveal()?;
    }
    Ok(())
}

fn exec_block(b: &mut Builder<'_>) -> Result {
    b.code(">{")?;
    b.body(Body::Free, 0)?;
    b.one_of(&["1 }", "{ 5 } }", ">{ 2 } 3 }"])
}

/// Starts threads, and later asks for the values that they leave.
fn results(b: &mut Builder<'_>) -> Result {
    let names = [b.scratch("p"), b.scratch("q")];
    let names = &names[..b.choices.between(1, 2)];
    for name in names {
        b.code("{")?;
        b.body(Body::Thread, 0)?;
        b.one_of(&["1", "2 3", "4 5 >*", "Nil"])?;
        b.code(&format!("}} >thread !{name}"))?;
    }
    b.interlude();
    names.iter().rev().try_for_each(|name| b.code(&format!("{name} >result")))
}
