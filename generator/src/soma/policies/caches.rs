//! Use a Cell, change it by another route, and use it again.

use super::writer::Writer;

/// What the Cells of one scenario hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Payload {
    Int,
    Block,
    Any,
}

pub(super) fn use_change_use(w: &mut Writer<'_>) {
    let payload =
        w.choices.pick(&[Payload::Int, Payload::Int, Payload::Block, Payload::Block, Payload::Any]);
    let root = w.phrase(&["a", "a", "a", "b", "~a"], &[], &[]);
    let path = root.clone() + w.choices.pick(&["", "", ".k", ".k", ".k", ".k.j", ".k.j", ".k.j.h"]);
    // In SOMA 1.0 a read may find nothing, and that can be cached as well.
    if w.choices.chance(if w.is_1_0() { 70 } else { 85 }) {
        let value = value(w, payload);
        w.say(format!("{value} !{path}"));
    }
    // An alias to this changes the path, and makes no Cell.
    if w.is_1_0() && w.rulings.contains(&"alias-write") {
        let spare =
            w.spell("# !spare.k # !spare.j # !spare.h # !spare.k.j # !spare.j.h # !spare.k.j.h");
        w.say(spare);
    }
    // The Cell may be used by one route and changed by another.
    let mut routes = vec![path.clone()];
    if w.is_1_0() && w.rulings.contains(&"alias-write") {
        let (target, rest) = cut(w, &path).filter(|_| w.choices.chance(50)).unwrap_or((&path, ""));
        let name = w.name("r");
        w.say(format!("{target}. !{name}."));
        routes.push(format!("{name}.{rest}").trim_end_matches('.').to_owned());
    } else if !w.is_1_0() && w.choices.chance(55) {
        routes.extend(alias(w, &path).map(|(setup, route)| {
            w.say(setup);
            route
        }));
    }
    let mut uses = Vec::new();
    for _ in 0..w.choices.between(1, 3) {
        let route = &routes[w.choices.below(routes.len())];
        let direct = use_of(w, route, payload);
        let is_shared = !route.starts_with('_') && w.choices.chance(65);
        let site = is_shared.then(|| w.define(&direct));
        let in_thread = w.rulings.contains(&"thread-result") && w.choices.chance(50);
        uses.push(site.map_or(direct, |site| {
            if in_thread { format!("{site} >thread >result") } else { w.call(&site) }
        }));
    }
    for _ in 0..w.choices.between(2, 6) {
        let (used, route) =
            (&uses[w.choices.below(uses.len())], &routes[w.choices.below(routes.len())]);
        let change = change(w, route, payload);
        match w.choices.below(12) {
            0..4 => (0..w.choices.between(1, 3)).for_each(|_| w.say(used)),
            4..7 => {
                let rounds = w.count(usize::MAX);
                let warm = w.repeat(rounds, &format!("{used} !last."));
                w.say(warm);
            }
            7 => {
                let (rounds, late) = (w.count(270), w.branch(&change, ""));
                let late = w.repeat(rounds, &format!("{used} 2 @ >== {late}"));
                w.say(late);
            }
            8 | 9 => {
                let hot = change_each_round(w, used, route, payload);
                w.say(hot);
            }
            _ => {
                let block = w.define(&format!("{used} {change} {used}"));
                (0..2).for_each(|_| w.say(w.call(&block)));
            }
        }
        w.say(change);
        uses.iter().for_each(|used| w.say(used));
        if w.choices.chance(50) {
            let value = value(w, payload);
            w.say(format!("{value} !{path}"));
            w.say(used);
        }
    }
    // A thread that nothing follows races with nothing.
    if w.is_1_0() && payload == Payload::Int && w.choices.chance(30) {
        let change = change(w, &path, payload);
        w.say(format!("{path} {change} {{ {path} >print }} >thread >drop"));
    }
}

/// A loop that uses the Cell, gives it a new value and uses it again, in every round.
fn change_each_round(w: &mut Writer<'_>, used: &str, path: &str, payload: Payload) -> String {
    let value = if payload == Payload::Block { w.spell("{ # }") } else { "@".to_owned() };
    let change = change_to(w, path, &value);
    let rounds = w.count(270);
    let body = format!("{used} {change} {used}");
    w.repeat(rounds, &body)
}

