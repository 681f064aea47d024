//! `--baseline` and `--update-baseline`.

use std::fs;

use crate::support::{Output, Sandbox, case, in_crate};

const CHECK: &str = "somacheck test cases.toml --baseline known.toml --format json";

/// Cases on the reference, of which those named in `failing` expect the wrong thing.
fn write_cases(sandbox: &Sandbox, names: &str, failing: &str) {
    let expected = |name| if failing.contains(name) { "al = [2]" } else { "al = [1]" };
    let cases = names.split(' ').map(|name| case(name, "1", expected(name)));
    sandbox.cases(&cases.collect::<String>());
}

fn run(sandbox: &Sandbox, flags: &str) -> Output {
    sandbox.sh(&format!("{CHECK} {flags}"))
}

/// The cases a to d, with a baseline that lists the `failing` ones.
fn adopted(failing: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    write_cases(&sandbox, "d c b a", failing);
    run(&sandbox, "--update-baseline").exits(0);
    sandbox
}

/// The ids in the baseline, in its order.
fn listed(sandbox: &Sandbox) -> Vec<String> {
    let text = sandbox.read("known.toml");
    let ids = text.lines().filter_map(|line| line.split('"').nth(1));
    ids.filter(|id| id.contains("::")).map(str::to_owned).collect()
}

#[track_caller]
fn assert_keeps_lines(sandbox: &Sandbox, old: &str) {
    let new = sandbox.read("known.toml");
    let mut lines = new.split_inclusive('\n');
    assert!(old.split_inclusive('\n').all(|line| lines.any(|it| it == line)), "{new}");
    assert!(!old.contains('\r') || new.split_inclusive('\n').all(|line| line.ends_with("\r\n")));
}

#[test]
fn known_failures_pass_and_a_new_one_fails() {
    let sandbox = adopted("b d");
    assert_eq!(listed(&sandbox), ["cases::b", "cases::d"]);
    assert_eq!(run(&sandbox, "").exits(0).outcomes(), ["known", "pass", "known", "pass"]);
    write_cases(&sandbox, "d c b a", "a b d");
    assert_eq!(run(&sandbox, "").exits(1).outcomes(), ["known", "pass", "known", "fail"]);
    assert_eq!(listed(&sandbox).len(), 2);
}

#[test]
fn a_known_failure_that_now_passes_fails_until_the_update() {
    let sandbox = adopted("b d");
    write_cases(&sandbox, "d c b a", "d");
    let output = run(&sandbox, "");
    assert_eq!(output.exits(1).outcomes(), ["known", "pass", "fail", "pass"]);
    assert!(output.json()["cases"][2]["reason"].as_str().unwrap().contains("--update-baseline"));
    let text = sandbox.sh("somacheck test cases.toml --baseline known.toml");
    text.exits(1).prints("mended: update the baseline: cases::b").prints("it now passes");
    assert!(!(text.stdout + &text.stderr).contains("FAIL"));
    run(&sandbox, "--update-baseline").exits(0);
    assert_eq!(listed(&sandbox), ["cases::d"]);
}

#[test]
fn crashes_and_time_outs_can_be_known() {
    let sandbox = Sandbox::new();
    let misdeeds = "grep -q 666 \"$1\" && kill -SEGV $$\ngrep -q 777 \"$1\" && sleep 600";
    sandbox
        .script("broken", &format!("{misdeeds}\nexec somacheck run \"$1\""))
        .cases(&(case("crash", "666", "stdout = ''") + &case("hang", "777", "stdout = ''")));
    let broken = "--lang soma-1.0 --features '' --timeout 3s -- ./broken {}";
    run(&sandbox, &format!("--update-baseline {broken}")).exits(0);
    assert_eq!(run(&sandbox, broken).exits(0).outcomes(), ["known", "known"]);
}

#[test]
fn a_partial_run_leaves_the_other_entries_alone() {
    let sandbox = adopted("a b c d");
    write_cases(&sandbox, "d c b a", "");
    let output = run(&sandbox, "--filter '*::a' --update-baseline");
    assert!(!output.exits(0).stderr.contains("warning"), "{output:?}");
    assert_eq!(listed(&sandbox), ["cases::b", "cases::c", "cases::d"]);
    run(&sandbox, "--shard 1/2 --update-baseline").exits(0);
    assert_eq!(listed(&sandbox), ["cases::c"]);
    sandbox.sh("somacheck test --lang soma-1.1 --baseline known.toml --update-baseline").exits(0);
    sandbox.sh("somacheck test --lang soma-1.0 --baseline known.toml --update-baseline").exits(0);
    assert_eq!(listed(&sandbox), ["cases::c"]);
}

