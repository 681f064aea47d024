//! Optional words, one by one and in their groups.

use crate::support::{Sandbox, case, in_crate};

/// An adapter whose greeting lists only the groups, and that lacks each word that `pattern` matches.
fn lacking(pattern: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let greeting = r#"{"protocol": 1, "name": "mine", "languages": ["soma-1.1"], "features": ["stdlib", "containers", "debug"]}"#;
    let edit = format!("sed -u -E 's/{pattern}/\\1nothing\\3/g'");
    sandbox.script("mine", &format!("echo '{greeting}'\n{edit} | somacheck adapter | sed -u 1d"));
    sandbox
}

#[test]
fn a_word_that_an_older_greeting_does_not_mention_is_probed_for() {
    let sandbox = lacking(r#"(["> ])(%|toInt|readLine)(["} \\])"#);
    let output = sandbox.sh("somacheck test --adapter -- ./mine");
    output.exits(0).prints("it needs the feature `remainder`").prints(" 0 failed, 0 differ");
}

#[test]
fn part_of_a_group_is_tested_and_the_rest_is_skipped() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "sed -E 's/dict\\./nodict./g' | somacheck run --lang soma-1.1");
    let test = "somacheck test --format json --filter";
    let output =
        sandbox.sh(&format!("{test} '*/lists::reverse*' --filter '*/dicts::Int keys*' -- ./mine"));
    let outcomes = output.exits(0).complains("list.map").outcomes();
    assert!(outcomes[0] == "skip" && outcomes[outcomes.len() - 1] == "pass", "{outcomes:?}");
}

#[test]
fn a_broken_word_is_not_taken_for_a_missing_one() {
    let sandbox = Sandbox::new();
    for (edit, code) in [("s/>concat/>swap >concat/g", 1), ("s/>concat/>nothing/g", 0)] {
        sandbox.script("mine", &format!("sed '{edit}' | somacheck run"));
        sandbox
            .sh("somacheck test --filter '*::>concat*' --filter '*::>+ *' -- ./mine")
            .exits(code);
    }
    sandbox.script("mine", "sed 's/>not/>drop >drop/g' | somacheck run --lang soma-1.1");
    let keys = "features = ['not']\nal = [false]";
    sandbox.write("c.toml", case("c", "True >not", keys));
    sandbox.sh("somacheck test c.toml --lang soma-1.1 -- ./mine").exits(1);
}

#[test]
fn released_names_of_features_and_rulings_still_serve() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case(
        "c",
        r#""a" "b" >concat >list"#,
        "rulings = ['concat']\nfeatures = ['things']\nfatal = false",
    ));
    sandbox.sh("somacheck test cases.toml --features things").exits(0).prints("1 passed");
    let own = in_crate("tests/fixtures/catalog-1");
    sandbox.sh(&format!("somacheck test '{}'", own.display())).exits(0).prints("1 passed");
}

#[test]
fn source_that_is_not_utf_8_reaches_a_plain_command_as_it_is() {
    let sandbox = Sandbox::new();
    sandbox.cases(
        &(case("c", r#""\xff" >print"#, "bytes = true\nfatal = true")
            + &case("d", "1", "al = [1]")),
    );
    sandbox.script("lenient", "tr '\\377' '?' | somacheck run");
    let on = |it: &str| {
        sandbox.sh(&format!("LC_ALL=C somacheck test cases.toml --format json {it}")).outcomes()
    };
    assert_eq!(on("-- somacheck run {}"), ["pass", "pass"]);
    assert_eq!(on("-- ./lenient"), ["fail", "pass"]);
    assert_eq!(on("--adapter -- somacheck adapter"), ["skip", "pass"]);
}
