//! Implementations that crash, hang, flood or leave processes behind.

use std::{thread, time::Duration};

use crate::support::{Sandbox, case};

/// A sandbox with `./broken`, which does `misdeed` for the second of three cases.
fn breaking(misdeed: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let script = format!("if grep -q 666 \"$1\"; then\n{misdeed}\nfi\nexec somacheck run \"$1\"");
    let sound = |name| case(name, "1 >print", "stdout = \"1\\n\"");
    sandbox
        .script("broken", &script)
        .cases(&(sound("a") + &case("b", "666 >+", "fatal = true") + &sound("c")));
    sandbox
}

#[track_caller]
fn check(misdeed: &str, cause: &str) -> Sandbox {
    let sandbox = breaking(misdeed);
    let output = sandbox
        .sh("somacheck test cases.toml --lang soma-1.0 --timeout 3s --format json -- ./broken {}");
    assert_eq!(output.exits(1).prints(cause).outcomes(), ["pass", "fail", "pass"]);
    assert!(output.stdout.len() < 10_000);
    sandbox
}

/// Waits until `condition` holds. The bound only keeps a broken build from hanging.
#[track_caller]
fn eventually(condition: impl Fn() -> bool) {
    assert!((0..600).any(|_| condition() || {
        thread::sleep(Duration::from_millis(50));
        false
    }));
}

fn child_is_gone(sandbox: &Sandbox) -> bool {
    let state = sandbox.sh("ps -o stat= -p $(cat pid)").stdout;
    state.trim().is_empty() || state.trim().starts_with('Z')
}

#[test]
fn a_crash_never_counts_as_the_expected_fatal_error() {
    check("kill -SEGV $$", "a crash: killed by signal 11");
    check("exit 101", "a crash: exit status 101");
    check(
        "printf 'Traceback (most recent call last):\\nIndexError: pop' >&2; exit 1",
        "IndexError: pop",
    );
}

#[test]
fn a_hang_times_out_and_its_whole_group_is_ended() {
    let sandbox = check("sleep 600 & echo $! > pid; wait", "timed out");
    eventually(|| child_is_gone(&sandbox));
}

#[test]
fn a_flood_is_cut_off() {
    check("yes", "flooded its output");
    check("yes >&2", "timed out");
}

#[test]
fn a_child_that_holds_the_pipes_is_ended() {
    let sandbox = check("sleep 600 & echo $! > pid; exit 1", "holding its pipes");
    eventually(|| child_is_gone(&sandbox));
}

#[test]
fn escape_codes_and_bad_bytes_stay_text() {
    let sandbox = breaking("printf '\\033[2J\\377' >&2; exit 120");
    let output = sandbox.sh("somacheck test cases.toml -- ./broken {}");
    assert!(!output.exits(1).prints("\\u{1b}[2J").stdout.contains('\u{1b}'));
}

#[test]
fn ctrl_c_leaves_no_process_behind() {
    let sandbox = breaking("sleep 600 & echo $! > pid.new; mv pid.new pid; wait");
    let line = "exec somacheck test cases.toml --timeout 10m -- ./broken {} 2>stderr";
    let mut run = sandbox.command(line).spawn().unwrap();
    eventually(|| sandbox.path("pid").exists());
    sandbox.sh(&format!("kill -INT {}", run.id())).exits(0);
    assert_eq!(run.wait().unwrap().code(), Some(130));
    eventually(|| child_is_gone(&sandbox));
}

#[test]
fn a_command_that_cannot_be_tested_is_one_error() {
    let sandbox = Sandbox::new();
    let missing = sandbox.sh("somacheck test -- ./nothing");
    assert_eq!(missing.exits(2).stderr.matches("cannot start `./nothing`").count(), 1);
    sandbox
        .sh("somacheck test -- echo two")
        .exits(2)
        .complains("must print 1")
        .complains("it printed `two\\n`");
    sandbox.sh("somacheck test -- somacheck adapter").exits(2).complains("add --adapter");
}

#[test]
fn an_endless_case_passes_on_its_first_output_and_fails_if_it_ends() {
    let sandbox = Sandbox::new();
    let keys = "endless = true\nstdout_starts_with = \"1\\n\"";
    let cases = [
        ("loops", "{ 1 >print f } !f f >Chain"),
        ("wrong", "{ 2 >print f } !f f >Chain"),
        ("ends", "1 >print"),
    ];
    sandbox.cases(&cases.map(|(name, program)| case(name, program, keys)).concat());
    for implementation in ["", "-- somacheck run", "--adapter -- somacheck adapter"] {
        let output =
            sandbox.sh(&format!("somacheck test cases.toml --format json {implementation}"));
        assert_eq!(output.outcomes(), ["pass", "fail", "fail"], "{implementation}");
    }
}
