//! Each limit from both sides, and each kind of runaway growth.

use somacheck_interpreter::Limit;

use super::*;

type Setter = fn(&mut Limits, usize);

/// The program halts when the limit is `needed`, and is cut short when it is one less.
#[track_caller]
fn needs_exactly(edition: Edition, source: &str, needed: usize, limit: Limit, set: Setter) {
    for observe in [false, true] {
        let ending = |size| {
            let adjust = |job: &mut Job<'_>| {
                job.observe = observe;
                set(&mut job.limits, size);
            };
            run_with(edition, source, adjust).0.ending
        };
        assert_eq!(ending(needed), Ending::Halt, "{source}");
        assert_eq!(ending(needed - 1), Ending::Limit(limit), "{source}");
    }
}

#[track_caller]
fn both_need_exactly(source: &str, needed: usize, limit: Limit, set: Setter) {
    needs_exactly(V1_0, source, needed, limit, set);
    needs_exactly(V1_1, source, needed, limit, set);
}

#[test]
fn source() {
    both_need_exactly("1 (é)", 6, Limit::Source, |limits, size| limits.source = size);
}

#[test]
fn nesting() {
    both_need_exactly("{ } { >{ { } } }", 3, Limit::Nesting, |limits, size| limits.nesting = size);
}

#[test]
fn path() {
    let set: Setter = |limits, size| limits.path = size;
    both_need_exactly("1 !a.b.c", 3, Limit::Path, set);
    both_need_exactly("{ a.b.c. }", 3, Limit::Path, set);
}

#[test]
fn depth() {
    let set: Setter = |limits, size| limits.depth = size;
    both_need_exactly(">{ >{ >{ } 1 } 2 } 3", 3, Limit::Depth, set);
    needs_exactly(V1_1, "1 { { { } >chain 1 } >^ 2 } >times", 3, Limit::Depth, set);
}

#[test]
fn depth_counts_all_threads() {
    let source = "{ >{ 1 2 3 4 5 6 7 8 } 1 } !f f >thread f >thread";
    needs_exactly(V1_0, source, 4, Limit::Depth, |limits, size| limits.depth = size);
}

#[test]
fn a_tail_call_takes_no_depth() {
    let down = |choose| format!("{{ >dup 0 >> {{ 1 >- >f }} {{ }} {choose} }} !f 5000 >f");
    for (edition, source) in [(V1_0, down(">Choose")), (V1_1, down(">ifelse"))] {
        assert_eq!(al_under(edition, &source, |limits| limits.depth = 0), [int(0)]);
    }
    let limits = |limits: &mut Limits| (limits.depth, limits.steps) = (1, 10_000);
    assert_eq!(ending_under(V1_0, "{ _self >Chain } >Chain", limits), Ending::Limit(Limit::Steps));
}

#[test]
fn al_size() {
    let set: Setter = |limits, size| limits.al = size;
    both_need_exactly("1 2 >over >drop >drop", 3, Limit::Al, set);
    needs_exactly(V1_0, "{ 1 2 } >thread 0 >swap >result", 3, Limit::Al, set);
    needs_exactly(
        V1_1,
        "0 1 Nil >list.cons 2 >swap >list.cons >dup >list.to_al",
        4,
        Limit::Al,
        set,
    );
}

#[test]
fn cells() {
    let set: Setter = |limits, size| limits.cells = size;
    both_need_exactly("1 !a.b 2 !a.c 3 !d", 4, Limit::Cells, set);
    needs_exactly(V1_1, "Void 1 2 3 >list.from_al", 9, Limit::Cells, set);
}

#[test]
fn garbage_counts_towards_no_limit() {
    both_need_exactly("1 !a.b.c 2 !a. 3 !b.c.d 4 !b.", 2, Limit::Cells, |limits, size| {
        limits.cells = size
    });
}

#[test]
fn integer_bits() {
    let set: Setter = |limits, size| limits.int_bits = size as u64;
    let two_to_the_50 = 1_u64 << 50;
    both_need_exactly(&format!("{two_to_the_50} >dup >*"), 101, Limit::IntBits, set);
    both_need_exactly(&format!("{}", u128::MAX), 128, Limit::IntBits, set);
    both_need_exactly(&format!("-{} 1 >-", u128::MAX), 129, Limit::IntBits, set);
    needs_exactly(V1_1, &format!("(000{}) >toInt", u128::MAX), 128, Limit::IntBits, set);
}

#[test]
fn string_bytes() {
    let set: Setter = |limits, size| limits.string = size;
    both_need_exactly("(abé)", 4, Limit::String, set);
    both_need_exactly("(abc) (de) >concat", 5, Limit::String, set);
    needs_exactly(V1_0, "1 !ab.cd ab.cd. >FromPath", 5, Limit::String, set);
    needs_exactly(V1_1, "-123 >toString", 4, Limit::String, set);
    needs_exactly(V1_1, ">readLine", 6, Limit::String, set);
}

