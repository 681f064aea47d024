//! Several programs in one, so that one start of a command tests them all.

use somacheck_judge::{FeatureId, Language, Program};

use crate::language::backend;

/// Each part of a pack prints a number from this one on, which no program is likely to.
const FIRST_MARK: usize = 1_987_654_000;

/// `program`, with code after it that empties its AL and Store. If it `shows`, that prints them first.
/// SOF cannot undefine a name, so its globals stay.
///
/// It is `None` if the program reads input, does not halt or depends on a ruling.
pub fn seal(program: &Program, features: &[FeatureId], shows: bool) -> Option<Program> {
    let is_alone = program.stdin.is_empty() && program.raw.is_none();
    is_alone.then(|| backend(program.language).seal(features, program, shows))?
}

/// The programs from [`seal`], one after another. `None` if there are none.
///
/// One program can still bring another to an open point, so ask the observer about the whole.
pub fn pack<'a>(sealed: impl IntoIterator<Item = &'a Program>) -> Option<Program> {
    let mut sealed = sealed.into_iter().peekable();
    let mut pack = Program::new(sealed.peek()?.language, "");
    for (index, sealed) in sealed.enumerate() {
        let part = backend(pack.language).part(sealed, index);
        pack.source += &(part.source + &mark_line(pack.language, index));
        pack.files.extend(part.files);
    }
    Some(pack)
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

/// The code that follows the part at `index`.
fn mark_line(language: Language, index: usize) -> String {
    format!("\n{} {}\n", mark(index), backend(language).print_word())
}

/// The programs in `pack`, if that is one.
pub fn parts(pack: &Program) -> Vec<Program> {
    let (mut parts, mut rest) = (Vec::new(), pack.source.as_str());
    while let Some((part, after)) = rest.split_once(&mark_line(pack.language, parts.len())) {
        parts.push(pack.with_source(part));
        rest = after;
    }
    parts
}
