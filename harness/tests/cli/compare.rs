//! `somacheck compare`

use std::fs;

use serde_json::json;

use crate::support::{Sandbox, in_crate};

/// Compares two runs of cases that had these outcomes. `-` stands for one that did not run.
fn compare(old: &str, new: &str) -> (i32, String) {
    let sandbox = Sandbox::new();
    for (name, outcomes) in [("old.json", old), ("new.json", new)] {
        let case = |(number, outcome): (usize, &str)| {
            let (mended, id) = (outcome == "mended", format!("c{number}"));
            json!({"id": id, "language": "sof", "outcome": if mended { "fail" } else { outcome }, "mended": mended})
        };
        let cases: Vec<_> =
            outcomes.split(' ').enumerate().filter(|(_, it)| *it != "-").map(case).collect();
        let summary = json!({"pass": 0, "fail": 0, "differs": 0, "known": 0, "skip": 0});
        let results = json!({"format": 1, "somacheck": "0.1.0", "implementation": {"name": "mine"},
            "suites": {}, "summary": summary, "cases": cases});
        sandbox.write(name, results.to_string());
    }
    let output = sandbox.sh("somacheck compare old.json new.json");
    (output.code, output.stdout.lines().last().unwrap_or(&output.stderr).to_owned())
}

#[test]
fn each_change_of_outcome_is_counted_and_only_a_break_fails() {
    for (old, new, code, line) in [
        ("pass fail known skip", "pass known fail skip", 0, "mended 0, broke 0"),
        ("fail known fail known", "pass pass differs mended", 0, "mended 4, broke 0"),
        ("pass differs skip mended pass", "fail fail known fail skip", 1, "mended 0, broke 5"),
        ("pass differs fail skip", "differs pass skip pass", 0, "mended 0, broke 0, changed 4"),
        (
            "fail pass -",
            "pass - fail",
            0,
            "mended 1, broke 0; 1 case only in the new run; 1 case only in the old run",
        ),
    ] {
        assert_eq!(compare(old, new), (code, line.to_owned()), "{old} to {new}");
    }
    assert_eq!(compare("pass -", "- pass").0, 2);
}

#[test]
fn the_first_format_is_compared_and_a_search_is_refused() {
    let sandbox = Sandbox::new();
    let read = |name| fs::read_to_string(in_crate(&format!("tests/fixtures/{name}.json"))).unwrap();
    sandbox.write("old.json", read("results-1")).write("fuzz.json", read("fuzz-results-1"));
    sandbox.write("new.json", read("results-1").replace(r"8 \r\n", "9"));
    let output = sandbox.sh("somacheck compare old.json new.json");
    output
        .exits(0)
        .prints("a difference (fail in another way)")
        .prints("mended 0, broke 0, changed 1");
    sandbox.sh("somacheck compare old.json fuzz.json").exits(2).complains("results of `fuzz`");
}
