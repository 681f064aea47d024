//! What an implementation shares or recycles: Registers, literals and Blocks.

use super::writer::Writer;

/// Blocks that use their Register and leave something of it. `~x.c` and then `~x` shows a stale
/// payload without failing where there is none.
const USERS: &[&str] = &[
    "# !~x ~x",
    "# !~x # !~y ~x ~y",
    "# !~x.k ~x.k",
    "# !~x.c ~x",
    "# !~x.k.c ~x.k",
    "# !~y.c ~y",
    "~x",
    "~x.k",
    "~y",
    "# !~x Void !~x. # !~x.c ~x",
    "# !~x ~x.",
    "# !~x.k ~x.",
    "{ # } !~x ~x",
    "# !~a # !~b # !~c # !~d # !~e # !~f # !~g # !~h # !~x ~x ~a",
    "# !~x.",
    "# !~x >drop #",
    "# !~x.c ~x # !~x",
    "# !~a.c ~a # !~e.c ~e # !~h.c ~h # !~x.c ~x",
    "# !~z ~h",
];
const USERS_1_1: &[&str] = &[
    "# !_ _",
    "# !~x _",
    "# !~x _.",
    "# !~x _. !kept.",
    "# !~x.k ~x. !kept.",
    "# !~x.k ~x. !kept.y.",
    "# !~x _. >{ !_. # !_.x } ~x",
    "# !~x _. >{ !_. # !_.y } ~y",
    "# !~x _. >{ !_. _.x }",
    "# !c.x c. !_. ~x",
    "# !c.x c. !_. # !~y",
    "# !~x _. Nil >list.cons",
    "_.",
];

pub(super) fn registers(w: &mut Writer<'_>) {
    let mut names: Vec<String> = Vec::new();
    for _ in 0..w.choices.between(2, 4) {
        let mut body = w.phrase(USERS, &[], USERS_1_1);
        if !names.is_empty() && w.choices.chance(35) {
            let inner = w.choices.below(names.len());
            let (call, own) = (w.run(&names[inner]), w.spell("# !~x # !~z"));
            body = format!("{own} {call} {} {body}", w.spell("~x ~z"));
        }
        names.push(w.define(&body));
    }
    if w.choices.chance(35) {
        many_locals(w);
    }
    for _ in 0..w.choices.between(4, 10) {
        let name = &names[w.choices.below(names.len())];
        let call = w.run(name);
        let code = match w.choices.below(10) {
            0 => {
                let rounds = w.count(70);
                w.repeat(rounds, &call)
            }
            // Each round of a loop is an execution of its own.
            3 => {
                let body = w.phrase(USERS, &[], USERS_1_1);
                w.repeat(3, &format!("@ !~x.c ~x {body}"))
            }
            1 => recursion(w, &call),
            2 => w.phrase(
                &[],
                &["{ ~x } >thread >result"],
                &["kept.x", "kept.k", "kept.y.k", "c.x", "c.y"],
            ),
            _ => call,
        };
        w.say(code);
    }
}

/// One execution fills a Register, and the next must find each of those names free.
fn many_locals(w: &mut Writer<'_>) {
    let names: Vec<_> = (0..w.count(36)).map(|index| format!("~v{index}")).collect();
    let each =
        |form: &str| names.iter().map(|name| form.replace('$', name)).collect::<Vec<_>>().join(" ");
    for body in [each("# !$") + " " + &each("$"), each("0 !$.c $")] {
        let block = w.spell(&format!("{{ {body} }}"));
        let code = w.run(&block);
        w.say(code);
    }
}

/// Runs `bottom` below many live Registers, each of which is read afterwards.
pub(super) fn recursion(w: &mut Writer<'_>, bottom: &str) -> String {
    let (name, depth) = (w.name("down"), w.count(90));
    let deeper = w.branch(&format!("1 >- {}", w.call(&name)), &format!(">drop {bottom}"));
    let (keep, after) =
        if w.is_1_0() && w.choices.chance(50) { (">dup", "") } else { (">dup !~n", "~n") };
    format!(
        "{{ {} >dup 0 >> {deeper} {} }} !{name} {depth} {}",
        w.spell(keep),
        w.spell(after),
        w.call(&name)
    )
}

