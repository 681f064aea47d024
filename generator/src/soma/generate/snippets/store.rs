//! Writes, replacement, deletion and CellRefs, each often followed by a read.

use super::super::builder::{Body, Builder, Snippet};
use super::super::rejection::{Rejected, Result};
use super::super::value::Type;
use super::table::{always, can_nest, has_paths, has_value, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(40, &[], always, |b| write(b, "")),
    row(20, &[], always, subtree),
    row(16, &[], always, |b| write(b, ".")),
    row(16, &[], always, delete),
    row(28, &[], has_paths, read),
    row(10, &[], has_value, store_top),
    row(8, &[], always, copy),
    row(8, &[], always, take_reference),
    row(16, &[], always, hold_reference),
    row(14, &[], always, stale_reference),
    row(10, &["delete-alias"], always, stale_reference),
    row(14, &["1.1"], always, modify_through_reference),
    row(10, &["1.1"], can_nest, pass_context),
    row(8, &["1.1"], can_nest, escape_register),
];

fn write(b: &mut Builder<'_>, dot: &str) -> Result {
    let path = b.path();
    b.storable()?;
    b.code(&format!("!{path}{dot}"))?;
    maybe_read(b)
}

/// A Cell with children or grandchildren, for later snippets to keep or lose.
fn subtree(b: &mut Builder<'_>) -> Result {
    let parent = b.path();
    b.add_descendants(&parent)?;
    if b.choices.chance(60) {
        modify(b, &parent)?;
    }
    maybe_read(b)
}

fn delete(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    // In SOMA 1.0 the Void may come from a missing path just as well.
    let void = if b.config.is_1_0() && b.choices.chance(15) { "missing" } else { "Void" };
    b.code(&format!("{void} !{path}."))?;
    maybe_read(b)
}

fn read(b: &mut Builder<'_>) -> Result {
    let live = b.choices.chance(if b.config.is_1_0() { 40 } else { 85 });
    let path = if live { b.live_path(|_| true).ok_or(Rejected)? } else { b.path() };
    b.inspect(&path)
}

fn store_top(b: &mut Builder<'_>) -> Result {
    let (path, dot) = (b.path(), b.choices.pick(&["", "", "", "."]));
    b.code(&format!("!{path}{dot}"))
}

/// A copy must not change with its source.
fn copy(b: &mut Builder<'_>) -> Result {
    let (source, target) = (b.some_cell()?, b.path());
    b.code(&format!("{source} !{target}"))?;
    modify(b, &source)?;
    b.inspect(&target)
}

fn take_reference(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    b.code(&format!("{path}."))
}

fn hold_reference(b: &mut Builder<'_>) -> Result {
    let source = b.some_cell()?;
    let holder = b.new_path();
    b.code(&format!("{source}. !{holder}"))?;
    if b.choices.chance(60) {
        modify(b, &source)?;
    }
    b.attempt(|b| b.inspect(&holder));
    b.used_paths.push(holder);
    Ok(())
}

/// Keeps a CellRef on the AL while its Cell, or a parent, is written, replaced or deleted.
fn stale_reference(b: &mut Builder<'_>) -> Result {
    let path = b.some_cell()?;
    let child = b.child_name();
    if b.choices.chance(60) {
        b.fill(&format!("{path}.{child}"))?;
    }
    b.code(&format!("{path}."))?;
    let parent = path.rsplit_once('.').filter(|_| b.choices.chance(30));
    modify(b, parent.map_or(&path, |(parent, _)| parent))?;
    if b.choices.chance(30) {
        b.fill(&path)?;
    }
    if b.config.is_1_0() {
        return match b.choices.below(3) {
            0 => Ok(()),
            1 => b.code(">FromPath"),
            _ => b.code(&format!(">id {path}. >id >==")),
        };
    }
    let holder = b.scratch("h");
    b.code(&format!("!{holder}."))?;
    b.attempt(|b| b.inspect(&holder));
    b.attempt(|b| b.inspect(&format!("{holder}.{child}")));
    Ok(())
}

