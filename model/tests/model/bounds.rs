//! No input overflows the stack or runs away.

use somacheck_model::Edition::{V1_0, V1_1};
use somacheck_model::{Readings, Status};

use crate::{OUTPUT, outcome, summary};

#[test]
fn deep_input_takes_no_stack() {
    let depth = 100_000;
    let nested = format!("{}7{}", ">{ ".repeat(depth), " }".repeat(depth));
    let path = vec!["a"; depth].join(".");
    for edition in [V1_0, V1_1] {
        assert_eq!(summary(edition, &nested, &Readings::default()), "7");
        let chain = outcome(edition, &format!("1 !{path}"), &Readings::default());
        assert_eq!((chain.status, chain.cells.len()), (Status::Halt, depth));
    }
}

#[test]
fn runaway_programs_reach_a_limit() {
    let many_copies = format!("(x){}{}", " >dup >concat".repeat(20), " >dup".repeat(100));
    for (edition, source) in [
        (V1_0, "{ _self } >Chain"),
        (V1_0, "{ >f } !f >f"),
        (V1_0, "3 { >dup >* _self } >Chain"),
        (V1_0, "(x) { >dup >concat _self } >Chain"),
        (V1_0, "{ _self >thread _self >thread } >thread"),
        (V1_0, &"9".repeat(100_000)),
        (V1_0, &many_copies),
        (V1_1, "{ True } { } >while"),
        (V1_1, "1 !n.value n. !n.next n. >list.length"),
        (V1_1, "1 1 Nil >dict.put !d d !d.left d >dict.size"),
    ] {
        assert_eq!(summary(edition, source, &Readings::default()), "limit", "{source:.60}");
    }
}

#[test]
fn output_is_cut_at_its_limit() {
    let flood = outcome(V1_0, "{ (é) >print _self } >Chain", &Readings::default());
    assert_eq!((flood.status, flood.stdout), (Status::Limit, "é\n".repeat(OUTPUT / 3)));
    let exact = format!("({}) >print", "x".repeat(OUTPUT - 1));
    assert_eq!(outcome(V1_0, &exact, &Readings::default()).status, Status::Halt);
}

#[test]
fn a_cycle_of_cell_refs_can_be_printed() {
    assert_eq!(summary(V1_0, "1 !a a. !a a >print", &Readings::default()), "CellRef\n");
}