/// Literals that a pool might take for one, and uses that might change a pooled one.
pub(super) fn literals(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(3, 7) {
        let code = match w.choices.below(7) {
            0 | 1 => similar_strings(w),
            2 | 3 => similar_blocks(w),
            4 => many_literals(w),
            5 => {
                let (int, step) = (
                    w.choices.pick(&[0, 1, 5, 44, 127, 255]),
                    w.choices.pick(&[128, 256, 1024, 65536]),
                );
                format!(
                    "{int} ({int}) {} -{int} ({int}) {int} (True) True (Nil) Nil (a) 1 !a a",
                    int + step
                )
            }
            _ => {
                let both = [
                    "(ab) (c) >concat",
                    "(ab) >dup (c) >concat",
                    "(ab) !s s (c) >concat s",
                    "(a) (b) >concat >dup (c) >concat",
                    "(a) (b) >concat !s s (c) >concat s (d) >concat s",
                    "1000 1 >+",
                    "1000 >dup 1 >+",
                    "1000 !s s 1 >+ s",
                ];
                let body = w.phrase(
                    &both,
                    &[">list", ">list >list >==", "# >list >push"],
                    &[
                        "1 Nil >list.cons",
                        "Void 1 2 >list.from_al !l. l.value # !l.value",
                        "1 2 >dict.new >dict.put",
                    ],
                );
                let name = w.define(&body);
                vec![w.call(&name); 3].join(" ")
            }
        };
        w.say(code);
    }
}

fn similar_strings(w: &mut Writer<'_>) -> String {
    let stem = "abcdefg".repeat(w.count(70).div_ceil(7));
    let pairs = [
        "($x) ($y)",
        "(x$) (y$)",
        "($x$) ($y$)",
        "($) ($ )",
        "($Aa) ($BB)",
        "($ab) ($ba)",
        "($a) ($A)",
        "(ab) (ba)",
        "(Aa) (BB)",
    ];
    let pair = w.choices.pick(&pairs).replace('$', &stem);
    if w.choices.chance(30) {
        let (first, second) = pair
            .replace(['(', ')'], "")
            .trim()
            .split_once(' ')
            .map_or((stem.clone(), stem), |(a, b)| (a.into(), b.into()));
        return format!("{} !{first} {} !{second} {first} {second}", w.number(), w.number());
    }
    format!("{pair} >over >over >==")
}

fn similar_blocks(w: &mut Writer<'_>) -> String {
    let padding = "1 >drop ".repeat(w.choices.pick(&[0, 0, 1, 2, 4, 9, 17]));
    let inner = [w.run("{ 1 }"), w.run("{ 2 }")];
    let pairs = [
        ("1", "2"),
        ("1", "(1)"),
        ("(a)", "(b)"),
        ("7 3 >+", "7 3 >-"),
        ("a.k", "a.j"),
        ("a.k", "a.k."),
        ("9 !a a.c", "9 !a. 1"),
        ("1 2", "2 1"),
        ("True", "False"),
        (&inner[0], &inner[1]),
    ];
    let (first, second) = w.choices.pick(&pairs);
    let tail = if w.choices.chance(30) { &padding } else { "" };
    let [first, second] =
        [first, second].map(|code| w.run(&format!("{{ {padding}{code} {tail}}}")));
    format!("3 !a.k 4 !a.j 5 !a.c {first} {second}")
}

/// More constants than a small pool or a narrow index holds, and then the first again.
fn many_literals(w: &mut Writer<'_>) -> String {
    let (count, form) = (w.count(270), w.choices.below(3));
    let mut literal = |index: usize| match form {
        0 => format!("{}", 1000 + index),
        1 => format!("(s{index})"),
        _ => w.run(&format!("{{ {index} }}")),
    };
    let all: Vec<_> = (0..if form == 2 { count.min(70) } else { count })
        .chain([0, 1])
        .map(&mut literal)
        .collect();
    if w.choices.chance(40) { w.run(&format!("{{ {} }}", all.join(" "))) } else { all.join(" ") }
}