/// Changes a Cell's children through a Cell that holds a CellRef to it.
fn modify_through_reference(b: &mut Builder<'_>) -> Result {
    let (source, holder, child) = (b.some_cell()?, b.new_path(), b.child_name());
    let (direct, indirect) = (format!("{source}.{child}"), format!("{holder}.{child}"));
    if b.choices.chance(60) {
        b.fill(&direct)?;
    }
    let dot = b.choices.pick(&["", "."]);
    b.code(&format!("{source}. !{holder}{dot}"))?;
    let (changed, seen) =
        if b.choices.chance(70) { (indirect, direct) } else { (direct, indirect) };
    modify(b, &changed)?;
    b.attempt(|b| b.inspect(&seen));
    b.used_paths.extend([holder, changed, seen]);
    Ok(())
}

/// Hands a Cell, or the Register, to a Block that takes it as its own Register.
fn pass_context(b: &mut Builder<'_>) -> Result {
    let context = if b.choices.chance(50) { "_".to_owned() } else { b.some_cell()? };
    let child = b.child_name();
    b.fill(&format!("{context}.{child}"))?;
    b.code(&format!("{context}."))?;
    b.code(">{")?;
    b.inside(Body::Free, 0, |b| {
        let root = b.choices.pick(&["_", "_", "_.b"]);
        let inner = format!("{root}.{child}");
        b.code(&format!("!{root}."))?;
        b.inspect(&inner)?;
        modify(b, &inner)?;
        b.used_paths.push(inner);
        b.snippets(1);
        Ok(())
    })?;
    b.code("}")?;
    b.attempt(|b| b.inspect(&format!("{context}.{child}")));
    Ok(())
}

/// Cells that were built in a Register and outlive it. Two executions must not share them.
fn escape_register(b: &mut Builder<'_>) -> Result {
    let (maker, root, child) = (b.scratch("f"), b.choices.pick(&["_", "_.a"]), b.child_name());
    b.code(&format!("{{ !{root}.{child} {root}. }} !{maker}"))?;
    let holders = [b.new_path(), b.new_path()];
    for holder in &holders {
        b.storable()?;
        b.code(&format!(">{maker} !{holder}."))?;
        b.used_paths.push(format!("{holder}.{child}"));
    }
    b.inspect(&format!("{}.{child}", holders[0]))
}

/// Writes, replaces or deletes the Cell at `path`, or writes below it.
pub(super) fn modify(b: &mut Builder<'_>, path: &str) -> Result {
    match b.choices.below(8) {
        0..3 => b.fill(path),
        3 | 4 => b.storable().and_then(|()| b.code(&format!("!{path}."))),
        5 | 6 => b.code(&format!("Void !{path}.")),
        _ => b.add_descendants(path),
    }
}

fn maybe_read(b: &mut Builder<'_>) -> Result {
    if b.choices.chance(40) {
        b.attempt(read);
    }
    Ok(())
}

impl Builder<'_> {
    fn add_descendants(&mut self, parent: &str) -> Result {
        for _ in 0..self.choices.between(1, 3) {
            let mut path = parent.to_owned();
            for _ in 0..self.choices.pick(&[1, 1, 2]) {
                path.push('.');
                path.push_str(self.child_name());
            }
            let kind = self.choices.pick(&[Type::Int, Type::Int, Type::Str, Type::Nil]);
            self.constant(kind)?;
            self.code(&format!("!{path}"))?;
            self.used_paths.push(path);
        }
        Ok(())
    }

    /// Reads `path`, and prints it or leaves it on the AL.
    pub(in super::super) fn inspect(&mut self, path: &str) -> Result {
        let prints = self.config.prints;
        // In SOMA 1.0 a Cell that holds a CellRef may only be read by printing it at once.
        if prints && self.choices.chance(60) && self.attempt(|b| b.code(&format!("{path} >print")))
        {
            return Ok(());
        }
        self.code(path)?;
        if matches!(self.top(), Some(Type::Nil | Type::Void)) {
            return self.maybe_show();
        }
        Ok(())
    }
}
