//! Several programs in one, so that one start of a command tests them all.

use somacheck_judge::{FeatureId, Program};

use crate::language::backend;

/// Each part of a pack prints a number from this one on, which no program is likely to.
const FIRST_MARK: usize = 1_987_654_000;

/// `program`, with code after it that empties its AL and Store. If it `shows`, that prints them first.
///
/// It is `None` if the program reads input, does not halt or depends on a ruling, and always for SOF.
pub fn seal(program: &Program, features: &[FeatureId], shows: bool) -> Option<Program> {
    let is_alone = program.stdin.is_empty() && program.files.is_empty() && program.raw.is_none();
    let sealed =
        is_alone.then(|| backend(program.language).seal(features, &program.source, shows))??;
    Some(Program::new(program.language, sealed))
}

/// The programs from [`seal`], one after another. `None` if there are none.
///
/// One program can still bring another to an open point, so ask the observer about the whole.
pub fn pack<'a>(sealed: impl IntoIterator<Item = &'a Program>) -> Option<Program> {
    let mut sealed = sealed.into_iter().peekable();
    let language = sealed.peek()?.language;
    let part =
        |(index, it): (usize, &Program)| backend(language).part(&it.source, index, &mark(index));
    Some(Program::new(language, sealed.enumerate().map(part).collect::<String>()))
}

/// What each part of a [`pack`] printed. The last piece is what follows the parts that ended.
pub fn unpack(mut output: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some((piece, rest)) = output.split_once(&(mark(pieces.len()) + "\n")) {
        pieces.push(piece);
        output = rest;
    }
    pieces.push(output);
    pieces
}

fn mark(index: usize) -> String {
    (FIRST_MARK + index).to_string()
}

/// The programs in `pack`, if that is one.
pub fn parts(pack: &Program) -> Vec<Program> {
    let (mut parts, mut rest) = (Vec::new(), pack.source.as_str());
    while let Some((part, after)) = rest.split_once(&format!("\n{} >print\n", mark(parts.len()))) {
        parts.push(pack.with_source(part));
        rest = after;
    }
    parts
}
