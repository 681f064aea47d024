//! Where the observer touches a ruling, with which facets, and which features it reports.

use somacheck_interpreter::Facet::{self, Al, Output, Store, Whole};

use super::*;

/// Each row is a program, a ruling, and the facets with which the program touches it.
fn check(edition: Edition, rows: &[(&str, &str, &[Facet])]) {
    for &(source, ruling, facets) in rows {
        let (run, _) = run_with(edition, source, |job| {
            (job.observe, job.snapshot) = (true, Snapshot::Written);
        });
        let touches = run.observation.touches.into_iter().filter(|touch| touch.ruling == ruling);
        assert_eq!(touches.map(|touch| touch.facet).collect::<Vec<_>>(), facets, "{source}");
    }
}

#[test]
fn a_touch_in_1_0_names_only_the_facet_that_could_change() {
    let rows: &[(&str, &str, &[Facet])] = &[
        ("1 @", "syntax-first", &[]),
        ("1 >print { 2 !a @", "syntax-first", &[Output]),
        ("2 !a @", "syntax-first", &[Store]),
        ("{ _self } >Chain @", "syntax-first", &[Whole]),
        ("1 !a >nosuch", "exec-path", &[Store]),
        ("{ >nosuch }", "exec-path", &[Whole]),
        ("1 !_a _a. 2 !_a", "local-scope", &[]),
        ("1 !_a _a. { 2 !_a } >Chain", "local-scope", &[Whole]),
        ("{ 1 !_a.b } >Chain 2 !_a _a.", "local-scope", &[Whole]),
        ("0 !a { a. !_a } >Chain 1 !_a", "local-scope", &[Whole]),
        ("0 >Chain !a @", "syntax-first", &[Output, Store]),
        ("1 >type", "type-names", &[Al]),
        ("1 !a { { a } >thread } >thread a", "thread-schedule", &[]),
        ("{ { a } >thread } >thread 1 !a", "thread-schedule", &[Whole]),
        ("{ 1 >print } >thread 2 >print", "thread-schedule", &[Output]),
        ("{ 1 !a } >thread Void !b", "thread-schedule", &[]),
        ("{ { } } >thread", "thread-start", &[Whole]),
        ("{ { } 1 } >thread", "thread-start", &[]),
        ("{ 1 } >thread >result", "thread-start", &[Whole]),
        ("{ Void !a } >thread >result", "thread-start", &[]),
        ("dup 1 !dup", "builtin-value", &[Whole]),
        ("dup. 1 !dup", "builtin-value", &[Whole]),
        ("1 !dup.k", "builtin-value", &[Whole]),
        ("{ 1 !dup }", "builtin-value", &[Store]),
        ("1 !dup dup dup. dup.k", "builtin-value", &[]),
        (">DUP", "builtin-case", &[Whole]),
        ("{ >DUP } >nosuch", "builtin-case", &[]),
        ("_", "register-root", &[Whole]),
        ("_.x 1 !_ _", "register-root", &[]),
        ("1 !_x { 2 !_x Void !_x. _x } >Chain", "local-scope", &[Whole]),
        ("0 Void >==", "equality", &[Whole]),
        ("Nil Nil >==", "equality", &[Whole]),
        ("0 Nil >==", "equality", &[]),
        ("Nil Nil ><", "equality", &[]),
        ("(Z) (a) ><", "string-order", &[Whole]),
        ("(Ab) (aa) ><", "string-order", &[Whole]),
        ("(~) (1) ><", "string-order", &[Whole]),
        ("(A) (b) >< (1) (a) >< (-) (1) >< (A) (ab) ><", "string-order", &[]),
        ("(a\n) >print", "print-line-end", &[Output]),
        ("(a\nb) >print", "print-line-end", &[]),
        ("1 !a a. >print", "ref-read", &[Output]),
        ("1 !a (a.) >ToPath >print", "ref-read", &[Output]),
        ("1 !a a. !r r >print", "ref-read", &[]),
        ("1 !_x _x. !a. a. >FromPath", "path-choice", &[Whole]),
        (">list >len", "thing-words", &[Whole]),
        ("{ >len }", "thing-words", &[]),
    ];
    check(V1_0, rows);
}

