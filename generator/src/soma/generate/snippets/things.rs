//! The lists of SOMA 1.0.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::Result;
use super::table::{always, row};

pub(super) const SNIPPETS: &[Snippet] = &[row(10, &["thing-words"], always, |b| {
    b.unrehearsed(use_list)?;
    b.reveal()
})];

/// Uses one list by two names, and returns how many Ints that leaves. Each word gets the list from
/// a Cell, because rulings decide whether it stays on the AL.
fn use_list(b: &mut Builder<'_>) -> Result<usize> {
    b.code(">list !l l !l2")?;
    let (mut length, mut leaves) = (0, 0);
    for step in 0..b.choices.between(2, 7) {
        let (name, item) = (b.choices.pick(&["l", "l", "l2"]), b.choices.between(10, 99));
        let action = if step == 0 { 0 } else { b.choices.below(5) };
        let (code, growth, results) = match action {
            // `>drop` takes the 0 if `>push` leaves nothing.
            0 | 1 if b.config.item_first => (format!("0 {item} {name} >push >drop"), 1, 1),
            0 | 1 => (format!("{name} {item} >push >drop"), 1, 0),
            2 | 3 if length > 0 => (format!("{name} >pop"), -1, 1),
            2 => (format!("{name} >pop >type Void >type >== {{ 1 }} {{ 0 }} >Choose"), 0, 1),
            _ => (format!("{name} >len"), 0, 1),
        };
        if b.attempt(|b| b.code(&code)) {
            length += growth;
            leaves += results;
        }
    }
    Ok(leaves + usize::from(b.attempt(|b| b.code("l >len"))))
}
