//! Case files as users write them, mistakes included.

use std::fs;

use crate::support::{Sandbox, case, in_crate};

#[test]
fn the_first_format_opens_whole_however_it_is_saved() {
    let text = fs::read_to_string(in_crate("tests/fixtures/cases-1.toml")).unwrap();
    let sandbox = Sandbox::new();
    let clean = sandbox
        .write("my cäses.toml", &text)
        .sh("somacheck test 'my cäses.toml' --strict --format json");
    assert_eq!(clean.exits(0).outcomes(), ["pass"; 5]);
    sandbox.write("my cäses.toml", format!("\u{FEFF}{}", text.replace('\n', "\r\n")));
    assert_eq!(
        sandbox.sh("somacheck test 'my cäses.toml' --strict --format json").stdout,
        clean.stdout
    );
}

#[test]
fn crlf_does_not_reach_a_program_or_its_output() {
    let sandbox = Sandbox::new();
    let text = "language = 'soma-1.0'\n[[case]]\nname = 'c'\nprogram = '''(a\nb) >print'''\nstdout = \"a\\nb\\n\"\n";
    sandbox.write("c.toml", text.replace('\n', "\r\n")).sh("somacheck test c.toml").exits(0);
}

#[test]
fn a_mistake_names_the_file_the_line_and_the_fix() {
    let rows = [
        ("stdot = \"\"", 5, "did you mean `stdout`?"),
        ("al = [1]\nclauses = [\n\"6.4\",\n\"6.44\"]", 8, "did you mean `6.4`?"),
        ("al = [1]\nrulings = [\"int-divison\"]", 6, "did you mean `int-division`?"),
        ("al = [1]\nfeatures = [\"thing\"]", 6, "did you mean `things`?"),
        ("al = [\"nil\"]", 5, "did you mean `Nil`?"),
        ("al = [\"hello\"]", 5, "\"(hello)\""),
        ("al = [1.5]", 5, "no float value"),
        ("al = [\"absent\"]", 5, "did you mean `Void`?"),
        ("al = 1", 5, "write a list in brackets"),
        ("[case.store]\na.b = 1\na.c = \"voyd\"", 7, "did you mean `Void`?"),
        ("[case.store]\n\"a.\" = 1", 6, "is not a path"),
        ("fatal = \"true\"", 5, "without quotes"),
        ("fatal = true\nerror = \"underflo\"", 6, "did you mean `underflow`?"),
        ("al = []\nerror = \"type\"", 6, "add `fatal = true`"),
        ("endless = true\nal = []", 5, "`stdout_starts_with` alone"),
        ("same_cell = [[\"a\"]]", 5, "two paths or more"),
        ("al = []\nfiles.\"../x\" = \"\"", 6, "not a path inside"),
        ("", 3, "expects nothing"),
        ("al = []\n[[case]]\nname = \"c\"\nprogram = \"\"\nal = []", 7, "two cases are named `c`"),
        ("stdout = \"\\q\"", 5, "'single quotes'"),
    ];
    let sandbox = Sandbox::new();
    for (keys, line, fix) in rows {
        let output = sandbox.cases(&case("c", "1", keys)).sh("somacheck test cases.toml");
        output.exits(2).complains(&format!("cases.toml:{line}:")).complains(fix);
    }
    let test = |text: &[u8]| sandbox.write("c.toml", text).sh("somacheck test c.toml");
    test(b"language = \"soma1.0\"").exits(2).complains("did you mean `soma-1.0`?");
    test(b"").exits(2).complains("names no language");
    test(b"\n# caf\xE9").exits(2).complains("not UTF-8").complains("c.toml:2:6");
}

#[test]
fn a_message_never_repeats_a_huge_line() {
    let sandbox = Sandbox::new();
    let huge = "x".repeat(100_000);
    for keys in [
        format!("{huge} = 1"),
        format!("al = [{}\"{huge}\"]", "1, ".repeat(9000)),
        format!("al = \"{huge}\""),
    ] {
        let output = sandbox.cases(&case("c", "1", &keys)).sh("somacheck test cases.toml");
        assert!(
            output.exits(2).complains("cases.toml:5:").stderr.len() < 1500,
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_case_file_may_be_as_large_as_its_limit() {
    let sandbox = Sandbox::new();
    let size = sandbox.cases(&case("c", "1", "al = [1]")).read("cases.toml").len();
    let test =
        |limit: usize| sandbox.sh(&format!("somacheck test cases.toml --max-case-file {limit}"));
    test(size).exits(0);
    test(size - 1).exits(2).complains("file size limit").complains("--max-case-file");
}

#[test]
fn each_expectation_can_fail() {
    let rows = [
        ("1", "al = [2]"),
        ("1", "al = []"),
        ("1", "al = [\"(1)\"]"),
        ("1 !a 1 !b a.", "al = [\"b.\"]"),
        ("1 !a", "store.a = \"absent\""),
        ("1 !a", "store.b = \"Any\""),
        ("1 !a 1 !b", "same_cell = [[\"a\", \"b\"]]"),
        ("1 !a", "distinct_cells = [[\"a\", \"b\"]]"),
        ("1 >print", "stdout = \"1\""),
        ("1 >print", "stdout_starts_with = \"2\""),
        (">drop", "stdout = \"\""),
        (">drop", "fatal = true\nerror = \"type\""),
        ("1", "fatal = \"either\"\nal = []"),
        ("2 >print >drop", "fatal = \"either\"\nstdout = \"1\\n\""),
    ];
    let cases: String =
        rows.iter().zip(0..).map(|((code, keys), n)| case(&format!("{n}"), code, keys)).collect();
    let output =
        Sandbox::new().cases(&cases).sh("somacheck test cases.toml --strict --format json");
    assert_eq!(output.exits(1).outcomes(), ["fail"; 14]);
}

#[test]
fn a_lock_link_is_passed_over_and_a_file_with_no_case_is_named() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("c", "1", "al = [1]")).write("empty.toml", "language = 'soma-1.0'\n");
    sandbox.sh("ln -s user@host.1234 '.#cases.toml'").exits(0);
    sandbox.sh("somacheck test .").exits(0).prints("1 passed").complains("empty.toml has no case");
    sandbox.sh("somacheck test empty.toml").exits(2).complains("empty.toml has no case");
}

#[test]
fn a_case_may_need_a_feature_of_the_users_own() {
    let sandbox = Sandbox::new();
    let cases = |feature| {
        case("plain", "1", "al = [1]")
            + &case("own", "1", &format!("al = [1]\nfeatures = ['{feature}']"))
    };
    let test = |flags| sandbox.sh(&format!("somacheck test cases.toml --format json {flags}"));
    sandbox.cases(&cases("my-words"));
    assert_eq!(test("").outcomes(), ["pass", "skip"]);
    assert_eq!(test("--features my-words").outcomes(), ["pass", "pass"]);
    test("--features my-word").exits(2).complains("my-words");
    sandbox.cases(&cases("thngs"));
    test("").exits(2).complains("did you mean `things`");
}
