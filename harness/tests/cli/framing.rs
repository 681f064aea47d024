//! Commands that add to what a program prints, or take it in their own way.

use crate::support::{Output, Sandbox, case};

/// Runs three cases, of which the last expects what no implementation prints.
fn test(sandbox: &Sandbox, implementation: &str) -> Output {
    let cases = [
        case("prints", r#""a\nb" >print 2 >print"#, r#"stdout = "a\nb\n2\n""#),
        case("state", "1 !a 2", "al = [2]\nstore = { a = 1 }"),
        case("wrong", "1 >print", r#"stdout = "2\n""#),
    ];
    sandbox
        .cases(&cases.concat())
        .sh(&format!("somacheck test cases.toml --format json {implementation}"))
}

const JUDGED: [&str; 3] = ["pass", "pass", "fail"];

#[test]
fn a_banner_is_learnt() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "echo 'My SOMA 1'; exec somacheck run");
    assert_eq!(test(&sandbox, "-- ./mine").complains("starts with `My SOMA 1").outcomes(), JUDGED);
}

#[test]
fn what_only_printing_adds_is_no_banner() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "somacheck run | sed 's/^/=> /'");
    test(&sandbox, "-- ./mine").exits(2).complains("under `ignore`");
}

#[test]
fn crlf_line_ends_are_learnt() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "mine",
        "somacheck run > $$.out; status=$?; awk '{ printf \"%s\\r\\n\", $0 }' $$.out; exit $status",
    );
    assert_eq!(test(&sandbox, "-- ./mine").complains("end in CRLF").outcomes(), JUDGED);
}

#[test]
fn a_description_cuts_what_varies() {
    let sandbox = Sandbox::new();
    let ignore = r"ignore = ['^My SOMA .*\n']";
    sandbox.script("plain", "echo \"My SOMA $$\"; exec somacheck run");
    sandbox.script("adapter", "echo \"My SOMA $$\"; exec somacheck adapter");
    sandbox.write("plain.toml", format!("command = ['./plain']\n{ignore}"));
    sandbox.write("adapter.toml", format!("command = ['./adapter']\nadapter = true\n{ignore}"));
    test(&sandbox, "-- ./plain").exits(2);
    assert_eq!(test(&sandbox, "--impl plain.toml").outcomes(), JUDGED);
    assert_eq!(test(&sandbox, "--impl adapter.toml").outcomes(), JUDGED);
}

#[test]
fn braces_inside_an_argument_are_the_file_unless_they_are_code() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "exec somacheck run --lang soma-1.0 \"${1#--source=}\"");
    assert_eq!(test(&sandbox, "-- ./mine --source={}").outcomes(), JUDGED);
    let code =
        r#"-- python3 -c 'import os; table = {}; os.execvp("somacheck", ["somacheck", "run"])'"#;
    assert_eq!(test(&sandbox, code).outcomes(), JUDGED);
}
