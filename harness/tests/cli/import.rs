//! `somacheck import`

use crate::support::Sandbox;

const TESTS: &str = r"{ 2 >* } !double

) TEST: order
) EXPECT_AL: [1, (a, b), Nil]
1 (a, b) Nil

) A heading for what follows.
) TEST: order
) EXPECT_OUTPUT: one\n2
) EXPECT_OUTPUT: 3
( one) >print 1 >inc >print 3 >print

) TEST: uses the preamble
) EXPECT_AL: [4]
2 >double

) TEST: malformed
) EXPECT_ERROR: ParseError
_x

) TEST: wrong
) EXPECT_AL: [2]
1

) TEST: host code
(python) >use

) TEST: odd
) EXPECT_AL: [<object>]
1
";

#[test]
fn tests_become_cases_and_the_rest_is_reported() {
    let sandbox = Sandbox::new();
    let output =
        sandbox.write("my tests.soma", TESTS).sh("somacheck import 'my tests.soma' --out new");
    output.exits(0).prints("imported 5 cases into 1 file in new; 2 skipped");
    output
        .complains("my tests.soma:25: skipped `host code`: `>use`")
        .complains(":28: skipped `odd`: `<object>`");
    let text = sandbox.read("new/my tests.toml");
    for part in [r#"al = ["Nil", "(a, b)", 1]"#, r#"name = "order (2)""#, r#"features = ["inc"]"#] {
        assert!(text.contains(part), "no {part} in {text}");
    }
    assert_eq!(text.matches("!double").count(), 1);
    let outcomes = sandbox.sh("somacheck test new --strict --format json").outcomes();
    assert_eq!(outcomes, ["pass", "pass", "pass", "pass", "fail"]);

    sandbox.write("my tests.soma", format!("\u{FEFF}{}", TESTS.replace('\n', "\r\n")));
    sandbox.sh("somacheck import 'my tests.soma' --out crlf").exits(0);
    assert_eq!(sandbox.read("crlf/my tests.toml"), text);
}

#[test]
fn nothing_is_written_from_no_tests_or_from_two_files_of_one_name() {
    let sandbox = Sandbox::new();
    sandbox.write("none.soma", "1 2").write("a/t.soma", TESTS).write("b/t.soma", TESTS);
    sandbox.sh("somacheck import none.soma --out new").exits(2).complains("no test was converted");
    sandbox
        .sh("somacheck import a/t.soma b/t.soma --out new")
        .exits(2)
        .complains("would become t.toml");
    assert!(!sandbox.path("new").exists());
}

#[test]
fn every_kind_of_line_end_gives_the_same_cases() {
    let imported = |line_end| {
        let sandbox = Sandbox::new();
        sandbox.write("t.soma", TESTS.replace('\n', line_end));
        sandbox.sh("somacheck import t.soma --out new").exits(0);
        sandbox.read("new/t.toml")
    };
    assert_eq!([imported("\r\n"), imported("\r")], [imported("\n"), imported("\n")]);
}
