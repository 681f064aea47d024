//! Failures as causes, and what is shown of each.

use serde_json::Value as Json;

use crate::support::{Sandbox, case, each, strings};

const TEST: &str = "somacheck test --lang soma-1.0 --reduce-time 10m";

/// `./mine` is an adapter that edits each program with `script`.
fn with_adapter(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script("mine", &format!("sed -u '{script}' | somacheck adapter"));
    sandbox
}

#[track_caller]
fn assert_each_failure_has_one_cause(results: &Json) {
    let cases = results["cases"].as_array().unwrap().iter();
    let failing = cases.filter(|it| it["outcome"] == "fail" || it["outcome"] == "known");
    let mut failing: Vec<_> = failing.map(|it| it["id"].as_str().unwrap()).collect();
    let causes: Vec<_> =
        results["causes"].as_array().unwrap().iter().map(|it| strings(&it["cases"])).collect();
    assert!(causes.is_sorted_by_key(|cases| std::cmp::Reverse(cases.len())));
    let mut placed = causes.concat();
    failing.sort();
    placed.sort();
    assert_eq!(placed, failing);
}

#[test]
fn each_fault_is_one_cause_with_its_program_and_clause_whatever_the_jobs() {
    let sandbox = with_adapter("s/>\\*/>+/g; s/>over/>dup/g");
    let test = format!("{TEST} --filter /arithmetic:: --filter /al-words:: --format json");
    let results = sandbox.sh(&format!("{test} --jobs 1 --adapter -- ./mine")).exits(1).json();
    assert_each_failure_has_one_cause(&results);
    assert_eq!(each(&results["causes"], "program"), ["0 1 >over", "0 1 >*"]);
    let clauses = [0, 1].map(|it| &results["causes"][it]["clauses"][0]);
    assert_eq!(clauses, ["9.4-over", "9.2-multiply"]);
    assert_eq!(sandbox.sh(&format!("{test} --jobs 5 --adapter -- ./mine")).json(), results);
}

#[test]
fn every_report_leads_with_the_cause_and_keeps_the_cases_near() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    let run = |flags: &str| {
        sandbox.sh(&format!("{TEST} --clause 9.2-multiply {flags} --adapter -- ./mine"))
    };
    let text = run("");
    assert!(text.stdout.starts_with("CAUSE 1: ") && !text.stdout.contains("FAIL"), "{text:?}");
    text.exits(1)
        .prints("program    0 1 >*")
        .prints("source     https://")
        .prints("--verbose shows");
    text.complains("FAIL soma-1.0/arithmetic::");
    run("--verbose")
        .prints("\nFAIL soma-1.0/arithmetic::")
        .complains("within a budget of 600.0s")
        .complains("PASS ");
    run("--format markdown").prints("### 1 cause").prints("program    0 1 >*");
    run("--format junit").prints("Cause 1 of 1").prints("program    0 1 &gt;*");
}

#[test]
fn known_failures_and_those_that_cannot_be_reduced_have_a_cause_too() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    let unmet = case("unmet", "1", "al = [2]");
    sandbox
        .cases(&(case("a", "2 3 >*", "al = [6]") + &case("b", "1 5 >* 1", "al = [1, 5]") + &unmet));
    let run = |flags: &str| {
        sandbox.sh(&format!("{TEST} cases.toml --format json {flags} --adapter -- ./mine"))
    };
    let results = run("--baseline known.toml --update-baseline").exits(0).json();
    assert_each_failure_has_one_cause(&results);
    assert_eq!(each(&results["causes"], "program"), ["0 1 >*", "1"]);
    assert_eq!(each(&results["causes"], "outcome"), ["known", "known"]);
}

#[test]
fn a_reduction_that_was_cut_short_says_so() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    sandbox.cases(&case("a", "7 2 3 >*", "al = [6, 7]"));
    let output = sandbox.sh("somacheck test cases.toml --reduce-time 1ns --adapter -- ./mine");
    output.exits(1).prints("it was cut short");
    sandbox.write("p.soma", "7 2 3 >*");
    sandbox
        .sh("somacheck diff p.soma --time 1ns --adapter -- ./mine")
        .exits(1)
        .prints("it was cut short");
    let whole = sandbox.sh(&format!("{TEST} cases.toml --adapter -- ./mine"));
    assert!(!whole.stdout.contains("cut short"), "{whole:?}");
}

#[test]
fn a_users_own_case_does_not_violate_the_text() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("mine", "1", "al = [2]\nclauses = ['9.2']"));
    for format in ["text", "markdown"] {
        let output = sandbox.sh(&format!("somacheck test cases.toml --format {format}"));
        let report = &output.exits(1).prints("your own").stdout;
        assert!(!report.contains("Violates") && !report.contains("conform"), "{report}");
    }
}

#[test]
fn a_failure_shows_its_input_its_modules_and_the_whole_message() {
    let sandbox = Sandbox::new();
    let keys = "stdin = \"a\\tb\\\\t\\n\"\nfiles.'lib.sof' = '7 seven dexport'\nstdout = ''";
    sandbox.write("cases.toml", format!("language = 'sof'\n{}", case("c", "\".lib\" use", keys)));
    let panic = "thread 'main' panicked at src/vm.rs:4:9:\nassertion failed\n  left: 1\nnote: run with more\n";
    sandbox.write("panic.txt", panic);
    sandbox.script("mine", "grep -q use \"$1\" && { cat panic.txt >&2; exit 101; }\nexec somacheck run --lang sof \"$1\"");
    let output = sandbox
        .sh("somacheck test cases.toml --lang sof --features '' --reduce-time 1ns -- ./mine {}");
    output
        .exits(1)
        .prints(r#"stdin      "a\tb\\t\n""#)
        .prints("lib.sof:")
        .prints("7 seven dexport");
    output
        .prints("src/vm.rs:4:9:\n")
        .prints("+ actual   assertion failed\n")
        .prints("+ actual     left: 1\n");
}

#[test]
fn a_difference_in_shape_keeps_both_stores() {
    let sandbox = with_adapter("s/ !a\\./ !a/");
    sandbox.write("p.soma", "1 !a a. !b 2 !a.");
    let results = sandbox
        .sh("somacheck diff p.soma --lang soma-1.1 --format json --adapter -- ./mine")
        .json();
    let cells =
        |side: &str| results["findings"][0]["graphs"][side]["cells"].as_array().map(Vec::len);
    assert_eq!((cells("expected"), cells("actual")), (Some(2), Some(1)), "{results:#}");
}

#[test]
fn a_search_tells_what_it_finds_and_what_the_baseline_takes() {
    let sandbox = Sandbox::new();
    let body = "if '>over' in source:
    return {'status': 'halt', 'stdout': str(time.time())}
return ask({**request, 'source': source.replace('>*', '>+')})";
    let fuzz =
        "somacheck fuzz --lang soma-1.0 --seed 1 --runs 60 --baseline known.toml --update-baseline";
    let output = sandbox.adapter("mine", body).sh(&format!("{fuzz} --adapter -- ./mine"));
    output.exits(1).complains("found: bug: 0 1 >*").complains("\nrecorded: soma-1.0 bug: 0 1 >*");
    output.complains("not recorded, as it does not show on every run");
}
