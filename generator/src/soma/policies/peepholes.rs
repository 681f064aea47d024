//! A few tokens that an optimiser would fold, fuse or drop.

use super::writer::Writer;

/// Each window after the operands that it needs: `i` is an Int, `s` a Str, `b` a Bool, `k` a Block
/// and `x` anything. `%` in it is a literal of a wrong type if the window is to fail.
#[rustfmt::skip]
const WINDOWS: &[(&str, &str)] = &[
    ("xx", ">swap >swap"), ("x", ">dup >drop"), ("xx", ">over >drop"), ("x", ">dup >swap"),
    ("xx", ">swap >drop"), ("xx", ">drop >drop"), ("xx", ">over >over"), ("xx", ">over >swap"),
    ("x", "1 >swap >drop"), ("x", "1 >swap"), ("x", "1 >over"), ("x", ">drop 1"), ("x", ">dup >dup"),
    ("i", "0 >+"), ("i", "0 >-"), ("i", "1 >*"), ("i", "1 >/"), ("i", "0 >*"), ("i", "2 >*"),
    ("i", "1 >+"), ("i", "1 >-"), ("i", "2 >/"), ("i", "-1 >*"), ("i", "0 >swap >+"), ("i", "0 >swap >-"),
    ("i", "1 >+ 1 >-"), ("i", "2 >+ 3 >+"), ("i", "2 >- 3 >-"), ("i", "2 >/ 2 >*"), ("i", "3 >* 3 >/"),
    ("i", ">dup >-"), ("i", ">dup >+"), ("i", ">dup >*"), ("i", ">dup >/"), ("i", ">dup >=="),
    ("i", ">dup ><"), ("i", ">dup >>"), ("i", "0 >=="), ("i", "0 ><"), ("s", ">dup ><"),
    ("ii", ">swap >+"), ("ii", ">swap >*"), ("ii", ">swap >-"), ("ii", ">swap ><"), ("ii", ">swap >>"),
    ("ii", ">swap >=="), ("ii", ">over >+"), ("ss", ">swap ><"), ("ss", ">=="),
    ("ii", ">+ >drop"), ("ii", ">- >drop"), ("ii", ">* >drop"), ("ii", ">/ >drop"), ("ii", ">< >drop"),
    ("ii", ">== >drop"), ("i", "0 >/ >drop"), ("s", "() >concat"), ("ss", ">concat >drop"),
    ("x", "!p p"), ("x", "!p. p"), ("x", ">dup !p"), ("x", "!p 1 !p"), ("x", "!p.k 1 !p."), ("x", "!p Void !p."),
    ("x", "!~p"), ("x", "!~p ~p"), ("x", "!p.k Void !p.k. p"), ("", "p !p"), ("", "p >drop"), ("", "p. >drop"),
    ("", "p !p."), ("", "p p >=="), ("", "p.k >drop"), ("", "~p >drop"), ("x", ">dup >print >drop"),
];

#[rustfmt::skip]
const WINDOWS_1_0: &[(&str, &str)] = &[
    ("b", "{} {} >Choose"), ("b", "{ 1 } { 1 } >Choose"), ("b", "{ True } { False } >Choose"),
    ("k", "True >swap {} >Choose"), ("k", "True { 1 } >over >Choose"), ("kk", "!p !q False q p >Choose"),
    ("ii", ">< { 1 } { 2 } >Choose"), ("", "{} >Chain"), ("k", "{} >Chain"), ("", "{ { 1 } } >Chain"),
    ("x", ">noop >drop"), ("x", ">type >drop"), ("x", ">id >drop"), ("s", ">ToPath >drop"),
    ("", "p. >FromPath >ToPath"), ("x", ">FromPath >drop"), ("k", ">thread >drop"),
    ("", "True { 1 } % >Choose"), ("", "False % { 1 } >Choose"),
];

#[rustfmt::skip]
const WINDOWS_1_1: &[(&str, &str)] = &[
    ("b", "1 1 >choose"), ("b", "True False >choose"), ("b", "1 2 >choose >drop"), ("xx", "True >rot >rot >choose"),
    ("x", "True >swap 1 >choose"), ("b", ">not >not"), ("b", ">not 1 2 >choose"), ("b", "True >and"), ("b", "False >or"),
    ("b", "False >and"), ("b", "True >or"), ("b", "{} >if"), ("b", "{} {} >ifelse"), ("ii", ">< >not"),
    ("ii", ">== >not"), ("xxx", ">rot >rot >rot"), ("i", ">inc >dec"), ("i", ">dec >inc"), ("i", ">abs >abs"),
    ("i", ">dup >min"), ("i", ">dup >max"), ("i", "1 >%"), ("i", "2 >%"), ("i", "0 >% >drop"), ("i", ">toString >toInt"),
    ("s", ">toInt >drop"), ("x", ">isNil >drop"), ("x", ">isVoid >drop"), ("k", ">{ } >^"), ("k", "{} >chain"),
    ("", "{ { 1 } } >chain"), ("", "1 !~p >{ 2 !~p } ~p"), ("", "1 !~p >{ ~p }"), ("", "1 !~p { 2 !~p } >^ ~p"),
    ("x", ">{ !~p }"), ("i", "{} >times"), ("x", "!p >p"), ("x", "Nil >list.cons >drop"),
];

