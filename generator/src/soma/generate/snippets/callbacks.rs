//! The library words that run a Block for each element, with Blocks that show the order.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::Result;
use super::containers::build_list;
use super::table::{always, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(3, &["map-order", ">list.map"], always, |b| traced(b, |b| map(b, false))),
    row(3, &["map-order", ">list.filter"], always, |b| traced(b, |b| filter(b, false))),
    row(3, &["map-order", ">list.fold"], always, |b| traced(b, fold)),
    row(2, &["map-order", ">al.drain"], always, |b| traced(b, drain)),
];

/// Gives a word its Block and its list in the order that the reference refuses.
pub(in super::super) fn swapped_operands(b: &mut Builder<'_>) -> Result {
    b.stop_rehearsing();
    b.code("0 !j")?;
    if b.choices.chance(85) { map(b, true) } else { filter(b, true) }?;
    b.code("j")
}

/// Writes what `emit` does, and shows the Ints that it leaves and the trace in `j`.
fn traced(b: &mut Builder<'_>, emit: fn(&mut Builder<'_>) -> Result) -> Result {
    b.code("0 !j")?;
    emit(b)?;
    b.code("j")?;
    b.reveal()?;
    b.reveal()
}

/// Pushes a Block that records the value on top, in the output or in `j`, and runs one of `rest`.
fn callback(b: &mut Builder<'_>, rest: &[&str]) -> Result {
    let prints = b.config.prints && b.choices.chance(50);
    b.code(if prints { "{ >dup >print" } else { "{ >dup j 3 >* >+ !j" })?;
    b.one_of(rest)?;
    b.code("}")
}

fn digits(b: &mut Builder<'_>) -> Vec<usize> {
    (0..b.choices.pick(&[2, 3, 3, 4, 6, 1, 0])).map(|_| b.choices.below(10)).collect()
}

fn list(b: &mut Builder<'_>, digits: &[usize]) -> Result {
    build_list(b, |b| digits.iter().try_for_each(|it| b.code(&it.to_string())), digits.len())
}

/// Turns the list on top into Ints.
fn unpack(b: &mut Builder<'_>, length: usize) -> Result {
    if b.config.can_write(">list.to_al") {
        return b.code(">list.to_al");
    }
    b.code("!l.")?;
    (0..length).try_for_each(|at| b.code(&format!("l{}.value", ".next".repeat(at))))
}

fn map(b: &mut Builder<'_>, swapped: bool) -> Result {
    let digits = digits(b);
    list(b, &digits)?;
    callback(b, &["2 >*", "10 >swap >-", "j >+", ""])?;
    b.code(if swapped { ">swap >list.map" } else { ">list.map" })?;
    unpack(b, digits.len())
}

fn filter(b: &mut Builder<'_>, swapped: bool) -> Result {
    let (digits, limit) = (digits(b), b.choices.between(2, 8));
    callback(b, &[&format!("{limit} ><")])?;
    list(b, &digits)?;
    b.code(if swapped { ">swap >list.filter" } else { ">list.filter" })?;
    unpack(b, digits.iter().filter(|digit| **digit < limit).count())
}

/// Ways to join two Ints, each of which shows which was on top.
const JOINS: [&str; 4] = [">-", "2 >* >+", ">swap 2 >* >+", ">swap >drop"];

fn fold(b: &mut Builder<'_>) -> Result {
    let digits = digits(b);
    callback(b, &JOINS)?;
    b.one_of(&["0", "1", "100"])?;
    list(b, &digits)?;
    b.code(">list.fold")
}

fn drain(b: &mut Builder<'_>) -> Result {
    b.code("Void")?;
    digits(b).iter().try_for_each(|digit| b.code(&digit.to_string()))?;
    b.one_of(&["0", "1", "100"])?;
    callback(b, &JOINS)?;
    b.code(">al.drain")
}
