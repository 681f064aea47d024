//! Plain commands, sound and wrong.

use crate::support::{Sandbox, case, in_crate};

/// A sandbox with `./wrong`, which rewrites each program with `sed` and then runs it soundly.
fn rewriting(edit: &str, language: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script("wrong", &format!("sed '{edit}' | somacheck run --lang {language}"));
    sandbox
}

#[test]
fn the_references_fail_no_case_of_a_sample_as_plain_commands() {
    for language in ["soma-1.0", "soma-1.1", "sof"] {
        let line =
            format!("somacheck test --strict --shard 1/12 -- somacheck run --lang {language} {{}}");
        Sandbox::new()
            .sh(&line)
            .exits(0)
            .prints(" 0 failed")
            .complains(&format!(": {language} (features: "));
    }
}

#[test]
fn a_failure_shows_the_clause_the_program_a_diff_and_a_command_that_reruns_it() {
    let sandbox = rewriting("s/>-/>+/", "soma-1.0");
    sandbox.cases(&case(
        "it's [odd]*",
        "5 3 >- >print",
        "clauses = [\"9.2-subtract\"]\nstdout = \"2\\n\"",
    ));
    let output = sandbox.sh("somacheck test cases.toml -- ./wrong");
    output
        .exits(1)
        .prints("FAIL cases::it's [odd]*")
        .prints("9.2-subtract: `>-`")
        .prints("5 3 >- >print");
    output
        .prints(r#"- expected "2\n""#)
        .prints(r#"+ actual   "8\n""#)
        .prints("Fails your own cases: 1 case");
    let rerun = output.stdout.lines().find_map(|line| line.trim().strip_prefix("rerun")).unwrap();
    assert_eq!(sandbox.sh(rerun).exits(1).stdout, output.stdout);
}

#[test]
fn probes_see_each_kind_of_wrong_state() {
    let rows = [
        ("soma-1.0", "s/41/42/", "41", "al = [41]", "[42]"),
        ("soma-1.0", "s/41/\"41\"/", "41", "al = [41]", "no Int, printed as 41"),
        ("soma-1.0", "s/41/40 41/", "41", "al = [41]", "[41, 40]"),
        ("soma-1.0", "s/40 41/41/", "40 41", "al = [41, 40]", "actual   [41]"),
        ("soma-1.0", "s/41 Nil/41 Void/", "41 Nil", "al = [\"Nil\", 41]", "[Void, 41]"),
        ("soma-1.0", "s/41 !a/41 !a.b/", "41 !a", "store.a.b = \"absent\"", "a.b = <a Cell>"),
        (
            "soma-1.0",
            "s/!b a\\./!b b./",
            "1 !a 1 !b a.",
            "al = [\"a.\"]",
            "no CellRef to that Cell",
        ),
        (
            "soma-1.0",
            "s/41 !b/a. !b./",
            "41 !a 41 !b",
            "distinct_cells = [[\"a\", \"b\"]]",
            "are one Cell",
        ),
        ("soma-1.1", "s/41/(41)/", "41", "al = [41]", "no Int"),
        ("soma-1.1", "s/41 !a/41 !a.b/", "41 !a", "store.a.b = \"absent\"", "a.b = <a Cell>"),
        ("soma-1.1", "s/41 !a/41 !b/", "41 !a", "store.a = 41", "reading it was fatal"),
        (
            "soma-1.1",
            "s/!b a\\./!b b./",
            "1 !a 1 !b a.",
            "al = [\"a.\"]",
            "no CellRef to that Cell",
        ),
    ];
    for (language, edit, program, keys, shown) in rows {
        let sandbox = rewriting(edit, language);
        sandbox.write("c.toml", case("c", program, keys));
        let test = format!("somacheck test c.toml --lang {language} --features ''");
        sandbox.sh(&format!("{test} -- ./wrong")).exits(1).prints(shown);
    }
}

#[test]
fn another_spelling_of_nil_or_true_is_learnt() {
    let sandbox = Sandbox::new();
    sandbox.script("other", "somacheck run | sed 's/Nil/null/; s/True/yes/; s/Bool/boolean/'");
    sandbox.cases(
        &(case("right", "Nil True", "al = [true, \"Nil\"]")
            + &case("wrong", "False", "al = [true]")),
    );
    assert_eq!(
        sandbox.sh("somacheck test cases.toml --format json -- ./other").outcomes(),
        ["pass", "fail"]
    );
}

#[test]
fn what_cannot_be_observed_is_listed_and_never_judged() {
    let sandbox = Sandbox::new();
    let after_error = case("after an error", "1 !a >drop", "fatal = true\nstore.a = 2");
    sandbox.cases(
        &(after_error
            + &case("thread", "{ 1 !x } >thread >drop", "store.x = 1")
            + &case("input", "1", "stdin = \"x\"\nal = [1]")),
    );
    let output = sandbox.sh("somacheck test cases.toml --format json -- somacheck run");
    assert_eq!(output.exits(0).outcomes(), ["pass", "skip", "skip"]);
    assert_eq!(output.json()["cases"][0]["unobserved"][0], "store.a");
    sandbox
        .sh("somacheck test cases.toml -- somacheck run")
        .prints("Unobserved: 1 check in 1 passing case");
}

#[test]
fn a_probe_never_satisfies_an_expected_fatal_error() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("c", "1", "fatal = true\nal = [1, 2, 3]"));
    sandbox
        .sh("somacheck test cases.toml -- somacheck run")
        .exits(1)
        .prints("+ actual   a normal halt");
}