#[test]
fn a_touch_in_1_1_names_only_the_facet_that_could_change() {
    let rows: &[(&str, &str, &[Facet])] = &[
        ("0 !a a. !a. a", "alias-write", &[Whole, Store]),
        ("0 !a a. !b.", "alias-write", &[Store]),
        ("0 !a a. !_.b. _.b.", "alias-write", &[Whole]),
        ("0 !a.k a. !_.b. _.b.k 1 !_.b", "alias-write", &[]),
        ("0 !a.k a. >{ !_. _.k _ }", "alias-write", &[]),
        ("0 !a a. !r r. >{ !_. 1 !_.k }", "alias-write", &[Whole]),
        (r"(\41\42\43\)", "escape-overlap", &[Whole]),
        (r"(\41\\42\43) (\41\x\42\)", "escape-overlap", &[]),
        ("(a) 3 >concat", "concat-operands", &[Whole]),
        ("3 >concat", "concat-operands", &[]),
        ("5 0 >%", "remainder-zero", &[Whole]),
        ("(a) 0 >%", "remainder-zero", &[]),
        ("Void >print", "print-void", &[Whole]),
        ("Nil >print", "print-void", &[]),
        ("Void 1 2 0 { >- } >al.drain", "drain-order", &[Whole]),
        ("Void 1 2 0 { >+ } >al.drain Void 1 0 { >- } >al.drain", "drain-order", &[]),
        ("(+1) >toInt", "to-int", &[Whole]),
        ("( -1a) >toInt", "to-int", &[Whole]),
        ("(-1) >toInt (a1) >toInt", "to-int", &[]),
        (">readLine", "line-ends", &[Whole]),
        ("(a) (B) ><", "string-order", &[Whole]),
        ("(~) (1) >< (A) (b) ><", "string-order", &[]),
        ("1 True >==", "equality", &[]),
        ("{ 1 !True }", "constants", &[Whole]),
        ("Void >list.from_al >loop", "library-names", &[Whole]),
        ("1 !loop 1 !temp", "library-names", &[]),
        ("1 !list.mine", "library-names", &[Store]),
        ("1 { {} !< } >times", "rebinding", &[Whole]),
        ("1 {} >times {} !<", "rebinding", &[]),
        ("0 2 { 1 >+ } >times", "loop-state", &[]),
        ("0 { 1 { >dup >drop } >times False } { } >while", "loop-state", &[Whole]),
        ("1 { a } >times", "loop-state", &[]),
        ("{ a } { } >while", "loop-state", &[Al]),
        ("{ >print True } Void 1 >list.from_al >list.filter", "map-order", &[]),
        ("{ >print a } Void 1 2 >list.from_al >list.filter", "map-order", &[Output, Al, Store]),
        ("1 >debug.type", "debug-values", &[]),
    ];
    check(V1_1, rows);
}

#[test]
fn only_a_removal_that_leaves_four_entries_opens_the_shape_of_a_dict() {
    let filled = format!("Nil {}", repeat(V1_1, 4, "i i >rot >dict.put"));
    let rows: &[(&str, &str, &[Facet])] = &[
        (&filled, "dict-shape", &[]),
        (&format!("{filled} 0 >swap >dict.remove"), "dict-shape", &[]),
        (&format!("{filled} 9 >swap >dict.remove"), "dict-shape", &[Al]),
        (&format!("{filled} 9 >swap >dict.remove 9 9 >rot >dict.put"), "dict-shape", &[Al]),
    ];
    check(V1_1, rows);
}

#[test]
fn a_failed_read_touches_nothing() {
    assert_eq!(observe(V1_1, "1 >{ a }").touches, []);
}

#[test]
fn each_optional_word_is_a_feature_of_its_own() {
    assert_eq!(observe(V1_0, ">list { >len >concat }").features, ["list", "len", "concat"]);
    let features = observe(V1_1, "7 2 >% toInt isNil. dict { >min } 1 !max").features;
    assert_eq!(features, ["remainder", "toInt", "isNil", "dict.new"]);
}

#[test]
fn a_context_tells_a_write_by_another_route_from_one_by_the_same() {
    let contexts = |source: &str| {
        let (run, _) =
            run_with(Edition::V1_1, source, |job| (job.observe, job.contexts) = (true, true));
        run.observation.contexts.into_iter().collect::<std::collections::BTreeSet<_>>()
    };
    let direct = contexts("1 !a.k a. !r { a.k } !f >f 2 !a.k >f 5 !r.j");
    assert_eq!(contexts("1 !b.x b. !q { b.x } !g >g 3 !b.x >g 6 !q.y"), direct);
    assert!(!contexts("1 !a.k a. !r { a.k } !f >f 2 !r.k >f 5 !r.j").is_subset(&direct));
}

#[test]
fn a_run_is_unsettled_from_the_top_level_token_that_fails_or_touches_a_ruling() {
    let start = |source| observe(Edition::V1_1, source).unsettled;
    assert_eq!(
        ["1 2 >+", "{ >drop } !f >f 1", "-7 2 >/ >drop >drop"].map(start),
        [None, Some(13), Some(5)]
    );
}
