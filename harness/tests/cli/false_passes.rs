//! Faults that must not pass, whatever ruling, baseline or time limit is near them.

use serde_json::Value as Json;

use crate::support::{Sandbox, case};

const FUZZ: &str = "somacheck fuzz --lang soma-1.0 --features '' --seed 1";

/// A sandbox with `./mine`, a plain command that does `misdeed` for a program with `pattern`.
fn command(pattern: &str, misdeed: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let script = format!("if grep -q -e '{pattern}' \"$1\"; then {misdeed}; fi");
    sandbox.script("mine", &format!("{script}\nexec somacheck run \"$1\""));
    sandbox
}

fn kinds(results: &Json) -> Vec<&str> {
    results["findings"].as_array().unwrap().iter().map(|it| it["kind"].as_str().unwrap()).collect()
}

#[test]
fn a_ruling_excuses_no_crash_hang_or_flood() {
    for (misdeed, kind) in
        [("kill -SEGV $$", "crash"), ("sleep 600", "timeout"), ("yes", "timeout")]
    {
        let sandbox = command("-7 2", misdeed);
        sandbox.cases(&case("c", "-7 2 >/", "rulings = ['int-division']\nal = [-4]"));
        let test = "somacheck test cases.toml --lang soma-1.0 --timeout 2s";
        let output = sandbox.sh(&format!("{test} --format json -- ./mine {{}}"));
        assert_eq!(output.exits(1).json()["cases"][0]["kind"], kind);
    }
}

#[test]
fn a_ruling_on_one_part_excuses_no_other() {
    let keys = "rulings = ['fatal-al']\nfatal = true\nstdout = \"7\\n\"\nal = [1]";
    let sandbox = Sandbox::new();
    sandbox.cases(&case("c", "7 >print 1 >+", keys));
    for (change, outcome) in
        [("'status': 'halt'", "fail"), ("'stdout': '8\\n'", "fail"), ("'al': []", "differs")]
    {
        sandbox.adapter("mine", &format!("return {{**ask(request), {change}}}"));
        let output = sandbox.sh("somacheck test cases.toml --format json --adapter -- ./mine");
        assert_eq!(output.outcomes(), [outcome], "{change}");
    }
}

#[test]
fn a_loop_that_answers_limit_is_found_within_a_budget_that_follows_the_reference() {
    let sandbox = Sandbox::new();
    let body = r#"
if ">-" in source:
    open("steps", "a").write(f"{request['max_steps']}\n")
    return {"status": "limit"}"#;
    let output =
        sandbox.adapter("mine", body).sh(&format!("{FUZZ} --runs 100 --adapter -- ./mine"));
    output.exits(1).prints("TIMEOUT").prints(">-");
    let mut steps: Vec<u64> = sandbox.read("steps").lines().map(|it| it.parse().unwrap()).collect();
    steps.sort_unstable();
    assert!(steps[steps.len() / 2] < 100_000, "{steps:?}");
}

#[test]
fn a_flood_is_found() {
    let sandbox = command(">-", "yes");
    sandbox.sh(&format!("{FUZZ} --runs 20 -- ./mine {{}}")).exits(1).prints("flooded its output");
}

#[test]
fn a_hang_that_outlasts_the_time_is_not_a_pass() {
    let sandbox = command(">-", "sleep 600");
    let output = sandbox.sh(&format!("{FUZZ} --time 3s --timeout 4s -- ./mine {{}}"));
    assert!(output.code != 0 && !output.stdout.contains("nothing found"), "{output:?}");
}

