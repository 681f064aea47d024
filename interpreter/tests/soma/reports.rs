//! What a run reports: errors, traces, observations and snapshots.

use somacheck_interpreter::Fault;

use super::*;

fn fault(edition: Edition, source: &str) -> Fault {
    match ending_under(edition, source, |_| {}) {
        Ending::Fatal(fault) => fault,
        other => panic!("{source}: {other:?}"),
    }
}

#[test]
fn an_error_names_its_place_clause_and_cause() {
    let errors = [
        (V1_0, "1 >+", ">+", "7.4-underflow", "`>+` needs 2 values, but the AL holds 1"),
        (V1_0, "{ (é) 1 >* } >Chain", ">*", "7.4-type", "`>*` needs an Int, not a Str"),
        (V1_0, "1 0 >/ 2", ">/", "9.2-divide", "`>/` divides by zero"),
        (V1_0, "{ } { 1", "{", "16.11-unbalanced", "this Block is never closed"),
        (V1_0, "1 a..b 2", "a..b", "16.9-malformed", "`a..b` is no well-formed path"),
        (V1_1, "1 a.b", "a.b", "errors-5.2-R2", "`a.b` names a path that does not exist"),
        (V1_1, "drop >^ 1", ">^", "errors-5.5-E1", "`>^` needs a value, but the AL is empty"),
        (
            V1_1,
            "1 3 drop >times",
            ">times",
            "errors-5.5-E1",
            "`>times` needs a value, but the AL is empty",
        ),
        (
            V1_1,
            "{ } { } >while",
            ">while",
            "errors-5.5-E1",
            "`>while` needs a value, but the AL is empty",
        ),
        (
            V1_1,
            "(oh) >debug.error",
            ">debug.error",
            "debug-error",
            "`>debug.error` stops the program with `oh`",
        ),
    ];
    for (edition, source, place, clause, message) in errors {
        let fault = fault(edition, source);
        let found =
            (&source[fault.span.start..fault.span.end], fault.clause, fault.message.as_str());
        assert_eq!(found, (place, clause, message));
    }
}

#[test]
fn a_message_is_short_and_has_no_control_codes() {
    let message = fault(V1_0, &format!("\u{1b}[2J{}", "@".repeat(10_000))).message;
    assert!(message.starts_with(r"`\u{1b}[2J@") && message.len() < 80, "{message}");
}

#[test]
fn a_library_word_that_fails_at_once_leaves_its_operands() {
    let (run, _) = run_with(V1_1, "7 Void 1 >list.from_al 5 >list.map", |_| {});
    assert_eq!(run.state.unwrap().al, [int(5), Value::CellRef(0), int(7)]);
}

#[test]
fn a_loop_whose_body_cannot_run_leaves_its_condition() {
    let (run, _) = run_with(V1_1, "{ True } 0 >while", |_| {});
    assert_eq!(run.state.unwrap().al, [Value::Bool(true)]);
}

#[test]
fn a_trace_shows_each_token_after_it_took_effect() {
    let traced = |job: &mut Job<'_>| (job.observe, job.trace) = (true, true);
    let expected = [
        "@0 t0 d0 [-7] 15.5",
        "@3 t0 d0 [Block, -7] 15.7",
        "@12 t0 d0 [-7] 10.5 15.9",
        "@5 t0 d1 [2, -7] 15.5",
        "@7 t0 d1 [-4] 9.2-divide int-division",
        "@10 t0 d1 [-4] 10.5-stop",
    ];
    assert_eq!(run_with(V1_0, "-7 { 2 >/ } >Chain", traced).1.trace, expected);

    let trace = run_with(V1_0, "{ (a) } >thread", traced).1.trace;
    assert_eq!(trace.last().unwrap(), "@2 t1 d1 [(a)] 15.5");
}

#[test]
fn clauses_come_once_in_the_order_of_their_latest_passage() {
    let clauses = observe(V1_0, "1 >dup >drop >dup").clauses;
    assert_eq!(clauses, ["16.5", "errata-3", "16.2", "15.5", "9.4-drop", "9.4-dup", "15.10"]);
}

#[test]
fn an_observation_lists_roots_features_and_the_comparable_output() {
    let seen = observe(V1_1, "1 !b.c { a. _.x True } 12 >print >dup >print 2 !dup 3 >inc >print");
    assert_eq!((seen.roots, seen.features), (vec!["a".to_owned(), "b".to_owned()], vec!["inc"]));
    assert_eq!(seen.comparable_output, Some(3));
    assert_eq!(run_with(V1_1, "-7 2 >/", |_| {}).0.observation, Observation::default());
}

#[test]
fn a_snapshot_holds_the_roots_asked_for_and_keeps_sharing() {
    let source = "1 !b.x b. !a.link 2 !c b.";
    let roots = ["missing", "a", "dup"].map(String::from);
    let mut job = Job::new(source);
    job.snapshot = Snapshot::Roots(&roots);
    let state = soma::run(V1_1, &job, &mut Recorder::default()).state.unwrap();
    assert!(state.store.iter().map(|(name, _)| name).eq(["a", "dup"]));
    let link = state.cells[state.store[0].1].children[0].1;
    assert_eq!(state.al, [state.cells[link].value.clone()]);

    let state = run_with(V1_1, source, |job| job.snapshot = Snapshot::Written).0.state.unwrap();
    assert!(state.store.iter().map(|(name, _)| name).eq(["a", "b", "c"]));
}

#[test]
fn a_snapshot_leaves_open_what_is_never_compared() {
    let (run, _) = run_with(V1_0, "1 !a a. 2 !a. a. >id { } >thread", |job| job.observe = true);
    let state = run.state.unwrap();
    assert!(matches!(state.al[..], [Value::Open(_), Value::Open(_), Value::CellRef(0)]));
    assert_eq!(state.cells[0].value, Value::Open(Box::new(int(1))));
}
