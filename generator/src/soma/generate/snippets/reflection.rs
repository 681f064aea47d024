//! Types, identities, paths as strings, and Things.

use super::super::builder::{Body, Builder, Snippet};
use super::super::rejection::Result;
use super::super::value::Type;
use super::control::run_block;
use super::table::{always, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(12, &["1.0"], always, same_type),
    row(12, &["1.0"], always, |b| same_cell(b, ">id")),
    row(6, &["1.1", ">debug.id"], always, |b| same_cell(b, ">debug.id")),
    row(3, &["1.1", ">debug.type", "print-form"], always, name_type),
    row(14, &["1.0"], always, to_path),
    row(12, &["1.0"], always, from_path),
    row(8, &["1.0", ">list"], always, same_thing),
    row(5, &["path-strings"], always, to_path),
    row(5, &["path-strings"], always, from_path),
];

fn typed_value(b: &mut Builder<'_>) -> Result {
    use Type::{Block, Bool, Int, Nil, Other, Ref, Str, Void};
    let kind = b.choices.pick(&[Int, Str, Bool, Nil, Void, Block, Ref, Other]);
    b.operand(kind)?;
    b.code(">type")
}

/// A ruling decides the names of types, but two of them can be compared without it.
fn same_type(b: &mut Builder<'_>) -> Result {
    typed_value(b)?;
    if b.config.opens("print-form") && b.choices.chance(30) {
        return b.reveal();
    }
    typed_value(b)?;
    b.code(">==")?;
    b.maybe_show()
}

fn name_type(b: &mut Builder<'_>) -> Result {
    b.storable()?;
    b.code(">debug.type")
}

/// Compares the identity of a Cell with that of another, or with its own after some snippets.
fn same_cell(b: &mut Builder<'_>, id: &str) -> Result {
    let first = b.some_cell()?;
    b.code(&format!("{first}. {id}"))?;
    let second = match b.choices.below(5) {
        0 => b.some_cell()?,
        1 => {
            let copy = b.path();
            b.code(&format!("{first} !{copy}"))?;
            copy
        }
        2 => b.fill(&first).map(|()| first)?,
        3 => b.code(&format!("{first} !{first}.")).map(|()| first)?,
        _ => {
            run_block(b, |b| b.body(Body::Balanced, 0))?;
            first
        }
    };
    b.code(&format!("{second}. {id} >=="))?;
    b.maybe_show()
}

fn to_path(b: &mut Builder<'_>) -> Result {
    let mut path = if b.choices.chance(50) { b.some_cell()? } else { b.path() };
    if b.config.opens("path-strings") && b.choices.chance(50) {
        path.push('.');
    }
    // The string is a path, so NFC applies to it as well.
    if b.choices.chance(50) {
        path = path.replace('é', "e\u{301}");
    }
    b.string(&path)?;
    b.code(">ToPath")?;
    b.maybe_show()
}

fn from_path(b: &mut Builder<'_>) -> Result {
    if b.top() != Some(Type::Ref) {
        b.reference()?;
    }
    b.one_of(&[">FromPath", ">FromPath", ">FromPath >ToPath"])?;
    b.maybe_show()
}

/// A Thing keeps its identity on the AL and in the Store, and shares it with no other.
fn same_thing(b: &mut Builder<'_>) -> Result {
    let path = b.path();
    match b.choices.below(5) {
        0 => b.code(">list >dup")?,
        1 => b.code(">list >list")?,
        2 => b.code(&format!(">list >dup !{path} {path}"))?,
        3 => b.code(&format!(">list !{path} {path} >list !{path} {path}"))?,
        _ => return b.code(&format!(">list !{path}")),
    }
    b.one_of(&[">==", ">id >swap >id >=="])?;
    b.maybe_show()
}
