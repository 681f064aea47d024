//! Deep and huge input, on a test thread's small stack, and garbage that must not pile up.

use std::fmt::Write;

use super::*;

const MILLION: usize = 1_000_000;

#[test]
fn a_million_tokens() {
    let source = format!("0{}", " 1 >+".repeat(MILLION / 2));
    assert_eq!(al(V1_0, &source), [int(MILLION / 2)]);
}

#[test]
fn a_million_linked_cells_are_built_walked_and_copied() {
    let nodes = MILLION / 2;
    let source = format!("Nil {nodes} {{ !_.n _. }} >times");
    let state = run_with(V1_1, &source, |_| {}).0.state.unwrap();
    assert_eq!(state.cells.len(), MILLION);

    let (mut length, mut link) = (0, &state.al[0]);
    while let Value::CellRef(node) = link {
        link = &state.cells[state.cells[*node].children[0].1].value;
        length += 1;
    }
    assert_eq!(length, nodes);
}

#[test]
fn a_cell_with_a_million_children() {
    let mut source = String::new();
    (0..MILLION).for_each(|child| write!(source, "7 !a.{child} ").unwrap());
    source += "8 !a.500000 Void !a.3. a.0 a.500000 a.999999";
    assert_eq!(al(V1_1, &source), [int(7), int(8), int(7)]);
}

#[test]
fn deep_nesting_parses_prints_and_runs() {
    for (depth, edition) in [(1000, V1_0), (1000, V1_1), (100_000, V1_0), (100_000, V1_1)] {
        let source = format!("{}0{}", ">{ ".repeat(depth), " } 1 >+".repeat(depth));
        assert_eq!(soma::parse(edition, &source).unwrap().to_string(), source);
        assert_eq!(al(edition, &source), [int(depth)]);
    }
}

#[test]
fn a_long_path_is_written_named_deleted_and_observed() {
    let path = vec!["a"; 100_000].join(".");
    let source = format!("1 !{path} a. !b. {path}. >FromPath Void !a.");
    let (run, _) =
        run_with(V1_0, &source, |job| (job.observe, job.snapshot) = (true, Snapshot::Written));
    let state = run.state.unwrap();
    assert_eq!((state.al, state.cells.len()), (vec![Value::Str(path)], 100_000));
}

#[test]
fn deep_recursion_needs_no_native_stack() {
    let source = "{ >dup 0 >> { 1 >- >f 1 >+ } { } >ifelse } !f 200000 >f";
    assert_eq!(al(V1_1, source), [int(200_000)]);
}

#[test]
fn a_str_grows_at_either_end_in_linear_steps() {
    let source = "() 20000 { (é) >swap >concat (ab) >concat } >times";
    let expected = "é".repeat(20_000) + &"ab".repeat(20_000);
    assert_eq!(al_under(V1_1, source, |limits| limits.steps = 150_000), [Value::Str(expected)]);
}

#[test]
fn strs_that_share_a_buffer_keep_their_own_text() {
    let long = "é".repeat(200);
    let source = format!(
        "(<) ({long}) >concat !s s (a) >concat s (b) >concat (c) s >concat (d) s >concat s s >concat s"
    );
    let s = format!("<{long}");
    let expected = [
        s.clone(),
        s.repeat(2),
        format!("d{s}"),
        format!("c{s}"),
        format!("{s}b"),
        format!("{s}a"),
    ];
    assert_eq!(al(V1_1, &source), expected.map(Value::Str));
}

#[test]
fn dropped_cycles_stay_within_the_limits() {
    for edition in [V1_0, V1_1] {
        let source = repeat(
            edition,
            20_000,
            "1 !a.u 1 !a.v 1 !a.w 1 !a.x 1 !a.y 2 !b.x a. !b.peer b. !a.peer Void !a. Void !b.",
        ) + " i";
        let tight = |limits: &mut Limits| (limits.cells, limits.memory) = (20, 100_000);
        assert_eq!(al_under(edition, &source, tight), [int(20_000)]);
    }
}

#[test]
fn dropped_strings_numbers_and_threads_stay_within_the_limits() {
    let body = "(a) (b) >concat 99999999999 >dup >* >list >swap >push >swap >push !x { x } >thread >result >drop";
    let source = repeat(V1_0, 10_000, body) + " x >pop";
    let al = al_under(V1_0, &source, |limits| limits.memory = 100_000);
    assert_eq!(al, [Value::Str("ab".into())]);
}

#[test]
fn collections_keep_all_that_is_reachable() {
    let churn = repeat(V1_1, 5000, "1 !junk.a.b. i >toString >drop");
    let source = format!(
        "(a) 1 >toString >concat !store 99999999999 >dup >* >{{ 2 >toString !_.kept.x \
         Void 3 >toString 4 >toString >list.from_al {{ {churn} (!) >concat }} >list.map \
         >list.to_al _.kept.x }} store"
    );
    let mut expected = ["a1", "2", "4!", "3!"].map(|text| Value::Str(text.into())).to_vec();
    expected.push(int(99_999_999_999_u128.pow(2)));
    assert_eq!(al(V1_1, &source), expected);
}

#[test]
fn an_identity_outlives_collections_and_is_never_given_again() {
    let fresh = "1 !b. b. >id first >== { 1 >print } { } >Choose";
    let source = format!(
        "1 !a a. >id !kept 1 !b b. >id !first {} a. >id kept >==",
        repeat(V1_0, 10_000, fresh)
    );
    let (run, host) = run_with(V1_0, &source, |_| {});
    assert_eq!((run.state.unwrap().al, host.output), (vec![Value::Bool(true)], String::new()));
}
