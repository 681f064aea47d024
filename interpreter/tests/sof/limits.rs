//! Each limit from both sides, runaway growth, and input that is deep.

use somacheck_interpreter::{Ending, Job, Limit, Limits, Snapshot, Value, sof};

use crate::{Memory, observe, output};

/// How `source` ends under the limits that `set` changes, which observing must not affect.
fn ending(source: &str, set: impl Fn(&mut Limits)) -> Ending {
    let [plain, observed] = [false, true].map(|observe| {
        let mut job = Job::new(source);
        (job.observe, job.snapshot) = (observe, Snapshot::Written);
        set(&mut job.limits);
        sof::run(&job, &mut Memory { modules: vec![("a/b/c.sof", "")], ..Memory::default() }).ending
    });
    assert_eq!(plain, observed, "{source}");
    plain
}

/// Checks that `source` needs exactly `bound` of a limit.
#[track_caller]
fn needs(source: &str, limit: Limit, bound: usize, set: impl Fn(&mut Limits, usize)) {
    assert_eq!(ending(source, |limits| set(limits, bound)), Ending::Halt, "{source}");
    assert_eq!(ending(source, |limits| set(limits, bound - 1)), Ending::Limit(limit), "{source}");
}

#[test]
fn the_text_is_bounded() {
    needs("1 2 +", Limit::Source, 5, |limits, bound| limits.source = bound);
    needs("{ { { } } { } }", Limit::Nesting, 3, |limits, bound| limits.nesting = bound);
    needs("\".a.b.c\" use", Limit::Path, 3, |limits, bound| limits.path = bound);
}

#[test]
fn depth_counts_blocks_and_functions_but_no_tail_call() {
    let set = |limits: &mut Limits, bound| limits.depth = bound;
    needs("{ { { } . 1 } 0 function . 2 } . 3", Limit::Depth, 3, set);
    needs("0 i def { i 1 + { again : } i . 1000 < if } again def again : 1", Limit::Depth, 1, set);
}

#[test]
fn the_stack_is_bounded() {
    for source in ["1 2 dup", "[ 1 2 ]", "1 2 x def", "1 x def 1 2 x ."] {
        needs(source, Limit::Al, 3, |limits, bound| limits.al = bound);
    }
}

#[test]
fn cells_are_the_reachable_bindings() {
    for source in [
        "1 a def 2 b def 3 c def 4 a def",
        "1 a def { 2 b def 3 c def } 0 function dup . .",
        "{ 1 a def 2 b def 3 c def } 0 constructor dup . pop .",
    ] {
        needs(source, Limit::Cells, 3, |limits, bound| limits.cells = bound);
    }
}

#[test]
fn integers_are_bounded() {
    let set = |limits: &mut Limits, bound| limits.int_bits = bound as u64;
    for source in [
        "255",
        "-255",
        "127 1 +",
        "15 15 *",
        "1 7 <<",
        "\"0xff\" convert:int :",
        "200.2 convert:int :",
    ] {
        needs(source, Limit::IntBits, 8, set);
    }
    needs("1 99 <<", Limit::IntBits, 100, set);
}

#[test]
fn strings_are_bounded() {
    for source in [
        "\"abcdé\"",
        "\"abc\" 123 cat",
        "[ 12 ] write",
        "123456 convert:string :",
        "\"%6d\" 1 fmt'1 :",
    ] {
        needs(source, Limit::String, 6, |limits, bound| limits.string = bound);
    }
}

#[test]
fn memory_counts_only_what_is_reachable() {
    let keep = "0 i def [ ] { list def [ list . i . ] i 1 + } { i . 5000 < } while pop";
    assert_eq!(ending(keep, |limits| limits.memory = 1 << 20), Ending::Halt);
    assert_eq!(ending(keep, |limits| limits.memory = 1 << 17), Ending::Limit(Limit::Memory));
    let cycles = "{ self def } 1 function tie def 0 i def
        { { } 0 constructor . dup tie ; pop i 1 + } { i . 20000 < } while";
    assert_eq!(
        ending(cycles, |limits| (limits.memory, limits.cells) = (1 << 14, 20)),
        Ending::Halt
    );
}

#[test]
fn copying_ever_more_is_bounded_but_copying_as_much_is_not() {
    let rounds =
        |body| format!("\"%20000s\" 1 fmt'1 : 0 i def {{ {body} i 1 + }} {{ i . 9000 < }} while");
    let set = |limits: &mut Limits| limits.growth = 1 << 20;
    assert_eq!(ending(&rounds("1 cat"), set), Ending::Limit(Limit::Growth));
    assert_eq!(ending(&rounds("dup 1 cat pop"), set), Ending::Halt);
}

