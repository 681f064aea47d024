//! Runs that end early, and what shows while they go on.

use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};

use crate::support::{Sandbox, case, each};

/// Cases named by their number, of which those in `failing` expect what no implementation gives.
fn numbered(count: usize, failing: &[usize]) -> String {
    let expected =
        |n| if failing.contains(&n) { "al = []".to_owned() } else { format!("al = [{n}]") };
    (0..count).map(|n| case(&n.to_string(), &n.to_string(), &expected(n))).collect()
}

#[test]
fn fail_fast_stops_at_the_first_new_failure_whatever_the_jobs() {
    let sandbox = Sandbox::new();
    sandbox
        .cases(&numbered(50, &[2, 5, 6]))
        .write("known.toml", "[known.'soma-1.0']\nfailures = ['cases::2']");
    for jobs in [1, 8] {
        let test = format!(
            "somacheck test cases.toml --fail-fast --baseline known.toml --jobs {jobs} --format json"
        );
        let output = sandbox.sh(&test);
        assert_eq!(output.exits(1).outcomes(), ["pass", "pass", "known", "pass", "pass", "fail"]);
        assert_eq!(
            (&output.json()["partial"], &output.json()["not_run"]),
            (&true.into(), &44.into())
        );
    }
}

#[test]
fn a_piped_run_shows_failures_and_life_and_after_an_interrupt_reports_what_it_has() {
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", "if source == '3':\n    time.sleep(600)").cases(&numbered(6, &[1]));
    sandbox.write("known.toml", "format = 1\n");
    let flags =
        "--jobs 1 --timeout 10m --baseline known.toml --update-baseline --format json --out r.json";
    let mut command =
        sandbox.command(&format!("exec somacheck test cases.toml {flags} --adapter -- ./mine"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "FAIL cases::1"));
    assert!(lines.any(|line| line.ends_with("s] 3 of 6 cases")));
    sandbox.sh(&format!("kill -INT {}", child.id())).exits(0);
    assert!(lines.any(|line| line.contains("3 not run (partial)")));
    assert_eq!(child.wait().unwrap().code(), Some(130));

    let results: serde_json::Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
    assert_eq!(each(&results["cases"], "outcome"), ["pass", "fail", "pass"]);
    assert_eq!(
        (&results["partial"], &results["causes"][0]["cases"][0]),
        (&true.into(), &"cases::1".into())
    );
    assert_eq!(sandbox.read("known.toml"), "format = 1\n");
}

#[test]
fn what_hangs_on_everything_is_given_up_on() {
    let sandbox = Sandbox::new();
    sandbox.script("mute", "echo '{\"protocol\": 1, \"name\": \"mute\", \"languages\": [\"soma-1.0\"]}'; exec sleep 600");
    sandbox.script("nearly", "case \"$(cat)\" in '1 >print') echo 1;; ''|'1 1 1 1 1 1 1 1'*) ;; *) exec sleep 600;; esac");
    for named in ["--adapter -- ./mute", "-- ./nearly"] {
        let output = sandbox.sh(&format!(
            "somacheck test --lang soma-1.0 --timeout 1s --jobs 4 --format json {named}"
        ));
        let results = output.exits(1).complains("hangs on nearly every program").json();
        assert!(results["not_run"].as_u64() > Some(1000), "{}", results["summary"]);
        assert_eq!(results["causes"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_stretch_of_hangs_does_not_end_the_run() {
    let sandbox = Sandbox::new();
    sandbox
        .adapter("mine", "if source in list('12345'):\n    time.sleep(600)")
        .cases(&numbered(30, &[]));
    let test = "somacheck test cases.toml --timeout 1s --jobs 5 --reduce-time 1ns --format json --adapter -- ./mine";
    let results = sandbox.sh(test).exits(1).json();
    assert_eq!((&results["summary"]["pass"], results.get("partial")), (&25.into(), None));
}

/// Starts `line` on an adapter that waits for the file `go` in the second case, and signals it there.
fn signalled(line: &str, signal: &str) -> (Sandbox, Option<i32>) {
    let sandbox = Sandbox::new();
    let waits = "if source == '1':\n    open('pid', 'w').write(str(os.getpid()))\n    os.rename('pid', 'waiting')\n    while not os.path.exists('go'):\n        time.sleep(0.02)";
    sandbox.adapter("mine", waits).cases(&numbered(3, &[]));
    let test = "somacheck test cases.toml --jobs 1 --timeout 10m --adapter -- ./mine > log 2>&1";
    let mut child = sandbox.command(&format!("exec {line} {test}")).spawn().unwrap();
    let id = child.id();
    sandbox.sh(&format!("until [ -e waiting ]; do sleep 0.05; done; kill -{signal} {id}")).exits(0);
    if !line.is_empty() {
        sandbox.write("go", "");
    }
    let code = child.wait().unwrap().code();
    (sandbox, code)
}

#[test]
fn under_nohup_a_hangup_is_ignored() {
    let (sandbox, code) = signalled("nohup", "HUP");
    assert_eq!(code, Some(0));
    assert!(sandbox.read("log").contains("3 passed"));
}

#[test]
fn each_signal_to_end_leaves_no_child() {
    for signal in ["QUIT", "TERM", "USR1"] {
        let (sandbox, code) = signalled("", signal);
        assert_eq!(code, Some(130), "{signal}");
        sandbox.sh("kill -0 $(cat waiting)").exits(1);
    }
}

#[test]
fn a_quit_leaves_no_temporary_folder() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "mine",
        "grep -qx 7 \"$1\" && kill -QUIT $PPID && exec sleep 600\nexec somacheck run \"$1\"",
    );
    sandbox.cases(&case("c", "7", "stdout = ''"));
    let line = "mkdir tmp && TMPDIR=$PWD/tmp somacheck test cases.toml --timeout 10m -- ./mine {}";
    sandbox.sh(line).exits(130);
    assert_eq!(std::fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
}
