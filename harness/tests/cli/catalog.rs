//! `coverage`, `explain`, `export` and `completions`.

use crate::support::{Sandbox, case};

#[test]
fn every_clause_and_ruling_is_covered_and_every_case_declares_what_it_touches() {
    let output = Sandbox::new().sh("somacheck coverage");
    let problems: Vec<_> =
        output.stdout.lines().filter(|line| line.starts_with("problem")).collect();
    assert_eq!(problems, [""; 0]);
    assert_eq!(output.exits(0).stdout.matches("testable clauses").count(), 3);
}

#[test]
fn coverage_finds_a_case_that_says_too_much_or_too_little() {
    let cases = [
        case("unfair", "-7 2 >/", "clauses = [\"9.2-divide\"]\nal = [-4]"),
        case(
            "excused",
            "7 2 >/",
            "clauses = [\"9.2-add\"]\nrulings = [\"int-division\"]\nal = [3]",
        ),
        case("featured", ">list", "fatal = false"),
    ];
    let output = Sandbox::new().cases(&cases.concat()).sh("somacheck coverage cases.toml");
    output
        .exits(1)
        .prints("cases::unfair: it touches, and does not declare, the ruling `int-division`");
    output.prints("cases::excused: it declares, and does not touch, the ruling `int-division`");
    output
        .prints("does not pass through, the clause `9.2-add`")
        .prints("`9.2-add` is covered by no case");
    output.prints("does not declare, the feature `list`");
}

#[test]
fn explain_knows_clauses_rulings_features_and_cases() {
    let sandbox = Sandbox::new();
    let explain = |id: &str| sandbox.sh(&format!("somacheck explain --lang soma-1.0 {id}"));
    explain("9.2").exits(0).prints("9.2-add").prints("int-division");
    explain("int-division").exits(0).prints("question").prints("also fair");
    explain("things").exits(0).prints("optional");
    explain("\"$(somacheck list | head -n 1)\"").exits(0).prints("[[case]]");
    explain("int-divison").exits(2).complains("did you mean `int-division`?");
    sandbox.sh("somacheck explain --lang soma-1.1 4.2").exits(0).prints("errors-4.2");
}

#[test]
fn an_exported_suite_runs_with_the_same_ids_and_no_edit_is_overwritten() {
    let sandbox = Sandbox::new();
    let export = "somacheck export --lang soma-1.0 --out suite";
    sandbox.sh(export).exits(0);
    let embedded = sandbox.sh("somacheck test --lang soma-1.0 --format json");
    assert_eq!(
        sandbox.sh("somacheck test suite/soma-1.0 --lang soma-1.0 --format json").exits(0).stdout,
        embedded.stdout
    );
    sandbox.sh(export).exits(0);
    sandbox.write("suite/soma-1.0/clauses.toml", "# mine").sh(export).exits(2).complains("--force");
    assert_eq!(sandbox.read("suite/soma-1.0/clauses.toml"), "# mine");
    sandbox.sh(&format!("{export} --force")).exits(0);
}

#[test]
fn completions_are_a_script_that_bash_accepts() {
    let line = "somacheck completions bash > c && bash -c '. ./c; complete -p somacheck'";
    Sandbox::new().sh(line).exits(0).prints("_somacheck");
}