#[test]
fn memory() {
    let megabyte = format!("(x) {} >dup >concat !a", ">dup >concat ".repeat(19));
    for edition in [V1_0, V1_1] {
        let ending = |bytes| ending_under(edition, &megabyte, |limits| limits.memory = bytes);
        assert_eq!(ending((1 << 20) + 4096), Ending::Halt);
        assert_eq!(ending(1 << 20), Ending::Limit(Limit::Memory));
    }
}

#[test]
fn a_snapshot_that_spells_out_shared_strings_is_bounded() {
    let shared = format!("(x) {} {}", ">dup >concat ".repeat(16), ">dup ".repeat(99));
    let ending = |bytes| ending_under(V1_0, &shared, |limits| limits.memory = bytes);
    assert_eq!(ending(801 << 16), Ending::Halt);
    assert_eq!(ending(800 << 16), Ending::Limit(Limit::Memory));
}

#[test]
fn steps() {
    let set: Setter = |limits, size| limits.steps = size as u64;
    both_need_exactly("1 2 >+", 3, Limit::Steps, set);
    both_need_exactly(&"1 >drop ".repeat(1500), 3000, Limit::Steps, set);
    needs_exactly(V1_0, "{ 1 } >thread 2", 5, Limit::Steps, set);
}

#[test]
fn a_costly_step_costs_more() {
    let long_text = format!("({}) >dup >concat", "x".repeat(100_000));
    let wide_number = format!("{} >dup >*", "9".repeat(10_000));
    let long_path = format!("1 !a{}", ".a".repeat(10_000));
    for source in [long_text, wide_number, long_path] {
        let ending = |steps| ending_under(V1_1, &source, |limits| limits.steps = steps);
        assert_eq!(ending(100_000), Ending::Halt);
        assert_eq!(ending(1000), Ending::Limit(Limit::Steps));
    }
}

#[test]
fn costly_growth() {
    let rounds = |count| format!("Nil {count} {{ 1 Nil >list.cons >list.append }} >times");
    let ending = |source: &str| ending_under(V1_1, source, |limits| limits.growth = 400_000);
    assert_eq!(ending(&rounds(300)), Ending::Halt);
    assert_eq!(ending(&rounds(400)), Ending::Limit(Limit::Growth));

    let in_constant_space = rounds(100) + " 2000 { >list.reverse } >times";
    assert_eq!(ending(&in_constant_space), Ending::Halt);
}

#[test]
fn the_host_can_end_a_run() {
    let mut host = Recorder { room: Some(5), ..Recorder::default() };
    let run = soma::run(V1_1, &Job::new("{ 1 >print >block } >chain"), &mut host);
    assert_eq!((run.ending, host.output.as_str()), (Ending::Limit(Limit::Host), "1\n1\n"));
}

#[test]
fn runaway_growth_ends_at_its_limit() {
    let runaways = [
        (V1_0, "{ 1 _self } >Chain", Limit::Al),
        (V1_0, "{ f >Chain 1 } !f f >Chain", Limit::Depth),
        (V1_0, "{ f >thread f >thread } !f f >Chain", Limit::Depth),
        (V1_0, "2 { >dup >* _self } >Chain", Limit::IntBits),
        (V1_0, "(x) { >dup >concat _self } >Chain", Limit::String),
        (V1_0, "Nil { !_n.next _n. _self } >Chain", Limit::Cells),
        (V1_0, ">list { 1 >push _self } >Chain", Limit::Memory),
        (V1_0, ">list { >list >swap >push _self } >Chain", Limit::Memory),
        (V1_1, "{ 1 f >times } !f >f", Limit::Depth),
        (V1_1, "1 Nil >list.cons { >dup >list.append >block } >chain", Limit::Cells),
        (
            V1_1,
            "(x) 12 { >dup >concat } >times { >dup (y) >concat >swap >block } >chain",
            Limit::Memory,
        ),
        (V1_1, "99999999999999999999 { } >times", Limit::Steps),
    ];
    for (edition, source, limit) in runaways {
        let ending = ending_under(edition, source, |limits| {
            (limits.al, limits.depth, limits.cells) = (1000, 1000, 1000);
            (limits.int_bits, limits.string, limits.memory) = (1000, 10_000, 1 << 20);
            limits.steps = 1_000_000;
        });
        assert_eq!(ending, Ending::Limit(limit), "{source}");
    }
}

#[test]
fn a_run_reports_the_fewest_steps_that_it_needs() {
    for source in ["", "1 2 3", "0 !i 2000 { i >inc !i } >times"] {
        let steps = crate::run_with(V1_1, source, |_| {}).0.steps;
        assert_eq!(ending_under(V1_1, source, |limits| limits.steps = steps), Ending::Halt);
        if let Some(fewer) = steps.checked_sub(1) {
            let ending = ending_under(V1_1, source, |limits| limits.steps = fewer);
            assert_eq!(ending, Ending::Limit(Limit::Steps));
        }
    }
}
