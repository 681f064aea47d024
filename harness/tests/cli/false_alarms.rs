//! Sound implementations that must not be accused, however slow, noisy or limited they are.

use crate::support::{Sandbox, case};

const LONG_LOOP: &str = "0 !n { n 1 >+ !n n 5000 >< { f } { Nil } >Choose } !f f >Chain n >print";

#[test]
fn a_slow_implementation_gets_more_time_or_no_verdict() {
    let sandbox = Sandbox::new();
    let sound = |name| case(name, "1 >print", "stdout = \"1\\n\"");
    sandbox.cases(&(sound("a") + &sound("b") + &case("long", LONG_LOOP, "stdout = \"5000\\n\"")));
    let test = "somacheck test cases.toml --timeout 1s";
    sandbox.adapter("slow", "if '5000' in source: time.sleep(1.5)");
    sandbox.sh(&format!("{test} --adapter -- ./slow")).exits(0).prints("3 passed");
    sandbox.adapter("slower", "if '5000' in source: time.sleep(600)");
    let output = sandbox.sh(&format!("{test} --adapter -- ./slower"));
    output
        .exits(0)
        .prints("may only be slow")
        .prints("0 failed, 0 differ, 1 skipped (1 inconclusive)");
}

#[test]
fn an_implementation_that_counts_many_steps_gets_more() {
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", "if request['max_steps'] < 500_000: return {'status': 'limit'}");
    sandbox.cases(&case("c", "1", "al = [1]"));
    sandbox.sh("somacheck test cases.toml --adapter -- ./mine").exits(0).prints("1 passed");
}

#[test]
fn our_own_shortage_of_files_is_no_failure() {
    let test = "somacheck test --lang soma-1.0 --shard 1/10 --jobs 32";
    for implementation in ["-- somacheck run {}", "--adapter -- somacheck adapter"] {
        let output = Sandbox::new().sh(&format!("ulimit -n 64; {test} {implementation}"));
        output.exits(0).prints(" 0 failed");
    }
}

#[test]
fn a_command_that_can_no_longer_be_started_is_our_error() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "grep -q 666 \"$1\" && rm mine\nexec somacheck run \"$1\"");
    sandbox.cases(&(case("a", "666", "stdout = ''") + &case("b", "1", "stdout = ''")));
    let output = sandbox.sh("somacheck test cases.toml --jobs 1 -- ./mine {}");
    output.exits(2).prints("1 passed, 0 failed").complains("could not run 1 case");
}

#[test]
fn an_error_that_a_description_matches_is_fatal_under_exit_status_255() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "somacheck run \"$1\" || exit 255").cases(&case(
        "c",
        ">+",
        "fatal = true",
    ));
    sandbox.write("mine.toml", "command = ['./mine', '{}']\nfatal = '^error: '");
    sandbox.sh("somacheck test cases.toml --impl mine.toml").exits(0).prints("1 passed");
    sandbox.sh("somacheck test cases.toml -- ./mine {}").exits(1).prints("exit status 255");
}

#[test]
fn a_traceback_at_shutdown_is_harmless_and_hides_no_crash() {
    let sandbox = Sandbox::new();
    let python = r#"import atexit, subprocess, sys
atexit.register(lambda: 1 / 0)
if "666" in open(sys.argv[1]).read(): [].pop()
sys.exit(subprocess.run(["somacheck", "run", sys.argv[1]]).returncode)"#;
    let cases = [
        ("halts", "1", "al = [1]"),
        ("fails", ">+", "fatal = true"),
        ("crashes", "666 >+", "fatal = true"),
    ];
    sandbox.write("mine.py", python).cases(&cases.map(|it| case(it.0, it.1, it.2)).concat());
    let test = "somacheck test cases.toml --lang soma-1.0 --features '' --format json";
    assert_eq!(
        sandbox.sh(&format!("{test} -- python3 mine.py {{}}")).outcomes(),
        ["pass", "pass", "fail"]
    );
}

