//! `fuzz` and `diff`.

use std::fs;

use serde_json::Value as Json;

use crate::support::Sandbox;

/// A sandbox with `./wrong`, an adapter that is sound after `sed` has edited each request.
fn with_adapter(edit: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script("wrong", &format!("sed -u '{edit}' | somacheck adapter"));
    sandbox
}

fn fuzz(sandbox: &Sandbox, flags: &str) -> crate::support::Output {
    let common = "--lang soma-1.0 --seed 1 --runs 300 --format json";
    sandbox.sh(&format!("somacheck fuzz {common} {flags} --adapter -- ./wrong"))
}

fn findings(results: &Json) -> &[Json] {
    results["findings"].as_array().unwrap()
}

#[test]
fn with_no_implementation_the_reference_meets_the_model() {
    let sandbox = Sandbox::new();
    let output = sandbox.sh("somacheck fuzz --seed 1 --runs 400 --strict");
    output.exits(0).prints("model: nothing found in 400 programs").complains("soma-1.1");
    assert!(!sandbox.path("findings").exists());
    sandbox
        .sh("somacheck fuzz --lang sof --seed 1 --runs 50")
        .exits(0)
        .complains("against the model: sof");
}

#[test]
fn a_finding_is_a_case_that_fails_there_and_passes_on_the_reference() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    let results = fuzz(&sandbox, "--findings 'my finds'").exits(1).json();
    let files = fs::read_dir(sandbox.path("my finds")).unwrap().count();
    assert!((1..=3).contains(&files) && files == findings(&results).len(), "{results:#}");
    let bug = &findings(&results)[0];
    assert_eq!((&bug["kind"], &bug["clauses"][0]), (&"bug".into(), &"9.2-multiply".into()));
    sandbox.sh(bug["rerun"].as_str().unwrap()).exits(1).prints("1 failed");
    sandbox.sh("somacheck test --strict 'my finds'").exits(0);
}

#[test]
fn a_plain_command_is_fuzzed_too() {
    let sandbox = Sandbox::new();
    sandbox.script("wrong", "sed 's/>-/>+/g' | somacheck run --max-steps 1000000");
    let output = sandbox.sh("somacheck fuzz --seed 1 --runs 8 -- ./wrong");
    output.exits(1).prints("BUG in soma-1.0").prints("9.2-subtract").prints("0 1 >-");
}

#[test]
fn the_number_of_jobs_changes_nothing_and_shards_divide_the_programs() {
    let sandbox = with_adapter("s/>\\*/>+/g; s/>over/>dup/g");
    let whole = fuzz(&sandbox, "--jobs 1").json();
    assert_eq!(whole, fuzz(&sandbox, "--jobs 5").json());
    // Later programs depend on what each shard has learnt.
    let start = |flags: &str| {
        sandbox.sh(&format!("somacheck fuzz --seed 1 --runs 100 --format json {flags}")).json()
    };
    let (whole, parts) =
        (start(""), ["1/2", "2/2"].map(|shard| start(&format!("--shard {shard}"))));
    for count in ["programs", "tokens", "halted"] {
        let sum: u64 = parts.iter().map(|part| part[count].as_u64().unwrap()).sum();
        assert_eq!(whole[count], sum);
    }
}

#[test]
fn a_baseline_excuses_known_faults_under_any_seed_and_no_others() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    fuzz(&sandbox, "--baseline known.toml --update-baseline").exits(0);
    let again =
        "somacheck fuzz --lang soma-1.0 --seed 2 --runs 300 --baseline known.toml --adapter --";
    sandbox.sh(&format!("{again} ./wrong")).exits(0).prints(" known in 300 programs");
    sandbox.script("worse", "sed -u 's/>over/>dup/g' | ./wrong");
    sandbox.sh(&format!("{again} ./worse")).exits(1).prints("9.4-over");
    sandbox
        .sh(&format!("{again} somacheck adapter"))
        .exits(1)
        .prints("mended: update the baseline");
}

#[test]
fn a_hang_is_found_and_the_time_bounds_the_run() {
    let sandbox = Sandbox::new();
    sandbox.script("hangs", "grep -q '>-' \"$1\" && exec sleep 600\nexec somacheck run \"$1\"");
    sandbox.write("p.soma", "1 2 >+ 3 >- >print");
    sandbox.sh("somacheck diff p.soma --timeout 2s -- ./hangs {}").exits(1).prints("TIMEOUT");
    // Were a program given its whole time-out, this would take ten minutes.
    let output =
        sandbox.sh("somacheck fuzz --seed 1 --time 3s --timeout 10m --format json -- ./hangs {}");
    output.exits(2).complains("still running when the time was up");
    assert_eq!(output.json()["findings"], Json::Array(Vec::new()));
}

#[test]
fn an_interruption_keeps_what_was_found() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    let output = sandbox.sh(
        "somacheck fuzz --lang soma-1.0 --seed 1 --time 10m --adapter -- ./wrong & \
         until ls findings/*.toml >/dev/null 2>&1; do kill -0 $! || exit 9; sleep 0.1; done; kill $!; wait $!",
    );
    output.exits(130).prints("BUG").prints(">*");
    sandbox.sh("somacheck test findings").exits(0);
}

#[test]
fn diff_shrinks_a_difference_and_leaves_agreement_alone() {
    let sandbox = with_adapter("s/>\\*/>+/g");
    sandbox.write("same.soma", "1 2 >+ >print\r\n");
    sandbox.write("other.soma", ") area\n{ !_.h !_.w _.w _.h >* } !area\n3 4 >area >print\n");
    sandbox.sh("somacheck diff same.soma --adapter -- ./wrong").exits(0).prints("no difference");
    let output = sandbox.sh("somacheck diff other.soma --format json --adapter -- ./wrong");
    let results = output.exits(1).json();
    assert_eq!(
        (&findings(&results)[0]["language"], &findings(&results)[0]["tokens"]),
        (&"soma-1.1".into(), &3.into())
    );
}

#[test]
fn a_spec_gap_fails_only_under_strict_unless_it_shrinks_to_a_bug() {
    let sandbox = with_adapter("s/-7 2 >\\//-3/; s/>\\*/>+/");
    sandbox.write("gap.soma", "-7 2 >/").write("bug.soma", "-9 2 >/ 3 >*");
    let diff = |arguments| sandbox.sh(&format!("somacheck diff {arguments} --adapter -- ./wrong"));
    diff("gap.soma --findings gaps").exits(0).prints("SPEC-GAP").prints("int-division");
    diff("gap.soma --strict").exits(1);
    diff("bug.soma").exits(1).prints("BUG");
    sandbox.sh("somacheck test gaps --adapter -- ./wrong").exits(0).prints("1 differ");
}

#[test]
fn a_run_that_cannot_compare_or_keep_anything_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("taken", "").write("p.soma", "{ \"x\" >print f } !f f >Chain");
    sandbox.sh("somacheck diff p.soma").exits(2).complains("the reference ended with a limit");
    sandbox.sh("somacheck diff none.soma").exits(2).complains("cannot read none.soma");
    sandbox.sh("somacheck fuzz --findings taken").exits(2).complains("not a folder");
    sandbox.sh("somacheck fuzz --runs 1 --shard 2/2").exits(2).complains("no program was run");
    sandbox.sh("somacheck fuzz --runs 0").exits(2);
}
