//! `somacheck run`

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn a_program_comes_from_a_flag_a_file_or_stdin() {
    let sandbox = Sandbox::new();
    sandbox.write("p.soma", "\u{FEFF}-1\r\n>print\r\n").write("p.sof", "-1 writeln");
    for line in ["run -e '-1 >print'", "run p.soma", "run < p.soma", "run - < p.soma", "run p.sof"]
    {
        assert_eq!(sandbox.sh(&format!("somacheck {line}")).exits(0).stdout, "-1\n", "{line}");
    }
    sandbox.sh("echo hi | somacheck run --lang soma-1.1 -e '>readLine >print'").prints("hi\n");
    sandbox.sh("somacheck run absent.soma").exits(2).complains("cannot read absent.soma");
}

#[test]
fn an_error_shows_its_line_with_a_caret_after_the_output_so_far() {
    let sandbox = Sandbox::new();
    let output = sandbox.write("p.soma", "1 >print\n\"é\" 2 >+\n").sh("somacheck run p.soma");
    output
        .exits(1)
        .prints("1\n")
        .complains("p.soma:2:7")
        .complains("2 | \"é\" 2 >+\n  |       ^^\n");
}

#[test]
fn a_program_for_the_other_edition_gets_a_hint() {
    let sandbox = Sandbox::new();
    sandbox.sh("somacheck run -e 'True 1 2 >choose'").exits(1).complains("add --lang soma-1.1");
    sandbox
        .sh("somacheck run --lang soma-1.1 -e '\"a\" >print'")
        .exits(1)
        .complains("add --lang soma-1.0");
    assert!(!sandbox.sh("somacheck run -e '>drop'").exits(1).stderr.contains("add --lang"));
}

#[test]
fn json_is_a_reply_with_clauses_and_rulings() {
    let sandbox = Sandbox::new();
    let reply = sandbox.sh("somacheck run --json -e '-7 2 >/ !a a.'").exits(0).json();
    assert_eq!(reply["al"], json!([{"type": "CellRef", "cell": reply["store"]["a"]}]));
    assert_eq!(reply["cells"][0]["value"], json!({"type": "Int", "value": "-4"}));
    assert_eq!(reply["rulings"], json!(["int-division"]));
    assert!(reply["clauses"].as_array().unwrap().contains(&json!("9.2")));
    assert_eq!(sandbox.sh("somacheck run --json -e '7 2 >/'").json()["rulings"], json!([]));
    assert_eq!(
        sandbox.sh("somacheck run --json -e '>drop'").exits(1).json()["error"]["kind"],
        "underflow"
    );
}

#[test]
fn json_keeps_control_characters() {
    let reply =
        Sandbox::new().sh(r"somacheck run --json --lang soma-1.1 -e '(\1B\[0m\7F\)'").json();
    assert_eq!(reply["al"][0]["value"], "\u{1b}[0m\u{7f}");
}

#[test]
fn a_trace_goes_to_stderr() {
    let output = Sandbox::new().sh("somacheck run --trace -e '-7 2 >/ >print'");
    assert_eq!(output.complains("9.2-divide ruling:int-division").stdout, "-4\n");
}

#[test]
fn each_limit_holds_from_both_sides_and_names_its_flag() {
    let rows = [
        ("source", 5, "1 2 3"),
        ("nesting", 3, "{ { { } } }"),
        ("path", 3, "a.b.c"),
        ("al", 3, "1 2 3"),
        ("int-bits", 71, "34359738368 >dup >*"),
        ("string", 4, "(ab) >dup >concat"),
        ("steps", 3, "1 2 3"),
        ("output", 4, "123 >print"),
    ];
    let sandbox = Sandbox::new();
    for (name, needed, program) in rows {
        sandbox.write("p.soma", program);
        let run = |limit| sandbox.sh(&format!("somacheck run --json p.soma --max-{name} {limit}"));
        run(needed).exits(0);
        run(needed - 1).exits(3).complains("limit").complains(&format!("--max-{name} raises it"));
    }
    let recursion = "{ True f f >Choose 1 } !f f >Chain";
    let growth = "1 !a { a. !b.next b. !a. 1 !b. f } !f f >Chain";
    for (flag, program) in
        [("--max-depth", recursion), ("--max-cells", growth), ("--max-memory", growth)]
    {
        sandbox.sh(&format!("somacheck run {flag} 64K -e '{program}'")).exits(3).complains(flag);
    }
}

#[test]
fn input_that_is_not_utf8_is_named_with_its_place() {
    let output = Sandbox::new().write("p.soma", b"1\n\"caf\xE9\"").sh("somacheck run p.soma");
    output.complains("p.soma is not UTF-8: byte 6 is 0xE9").complains("p.soma:2:5").exits(2);
}

#[test]
fn an_error_never_repeats_a_huge_line() {
    let program = format!("{}@{}", "1 ".repeat(50_000), "x".repeat(100_000));
    let output = Sandbox::new().write("p.soma", program).sh("somacheck run p.soma");
    assert!(output.exits(1).complains("p.soma:1:100001").stderr.len() < 1000);
}

#[test]
fn an_endless_loop_streams_its_output() {
    let line = "somacheck run -e '7 >print { f } !f f >Chain' > out & \
                until grep -q 7 out; do kill -0 $! || exit 9; sleep 0.05; done; kill $!";
    Sandbox::new().write("out", "").sh(line).exits(0);
}

#[test]
fn a_file_runs_in_the_one_edition_in_which_it_parses() {
    let sandbox = Sandbox::new();
    sandbox
        .write("new.soma", ") A comment.\n(hi) >print")
        .write("old.soma", "; A comment.\r7 >print");
    sandbox
        .sh("somacheck run new.soma")
        .exits(0)
        .prints("hi\n")
        .complains("running it as soma-1.1");
    sandbox.sh("somacheck run --lang soma-1.0 new.soma").exits(1).complains("add --lang soma-1.1");
    assert_eq!(sandbox.sh("somacheck run old.soma").exits(0).prints("7\n").stderr, "");
}

#[test]
fn a_file_under_test_keeps_its_syntax_error() {
    let test = "somacheck test --filter 'soma-1.0/tokens::a > alone*' -- somacheck run {}";
    Sandbox::new().sh(test).exits(0).prints("1 passed, 0 failed");
}
