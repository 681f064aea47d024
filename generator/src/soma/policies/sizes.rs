//! The edges of buffers and of small representations.

use super::writer::Writer;

/// A size at which a buffer ends, or one beside it.
fn edge(w: &mut Writer<'_>, most: usize) -> usize {
    let edges =
        [4, 7, 8, 12, 15, 16, 22, 23, 24, 31, 32, 63, 64, 127, 128, 255, 256, 512, 1024, 4096];
    let fitting = edges.partition_point(|&edge| edge <= most);
    w.choices.pick(&edges[..fitting]) + w.choices.pick(&[1, 1, 0, 2]) - 1
}

/// One word at every depth of the AL, on the way up and on the way down.
pub(super) fn deep_al(w: &mut Writer<'_>) {
    let ups = [
        "@",
        "@ >dup",
        "@ >over",
        "@ >swap",
        "@ >dup >drop",
        "@ >over >drop",
        "@ @ >+",
        "@ >dup >+",
        "@ >over >swap >-",
        "@ !a a",
        "(s) @ >swap >drop",
    ];
    let up = w.phrase(
        &ups,
        &["@ True {} {} >Choose"],
        &["@ >rot", "True @ 0 >choose", ">{ @ }", "@ Nil >list.cons >list.to_al"],
    );
    let down = w.phrase(
        &["", ">drop", ">+", ">-", ">swap >drop", ">swap >-", ">over >drop >drop", "!a"],
        &[],
        &[">rot >drop"],
    );
    let height = w.count(usize::MAX);
    let (base, rise) = (w.phrase(&["# #", "# # #"], &[], &[]), w.repeat(height, &up));
    w.say(format!("{base} {rise}"));
    let depth = height - w.choices.pick(&[0, 1, height / 4]);
    let fall = w.repeat(depth, &down);
    w.say(fall);
    if w.choices.chance(30) {
        w.say(rise);
    }
}

pub(super) fn strings(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(2, 5) {
        let most = if w.choices.chance(15) { 4096 } else { 256 };
        let length = edge(w, most);
        let text: String = "abcdefghij".chars().cycle().take(length - 1).collect();
        let last = w.phrase(&["x", "x", "é", "東", "😀", " "], &[], &["\\41\\", "\\29\\"]);
        let (front, back) = text.split_at(w.choices.pick(&[1, length / 2, length - 1]));
        let forms = [
            "($%)",
            "($%) >print",
            "($%) ($y) >==",
            "($%) ($%) >==",
            "($a) ($b) ><",
            "($b) ($a) >>",
            "($) ($x) ><",
            "(^az&) (^ba&) ><",
            "(^x&) (^y&) >==",
            "(^) (&) >concat !s s (x) >concat s (y) >concat s",
            "($%) !s s s >==",
            "(^) (&%) >concat",
            "(^) (&%) >concat ($%) >==",
            "($%) (z) >concat",
            "(^) !s s (&%) >concat s (y) >concat s",
            "# !$x # !$y $x $y",
            "# !o.$x # !o.$y o.$x",
        ];
        let form = w.phrase(
            &forms,
            &["\"$\\n%\"", "# !$x \"$x\" >ToPath", "# !o.$x o.$x. >FromPath"],
            &[],
        );
        w.say(form.replace('$', &text).replace('^', front).replace('&', back).replace('%', &last));
    }
    let rounds = w.count(270);
    let growth = w.phrase(
        &["s (x) >concat !s", "(x) s >concat !s", "s (é) >concat !s s s >== >drop"],
        &[],
        &["s @ >toString >concat !s"],
    );
    let growth = w.repeat(rounds, &growth);
    w.say(format!("() !s {growth} s"));
    w.say("s (y) >concat s (z) >concat");
}

pub(super) fn integers(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(6, 14) {
        let bound: i64 = w.choices.pick(&[
            5,
            6,
            100,
            127,
            128,
            255,
            256,
            257,
            1000,
            1023,
            1024,
            4096,
            32767,
            32768,
            65535,
            65536,
            1 << 23,
            1 << 24,
            1 << 29,
            1 << 30,
        ]);
        let bound = bound * w.choices.pick(&[1, 1, -1]);
        let (below, above, half) = (bound - 1, bound + 1, bound / 2);
        let reach = w.choices.pick(&[0, 1, 2, 3, 4]);
        let reach = [
            format!("{below} 1 >+"),
            format!("{above} 1 >-"),
            format!("{half} 2 >*"),
            format!("{half} {} >+", bound - half),
            format!("0 {} >-", -bound),
        ][reach]
            .clone();
        let small = bound.signum() * 3;
        w.say(format!("{bound} {} >- {small} >==", bound - small));
        let forms = [
            "",
            "$ >==",
            "$ ><",
            "1 >+",
            "1 >-",
            "!a a $ >==",
            ">dup >print",
            "1 >+ 1 >- $ >==",
            "1 >/",
        ];
        let then =
            w.phrase(&forms, &[], &[">toString", ">abs", ">inc", ">dec", ">toString >toInt"]);
        w.say(format!("{reach} {}", then.replace('$', &bound.to_string())));
    }
}

/// More output than a buffer holds, which must all be there if the program then fails.
pub(super) fn output(w: &mut Writer<'_>) {
    let line = format!("({}) >print", w.choices.pick(&["x", "é"]).repeat(edge(w, 32)));
    let (rounds, body) =
        (w.count(270), w.phrase(&["@ >print", &line, &format!("@ >print {line}")], &[], &[]));
    let length = w.choices.pick(&[130, 520, 1030, 4100, 8200]);
    let (lines, long) = (w.repeat(rounds, &body), "y".repeat(length));
    w.say(lines);
    w.say(format!("1 >print ({long}) >print 2 >print"));
    w.say("Nil 1 >+");
}
