//! Adapters: the references', the Python example, and broken ones.

use crate::support::{Sandbox, case, in_crate};

const GREETING: &str =
    r#"echo '{"protocol": 1, "name": "sh", "languages": ["soma-1.0"], "features": []}'"#;

/// A sandbox with `./adapter`, which does `misdeed` for the second of three cases.
fn breaking(misdeed: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let script = format!(
        r#"{GREETING}
while read -r line; do
  id=$(echo "$line" | sed 's/.*"id":\([0-9]*\).*/\1/')
  case "$line" in
    *'"source":"666"'*) {misdeed};;
    *) echo "{{\"id\": $id, \"status\": \"halt\", \"stdout\": \"\", \"later\": 1}}";;
  esac
done"#
    );
    let cases = [("a", "1"), ("b", "666"), ("c", "1")]
        .map(|(name, code)| case(name, code, "stdout = \"\""));
    sandbox.script("adapter", &script).cases(&cases.concat());
    sandbox
}

#[test]
fn the_references_pass_every_suite_as_an_adapter() {
    let sandbox = Sandbox::new();
    sandbox
        .sh("somacheck test --strict --adapter -- somacheck adapter")
        .exits(0)
        .prints("2  its text is not UTF-8")
        .prints("0 failed, 0 differ, 2 skipped");
    let check = sandbox.sh("somacheck check-adapter -- somacheck adapter");
    assert!(!check.exits(0).stdout.contains("note"), "{check:?}");
}

