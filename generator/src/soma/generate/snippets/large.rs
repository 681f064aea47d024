//! Snippets that are large in one direction, for the faults that only show past some size.

use super::super::builder::{Builder, Snippet};
use super::super::rejection::Result;
use super::super::value::Type;
use super::control::run_block;
use super::loops::recursive_sum;
use super::table::{at_top_level, row};

pub(super) const SNIPPETS: &[Snippet] = &[
    row(4, &[], at_top_level, deep_path),
    row(2, &[], at_top_level, |b| b.unrehearsed(many_children)),
    row(3, &[], at_top_level, long_al),
    row(2, &[], at_top_level, |b| b.unrehearsed(tall_sum)),
    row(4, &[], at_top_level, long_string),
    row(2, &[], at_top_level, long_names),
    row(3, &[], at_top_level, |b| b.unrehearsed(many_rounds)),
    row(2, &[], at_top_level, |b| b.unrehearsed(deep_blocks)),
    row(2, &[], at_top_level, |b| b.unrehearsed(deep_recursion)),
    row(2, &[], at_top_level, |b| b.unrehearsed(long_block)),
    row(4, &["depth"], at_top_level, |b| b.unrehearsed(deep_recursion)),
];

/// A size just past a round number, and at most `most`. The larger it is, the rarer.
fn size(b: &mut Builder<'_>, most: usize) -> usize {
    const SIZES: [(usize, usize); 10] = [
        (6, 20),
        (11, 20),
        (18, 20),
        (34, 16),
        (66, 12),
        (130, 12),
        (260, 12),
        (1030, 6),
        (4100, 1),
        (10_010, 1),
    ];
    b.choices.weighted(&SIZES, |size| size.1).map_or(most, |size| size.0.min(most))
}

fn deep_path(b: &mut Builder<'_>) -> Result {
    let mut stem = b.new_path();
    let depth = size(b, 70);
    let mut middle = stem.clone();
    let cut = b.choices.below(depth);
    for level in 0..depth {
        stem.push_str([".a", ".b", ".a"][level % 3]);
        if level == cut {
            middle.clone_from(&stem);
        }
    }
    b.code(&format!("1 !{stem}.a 2 !{stem}.b"))?;
    b.one_of(&["", "", &format!("3 !{middle}"), &format!("Void !{stem}.b.")])?;
    b.inspect(&format!("{stem}.a"))?;
    if b.config.is_1_0() && b.choices.chance(40) {
        b.code(&format!("{stem}. >FromPath >dup >ToPath"))?;
    }
    b.used_paths.extend([middle, stem + ".b"]);
    Ok(())
}

fn many_children(b: &mut Builder<'_>) -> Result<usize> {
    let local = if b.config.is_1_0() { "_n" } else { "_.n" };
    let (prefix, count) = (b.choices.pick(&["m.n", "m.n", "n", local]), size(b, 260));
    for child in 0..count {
        b.code(&format!("{child} !{prefix}{child}"))?;
    }
    let middle = b.choices.between(1, count - 2);
    b.one_of(&["", &format!("Void !{prefix}{middle}."), &format!("0 !{prefix}{middle}")])?;
    b.code(&format!("{prefix}0 {prefix}{} {prefix}{}", middle + 1, count - 1)).map(|()| 3)
}

/// Values that stay beneath all later snippets.
fn long_al(b: &mut Builder<'_>) -> Result {
    (0..size(b, 34)).try_for_each(|int| b.code(&int.to_string()))
}

/// A loop of `rounds` rounds that runs `body` in each, with the Cell `i` counting down.
fn repeat(b: &mut Builder<'_>, rounds: usize, body: &str) -> Result {
    b.code(&format!("{rounds} !i {{ {body} i 1 >- !i 0 i ><"))?;
    b.either("{ go } { Nil } >Choose } !go go >Chain >drop", ">block Nil >choose } >chain >drop")
}

/// Piles values on the AL, and then folds them into one.
fn tall_sum(b: &mut Builder<'_>) -> Result<usize> {
    let height = size(b, 1030);
    let push = b.choices.pick(&["i", "i", ">dup", "i >swap", "i >over >drop"]);
    b.code("1")?;
    repeat(b, height, push)?;
    repeat(b, height, ">-").map(|()| 1)
}

fn many_rounds(b: &mut Builder<'_>) -> Result<usize> {
    let rounds = size(b, usize::MAX);
    let prints = b.config.prints && rounds < 2000 && b.choices.chance(20);
    let churn = b.choices.pick(&["", "", "", "i !m.", "i !m.a Void !m."]);
    let body = format!("{} {churn} j 1 >+ !j", if prints { "j >print" } else { "" });
    b.code("0 !j")?;
    if b.config.allows(&["1.1", ">times|>while|>do"]) && b.choices.chance(40) {
        let test = format!("{{ j {rounds} >< }}");
        b.code("0 !i")?;
        b.one_of(&[
            &format!("{rounds} {{ {body} }} >times"),
            &format!("{test} {{ {body} }} >while"),
            &format!("{{ {body} }} {test} >do"),
        ])?;
    } else {
        repeat(b, rounds, &body)?;
    }
    b.code("j").map(|()| 1)
}

/// A long string, alone or against one that differs only at its end.
fn long_string(b: &mut Builder<'_>) -> Result {
    let fragment =
        if b.config.unusual_strings { b.choices.pick(&["ab", "é", "a\n"]) } else { "ab" };
    let text: String = fragment.chars().cycle().take(size(b, 4100)).collect();
    b.string(&text)?;
    if b.choices.chance(50) {
        b.string(&(text + "c"))?;
        b.one_of(&[">==", "><", ">concat"])?;
    }
    b.maybe_show()
}

fn long_names(b: &mut Builder<'_>) -> Result {
    let stem = "n".repeat(size(b, 260));
    for last in ["a", "b"] {
        b.constant(Type::Int)?;
        b.code(&format!("!{stem}{last}"))?;
    }
    b.inspect(&format!("{stem}a"))
}

fn deep_blocks(b: &mut Builder<'_>) -> Result<usize> {
    let depth = size(b, 130);
    let (open, close) = match (b.choices.chance(50), b.config.is_1_0()) {
        (true, _) => ("{ ", "} "),
        (false, true) => ("{ ", "} >Chain "),
        (false, false) => (">{ ", "} "),
    };
    b.code(&format!("{} 1 {}", open.repeat(depth), close.repeat(depth)))?;
    if (open, close) == ("{ ", "} ") {
        b.either(">Chain", ">chain")?;
    }
    Ok(1)
}

/// Each level takes two executions, and past 200 of them a ruling decides.
fn deep_recursion(b: &mut Builder<'_>) -> Result<usize> {
    let depth = size(b, if b.config.opens("depth") { 260 } else { 90 });
    b.code(&recursive_sum(b.config.is_1_0(), "go", depth)).map(|()| 1)
}

fn long_block(b: &mut Builder<'_>) -> Result<usize> {
    let additions = "1 >+ ".repeat(size(b, 260) / 2);
    run_block(b, |b| b.code(&format!("0 {additions}"))).map(|()| 1)
}