/// Tokens for a window that is in no table.
const TOKENS: &[&str] = &[
    ">dup", ">drop", ">swap", ">over", ">+", ">-", ">*", ">/", ">==", "><", ">>", "0", "1", "2",
    "-1", "!p", "p", "!~p", "~p", "!p.", "Nil", "True",
];

/// Many windows, with operands that suit them.
pub(super) fn windows(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(8, 20) {
        let code = window(w);
        let code = placed(w, &code);
        w.say(code);
    }
}

/// One window with its operands.
pub(super) fn window(w: &mut Writer<'_>) -> String {
    let all = table(w);
    let (types, window) = w.choices.pick(&all);
    let (types, window) =
        if w.choices.chance(25) { ("iii", random_window(w)) } else { (types, w.spell(window)) };
    let operands: Vec<_> = types.chars().map(|kind| operand(w, kind)).collect();
    format!("{} {}", operands.join(" "), window.replace(" % ", " {} "))
}

/// A program of one window that lacks an operand, or has one of a wrong type.
pub(super) fn failing_window(w: &mut Writer<'_>) -> String {
    let all = table(w);
    let (types, window) = w.choices.pick_stratified(&all);
    let is_short = w.choices.pick_stratified(&[true, false]);
    let (types, window) =
        if w.choices.chance(12) { ("ii", random_window(w)) } else { (types, w.spell(window)) };
    let mut operands: Vec<_> = types.chars().map(|kind| operand(w, kind)).collect();
    let (suitable, place) = (operands.join(" "), w.choices.below(operands.len()));
    match types.as_bytes().get(place) {
        None => {}
        // Only a write refuses anything.
        Some(b'x') if !is_short && window.contains('!') => "Void".clone_into(&mut operands[place]),
        Some(kind) if is_short || *kind == b'x' => drop(operands.remove(0)),
        Some(&kind) => {
            let wrong = [
                ('i', "7"),
                ('s', "(7)"),
                ('s', "(a)"),
                ('b', "True"),
                ('n', "Nil"),
                ('v', "Void"),
                ('k', "{ 7 }"),
            ];
            let wrong: Vec<_> = wrong.into_iter().filter(|it| it.0 != char::from(kind)).collect();
            w.choices.pick(&wrong).1.clone_into(&mut operands[place]);
        }
    }
    // An optimiser knows a literal, and not what another Block left.
    let (operands, window) = (operands.join(" "), window.replace(" % ", " 7 "));
    let (block, call) = (format!("{{ {window} }} !f"), w.call("f"));
    let code = match w.choices.below(10) {
        0..2 => format!("{block} {operands} {call}"),
        // What the first runs leave would make up for a missing operand.
        2..6 if !is_short => {
            let rounds = w.count(270);
            let warm = w.repeat(rounds, &format!("{suitable} {call}"));
            format!("{block} {warm} {operands} {call}")
        }
        _ => placed(w, &format!("{operands} {window}")),
    };
    format!("{} 9 >print", code.trim())
}

fn table(w: &Writer<'_>) -> Vec<(&'static str, &'static str)> {
    let own = if w.is_1_0() { WINDOWS_1_0 } else { WINDOWS_1_1 };
    WINDOWS.iter().chain(own).copied().filter(|(_, code)| w.can_write(code)).collect()
}

fn random_window(w: &mut Writer<'_>) -> String {
    let tokens: Vec<_> = (0..w.choices.between(2, 4)).map(|_| w.choices.pick(TOKENS)).collect();
    w.spell(&tokens.join(" "))
}

fn operand(w: &mut Writer<'_>, kind: char) -> String {
    let literal = match kind {
        'i' => w.phrase(&["0", "1", "2", "3", "7", "#", "#", "-1", "-7", "255", "40000"], &[], &[]),
        's' => w.phrase(&["(a)", "(b)", "(10)", "(9)", "()", "(s#)"], &[], &[]),
        'b' => w.phrase(&["True", "False"], &[], &[]),
        'k' => w.spell("{ # }"),
        _ => w.phrase(&["#", "#", "#", "(s#)", "Nil", "True"], &[], &[]),
    };
    if w.choices.chance(25) { format!("{literal} !v v") } else { literal }
}

/// `code` at the top level, or in a Block.
fn placed(w: &mut Writer<'_>, code: &str) -> String {
    if w.choices.chance(30) { w.run(&format!("{{ {code} }}")) } else { code.to_owned() }
}