#[test]
fn a_breach_fails_its_case_and_the_adapter_is_restarted() {
    let reply = |rest: &str| format!(r#"echo "{{\"id\": $id, {}}}""#, rest.replace('"', "\\\""));
    let rows = [
        ("echo 'not JSON'".to_owned(), "is bad JSON"),
        ("printf '\\377\\n'".to_owned(), "not UTF-8"),
        ("echo oops >&2; exit 3".to_owned(), "exited with no answer (exit status 3); stderr: oops"),
        ("sleep 600".to_owned(), "timed out"),
        ("yes | tr -d '\\n'".to_owned(), "reply size limit of 4096 bytes"),
        ("echo '{\"id\": 0, \"status\": \"halt\"}'".to_owned(), "with id 0"),
        (reply(r#""status": "done""#), "unknown variant `done`"),
        (reply(r#""status": "crash", "error": {"message": "boom"}"#), "a crash: boom"),
        (
            reply(r#""status": "halt", "al": [{"type": "Int", "value": 5}]"#),
            "must be a decimal string",
        ),
        (reply(r#""status": "halt", "al": [{"type": "CellRef", "cell": 2}]"#), "Cell 2 is named"),
        (reply(r#""status": "halt", "al": [{"type": "Float"}]"#), "`Float` is no type"),
    ];
    for (misdeed, cause) in rows {
        let test = "somacheck test cases.toml --jobs 1 --timeout 3s --max-reply 4K --format json";
        let output = breaking(&misdeed).sh(&format!("{test} --adapter -- ./adapter"));
        assert_eq!(output.exits(1).prints(cause).outcomes(), ["pass", "fail", "pass"], "{misdeed}");
    }
}

#[test]
fn a_reply_may_be_as_long_as_its_limit() {
    let reply = r#"{"id": 3, "status": "halt", "stdout": ""}"#;
    let sandbox = breaking(&format!("printf '%200s\\n' '{reply}'"));
    let test = |limit| {
        sandbox.sh(&format!(
            "somacheck test cases.toml -j 1 --max-reply {limit} --adapter -- ./adapter"
        ))
    };
    test(200).exits(0);
    test(199).exits(1).prints("reply size limit");
}

#[test]
fn a_part_that_a_reply_leaves_out_is_not_observed() {
    let sandbox = breaking(":");
    sandbox.cases(&(case("half", "1", "stdout = \"\"\nal = [2]") + &case("none", "1", "al = [2]")));
    let output = sandbox.sh("somacheck test cases.toml --format json --adapter -- ./adapter");
    assert_eq!(output.exits(0).outcomes(), ["pass", "skip"]);
    assert_eq!(output.json()["cases"][0]["unobserved"][0], "al");
}

#[test]
fn a_bad_greeting_is_one_error() {
    let sandbox = Sandbox::new();
    let greet =
        |line: &str| sandbox.sh(&format!("somacheck test --lang sof --adapter -- echo '{line}'"));
    greet("hello").exits(2).complains("the adapter did not greet");
    greet(r#"{"protocol": 2, "name": "x"}"#).exits(2).complains("speaks protocol 2");
    greet(r#"{"protocol": 1, "name": "x", "languages": ["soma-1.0"]}"#)
        .exits(2)
        .complains("and not sof");
}

#[test]
fn check_adapter_names_each_breach() {
    let sandbox = Sandbox::new();
    let al = r#"[{\"type\": \"Int\", \"value\": \"1\"}, {\"type\": \"Int\", \"value\": \"2\"}]"#;
    let reply = format!(r#"echo "{{\"id\": $id, \"status\": \"halt\", \"al\": {al}}}""#);
    let id = r#"id=$(echo "$line" | sed 's/.*"id":\([0-9]*\).*/\1/')"#;
    sandbox.script(
        "adapter",
        &format!("{GREETING}\nwhile read -r line; do {id}; {reply}; done; echo bye"),
    );
    let output = sandbox.sh("somacheck check-adapter -- ./adapter");
    output.exits(1).prints("`al` is bottom first").prints("`al` still shows the previous request");
    output
        .prints("for `>print`, the reply is a normal halt")
        .prints("after its reply it wrote `bye\\n`");
    output.prints("the reply has no `store`");
}

#[test]
fn the_python_example_keeps_to_the_protocol_and_shows_its_interpreters_faults() {
    let sandbox = Sandbox::new();
    let adapter = format!("python3 '{}'", in_crate("examples/python/adapter.py").display());
    sandbox
        .sh(&format!("somacheck check-adapter -- {adapter}"))
        .exits(0)
        .prints("11 of 11 checks passed");
    let sound = case(
        "sound",
        "1 !a.b a. \"x\" True",
        "al = [true, \"(x)\", \"a.\"]\nstore = { a = \"Nil\", \"a.b\" = 1 }",
    );
    sandbox.cases(&(sound + &case("faulty", "1 !a.b 2 !a.", "store.a.b = \"absent\"")));
    let output =
        sandbox.sh(&format!("somacheck test cases.toml --format json --adapter -- {adapter}"));
    assert_eq!(output.outcomes(), ["pass", "fail"]);
}

#[test]
fn the_references_answer_a_wrong_request_and_go_on() {
    let sandbox = Sandbox::new();
    let requests = r#"{"id": 1, "language": "cobol", "source": ""}
{"id": 2}

{"id": 3, "language": "soma-1.0", "source": "1 !a 2 !b", "roots": ["a"]}
"#;
    let output = sandbox.write("requests", requests).sh("somacheck adapter < requests");
    output
        .exits(0)
        .prints(r#""id":1,"status":"crash""#)
        .prints("missing field `language`")
        .prints(r#""store":{"a":0}"#);
    sandbox
        .sh("echo nonsense | somacheck adapter")
        .exits(2)
        .complains("line 1 of stdin is no request");
}

#[test]
fn graphs_compare_up_to_numbering_with_sharing_and_cycles() {
    let cell =
        |children: &str| format!(r#"{{"value": {{"type": "Nil"}}, "children": {{{children}}}}}"#);
    let graph = |root: usize, cells: &[&str]| {
        let cells: Vec<_> = cells.iter().map(|children| cell(children)).collect();
        format!(r#"graph = '{{"store": {{"a": {root}}}, "cells": [{}]}}'"#, cells.join(", "))
    };
    let cycle = "Nil !a.b a. !a.b.c.";
    let cases = [
        case("renumbered", cycle, &graph(1, &[r#""c": 1"#, r#""b": 0"#])),
        case("unrolled", cycle, &graph(0, &[r#""b": 1"#, r#""c": 2"#, r#""b": 1"#])),
        case("excess child", "Nil !a.b", &graph(0, &[""])),
    ];
    let sandbox = Sandbox::new();
    let output = sandbox.cases(&cases.concat()).sh("somacheck test cases.toml --format json");
    assert_eq!(
        output.prints("a and a.b.c are one Cell").prints("a.b exists").outcomes(),
        ["pass", "fail", "fail"]
    );
}
