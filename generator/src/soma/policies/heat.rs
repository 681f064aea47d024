//! Make a Block hot on one sort of operand, and then give it another.

use super::writer::Writer;

/// Code that takes one value. `%` is a small Int.
const UNARY: &[&str] = &[
    "% >+",
    "% >-",
    "% >*",
    "% >/",
    "% >swap >-",
    "% >==",
    "% ><",
    "% >>",
    ">dup >+",
    ">dup >==",
    ">dup >*",
    ">dup ><",
    "!g g",
    "!g. g",
    "!g.k g.k",
    "!~x ~x",
    "!~x ~x ~x >+",
    "g >+",
    "g ><",
    ">dup >print",
    ">dup >drop",
    "% >over >swap >drop >+",
    "1 >+",
    "1 >-",
    "2 >/",
    "4 >/",
    "2 >*",
];

/// Code that takes two.
const BINARY: &[&str] = &[
    ">+",
    ">-",
    ">*",
    ">/",
    ">==",
    "><",
    ">>",
    ">swap",
    ">over",
    ">swap >-",
    ">drop",
    ">over >over ><",
];

/// What a hot site has not seen.
const SURPRISES: &[&str] = &[
    "0",
    "1",
    "-1",
    "-#",
    "#",
    "255",
    "256",
    "-128",
    "32767",
    "65536",
    "1073741823",
    "(s#)",
    "(10)",
    "(9)",
    "(a)",
    "() (a) >concat",
    "()",
    "True",
    "False",
    "Nil",
    "Void",
    "{ # }",
    "g.",
];

pub(super) fn warm_then_surprise(w: &mut Writer<'_>) {
    let arity = w.choices.between(1, 2);
    let mut body = if arity == 1 {
        w.phrase(
            UNARY,
            &[">type Nil >type >=="],
            &[
                "% >%",
                "4 >%",
                ">inc",
                ">dec",
                ">abs",
                ">toString",
                ">isNil",
                ">isVoid",
                "% >min",
                "% >=<",
            ],
        )
    } else {
        w.phrase(BINARY, &[], &[">%", ">min", ">max", ">=<", ">=>", ">=!"])
    };
    // An operator is itself the only `%` that follows a `>`.
    body = format!(" {body}")
        .replace(" %", &format!(" {}", w.choices.pick(&[0, 1, 2, 3, 8, 10])))
        .trim()
        .to_owned();
    if w.choices.chance(30) {
        let [then, otherwise] = [(); 2]
            .map(|()| w.phrase(&["#", "#", "# !g g", "# !~y ~y", "# >dup >print"], &[], &[]));
        let is_test = ["><", ">>", ">==", ">=<", ">=>", ">=!", ">isNil", ">isVoid"]
            .iter()
            .any(|it| body.ends_with(it));
        body =
            format!("{body} {} {}", if is_test { "" } else { "0 >>" }, w.branch(&then, &otherwise));
    }
    w.say("5 !g");
    let name = w.define(&body);
    let usuals = ["@", "@", "@", "7", "@ 100 >+", "0 @ >-", "(a)"];
    let takes_text = arity == 2 && ["><", ">>", ">=="].iter().any(|it| body.starts_with(it));
    let usual = if takes_text && w.choices.chance(40) { "(a)" } else { w.choices.pick(&usuals) };
    let second = if arity == 1 {
        ""
    } else if usual == "(a)" {
        "(b)"
    } else {
        w.choices.pick(&["3", "@", "1000000"])
    };
    let (rounds, call) = (w.count(usize::MAX), w.call(&name));
    let keeps = if rounds <= 70 && w.choices.chance(50) { "" } else { "!last." };
    let warm = w.repeat(rounds, &format!("{usual} {second} {call} {keeps}"));
    w.say(warm);
    if usual == "(a)" {
        w.say(format!("(a) (b) >concat (ab) {call}"));
    }
    for _ in 0..w.choices.between(4, 9) {
        let first = w.phrase(SURPRISES, &[], &[]);
        let operands = match w.choices.below(4) {
            _ if arity == 1 => first,
            0 => format!("{first} {first}"),
            1 => format!("{first} 2"),
            _ => format!("{first} {}", w.phrase(SURPRISES, &[], &[])),
        };
        let change = w.phrase(&["", "", "", "# !g", "# !g.", "Void !g.", "(s) !g"], &[], &[]);
        w.say(change);
        w.say(format!("{operands} {call}"));
    }
}
