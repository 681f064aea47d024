//! Allocate while only one root holds a Cell, and then look at it.

use super::pools::recursion;
use super::writer::Writer;

/// Each has `$` where the garbage is made.
const HOLDS: &[&str] = &[
    "# !~x.k $ ~x.k",
    "# !~x.k.j # !~y $ ~x.k.j ~y",
    "# !o.k.j.h.g.f.e.d.c.b $ o.k.j.h.g.f.e.d.c.b",
    "# !o $ # !o.k $ o.k o",
    "(ab) (c#) >concat $",
    "(ab) (c#) >concat !o $ o",
    "{ # } !o $ o",
    "# !o.k o. $",
    "# !o.k o. Void !o. $",
    "# !~x.k ~x. $",
    "# !o.k $ # !o.k. $ o.k",
    "# !o.k.j $ Void !o.k.j. # !o.k.j $ o.k.j",
];
const HOLDS_1_0: &[&str] = &[
    "{ # !~x ~x. } >Chain $ !h. h >print",
    "{ # !~x ~x. !h. } >Chain $ h",
    "{ # !~x ~x. } >Chain !h $ h >print",
    "{ # !~x ~x. } >Chain $ !h h >print",
    "{ # !~x.k ~x.k. } >Chain !~h $ ~h >print",
    "{ # !~x.k ~x. } >Chain !h. $ h.k",
    "0 !h $ { # !~x ~x. !h.k. } >Chain $ h.k",
    "0 0 $ >drop { # !~x ~x. } >Chain $ !h. h >print",
    "{ # !~x.k $ ~x.k >print } >thread >drop",
    "# !o.k o.k. >id $ o.k. >id >==",
    "# !o.k o.k. $ >FromPath",
    "{ # !~x.k $ ~x.k !o } >thread >result o",
    "# !~x.k { $ } >thread >result ~x.k",
    ">list !o $ o o >==",
    "{ (ab) (c#) >concat } >thread $ >result",
    "# !o.k o. !h Void !o. $ h >print",
];

/// A CellRef to a Cell that has no name. Its child `k` holds a number.
const ORPHANS: &[&str] = &[
    "# !o.k o. Void !o.",
    "# !o.k o. 0 !o.",
    ">{ # !~k _. }",
    ">{ # !~x.k ~x. }",
    "# !o.k o. !o.me o. Void !o.",
    "# !o.k # !n.k n. !o.next. Void !n. o. Void !o.",
    "# !o.x.k o.x. Void !o.",
];

/// Ways to hold that CellRef, and to read through it afterwards.
const ROOTS: &[&str] = &[
    "$ !h. h.k",
    "1 2 3 $ >drop >drop >drop !h. h.k",
    "$",
    "!h. $ h.k",
    "!h $ h.k Void !h.",
    "0 !h.c !h $ h.k Void !h.",
    "!h.a.b. $ h.a.b.k",
    "!~h. $ ~h.k",
    "!~h. >{ $ } ~h.k",
    ">{ !_. $ _.k }",
    ">{ !~h. >{ $ } ~h.k }",
    "0 !h $ !h.c. $ h.c.k",
    "!g.c. g. Void !g. !h. $ h.c.k",
    "!h. $ h.next.k",
    "!h. $ # !h.n $ h.n h.k",
    "Nil >list.cons $ >list.to_al !h. h.k",
    "Nil >list.cons !h. $ h.value.k",
    "1 >swap >dict.new >dict.put $ 1 >swap >dict.get !h. h.k",
    "{ >drop $ } >swap Void 1 >list.from_al >list.fold",
    "!h. { >drop $ True } Void 1 2 3 >list.from_al >list.filter >list.to_al h.k",
    "Nil >list.cons { >drop $ True } >swap >list.filter >list.to_al !h. h.k",
    "Nil >list.cons 1 >swap >list.cons { >drop $ True } >swap >list.filter !h. h.next.value.k",
    "1 >swap Nil >dict.put 0 0 >rot >dict.put { $ >drop >swap >drop } >swap 0 >swap >dict.fold",
    "Nil >list.cons 1 >swap >list.cons { $ !~b.v ~b. } >list.map !h. h.value.v h.next.value.v.k",
    "2 { $ } >times !h. h.k",
];

/// Ways to hang a young orphan, `%`, on what has outlived a collection.
const BARRIERS: &[&str] = &[
    "0 !h.c $ % !h.c $ h.c.k Void !h.",
    "0 !h.c h. !g. $ % !g.c $ h.c.k Void !h.",
    "0 !h.c $ h. >{ !~to % !~to.c } $ h.c.k Void !h.",
    "0 !h.c $ h. >{ !_. % !_.c } $ h.c.k Void !h.",
    "0 !~h $ % !~h. $ ~h.k",
    "0 0 $ >drop % $ !h. h.k",
];

pub(super) fn hold_and_allocate(w: &mut Writer<'_>) {
    for _ in 0..w.choices.between(1, 3) {
        let form = if w.is_1_0() || w.choices.chance(25) {
            w.phrase(HOLDS, HOLDS_1_0, &[])
        } else if w.choices.chance(25) {
            w.phrase(BARRIERS, &[], &[]).replace('%', &w.phrase(ORPHANS, &[], &[]))
        } else {
            format!("{} {}", w.phrase(ORPHANS, &[], &[]), w.phrase(ROOTS, &[], &[]))
        };
        let churn = w.churn();
        let churn = if w.choices.chance(12) { recursion(w, &churn) } else { churn };
        let code = form.replace('$', &churn);
        let code = if w.choices.chance(35) { w.run(&format!("{{ {code} }}")) } else { code };
        w.say(code);
    }
}