#[test]
fn a_run_that_shows_only_statuses_has_no_verdict() {
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", "return {'status': ask(request)['status']}").write("p.soma", ">+");
    let fuzz = sandbox.sh(&format!("{FUZZ} --runs 50 --adapter -- ./mine"));
    fuzz.exits(2).prints("no verdict").complains("only statuses were compared");
    let test = "somacheck test --lang soma-1.0 --shard 1/9";
    let output = sandbox.sh(&format!("{test} --adapter -- ./mine"));
    output.exits(2).prints("could not be judged").complains("only statuses were compared");
    sandbox.sh(&format!("{test} --format junit --adapter -- ./mine")).exits(2).prints("<failure");
    sandbox.sh(&format!("{test} --format json --out r.json --adapter -- ./mine")).exits(2);
    sandbox.sh("somacheck report r.json --out site").exits(0).complains("only statuses");
}

#[test]
fn a_run_that_is_mostly_inconclusive_has_no_verdict() {
    // Only a program that ends in an error shows anything, and most halt.
    let body = "reply = ask(request)\nreturn reply if 'error' in reply else {'status': 'halt'}";
    let sandbox = Sandbox::new();
    // A few replies are whole, or the run would be one that shows only statuses.
    let body = format!("if len(source) % 10 == 0: return\n{body}");
    let output =
        sandbox.adapter("mine", &body).sh(&format!("{FUZZ} --runs 60 --adapter -- ./mine"));
    output.exits(2).complains("of 60 programs could not be judged");
}

#[test]
fn under_a_baseline_what_could_be_seen_must_stay_so() {
    let sandbox = Sandbox::new();
    let test = "somacheck test --lang soma-1.0 --shard 1/9 --baseline known.toml";
    sandbox.sh(&format!("{test} --update-baseline --adapter -- somacheck adapter")).exits(0);
    for part in ["al", "store", "stdout"] {
        sandbox.adapter("mine", &format!("return {{**ask(request), '{part}': None}}"));
        let output = sandbox.sh(&format!("{test} --adapter -- ./mine"));
        output.exits(1).prints(&format!("showed `{part}`")).prints(" 1 failed");
        let fuzz = "somacheck fuzz --lang soma-1.0 --seed 1 --runs 30 --baseline known.toml";
        let fuzz = sandbox.sh(&format!("{fuzz} --adapter -- ./mine"));
        fuzz.exits(1).prints(&format!("showed `{part}`"));
    }
    sandbox.adapter("mine", "if '!' in source: return {**ask(request), 'al': None}");
    sandbox.sh(&format!("{test} --adapter -- ./mine")).exits(1).prints("showed `al`");
    sandbox.sh(&format!("{test} --update-baseline --adapter -- ./mine")).exits(0);
    sandbox.sh(&format!("{test} --adapter -- ./mine")).exits(0);
}

#[test]
fn under_a_baseline_a_case_may_not_become_a_skip() {
    let sandbox = Sandbox::new();
    sandbox.cases(&(case("a", "1", "al = [1]") + &case("input", "1", "stdin = 'x'\nal = [1]")));
    let test = "somacheck test cases.toml --baseline known.toml";
    sandbox.sh(&format!("{test} --update-baseline -- somacheck run {{}}")).exits(0);
    sandbox.sh(&format!("{test} -- somacheck run")).exits(1).prints("newly skipped");
}

#[test]
fn under_a_baseline_a_wrong_answer_may_not_become_a_crash() {
    let sandbox = Sandbox::new();
    sandbox.adapter("wrong", "return ask({**request, 'source': source.replace('>*', '>+')})");
    sandbox.adapter("worse", "if source.endswith('>*'): os.kill(os.getpid(), signal.SIGSEGV)");
    sandbox.cases(&case("c", "2 3 >*", "al = [6]"));
    for run in ["somacheck test cases.toml", &format!("{FUZZ} --runs 40")] {
        let on = |flags: &str| sandbox.sh(&format!("{run} --baseline known.toml {flags}"));
        on("--update-baseline --adapter -- ./wrong").exits(0);
        on("--adapter -- ./wrong").exits(0);
        on("--adapter -- ./worse").exits(1).prints("lists it as a bug, and it is now a crash");
        on("--update-baseline --adapter -- ./worse").exits(0);
        on("--adapter -- ./worse").exits(0);
    }
}