/// The same for a word of SOMA 1.1, which is a Cell like any other.
pub(super) fn predefined_word(w: &mut Writer<'_>) {
    if w.is_1_0() {
        return use_change_use(w);
    }
    let uses = [
        ("7 2", "+"),
        ("7 2", "-"),
        ("7 2", "*"),
        ("7 2", "/"),
        ("7 2", "<"),
        ("7", "toString"),
        ("7", "isNil"),
        ("(a) (b)", "concat"),
        ("True 7 2", "choose"),
        ("7", "inc"),
        ("7 2", "swap"),
        ("7", "dup"),
    ];
    let (operands, word) = w.choices.pick(&uses);
    let direct = format!("{operands} >{word}");
    let site = w.define(&direct);
    w.say(format!("{word} !saved"));
    // The loop counts with words of its own, so the word is put back before each.
    for _ in 0..2 {
        let (rounds, call) = (w.count(135), w.call(&site));
        let warm = w.repeat(rounds, &format!("{call} !last."));
        let change = w.phrase(
            &["{ # } !$", "{ # } !$.", ">{ { # } !$ }", "$. !r. { # } !r", "{ { # } !$ } !g >g"],
            &[],
            &[],
        );
        for statement in
            [warm, change.replace('$', word), call, direct.clone(), format!("saved !{word}")]
        {
            w.say(statement);
        }
    }
}

fn value(w: &mut Writer<'_>, payload: Payload) -> String {
    match payload {
        Payload::Int => w.spell("#"),
        Payload::Block => w.spell("{ # }"),
        Payload::Any => w.value(),
    }
}

fn use_of(w: &mut Writer<'_>, path: &str, payload: Payload) -> String {
    if payload == Payload::Block {
        return w.run(path);
    }
    let sum = if payload == Payload::Int { "$ 1 >+" } else { "$" };
    let in_1_0 = ["\"$\" >ToPath", "\"$\" >ToPath", "$. >FromPath", "$. >id $. >id >=="];
    // A site that writes may keep its Cell too.
    let write = if payload == Payload::Int { "$ 1000 >+ !$ $" } else { "$ # !$" };
    w.phrase(&["$", "$", "$", sum, write, write, "$."], &in_1_0, &["$. !h. h.x"]).replace('$', path)
}

/// A statement that holds a parent of `path`, and the path by way of that holder.
fn alias(w: &mut Writer<'_>, path: &str) -> Option<(String, String)> {
    let (parent, rest) = cut(w, path)?;
    let holder = w.phrase(&["r#", "r#", "~r#", "q.r#"], &[], &[]);
    let dot = w.choices.pick(&["", "."]);
    Some((format!("{parent}. !{holder}{dot}"), format!("{holder}.{rest}")))
}

/// `path` in two at one of its dots.
fn cut<'p>(w: &mut Writer<'_>, path: &'p str) -> Option<(&'p str, &'p str)> {
    let dots = path.match_indices('.').map(|(at, _)| at).filter(|&at| &path[..at] != "_");
    w.choices.any_of(dots.collect()).map(|at| (&path[..at], &path[at + 1..]))
}

/// A statement that changes what `path` leads to.
pub(super) fn change(w: &mut Writer<'_>, path: &str, payload: Payload) -> String {
    let value = value(w, payload);
    change_to(w, path, &value)
}

fn change_to(w: &mut Writer<'_>, path: &str, value: &str) -> String {
    let (parent, rest) = cut(w, path).unwrap_or((path, ""));
    let direct = ["% !$", "% !$.", "Void !$.", "Void !$. % !$", "% !$.x", "Void !$. % !$.x"];
    let above = ["Void !^.", "Void !^. % !$", "0 !^. % !$", "0 !^.", "0 !^", "0 !^. % !$."];
    let held = [
        "^. !r. % !r.&",
        "^. !r. % !r.&.",
        "^. !r. Void !r.&.",
        "^. !~r. % !~r.&.",
        "% !n.& n. !^. Void !n.",
        "% !n.& n. !^ Void !n.",
        "^. >{ !_. % !_.& }",
        "^. >{ !_. % !_.&. }",
        "^. >{ !_. Void !_.&. }",
    ];
    let aliased = [
        "^. !r. % !r.&",
        "^. !r. % !r.&.",
        "^. !~r. % !~r.&.",
        "^. !~r. Void !~r.&.",
        "% !n.& n. !^.",
        "spare. !^.",
        "spare. !^.",
        "% !n.& n. !^. Void !n.",
    ];
    let options: &[&str] = match w.choices.below(10) {
        0..3 if !rest.is_empty() => &above,
        3..7 if !rest.is_empty() && !w.is_1_0() => &held,
        3..8 if !rest.is_empty() && w.rulings.contains(&"alias-write") => &aliased,
        3 if w.is_1_0() => {
            &["$. !r. % !r", "$. !r. % !r.", "{ % !$ } >thread >result", "missing !$."]
        }
        3 => &["$. !r. % !r", "% !$.x $. !r. % !r.x"],
        _ => &direct,
    };
    let form = w.choices.pick(options);
    let code = w
        .spell(form)
        .replace('$', path)
        .replace('^', parent)
        .replace('&', rest)
        .replace('%', value);
    if path.starts_with('_') || !w.choices.chance(25) {
        code
    } else {
        w.run(&format!("{{ {code} }}"))
    }
}