#[test]
fn a_different_reading_fails_only_under_strict() {
    let sandbox = Sandbox::new();
    sandbox.write("own.toml", "readings.'soma-1.0'.int-division = 'truncates'");
    sandbox.script("wrong", "somacheck run --readings own.toml").cases(&case(
        "c",
        "-7 2 >/",
        "rulings = [\"int-division\"]\nal = [-4]",
    ));
    sandbox
        .sh("somacheck test cases.toml -- ./wrong")
        .exits(0)
        .prints("Reads it differently (allowed): 1 case");
    sandbox.sh("somacheck test cases.toml --strict -- ./wrong").exits(1);
}

#[test]
fn errors_on_stdout_and_warnings_on_stderr_are_no_fault() {
    let sandbox = Sandbox::new();
    sandbox.script("chatty", "echo 'warning: old' >&2; somacheck run 2>&1");
    sandbox.cases(&case("c", "1 >print >drop", "fatal = true\nstdout = \"1\\n\""));
    sandbox.sh("somacheck test cases.toml -- ./chatty").exits(0).prints("1 passed");
}

#[test]
fn a_message_names_the_program_without_its_temporary_folder() {
    let sandbox = Sandbox::new();
    sandbox.script("named", "somacheck run \"$1\" 2>/dev/null || { echo \"in $1\" >&2; exit 1; }");
    sandbox.cases(&case("c", ">drop", "fatal = false"));
    sandbox
        .sh("somacheck test cases.toml -- ./named {}")
        .exits(1)
        .prints("stderr: in program.soma");
}

#[test]
fn a_missing_feature_is_detected_and_can_be_overridden() {
    let sandbox = rewriting("s/>list/>no/", "soma-1.0");
    sandbox.cases(
        &(case("c", ">list", "features = [\"things\"]\nfatal = false")
            + &case("d", "1", "al = [1]")),
    );
    sandbox
        .sh("somacheck test cases.toml -- ./wrong")
        .exits(0)
        .complains("(features: self, concat)")
        .prints("1 skipped");
    sandbox.sh("somacheck test cases.toml --features things -- ./wrong").exits(1);
    sandbox
        .sh("somacheck test --features thing -- ./wrong")
        .exits(2)
        .complains("did you mean `things`?");
}

#[test]
fn a_description_gives_the_command_and_the_pattern_of_a_fatal_error() {
    let sandbox = Sandbox::new();
    sandbox.script("quiet", "somacheck run \"$1\" 2>/dev/null || echo \"$WORD: underflow\"");
    let description = "name = \"mine\"\ncommand = [\"{dir}/quiet\", \"{}\"]\nfatal = '^Oops: '\n\
                       env.WORD = \"${WORD}s\"\nerrors.underflow = 'underflow'\nvariables.WORD = \"a word\"\n";
    sandbox.write("mine.toml", description);
    sandbox.cases(&case(
        "c",
        "1 >print >drop",
        "fatal = true\nerror = \"underflow\"\nstdout = \"1\\n\"",
    ));
    let test = "somacheck test cases.toml --strict --impl mine.toml";
    sandbox.sh(&format!("WORD=Oop {test}")).exits(0).prints("mine conforms: 1 passed");
    sandbox.sh(test).exits(2).complains("set WORD to a word");
    sandbox
        .write("mine.toml", "comand = [\"x\"]")
        .sh(test)
        .exits(2)
        .complains("did you mean `command`?");
    sandbox.sh("somacheck test --impl soma-py").exits(2).complains("set SOMA_PY to a checkout");
    sandbox
        .sh("SOMA_PY=. somacheck test --impl soma-py")
        .exits(2)
        .complains("which does not exist");
}

#[test]
fn a_stored_description_and_a_stored_finding_open_whole() {
    let sandbox = Sandbox::new();
    for name in ["description-1.toml", "finding-1.toml"] {
        sandbox.write(name, std::fs::read(in_crate("tests/fixtures").join(name)).unwrap());
    }
    sandbox.script("my-soma", "sed \"s/>\\*/>$MODE/\" \"$1\" | somacheck run");
    let test = "somacheck test finding-1.toml --impl description-1.toml";
    sandbox.sh(&format!("MY_MODE='*' {test}")).exits(0).prints("my-soma conforms: 1 passed");
    sandbox.sh(&format!("MY_MODE=+ {test}")).exits(1).prints("9.2-multiply");
}