#[test]
fn a_description_can_ignore_a_trace_that_comes_only_sometimes() {
    let sandbox = Sandbox::new();
    let trace = r"printf 'Traceback (most recent call last):\nOSError: closed\n' >&2";
    sandbox.script("mine", &format!("grep -q print \"$1\" && {trace}\nexec somacheck run \"$1\""));
    sandbox.cases(&case("c", "1 >print", "stdout = \"1\\n\""));
    sandbox
        .sh("somacheck test cases.toml --lang soma-1.0 -- ./mine {}")
        .exits(2)
        .complains("ignore_stderr");
    sandbox.write(
        "mine.toml",
        "command = ['./mine', '{}']\nignore_stderr = ['^Traceback.*\\nOSError.*']",
    );
    sandbox.sh("somacheck test cases.toml --impl mine.toml").exits(0);
}

#[test]
fn a_crash_in_a_deep_recursion_is_a_different_reading_to_test_and_to_fuzz() {
    let sandbox = Sandbox::new();
    let body = r#"run = ["somacheck", "run", "--max-depth", "250", "-e", source]
if "{" in source and subprocess.run(run, capture_output=True, stdin=subprocess.DEVNULL).returncode == 3:
    return {"status": "crash", "error": {"message": "RecursionError"}}"#;
    let program = "260 !n { n 0 >> { n 1 >- !n f >Chain 0 >drop } { } >Choose Nil } !f f >Chain";
    sandbox.adapter("mine", body).write("deep.soma", program);
    sandbox.cases(&case("deep", program, "rulings = ['depth']\nfatal = false"));
    sandbox.sh("somacheck test cases.toml --adapter -- ./mine").exits(0).prints("1 differ");
    let output = sandbox.sh("somacheck diff deep.soma --time 1s --adapter -- ./mine");
    output.exits(0).prints("SPEC-GAP").prints("depth");
}

#[test]
fn a_program_that_never_ends_under_a_listed_answer_is_no_hang() {
    // With rounding toward zero the count never reaches -4.
    let program = "{ -7 2 >/ -4 >== { Nil } { f } >Choose } !f f >Chain";
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", "return ask({**request, 'source': source.replace('-7 2 >/', '-3')})");
    sandbox.cases(&case("c", program, "rulings = ['int-division']\nal = []"));
    sandbox.sh("somacheck test cases.toml --adapter -- ./mine").exits(0).prints("1 differ");
}

#[test]
fn diff_cannot_compare_a_program_that_loads_the_hosts_code() {
    let sandbox = Sandbox::new();
    sandbox.adapter("mine", "return ask({**request, 'source': source.replace('>use', '>drop')})");
    sandbox.write("p.soma", "(python) >use 1 >print");
    let output = sandbox.sh("somacheck diff p.soma --lang soma-1.1 --adapter -- ./mine");
    output.exits(2).complains("cannot compare").complains("`>use` loads code of the host");
}

#[test]
fn a_deep_list_in_a_reply_is_read() {
    let sandbox = Sandbox::new();
    for depth in [70, 400] {
        sandbox.write("deep.sof", format!("{}1{}", "[ ".repeat(depth), " ]".repeat(depth)));
        sandbox.sh("somacheck diff deep.sof --adapter -- somacheck adapter").exits(0);
    }
}

#[test]
fn a_leak_between_requests_is_called_unrepeatable_and_pinned_on_no_program() {
    let sandbox = Sandbox::new();
    let body = r#"reply = ask(request)
reply["stdout"] = memory.get("printed", "") + reply["stdout"]
memory["printed"] = reply["stdout"][:20]
return reply"#;
    sandbox.adapter("mine", body);
    let fuzz = "somacheck fuzz --lang soma-1.0 --seed 1 --runs 8 --jobs 1 --format json";
    let results = sandbox.sh(&format!("{fuzz} --adapter -- ./mine")).exits(1).json();
    for finding in results["findings"].as_array().unwrap() {
        assert!(finding["unrepeatable"] == true && finding["program"] != "0", "{finding:#}");
    }
    sandbox.cases(&(case("a", "1 >print", "stdout = \"1\\n\"") + &case("b", "0", "stdout = ''")));
    let output = sandbox.sh("somacheck test cases.toml --jobs 1 --adapter -- ./mine");
    output.exits(1).prints("keep state between requests");
    assert!(!output.stdout.contains("Violates the text"), "{output:?}");
}
