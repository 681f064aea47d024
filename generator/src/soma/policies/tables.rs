//! Many names under one parent, of which some are deleted before more are added.

use super::writer::Writer;

pub(super) fn delete_and_grow(w: &mut Writer<'_>) {
    let prefix = w.phrase(&["t.", "t.", "t.", "t.u.", "t", "~t", "~t."], &[], &[]);
    let spell: fn(usize) -> String = w.choices.pick(&[
        (|index| format!("k{index}")) as fn(usize) -> String,
        |index| format!("k{}", index * 37 % 1009),
        |index| format!("{}{}", char::from(b'a' + (index % 26) as u8), "z".repeat(index / 26)),
    ]);
    let entry = |index: usize| format!("{prefix}{}", spell(index));
    // An entry that only leads to its children holds Void, as an empty slot may.
    let below = w.choices.pick(&["", "", "", ".v"]);
    let path = |index: usize| entry(index) + below;
    let (size, mut live, mut dead) = (w.count(135), Vec::new(), Vec::new());
    let mut next = 0;
    for round in 0..w.choices.between(2, 3) {
        let count =
            if round == 0 { size } else { w.choices.pick(&[1, 2, size / 2 + 1, size + 2]).min(70) };
        let again = if w.choices.chance(40) { dead.split_off(dead.len() / 2) } else { Vec::new() };
        let changed = live.iter().copied().step_by(3).filter(|_| round == 2);
        let written: Vec<_> = changed.collect();
        let added: Vec<_> = again.into_iter().chain(next..next + count).collect();
        next += count;
        let dot = w.choices.pick(&["", "", "."]);
        let writes: Vec<_> = added
            .iter()
            .chain(&written)
            .map(|&it| format!("{} !{}{dot}", w.number(), path(it)))
            .collect();
        w.say(writes.join(" "));
        live.extend(added);
        if round > 0 {
            w.say(live.iter().map(|&it| path(it)).collect::<Vec<_>>().join(" "));
            w.say(dead.iter().take(8).map(|&it| probe(w, &path(it))).collect::<Vec<_>>().join(" "));
        }
        let (stride, mut place) =
            (w.choices.pick(&[2, 3, 5, live.len(), live.len(), 1]), w.choices.below(live.len()));
        let shrinks = w.choices.chance(25);
        let is_doomed = |_: &mut usize| {
            place += 1;
            (place % stride == 0) != shrinks
        };
        let deleted: Vec<_> = live.extract_if(1.., is_doomed).collect();
        w.say(
            deleted.iter().map(|&it| format!("Void !{}.", entry(it))).collect::<Vec<_>>().join(" "),
        );
        dead.extend(deleted);
    }
    w.say(live.iter().rev().take(20).map(|&it| path(it)).collect::<Vec<_>>().join(" "));
    if let Some(parent) = prefix.strip_suffix('.') {
        let change = w.phrase(&["", "# !$", "# !$.", "Void !$.", "Void !$. # !$"], &[], &[]);
        w.say(change.replace('$', parent));
        live.iter()
            .rev()
            .step_by(live.len().div_ceil(5))
            .for_each(|&it| w.say(probe(w, &path(it))));
    }
    dead.last().into_iter().for_each(|&it| w.say(path(it)));
}

/// Shows what is at a path that may be gone. In SOMA 1.1 a read would then fail, but a write below it
/// leaves it Void.
fn probe(w: &Writer<'_>, path: &str) -> String {
    if w.is_1_0() { path.to_owned() } else { format!("0 !{path}.c {path} Void !{path}.") }
}