#[test]
fn shards_that_update_at_once_lose_nothing() {
    let sandbox = Sandbox::new();
    write_cases(&sandbox, "d c b a", "a b c d");
    sandbox
        .sh(&format!("for k in 1 2 3 4; do {CHECK} --update-baseline --shard $k/4 & done; wait"));
    assert_eq!(sandbox.read("known.toml"), adopted("a b c d").read("known.toml"));
}

#[test]
fn an_unknown_id_warns_and_only_a_whole_run_of_its_file_drops_it() {
    let sandbox = adopted("a b");
    write_cases(&sandbox, "d c b", "b");
    run(&sandbox, "").exits(0).complains("warning: known.toml lists an unknown case: cases::a");
    run(&sandbox, "--update-baseline --filter '*::b'").exits(0).complains("cases::a");
    run(&sandbox, "--update-baseline").exits(0);
    assert_eq!(listed(&sandbox), ["cases::b"]);
}

#[test]
fn a_lost_feature_fails_even_where_no_selected_case_needs_it() {
    let sandbox = adopted("");
    run(&sandbox, "--features self").exits(1).prints("had the feature `stdlib`");
    run(&sandbox, "--features self --update-baseline").exits(0);
    run(&sandbox, "--features self").exits(0);
    run(&sandbox, "").exits(0);
}

#[test]
fn a_lost_language_warns_unless_another_was_asked_for() {
    let sandbox = adopted("");
    sandbox.script("only-1.0", "exec somacheck run --lang soma-1.0");
    run(&sandbox, "-- ./only-1.0").exits(0).complains("the baseline has soma-1.1");
    assert!(!run(&sandbox, "--lang soma-1.0").exits(0).stderr.contains("warning"));
}

#[test]
fn one_baseline_serves_strict_and_lenient_runs() {
    let sandbox = Sandbox::new();
    let open = case("open", "Nil Nil >==", "al = [7]\nrulings = ['equality']");
    let kind = case("kind", ">+", "fatal = true\nerror = 'type'");
    sandbox.cases(&(open + &kind));
    run(&sandbox, "--update-baseline").exits(0);
    assert_eq!(run(&sandbox, "--strict").exits(1).outcomes(), ["fail", "fail"]);
    run(&sandbox, "--strict --update-baseline").exits(0);
    assert_eq!(run(&sandbox, "--update-baseline").exits(0).outcomes(), ["differs", "pass"]);
    assert_eq!(run(&sandbox, "--strict").exits(0).outcomes(), ["known", "known"]);
    // A wrong kind of error does not excuse having none.
    sandbox.cases(&case("kind", "1", "fatal = true"));
    run(&sandbox, "--strict").exits(1);
}

#[test]
fn the_stored_format_opens_whole_and_an_update_keeps_its_lines() {
    let fixture = fs::read_to_string(in_crate("tests/fixtures/baseline-1.toml")).unwrap();
    let sandbox = Sandbox::new();
    let open = case("open", "Nil Nil >==", "al = [7]\nrulings = ['equality']");
    let cases = case("b", "1", "al = [2]") + &open;
    let windows = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    for saved in [str::to_owned as fn(&str) -> String, windows] {
        sandbox.cases(&cases).write("known.toml", saved(&fixture));
        let output = run(&sandbox, "--strict");
        assert_eq!(output.exits(0).complains("--update-baseline").outcomes(), ["known", "known"]);
        run(&sandbox, "--features ''").exits(1).prints("`self`");
        sandbox.cases(&(case("c", "1", "al = [2]") + &cases));
        run(&sandbox, "--features self --update-baseline").exits(0);
        // Whatever else the update adds, each line of the file stays as it was.
        let added = saved(&fixture.replace("# adds\n", "# adds\n    \"cases::c\",\n"));
        assert_keeps_lines(&sandbox, &added);
    }
    let fuzz = "somacheck fuzz --lang soma-1.0 --runs 1 --baseline known.toml --format json";
    assert_eq!(sandbox.sh(fuzz).exits(1).json()["fixed"].as_array().unwrap().len(), 2);
    sandbox.sh(&format!("{fuzz} --update-baseline")).exits(0);
    assert!(!sandbox.read("known.toml").contains("program"));
    assert_eq!(listed(&sandbox), ["cases::b", "cases::c", "cases::open"]);
}