#[test]
fn a_hosts_crash_is_not_the_expected_fatal_error() {
    let python = "exec python3 -c 'raise ExceptionGroup(\"g\", [IndexError(\"pop\")])'";
    let sanitizer = "echo 'vm.c:4:9: runtime error: signed integer overflow: 1 + 2' >&2; exit 1";
    for misdeed in [python, sanitizer] {
        let sandbox = command("666", misdeed);
        sandbox.cases(&case("c", "666 >+", "fatal = true"));
        sandbox.sh("somacheck test cases.toml -- ./mine {}").exits(1).prints("crash trace");
    }
}

#[test]
fn diff_does_not_agree_on_a_program_in_another_edition() {
    let sandbox = Sandbox::new();
    sandbox.adapter("both", "return ask({**request, 'source': source.replace('>*', '>+')})");
    // Both are SOMA 1.1, and end in an error. The second is well-formed in SOMA 1.0 too.
    sandbox
        .write("a.soma", ") area\n3 4 >* >print missing")
        .write("b.soma", "{ 3 4 >* } >chain >+");
    for file in ["a.soma", "b.soma"] {
        sandbox.sh(&format!("somacheck diff {file} --adapter -- ./both")).exits(1).prints(">*");
    }
    let output = sandbox.sh("somacheck diff a.soma -- somacheck run --lang soma-1.0");
    output.exits(2).complains("it is soma-1.1, and not soma-1.0");
    sandbox.sh("somacheck diff a.soma --lang soma-1.0 -- somacheck run --lang soma-1.0").exits(0);
}

#[test]
fn diff_gives_a_program_the_modules_beside_it() {
    let sandbox = Sandbox::new();
    let body = r#"files = {name: text.replace("*", "+") for name, text in request.get("files", {}).items()}
return ask({**request, "files": files})"#;
    sandbox.adapter("mine", body).write("src/main.sof", "\".lib.area\" use area . writeln");
    sandbox.write("src/lib/area.sof", "3 4 * area dexport");
    let output = sandbox.sh("somacheck diff src/main.sof --findings found --adapter -- ./mine");
    output.exits(1).prints("lib/area.sof");
    sandbox.sh("somacheck test found --adapter -- ./mine").exits(1);
    sandbox.sh("somacheck test found").exits(0);
}

#[test]
fn one_crash_does_not_shrink_into_another() {
    let sandbox = command(">\\*", "grep -q '>+' \"$1\" && kill -ABRT $$; kill -SEGV $$");
    sandbox.write("p.soma", "1 2 >+ 3 >* >print");
    sandbox.sh("somacheck diff p.soma -- ./mine {}").exits(1).prints("SIGABRT");
    let output = sandbox.sh(&format!("{FUZZ} --runs 30 --format json -- ./mine {{}}"));
    let results = output.prints("SIGABRT").prints("SIGSEGV").json();
    assert!(kinds(&results).iter().all(|it| *it == "crash"), "{results:#}");
}

#[test]
fn a_finding_that_is_mended_in_one_language_stays_in_another() {
    let sandbox = Sandbox::new();
    let body = "if request['language'] == 'soma-1.1':
    return ask({**request, 'source': source.replace('>-', '>+')})";
    let section =
        |language| format!("[known.'{language}']\nfindings = [{{ program = '0 1 >-' }}]\n");
    sandbox.adapter("mine", body).write("known.toml", section("soma-1.0") + &section("soma-1.1"));
    let fuzz = "somacheck fuzz --seed 1 --runs 1 --baseline known.toml";
    sandbox
        .sh(&format!("{fuzz} --adapter -- ./mine"))
        .exits(1)
        .prints("mended: update the baseline in soma-1.0");
    sandbox.sh(&format!("{fuzz} --update-baseline --adapter -- ./mine")).exits(0);
    let known = sandbox.read("known.toml");
    let (before, after) = known.split_once("soma-1.1").unwrap();
    assert!(!before.contains("0 1 >-") && after.contains("0 1 >-"), "{known}");
}
