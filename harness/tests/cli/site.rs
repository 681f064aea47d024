//! `somacheck report`. What needs a browser is in `tests/browser`.

use std::fs;

use serde_json::json;
use walkdir::WalkDir;

use crate::support::{Sandbox, case, in_crate};

/// A sandbox with a fixture of each kind of results.
fn with_fixtures() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, fixture) in [("test.json", "results-1"), ("fuzz.json", "fuzz-results-1")] {
        sandbox.write(name, fs::read(in_crate(&format!("tests/fixtures/{fixture}.json"))).unwrap());
    }
    sandbox
}

#[track_caller]
fn assert_shows(sandbox: &Sandbox, file: &str, texts: &[&str]) {
    let page = sandbox.read(file);
    for text in texts {
        assert!(page.contains(text), "no {text:?} in {file}:\n{page}");
    }
}

#[test]
fn the_stored_formats_open_whole() {
    let sandbox = with_fixtures();
    sandbox.sh("somacheck report test.json fuzz.json --out site --summary summary.md").exits(0);
    let of_cases = [
        "my-soma 0.3",
        "features: self",
        "5 3 &gt;- &gt;print",
        "unread input",
        "The top is taken",
        r"8 \r\n",
        "a difference' -- ./my-soma",
        "store.sum",
        "a.b = absent",
        "<code>self</code>",
    ];
    assert_shows(&sandbox, "site/impl-my-soma.html", &of_cases);
    let of_findings = [
        "0 1 &gt;-",
        "spare input",
        "Seen in 12 programs, and not on every run",
        "[-1]",
        "seed 7",
        "somacheck test findings/bug-1.toml",
        "7 7 &gt;*",
    ];
    assert_shows(&sandbox, "site/impl-my-soma.html", &of_findings);
    assert_shows(
        &sandbox,
        "site/index.html",
        &["1 of 2 failed", "1 known", "1 differs", "5000 programs"],
    );
    assert_shows(&sandbox, "site/rulings.html", &["differs in 1 of 1", "[true]", "[false]"]);
    assert_shows(&sandbox, "site/badges/my-soma.soma-1-0.svg", &["1 passed, 2 failed"]);
    assert_shows(&sandbox, "summary.md", &["| 1 | 1 | 1 | 1 | 1 |", "0 1 >-"]);

    let page = sandbox.read("site/impl-my-soma.html");
    let places = ["causes", "finding", "fail", "known", "differs", "skip", "pass"]
        .map(|id| page.find(&format!("id=\"{id}\"")).unwrap());
    assert!(places.is_sorted(), "causes come first: {places:?}");
}

#[test]
fn results_with_only_the_mandatory_fields_are_enough() {
    let test = json!({"format": 1, "somacheck": "0.1.0", "implementation": {"name": "tiny"},
        "summary": {"pass": 0, "fail": 1, "differs": 0, "known": 0, "skip": 0},
        "cases": [{"id": "x", "language": "other", "outcome": "fail", "clauses": ["1"], "rulings": ["r"], "program": "p"}]});
    let fuzz = json!({"format": 1, "somacheck": "0.1.0", "seed": 1, "programs": 5, "halted": 4,
        "inconclusive": 0, "findings": [{"kind": "spec-gap", "program": "Nil Nil", "count": 2, "file": "f"}]});
    let sandbox = Sandbox::new();
    sandbox.write("a.json", format!("\u{FEFF}{test:#}").replace('\n', "\r\n"));
    sandbox.write("night.json", fuzz.to_string());
    sandbox.sh("somacheck report a.json night.json --out 'my sité'").exits(0);
    assert_shows(&sandbox, "my sité/index.html", &["tiny", "night", "1 failed", "1 fuzz finding"]);
    assert_shows(&sandbox, "my sité/impl-night.html", &["spec-gap: Nil Nil"]);
}

#[test]
fn shards_merge_into_the_site_of_the_whole_run() {
    let sandbox = Sandbox::new();
    let cases =
        (0..7).map(|n| case(&format!("{n}"), &format!("{}", n % 2), "al = [1]\nclauses = ['9.2']"));
    let test = "somacheck test cases.toml --format json";
    sandbox.cases(&cases.collect::<String>()).sh(&format!(
        "{test} --out all.json; for k in 1 2 3; do {test} --shard $k/3 --out $k.json; done"
    ));
    sandbox.sh("somacheck report all.json --out whole").exits(0);
    let merged = sandbox.sh("somacheck report 3.json 1.json 2.json 1.json --out merged");
    assert!(!merged.exits(0).stderr.contains("warning"), "{merged:?}");
    sandbox.sh("diff -r whole merged").exits(0);
    assert_shows(&sandbox, "merged/index.html", &["4 of 7 failed"]);

    sandbox
        .sh("somacheck report 1.json 3.json --out merged")
        .exits(0)
        .complains("missing shard 2/3");
    assert_shows(&sandbox, "merged/index.html", &["missing shard 2/3"]);
}

