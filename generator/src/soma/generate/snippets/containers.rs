//! The lists and dictionaries of SOMA 1.1's library.
//!
//! A container stays on the AL, because reading one back from a Cell depends on a ruling.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::{Rejected, Result};
use super::super::value::Type;
use super::table::{always, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(18, &["1.1"], always, list),
    row(16, &["1.1"], always, dict),
    row(6, &["1.1", "string-order"], always, dict),
    row(4, &["1.1", ">al.drain"], always, drain),
];

/// Pushes an Int or, if `mixed`, any value, including those easily mistaken for a missing one.
fn element(b: &mut Builder<'_>, mixed: bool) -> Result {
    use Type::{Block, Bool, Int, Nil, Str};
    if mixed {
        let kind = b.choices.pick(&[Int, Str, Nil, Bool, Block]);
        return b.constant(kind);
    }
    let int = b.choices.below(10);
    b.int(int as i64)
}

fn length(b: &mut Builder<'_>) -> usize {
    b.choices.pick(&[0, 1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 9, 18])
}

fn new_list(b: &mut Builder<'_>, mixed: bool) -> Result {
    let length = length(b);
    build_list(b, |b| (0..length).try_for_each(|_| element(b, mixed)), length)
}

/// Pushes a list of the `length` values that `elements` pushes.
pub(super) fn build_list(
    b: &mut Builder<'_>,
    elements: impl FnOnce(&mut Builder<'_>) -> Result,
    length: usize,
) -> Result {
    let from_al = b.config.can_write(">list.from_al")
        && (b.choices.chance(60) || !b.config.can_write(">list.cons"));
    b.code(if from_al { "Void" } else { "" })?;
    elements(b)?;
    if from_al {
        return b.code(">list.from_al");
    }
    b.one_of(&[">list.new", "Nil"])?;
    b.code(&">list.cons ".repeat(length))
}

fn list(b: &mut Builder<'_>) -> Result {
    let mixed = b.choices.chance(25);
    new_list(b, mixed)?;
    // A word that builds a list must leave its operand as it was.
    let keeps_original = b.choices.chance(25);
    b.code(if keeps_original { ">dup" } else { "" })?;
    (0..b.choices.below(3)).try_for_each(|_| change_list(b, mixed))?;
    if keeps_original {
        b.code(">list.length >print")?;
    }
    read_list(b, mixed)
}

fn change_list(b: &mut Builder<'_>, mixed: bool) -> Result {
    match b.choices.below(8) {
        0 | 1 => b.code(">list.reverse"),
        2 => {
            element(b, mixed)?;
            b.code(">swap >list.cons")
        }
        3 | 4 => {
            new_list(b, mixed)?;
            b.one_of(&[">list.append", ">swap >list.append"])
        }
        5 if b.config.opens("map-order") && !mixed => b.code("{ 2 >* } >list.map"),
        _ => {
            let tests = ["{ >isNil }", "{ >drop True }", "{ 4 >< }", "{ 2 >% 0 >== }"];
            b.one_of(if mixed { &tests[..2] } else { &tests[1..] })?;
            b.code(">swap >list.filter")
        }
    }
}

/// Takes the list on top apart.
fn read_list(b: &mut Builder<'_>, mixed: bool) -> Result {
    let by_path = |b: &mut Builder<'_>| b.code("!l. l.value l.next.value");
    match b.choices.below(8) {
        3 if b.attempt(by_path) => Ok(()),
        4 => b.code(">list.length"),
        5 | 6 if !mixed => {
            // All but the first depend on the order of their operands, which a ruling decides.
            let folders = ["{ >+ }", "{ >print }", "{ >- }"];
            b.one_of(if b.config.opens("map-order") { &folders } else { &folders[..1] })?;
            b.code(">swap 1 >swap >list.fold")
        }
        _ if b.config.can_write(">list.to_al") => b.code(">list.to_al"),
        _ if b.attempt(by_path) => Ok(()),
        _ => b.code(">list.length"),
    }
}

/// The results do not depend on the order of the values, which a ruling decides.
fn drain(b: &mut Builder<'_>) -> Result {
    b.code("Void")?;
    (0..length(b)).try_for_each(|_| element(b, false))?;
    b.one_of(&["0 { >+ }", "1 { >swap >- }", "0 { >swap >drop 1 >+ }"])?;
    b.code(">al.drain")
}

/// A dictionary on top of the AL.
struct Dict {
    keys: Vec<usize>,
    /// How many different keys the snippet draws from.
    range: usize,
    string_keys: bool,
    mixed: bool,
}

impl Dict {
    /// Puts `key` beneath the dictionary.
    fn key(&self, b: &mut Builder<'_>, key: usize) -> Result {
        if self.string_keys {
            let first = ["b", "a", "", "B", "ab", "10", "9", "c"].get(key);
            b.string(&first.map_or_else(|| format!("k{key}"), |text| (*text).to_owned()))?;
        } else {
            b.int(key as i64 - 2)?;
        }
        b.code(">swap")
    }

    fn change(&mut self, b: &mut Builder<'_>, removes: bool) -> Result {
        let key = b.choices.below(self.range);
        self.keys.retain(|it| *it != key);
        self.key(b, key)?;
        if removes {
            return b.code(">dict.remove");
        }
        self.keys.push(key);
        element(b, self.mixed)?;
        b.code(">swap >dict.put")
    }

    fn query(&self, b: &mut Builder<'_>) -> Result {
        let key = b.choices.below(self.range);
        let code = match b.choices.below(8) {
            0 => ">dict.size",
            1 | 2 if !b.config.can_write(">list.to_al") => {
                b.choices.pick(&[">dict.keys", ">dict.values"])
            }
            1 => ">dict.keys >list.to_al",
            2 => ">dict.values >list.to_al",
            3 => self.key(b, key).map(|()| ">dict.has")?,
            4 => self.key(b, key).map(|()| "77 >swap >dict.get_or")?,
            5 if self.mixed => "{ !_.n >drop >print _.n 1 >+ } >swap 0 >swap >dict.fold",
            5 => "{ !_.n >swap >print _.n >- } >swap 0 >swap >dict.fold",
            _ => {
                let present = b.choices.any_of(self.keys.clone()).ok_or(Rejected)?;
                self.key(b, present).map(|()| ">dict.get")?
            }
        };
        b.code(code)
    }
}

fn dict(b: &mut Builder<'_>) -> Result {
    let changes = length(b);
    let (string_keys, mixed) = (b.choices.chance(35), b.choices.chance(25));
    let mut dict = Dict { keys: Vec::new(), range: changes + 1, string_keys, mixed };
    b.code(if b.config.can_write(">dict.new") { ">dict.new" } else { "Nil" })?;
    for _ in 0..changes {
        let removes = b.config.can_write(">dict.remove") && b.choices.chance(18);
        dict.change(b, removes)?;
    }
    if b.choices.chance(25) {
        // A change to a copy must leave the original as it was.
        let (keys, removes) = (dict.keys.clone(), b.choices.chance(40));
        b.code(">dup")?;
        dict.change(b, removes)?;
        b.code(">drop")?;
        dict.keys = keys;
    }
    dict.query(b)
}
