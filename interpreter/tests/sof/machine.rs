//! What a run reports beside its output, and the short cuts that the machine takes.

use somacheck_interpreter::{Ending, Facet, Job, Snapshot, Touch, Value, sof};

use crate::{Memory, observe, output};

#[test]
fn the_state_has_the_stack_without_markers_and_the_globals() {
    let state = observe("2.5 b def true a def [ 1 [ x ] ] | { } \"s\"", &mut Memory::default())
        .state
        .unwrap();
    let inner = Value::List(vec![Value::Identifier("x".into())]);
    let list = Value::List(vec![Value::Int("1".into()), inner]);
    assert_eq!(state.al, [Value::Str("s".into()), Value::Bare("Block"), list]);
    let globals: Vec<_> =
        state.store.iter().map(|(name, cell)| (name.as_str(), &state.cells[*cell].value)).collect();
    assert_eq!(globals, [("a", &Value::Bool(true)), ("b", &Value::Decimal(2.5))]);
}

#[test]
fn the_type_of_a_curried_constructor_is_open() {
    let source = "| 1 { } 2 function . | 1 { } 2 constructor . [ | 1 { } 2 constructor . ]";
    let function = Value::Bare("Function");
    let open = Value::Open(Box::new(function.clone()));
    let state = observe(source, &mut Memory::default()).state.unwrap();
    assert_eq!(state.al, [Value::List(vec![open.clone()]), open, function]);
}

#[test]
fn a_ruling_is_touched_only_where_its_answer_shows() {
    let object = "{ 1 x def } 0 function set def { } 0 constructor . o def";
    let curried = "7 | 2 { } 2 function . f def";
    for (ruling, start, touching, sparing) in [
        ("final-comment", "1", "# a", "# a\n"),
        ("final-backslash", "1", r#""a\""#, r#""a"#),
        ("dup-object", object, "o . set ; o .", "o . set ; x ,"),
        ("dup-object", object, "o . o . set ;", "o . o . ="),
        ("curry-marker-fate", curried, "f :", "1 f :"),
        ("curry-marker-fate", curried, "[ f :", "| f :"),
        ("curry-marker-fate", curried, "{ } 1 function .", "{ 1 f : } 0 function ."),
        ("builtin-methods", "1", "[ ] length ;", "length ;"),
        ("extra-builtins", "1", "pair .", "triple ."),
    ] {
        let touches = |end| {
            let run = observe(&format!("{start} {end}"), &mut Memory::default());
            run.observation.touches.iter().any(|touch| touch.ruling == ruling)
        };
        assert!(touches(touching) && !touches(sparing), "{ruling}: {touching}");
    }
}

#[test]
fn a_snapshot_of_roots_leaves_other_globals_out() {
    let roots = ["b".to_owned(), "missing".to_owned()];
    let mut job = Job::new("1 a def 2 b def");
    job.snapshot = Snapshot::Roots(&roots);
    assert_eq!(sof::run(&job, &mut Memory::default()).state.unwrap().store, [("b".to_owned(), 0)]);
}

#[test]
fn a_failing_token_leaves_its_operands() {
    let run = observe("1 \"a\" +", &mut Memory::default());
    assert_eq!(run.state.unwrap().al, [Value::Str("a".into()), Value::Int("1".into())]);
    assert_eq!(run.observation.touches, [Touch { ruling: "fatal-al", facet: Facet::Al }]);
    assert_eq!(run.observation.clauses.last(), Some(&"error-type"));
}

#[test]
fn an_error_in_a_module_points_at_its_use() {
    let modules = vec![("a/b.sof", "\".c\" use"), ("a/c.sof", "1 2 3 4 5 6 7 8 nothing .")];
    let run = observe("1 \".a.b\" use", &mut Memory { modules, ..Memory::default() });
    let Ending::Fatal(fault) = run.ending else { panic!("{:?}", run.ending) };
    assert_eq!((fault.kind, fault.span.start, fault.span.end), ("name", 9, 12));
}

#[test]
fn output_is_comparable_up_to_the_first_opaque_value() {
    let run = observe("12 writeln [ 1 { } ] write { } write", &mut Memory::default());
    assert_eq!(run.observation.comparable_output, Some("12\n[ 1 ".len()));
}

#[test]
fn the_roots_are_the_identifiers_that_are_not_built_in() {
    let run = observe("1 a def { b convert:int a }", &mut Memory::default());
    assert_eq!(run.observation.roots, ["a", "b"]);
}

#[test]
fn a_trace_reports_each_token_after_it_ran() {
    let mut job = Job::new("{ 2 } . dup");
    (job.observe, job.trace) = (true, true);
    let mut host = Memory::default();
    sof::run(&job, &mut host);
    assert_eq!(
        host.steps[1..],
        ["6 0 [] call-once call-block", "2 1 [2] literal-push", "8 0 [2, 2] stack-dup"]
    );
}

#[test]
fn words_and_lines_are_read_across_the_lines_of_the_host() {
    let mut host = Memory { input: vec!["\n", " a b\rc\r\n", "d"], ..Memory::default() };
    observe("input writeln inputln writeln inputln writeln inputln writeln", &mut host);
    assert_eq!(host.output, "a\n b\nc\nd\n");
}

#[test]
fn a_field_added_by_an_inner_call_is_seen_through_the_outer_one() {
    let source = "{ } 0 constructor . o def  1 x def
        { 2 x def } 0 constructor . pop
        { 3 x def } 0 function set def
        { x . write  o . set ; pop  x . write } 0 function inner def
        { inner : x . write } 0 function outer def
        o . outer ; pop x . write";
    assert_eq!(output(source), "1331");
}

#[test]
fn locals_and_fields_hide_each_other_in_the_order_of_the_calls() {
    let source = "{ x . write } 0 function show def
        { 3 x def show : } 0 function local def
        { show : 2 x def show : local : show : } 0 constructor Holder def
        { 1 x def Holder : pop show : } 0 function .";
    assert_eq!(output(source), "12321");
}

#[test]
fn what_is_reachable_survives_collections() {
    let source = "\"kept\" \"!\" cat text def  1 100 << wide def
        | [ text . 5 convert:string : ] { swap pop return } 2 function . curried def
        { \"in\" \"side\" cat field def } 0 constructor . object def
        0 i def { [ i . convert:string : 1 70 << ] pop i 1 + } { i . 20000 < } while
        0 curried : write object . field , write wide . write";
    assert_eq!(output(source), "[ kept! 5 ]inside1267650600228229401496703205376");
}