#[test]
fn the_stored_kinds_and_skips_open_whole() {
    let fixture = fs::read_to_string(in_crate("tests/fixtures/baseline-1-kinds.toml")).unwrap();
    let sandbox = Sandbox::new();
    let body = r#"
if "666" in source: return {"status": "crash"}
if "777" in source: return {"status": "limit"}
return {**ask(request), "store": None}"#;
    let cases =
        [("crash", "666"), ("hang", "777"), ("wrong", "1")].map(|it| case(it.0, it.1, "al = []"));
    sandbox.adapter("mine", body).cases(&(cases.concat() + &case("unseen", "1 !a", "store.a = 1")));
    sandbox.write("known.toml", &fixture);
    let mine = "--lang soma-1.0 --features self --adapter -- ./mine";
    assert_eq!(run(&sandbox, mine).exits(0).outcomes(), ["known", "known", "known", "skip"]);
    let fuzz = "somacheck fuzz --seed 1 --runs 1 --baseline known.toml";
    sandbox.sh(&format!("{fuzz} {mine}")).exits(0).prints("1 known");
    run(&sandbox, &format!("--update-baseline {mine}")).exits(0);
    assert_keeps_lines(&sandbox, &fixture);
}

#[test]
fn a_baseline_without_kinds_knows_any_failure_of_a_listed_case() {
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", r#"if "666" in source: return {"status": "crash"}"#);
    sandbox.cases(&case("b", "666", "al = [666]"));
    sandbox.write("known.toml", "format = 1\n[known.'soma-1.0']\nfailures = ['cases::b']");
    assert_eq!(run(&sandbox, "--adapter -- ./mine").exits(0).outcomes(), ["known"]);
}

#[test]
fn a_bad_baseline_is_an_error_and_is_left_as_it_is() {
    let sandbox = Sandbox::new();
    write_cases(&sandbox, "a", "a");
    run(&sandbox, "")
        .exits(2)
        .complains("known.toml does not exist")
        .complains("--update-baseline");
    sandbox.sh("somacheck test --update-baseline").exits(2).complains("--baseline");
    run(&sandbox, "--update-baseline --out ./known.toml").exits(2).complains("--out names");
    for (text, complaint) in [
        ("format = 2\nnew = 1", "is in format 2"),
        ("[known.'soma-1.0']\nfailure = []", "did you mean `failures`?"),
        ("[known.'soma-1.00']\nfailures = []", "did you mean `soma-1.0`?"),
        ("format = 1\n<<<<<<< HEAD", "known.toml:2:"),
    ] {
        sandbox.write("known.toml", text);
        run(&sandbox, "--update-baseline").exits(2).complains(complaint);
        assert_eq!(sandbox.read("known.toml"), text);
    }
}

#[test]
fn a_flaky_case_may_pass_or_fail_and_a_disputed_one_says_why() {
    let sandbox = Sandbox::new();
    let fixture = fs::read_to_string(in_crate("tests/fixtures/baseline-1-remarks.toml")).unwrap();
    sandbox.write("known.toml", &fixture);
    for (failing, outcomes) in [("a b", ["known", "known"]), ("b", ["pass", "known"])] {
        write_cases(&sandbox, "a b", failing);
        assert_eq!(run(&sandbox, "").exits(0).outcomes(), outcomes);
    }
    let text = sandbox.sh("somacheck test cases.toml --baseline known.toml");
    text.prints("disputed: we read line 12 otherwise");

    write_cases(&sandbox, "a b", "a b");
    run(&sandbox, "--update-baseline").exits(0);
    let updated = sandbox.read("known.toml");
    assert_eq!(updated.matches("cases::a").count(), 1, "{updated}");
    assert!(updated.contains("we read line 12 otherwise"));
}
