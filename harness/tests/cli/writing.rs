//! Writing a file loses nothing that was there.

use std::{fs, os::unix::fs::PermissionsExt};

use crate::support::{Sandbox, case};

fn with_cases() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.cases(&(case("right", "1", "al = [1]") + &case("wrong", "1", "al = [2]")));
    sandbox
}

#[test]
fn a_stream_is_added_to() {
    let sandbox = with_cases();
    for target in [
        "/dev/stdout >> ci.log",
        "/dev/stderr 2>> ci.log",
        "/dev/fd/3 3>> ci.log",
        "ci.log >> ci.log",
    ] {
        sandbox.write("ci.log", "earlier\n");
        sandbox.sh(&format!("somacheck test cases.toml --format junit --out {target}")).exits(1);
        let log = sandbox.read("ci.log");
        assert!(log.starts_with("earlier\n") && log.contains("</testsuites>"), "{target}: {log}");
    }
}

#[test]
fn a_job_summary_keeps_what_the_step_had_written() {
    let sandbox = with_cases();
    sandbox
        .write("summary.md", "# Mine")
        .sh("somacheck test cases.toml --format json --out r.json");
    sandbox.sh("somacheck report r.json --out site --summary summary.md").exits(0);
    let summary = sandbox.read("summary.md");
    assert!(summary.starts_with("# Mine\n\n#") && summary.contains("wrong"), "{summary}");
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = with_cases();
    sandbox.script("mine", "exec somacheck run").write("corpus/b.soma", "2");
    sandbox.write("mine.toml", "command = ['./mine']").write("known.toml", "format = 1\n");
    sandbox.sh("somacheck test cases.toml --format json --out r.json; ln -s cases.toml link; ln cases.toml hard");
    for (line, input) in [
        ("test cases.toml --out cases.toml", "cases.toml"),
        ("test cases.toml --out link", "cases.toml"),
        ("test cases.toml --out hard", "cases.toml"),
        ("test . --out ./cases.toml", "cases.toml"),
        ("test --baseline known.toml --out known.toml", "known.toml"),
        ("test --out mine -- ./mine", "mine"),
        ("test --impl mine.toml --out mine.toml", "mine.toml"),
        ("test --impl mine.toml --out mine", "mine"),
        ("readings --out mine -- ./mine", "mine"),
        ("fuzz --runs 1 --corpus corpus --out corpus/b.soma", "corpus/b.soma"),
        ("fuzz --runs 1 --against mine.toml --out mine.toml -- ./mine", "mine.toml"),
        ("report r.json --out site --summary r.json", "r.json"),
    ] {
        let before = sandbox.read(input);
        sandbox.sh(&format!("somacheck {line}")).exits(2).complains("would");
        assert_eq!(sandbox.read(input), before, "{line}");
    }
}

#[test]
fn an_update_keeps_the_mode_and_follows_links() {
    let sandbox = with_cases();
    let update = |name: &str| {
        sandbox
            .sh(&format!("somacheck test cases.toml --baseline {name} --update-baseline"))
            .exits(0);
    };
    for mode in [0o600, 0o664, 0o755] {
        let path = sandbox.write("known.toml", "format = 1\n").path("known.toml");
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        update("known.toml");
        assert!(sandbox.read("known.toml").contains("cases::wrong"));
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, mode);
    }
    sandbox.sh("mkdir shared && ln -s shared/known.toml dangling").exits(0);
    update("dangling");
    assert!(sandbox.path("dangling").is_symlink());
    assert!(sandbox.read("shared/known.toml").contains("cases::wrong"));
}
