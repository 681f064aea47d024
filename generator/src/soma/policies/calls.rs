//! Blocks that run each other in every way, often as their last token.

use super::pools::recursion;
use super::writer::Writer;

/// What a Block does before it runs the next, and what it does after.
const AROUND: &[(&str, &str)] = &[
    ("", ""),
    ("", ""),
    ("#", ""),
    ("# !~x", ""),
    ("# !~x ~x", ""),
    ("# !~x.k ~x.", ""),
    ("# !~x", "~x"),
    ("", "#"),
    ("#", ">swap"),
    ("", ">drop"),
    ("", "{ # }"),
    ("{ # }", ""),
    ("", "# >print"),
    ("# >print", ""),
    ("", "!g"),
];
const AROUND_1_1: &[(&str, &str)] =
    &[("# !~x _.", ""), ("# !~x _.", "~x"), ("# !~x _. !kept.", ""), ("# !_", "")];

const LEAVES: &[&str] = &[
    "#",
    "#",
    "",
    "{ # }",
    "{ { # } }",
    "# { # }",
    "Nil",
    "# !~x ~x",
    "# !~x.c ~x",
    "~x",
    "# >print",
    "1 >+",
];
const LEAVES_1_1: &[&str] =
    &["!_. _.x", "!_. # !_.x", "# !~y _", "# !~x kept.x", "!~r. # !~x ~r.k", "!~r. # !~x ~r.x"];

pub(super) fn call_graph(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(2, 4) {
        let leaf = if w.choices.chance(20) {
            w.phrase(&[], &["# _self !self"], &["# >block !self"])
        } else {
            w.phrase(LEAVES, &[], LEAVES_1_1)
        };
        let mut block = format!("{{ {leaf} }}");
        for _ in 0..w.choices.between(1, 4) {
            if w.choices.chance(60) {
                block = w.define(
                    block.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or_default(),
                );
            }
            let own = if w.is_1_0() { &[] } else { AROUND_1_1 };
            let (before, after) = w.choices.pick(&[AROUND, own].concat());
            let call = if w.choices.chance(10) { block } else { w.run(&block) };
            block = format!("{{ {} {call} {} }}", w.spell(before), w.spell(after));
        }
        let (run, base) = (w.run(&block), w.number());
        w.say(format!("{base} {run}"));
        // Blocks are not compared, so only running this one shows which it is.
        if leaf.contains("!self") {
            w.say(w.call("self"));
        }
    }
    let code = if w.choices.chance(50) { countdown(w) } else { recursion(w, "0") };
    w.say(code);
}

/// Loops of every kind in each other, often as the last thing that a round does.
pub(super) fn nested_loops(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(1, 3) {
        let mut code = w.phrase(&["n 1 >+ !n", "n >print n 1 >+ !n", "n 1 >+ !n n"], &[], &[]);
        for _ in 0..w.choices.between(2, 3) {
            let in_1_0 = [
                "3 !@ { 0 @ >< { @ 1 >- !@ $ @go } { Nil } >Choose } !@go @go >Chain >drop",
                "{ $ { $ } } >Chain",
                "True { $ } {} >Choose",
            ];
            let in_1_1 = [
                "2 { $ } >times",
                "3 { $ } >times",
                "3 !@ { 0 @ >< } { @ 1 >- !@ $ } >while",
                "2 !@ { @ 1 >- !@ $ } { 0 @ >< } >do",
                "{ $ { $ } } >chain",
                "True { $ } >if",
                "{ >drop $ True } Void 1 2 >list.from_al >list.filter",
            ];
            let form = w.phrase(&[], &in_1_0, &in_1_1).replace('@', &w.name("i"));
            code = form.replace('$', &code) + w.choices.pick(&["", "", " n 100 >+ !n"]);
        }
        w.say(format!("0 !n {code} n"));
    }
}

/// One Block, or two in turn, that go on by a tail call.
fn countdown(w: &mut Writer<'_>) -> String {
    let names = [w.name("t"), w.name("t")];
    let (count, depth) = (w.choices.between(1, 2), w.count(90));
    let mut code = String::new();
    for index in 0..count {
        let work = w.phrase(
            &["", ">dup", ">dup !~n", ">dup !~n ~n", "# !~x.c ~x >swap >dup !~x", ">dup >print"],
            &[],
            &[">dup !~n _. >swap", ">dup !~n ~n. >swap"],
        );
        let (next, last) =
            (w.call(&names[(index + 1) % count]), w.phrase(&["", "#", "{ # }"], &[], &[]));
        let branch = w.branch(&format!("1 >- {next}"), &last);
        let direct = format!(
            "1 >- >dup 0 >> {} {{ {last} }} {}",
            names[(index + 1) % count],
            w.phrase(&[], &[">Choose"], &[">choose !~k >~k"])
        );
        let onward = if w.choices.chance(50) { direct } else { format!(">dup 0 >> {branch}") };
        code += &format!("{{ {work} {onward} }} !{} ", names[index]);
    }
    format!("{code}{depth} {}", w.call(&names[0]))
}
