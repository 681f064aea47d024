//! The library's structures at size, and their old versions after new ones are made from them.

use super::writer::Writer;

pub(super) fn at_size(w: &mut Writer<'_>) {
    match (w.is_1_0(), w.choices.chance(50)) {
        (true, true) => things(w),
        (true, false) => threads(w),
        (false, true) => lists(w),
        (false, false) => dicts(w),
    }
}

/// Takes a step on the structure on top, and leaves a `view` of the result beneath one of the two
/// versions. Reading a Cell that holds a CellRef is an open point, so both stay on the AL.
fn look(w: &mut Writer<'_>, [step, rival]: [&str; 2], view: &str) -> String {
    let copies = if w.choices.chance(35) {
        // Two versions from one, of which the second must not disturb the first.
        format!(">dup {step} >swap >dup {rival} >drop >swap")
    } else if w.choices.chance(50) {
        format!(">dup {step}")
    } else {
        format!("{step} >dup")
    };
    // A view of many values is packed into a list again, so that it is one value to swap.
    let view = view.strip_suffix(">list.to_al").map_or_else(
        || view.to_owned(),
        |start| format!("{start}Void >swap >list.to_al >list.from_al"),
    );
    format!("{copies} {view} >swap")
}

fn lists(w: &mut Writer<'_>) {
    let (size, element) = (w.count(270), w.phrase(&["@", "@", "@ 3 >/", "@ >toString"], &[], &[]));
    let list = |w: &mut Writer<'_>, size| {
        if w.choices.chance(50) {
            format!("Void {} >list.from_al", w.repeat(size, &element))
        } else {
            format!("Nil {}", w.repeat(size, &format!("{element} >swap >list.cons")))
        }
    };
    let first = list(w, size);
    w.say(first);
    for _ in 0..w.choices.between(3, 6) {
        let other_size = w.count(36);
        let other = list(w, other_size);
        let steps = [
            "",
            "# >swap >list.cons",
            ">list.reverse",
            ">list.reverse >list.reverse",
            "# >swap >list.cons",
            "$ >list.append",
            "$ >swap >list.append",
            ">dup >list.append",
            "{ >drop True } >swap >list.filter",
            "{ 2 >% 0 >== } >swap >list.filter",
            "{ 2 >* } >list.map",
            "{ $ { 1 >+ } >list.map >list.length >+ } >list.map",
            "{ >drop { >drop True } $ >list.filter >list.length 0 >> } >swap >list.filter",
            ">dup >list.length >drop # >swap >list.cons",
            ">dup >list.length >drop >dup !l. Nil !l.next.next.",
            ">dup !l. # !l.next.value",
        ];
        let views = [
            ">list.to_al",
            ">list.to_al",
            ">list.length",
            "!l. l.next.value",
            "{ >- } >swap 0 >swap >list.fold",
        ];
        let (step, view) =
            (w.phrase(&steps, &[], &[]).replace('$', &other), w.phrase(&views, &[], &[]));
        let code = look(w, [&step, "0 >swap >list.cons"], &view);
        w.say(code);
    }
}

fn dicts(w: &mut Writer<'_>) {
    let size = w.count(135);
    let key =
        w.phrase(&["@", "0 @ >-", "@ 37 >* 101 >%", "@ 5 >%", "@ >toString", "@ 64 >*"], &[], &[]);
    let fill = w.repeat(size, &format!("{key} >swap @ >swap >dict.put"));
    w.say(format!(">dict.new {fill}"));
    for _ in 0..w.choices.between(4, 8) {
        let some = w.choices.pick(&[1, 2, size / 2, size, size + 1, size + 2, size + 3]);
        let some = key.replace('@', &some.to_string());
        let steps = [
            "",
            "",
            "$ >swap # >swap >dict.put",
            "$ >swap >dict.remove",
            "$ >swap >dict.remove $ >swap # >swap >dict.put",
        ];
        let views = [
            ">dict.size",
            ">dict.keys >list.to_al",
            ">dict.values >list.to_al",
            "$ >swap >dict.has",
            "$ >swap 0 >swap >dict.get_or",
            "$ >swap >dict.get",
            "{ >- >swap >drop } >swap 0 >swap >dict.fold",
        ];
        let (step, view) = (w.phrase(&steps, &[], &[]), w.phrase(&views, &[], &[]));
        let code = look(w, [&step, "$ >swap 0 >swap >dict.put"], &view);
        // The older version must not see what a newer one gets or loses.
        let code = format!("{code} $ >over >dict.has >swap");
        w.say(code.replace('$', &some));
    }
}

fn things(w: &mut Writer<'_>) {
    let (size, push) = (w.count(270), w.choices.pick(&["l @ >push", "@ l >push"]));
    let [fill, empty] =
        [(size, push), (size - 1, "l >pop")].map(|(rounds, body)| w.repeat(rounds, body));
    for statement in [">list !l", &fill, "l >len", &empty, &fill, "l >len l >pop"] {
        w.say(statement);
    }
}

fn threads(w: &mut Writer<'_>) {
    let (count, body) =
        (w.count(70), w.phrase(&["#", "# !~x ~x", "# # >+", "~x", ">drop"], &[], &[]));
    let join = w.choices.pick(&[">drop", ">result", "{} >thread >=="]);
    let spawns = w.repeat(count, &format!("{{ {body} }} >thread {join}"));
    w.say(spawns);
}
