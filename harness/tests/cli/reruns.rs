//! Running again what failed.

use crate::support::{Sandbox, case, each};

fn list(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let output = sandbox.sh(&format!("somacheck list {flags}"));
    output.exits(0).stdout.lines().map(|id| id.trim_start_matches("cases::").to_owned()).collect()
}

#[test]
fn cases_are_chosen_by_part_of_the_id_by_glob_and_by_clause() {
    let sandbox = Sandbox::new();
    let rows = [("add", "9.2-add"), ("add more", "19.2"), ("caf\\u00e9 [x]", "9.4-dup")];
    sandbox.cases(
        &rows
            .map(|(name, clause)| case(name, "1", &format!("al = [1]\nclauses = ['{clause}']")))
            .concat(),
    );
    for (flags, names) in [
        ("--filter add", &["add", "add more"][..]),
        ("--filter cases::add", &["add"]),
        ("--filter '*add'", &["add"]),
        ("--filter '[x]'", &["café [x]"]),
        ("--filter cafe\u{301}", &["café [x]"]),
        ("--skip more --skip 'c*x?'", &["add"]),
        ("--clause 9.2", &["add"]),
        ("--clause 9", &["add", "café [x]"]),
        ("--clause '*9.2*' --skip cases::add", &["add more"]),
        ("--clause dup", &["café [x]"]),
    ] {
        assert_eq!(list(&sandbox, &format!("cases.toml {flags}")), names, "{flags}");
    }
}

#[test]
fn the_embedded_suite_runs_with_cases_of_ones_own() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("mine", "1", "al = [1]"));
    let embedded = list(&sandbox, "--lang soma-1.0");
    assert_eq!(
        list(&sandbox, "--lang soma-1.0 cases.toml --suite"),
        [embedded, vec!["mine".to_owned()]].concat()
    );
    sandbox.sh("somacheck export --lang sof --out copy").exits(0);
    sandbox.sh("somacheck test copy/sof --lang sof --suite").exits(2).complains("has the id");
}

#[test]
fn failed_runs_the_failures_again_until_none_is_left() {
    let sandbox = Sandbox::new();
    let write = |values: [u8; 3]| {
        let cases = ["a", "b", "c"].into_iter().zip(values);
        sandbox.cases(
            &cases
                .map(|(name, value)| case(name, &value.to_string(), "al = [1]"))
                .collect::<String>(),
        );
    };
    let run = |flags: &str| {
        sandbox.sh(&format!("somacheck test cases.toml {flags} --format json --out r.json"))
    };
    let ran = || {
        each(
            &serde_json::from_str::<serde_json::Value>(&sandbox.read("r.json")).unwrap()["cases"],
            "id",
        )
        .join(" ")
    };
    write([0, 1, 0]);
    run("").exits(1);
    sandbox.sh("somacheck test --failed r.json").exits(2).complains("give the PATH");
    write([1, 1, 0]);
    run("--failed r.json").exits(1);
    assert_eq!(ran(), "cases::a cases::c");
    write([1, 1, 1]);
    run("--failed r.json").exits(0);
    assert_eq!(ran(), "cases::c");
    run("--failed r.json").exits(2).complains("none failed");
}

#[test]
fn a_rerun_command_works_in_another_folder_and_shell() {
    let sandbox = Sandbox::new();
    let names = ["cafe\\u0301", "caf\\u00e9", "it's `$x` *", "a\\nb\\u001b[2J"];
    let cases = names.map(|name| case(name, "2 3 >*", "al = [6]")).concat();
    sandbox
        .write("-e\u{301}/cases.toml", format!("language = 'soma-1.0'\n{cases}"))
        .write("elsewhere/empty", "");
    sandbox.script("mine", "sed -u 's/>\\*/>+/g' | \"$1\" adapter");
    sandbox.write("mine.toml", "adapter = true\ncommand = ['${MINE}', '${SOUND}']");
    let sound = env!("CARGO_BIN_EXE_somacheck");
    let test = format!(
        "PATH=/usr/bin:/bin SOUND='{sound}' MINE=./mine '{sound}' test ./-e\u{301} --reduce-time 1ns --format json"
    );
    for named in ["--impl mine.toml".to_owned(), format!("--adapter -- ./mine '{sound}'")] {
        let results = sandbox.sh(&format!("{test} {named}")).exits(1).json();
        for (rerun, id) in
            each(&results["cases"], "rerun").into_iter().zip(each(&results["cases"], "id"))
        {
            let rerun = rerun.replacen(" test ", " test --format json --reduce-time 1ns ", 1);
            let again =
                sandbox.sh(&format!("cd elsewhere; PATH=/usr/bin:/bin; {rerun}")).exits(1).json();
            assert_eq!(each(&again["cases"], "id"), [id], "{rerun}");
        }
    }
    sandbox
        .sh("somacheck test --dir gone --filter /arithmetic::")
        .exits(0)
        .complains("gone cannot be entered");
}

#[test]
fn the_published_results_name_no_path_of_ours() {
    for name in ["soma-py", "sof-java", "sof-rs"] {
        let text =
            std::fs::read_to_string(crate::support::in_crate(&format!("../reports/{name}.json")))
                .unwrap();
        let reruns: Vec<_> =
            text.lines().filter_map(|line| line.trim().strip_prefix("\"rerun\": \"")).collect();
        assert!(!reruns.is_empty());
        for rerun in reruns {
            assert!(rerun.starts_with("somacheck test --lang "), "{rerun}");
        }
    }
}
