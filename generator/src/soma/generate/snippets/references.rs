//! Stored CellRefs, aliases and borrowed Registers, where rulings decide what a path reaches.

use super::super::builder::{Body, Builder, Snippet};
use super::super::rejection::{Result, require};
use super::super::value::Type;
use super::control::run_block;
use super::store::modify;
use super::table::{always, can_nest, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(10, &["ref-read"], always, read_holder),
    row(7, &["ref-write"], always, write_holder),
    row(4, &["ref-write"], always, path_through_holder),
    row(10, &["alias-write"], always, alias),
    row(7, &["register-root"], can_nest, |b| in_block(b, lend_register)),
    row(3, &["register-root"], can_nest, |b| in_block(b, use_root)),
];

/// Runs what `emit` writes in an execution of its own.
pub(super) fn in_block(
    b: &mut Builder<'_>,
    emit: impl FnOnce(&mut Builder<'_>) -> Result,
) -> Result {
    run_block(b, |b| b.inside(Body::Free, 0, emit))
}

/// Writes an Int, which every answer can print, to `path`.
pub(super) fn put(b: &mut Builder<'_>, path: &str) -> Result {
    let int = b.choices.between(10, 99);
    b.code(&format!("{int} !{path}"))
}

/// Inspects each of `paths` that can be read.
fn inspect_all(b: &mut Builder<'_>, paths: &[&str]) -> Result {
    for path in paths {
        b.attempt(|b| b.inspect(path));
    }
    Ok(())
}

/// Stores a CellRef with `!holder`, or with `!holder.` if `dot` is one. Returns the path of the
/// referred Cell and that of the holder.
fn hold(b: &mut Builder<'_>, dot: &str) -> Result<(String, String)> {
    let source = b.path();
    let mut holder = b.new_path();
    if holder.split('.').next() == source.split('.').next() && b.choices.chance(85) {
        holder = b.scratch("h");
    }
    require(holder != source)?;
    put(b, &source)?;
    b.code(&format!("{source}. !{holder}{dot}"))?;
    b.used_paths.push(holder.clone());
    Ok((source, holder))
}

fn read_holder(b: &mut Builder<'_>) -> Result {
    let (source, mut holder) = hold(b, "")?;
    if b.choices.chance(45) {
        // A second holder gets what reading the first gives, or a CellRef to the first.
        let (second, dot) = (b.scratch("g"), b.choices.pick(&["", "", "."]));
        b.code(&format!("Void !{second}. {holder}{dot} !{second}"))?;
        holder = second;
    }
    b.interlude();
    b.code(&holder)?;
    // The CellRef sees this change, and a payload that was read in its place does not.
    match b.choices.below(4) {
        0 => {}
        1 => modify(b, &source)?,
        _ => put(b, &source)?,
    }
    if b.config.is_1_0() && b.choices.chance(20) {
        b.code(&format!(">type {source}. >type >=="))?;
    }
    b.reveal()
}

fn write_holder(b: &mut Builder<'_>) -> Result {
    let (source, holder) = hold(b, "")?;
    let other = b.scratch("g");
    if b.choices.chance(35) {
        put(b, &other)?;
        b.code(&format!("{other}. !{holder}"))?;
    }
    b.interlude();
    if b.can_nest() && !holder.starts_with('_') && b.choices.chance(25) {
        in_block(b, |b| put(b, &holder))?;
    } else {
        put(b, &holder)?;
    }
    inspect_all(b, &[&source, &holder, &other])
}

/// Both Cells have the child, so every answer finds one.
fn path_through_holder(b: &mut Builder<'_>) -> Result {
    let (source, holder, child) = (b.path(), b.scratch("h"), b.child_name());
    let (direct, mut indirect) = (format!("{source}.{child}"), format!("{holder}.{child}"));
    b.code(&format!("Void !{holder}."))?;
    put(b, &direct)?;
    put(b, &indirect)?;
    b.code(&format!("{source}. !{holder}"))?;
    if b.choices.chance(30) {
        let second = b.scratch("g");
        b.code(&format!("Void !{second}. {holder}. !{second}"))?;
        indirect = format!("{second}.{child}");
    }
    inspect_all(b, &[&indirect])?;
    b.interlude();
    if b.choices.chance(70) { put(b, &indirect) } else { modify(b, &indirect) }?;
    inspect_all(b, &[&direct, &indirect])?;
    b.used_paths.extend([direct, indirect]);
    Ok(())
}

/// Gives a Cell a second name, and changes it or its child by either.
fn alias(b: &mut Builder<'_>) -> Result {
    let (source, target) = hold(b, ".")?;
    let child = b.child_name();
    let children = [format!("{source}.{child}"), format!("{target}.{child}")];
    if b.choices.chance(50) {
        put(b, &children[0])?;
    }
    for _ in 0..b.choices.between(1, 3) {
        b.interlude();
        let changed = b.choices.pick(&[&source, &target, &source, &target, &children[1]]);
        if b.choices.chance(35) { put(b, changed) } else { modify(b, changed) }?;
        let seen = if *changed == source { &target } else { &source };
        inspect_all(b, &[seen])?;
    }
    inspect_all(b, &[&target, &children[0], &children[1]])
}

/// Passes the Register, written or not, through one or two Blocks that take it as their own.
fn lend_register(b: &mut Builder<'_>) -> Result {
    let path = b.choices.pick(&["_.a", "_.a", "_.b.a", "_"]);
    if b.choices.chance(50) {
        put(b, path)?;
    }
    let levels = b.choices.between(1, 2);
    borrow(b, path, levels)?;
    b.inspect(path)
}

fn borrow(b: &mut Builder<'_>, path: &str, levels: usize) -> Result {
    b.code("_.")?;
    in_block(b, |b| {
        b.code("!_.")?;
        inspect_all(b, &[path])?;
        if levels > 1 { borrow(b, path, levels - 1) } else { put(b, path) }?;
        b.interlude();
        inspect_all(b, &[path])
    })
}

/// Reads the root before any write to it, or replaces it.
fn use_root(b: &mut Builder<'_>) -> Result {
    match b.choices.below(3) {
        0 => b.code("_. >drop")?,
        1 if b.config.is_1_0() => {}
        _ => {
            put(b, "_.a")?;
            b.constant(Type::Int)?;
            b.code("!_.")?;
        }
    }
    b.inspect("_")
}