#[test]
fn a_repeat_counts_once() {
    let sandbox = with_fixtures();
    sandbox.write("again.json", sandbox.read("fuzz.json").replace(r#""seed": 7"#, r#""seed": 8"#));
    sandbox
        .sh("somacheck report test.json test.json fuzz.json fuzz.json again.json --out site")
        .exits(0);
    let counts = ["Causes (2)", "Failures (1)", "Fuzz findings (2)", "Seen in 24 programs"];
    assert_shows(&sandbox, "site/impl-my-soma.html", &counts);
    assert!(!sandbox.read("site/impl-my-soma.html").contains("History"));
}

#[test]
fn versions_and_reruns_are_a_history_that_ends_in_the_latest() {
    let sandbox = with_fixtures();
    let mended = sandbox.read("test.json").replace(r#": "fail""#, r#": "pass""#);
    sandbox.write("newer.json", mended.replace("\"0.3\"", "\"0.10\""));
    sandbox.write("rerun.json", mended.replacen('{', r#"{"date": "2027-01-02T03:04:05Z","#, 1));
    for (file, title, earlier) in
        [("newer", "my-soma 0.10", "0-3"), ("rerun", "my-soma 0.3", "0-3")]
    {
        sandbox.sh(&format!("somacheck report {file}.json test.json --out {file}")).exits(0);
        let title = format!("<h1>{title}</h1>");
        assert_shows(
            &sandbox,
            &format!("{file}/impl-my-soma.html"),
            &[&title, "Causes (1)", "mended 1", "broke 0"],
        );
        assert_shows(
            &sandbox,
            &format!("{file}/impl-my-soma-{earlier}.html"),
            &["an earlier run", "Causes (2)"],
        );
        assert_shows(
            &sandbox,
            &format!("{file}/badges/my-soma.soma-1-0.svg"),
            &["2 passed, 1 failed"],
        );
    }
    assert_shows(&sandbox, "rerun/impl-my-soma.html", &["2027-01-02 03:04 UTC"]);
}

#[test]
fn only_a_whole_run_earns_green() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case("mine", "1", "al = [1]"));
    for (flags, is_green) in [
        ("", true),
        ("cases.toml --suite", true),
        ("cases.toml", false),
        ("--filter arithmetic", false),
        ("--skip arithmetic", false),
        ("--clause 9.2", false),
        ("--shard 1/2", false),
    ] {
        let test = format!("somacheck test --lang soma-1.0 {flags} --format json --out r.json");
        sandbox.sh(&format!("{test} && somacheck report r.json --out site")).exits(0);
        let badge = sandbox.read("site/badges/reference.soma-1-0.svg");
        assert_eq!(
            (badge.contains("#1a7f37"), badge.contains("partial")),
            (is_green, !is_green),
            "{flags}"
        );
        assert_eq!(sandbox.read("site/index.html").contains("Partial: "), !is_green, "{flags}");
    }
}

#[test]
fn a_findings_link_outlasts_a_new_order() {
    let sandbox = with_fixtures();
    let mut results: serde_json::Value = serde_json::from_str(&sandbox.read("fuzz.json")).unwrap();
    results["findings"]
        .as_array_mut()
        .unwrap()
        .insert(0, json!({"kind": "bug", "program": "9", "count": 999}));
    sandbox.write("more.json", results.to_string());
    let links = |file: &str| {
        sandbox.sh(&format!("somacheck report {file} --out site")).exits(0);
        let page = sandbox.read("site/impl-my-soma.html");
        let starts = page.split("class=\"permalink\" href=\"").skip(1);
        starts.map(|rest| rest.split('"').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let (old, new) = (links("fuzz.json"), links("more.json"));
    assert_eq!((old.len(), &old[..]), (2, &new[1..]));
}

#[test]
fn no_name_leads_out_of_the_folder_or_onto_another_page() {
    let sandbox = with_fixtures();
    let long = "x".repeat(300);
    let names = ["../../up", "index", "A b", "a/B", "東", "", &long];
    for (number, name) in names.iter().enumerate() {
        let renamed = sandbox.read("test.json").replace("\"my-soma\"", &format!("\"{name}\""));
        sandbox.write(&format!("in/{number}.json"), renamed.replace("soma-1.0", "../../../x"));
    }
    sandbox.sh("somacheck report in/*.json --out deep/er/site").exits(0);
    let files = WalkDir::new(sandbox.path("deep")).into_iter().map(|entry| entry.unwrap());
    let files: Vec<_> = files.filter(|entry| entry.file_type().is_file()).collect();
    assert!(files.iter().all(|file| file.path().starts_with(sandbox.path("deep/er/site"))));
    // A page and a badge for each, two shared pages, the style and the script.
    assert_eq!(files.len(), 2 * names.len() + 4);
}

#[test]
fn a_bad_file_is_named_and_nothing_is_written() {
    let sandbox = with_fixtures();
    let good = sandbox.read("test.json");
    for (text, complaint) in [
        ("", "bad.json is empty"),
        (&good[..good.len() / 2], "cut short"),
        ("my-soma conforms", "bad.json:1:1"),
        (r#"{"format": 2, "cases": 7}"#, "is in format 2"),
        (r#"{"format": 1}"#, "neither `cases` nor `findings`"),
        (&good.replace("\"skip\",", "\"skipped\","), "unknown variant `skipped`"),
    ] {
        let output =
            sandbox.write("bad.json", text).sh("somacheck report test.json bad.json --out site");
        output.exits(2).complains("bad.json").complains(complaint);
    }
    sandbox.sh("somacheck report none.json --out site").exits(2).complains("cannot read none.json");
    sandbox.sh("somacheck report test.json --out fuzz.json").exits(2).complains("not a folder");
    assert!(!sandbox.path("site").exists());
}

#[test]
fn an_index_of_the_users_own_is_not_replaced_unasked() {
    let sandbox = with_fixtures();
    sandbox.write("site/index.html", "mine");
    sandbox.sh("somacheck report test.json --out site").exits(2).complains("--force");
    assert_eq!(sandbox.read("site/index.html"), "mine");
    sandbox.sh("somacheck report test.json --out site --force").exits(0);
    sandbox.sh("somacheck report test.json --out site").exits(0);
}