#[test]
fn a_token_is_one_step() {
    for source in ["1 2 + pop 3", "1 x def x .", "{ 1 2 } . pop"] {
        needs(source, Limit::Steps, 5, |limits, bound| limits.steps = bound as u64);
    }
}

#[test]
fn endless_and_costly_work_uses_up_steps() {
    for source in ["{ } { true } while", "{ again : } again def again :", "1 100000 << dup * pop"] {
        assert_eq!(
            ending(source, |limits| limits.steps = 5000),
            Ending::Limit(Limit::Steps),
            "{source}"
        );
    }
}

#[test]
fn the_host_can_stop_a_run() {
    let run = observe(
        "{ 1 write } { true } while",
        &mut Memory { capacity: Some(10), ..Memory::default() },
    );
    assert_eq!((run.ending, run.state), (Ending::Limit(Limit::Host), None));
}

#[test]
fn each_kind_of_runaway_growth_meets_its_limit() {
    let doubled_list = "[ ] l def 0 i def { [ l . l . ] l def i 1 + } { i . 80 < } while l .";
    let deep_fields = "{ 1 f def } 0 constructor . pop { f : } 0 constructor f def f :";
    for (source, limit) in [
        ("{ 1 } { true } while", Limit::Al),
        ("{ [ } { true } while", Limit::Al),
        ("{ f : } 0 function f def f :", Limit::Depth),
        ("{ f : 1 } f def f :", Limit::Depth),
        (deep_fields, Limit::Depth),
        ("2 { dup * } { true } while", Limit::IntBits),
        ("1 99999999999999999999 <<", Limit::IntBits),
        (&"9".repeat(2_000_000), Limit::IntBits),
        ("\"a\" { dup cat } { true } while", Limit::String),
        ("\"%99999999999999999999d\" 1 fmt'1 :", Limit::String),
        (&format!("{doubled_list} write"), Limit::String),
        (doubled_list, Limit::Memory),
        ("0 { l def [ l . l . l . l . l . l . ] } { true } while", Limit::Memory),
    ] {
        let small = |limits: &mut Limits| {
            (limits.al, limits.depth, limits.string, limits.memory) =
                (50_000, 50_000, 1 << 18, 1 << 24);
        };
        assert_eq!(ending(source, small), Ending::Limit(limit), "{source:.80}");
    }
}

const DEEP: usize = 50_000;

#[test]
fn deep_blocks_parse_print_run_and_compare() {
    let nested = format!("{} 7 {}", "{ ".repeat(DEEP), "} . dup pop ".repeat(DEEP));
    assert_eq!(sof::parse(&nested).unwrap().to_string().split(' ').count(), 5 * DEEP + 1);
    assert_eq!(output(&format!("{nested} write {{ {nested} }} dup = write")), "7true");
}

#[test]
fn deep_lists_print_compare_and_are_cut_off_in_a_snapshot() {
    let nested = format!("{}{}", "[ ".repeat(DEEP), "] ".repeat(DEEP));
    assert_eq!(output(&format!("{nested} dup dup = pop write")), nested.trim_end());
    let mut value = &observe(&nested, &mut Memory::default()).state.unwrap().al[0];
    for _ in 0..32 {
        let Value::List(elements) = value else { panic!("{value:?}") };
        value = &elements[0];
    }
    assert_eq!(*value, Value::Bare("List"));
}

#[test]
fn long_chains_of_objects_compare() {
    let source = format!(
        "{{ next def }} 1 constructor Link def
        {{ 0 i def {{ Link : i 1 + }} {{ i . {DEEP} < }} while return }} 1 function chain def
        1 chain : 1 chain : = write 1 chain : 2 chain : = write"
    );
    assert_eq!(output(&source), "truefalse");
}

#[test]
fn deep_recursion_returns() {
    let sum = "{ n def { 0 return } n . 0 = if n . 1 - sum : n . + return } 1 function sum def";
    assert_eq!(output(&format!("{sum} {DEEP} sum : write")), "1250025000");
}

#[test]
fn a_run_reports_the_fewest_steps_that_it_needs() {
    for source in ["1 2 3", "0 i def { i 1 + } { i . 2000 < } while"] {
        let steps = crate::observe(source, &mut crate::Memory::default()).steps;
        needs(source, Limit::Steps, steps as usize, |limits, bound| limits.steps = bound as u64);
    }
}
