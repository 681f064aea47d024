//! Tests that need the checkout of SonicField/soma (commit c001ace) that `SOMA_PY` names.
//! Without it they show as ignored.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

use libtest_mimic::{Arguments, Trial};
use serde_json::Value as Json;

fn somacheck() -> Command {
    Command::new(env!("CARGO_BIN_EXE_somacheck"))
}

fn checkout() -> PathBuf {
    env::var_os("SOMA_PY").expect("SOMA_PY names a checkout").into()
}

#[track_caller]
fn succeeds(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn the_adapter_keeps_to_the_protocol() {
    succeeds(somacheck().args(["check-adapter", "--impl", "soma-py"]));
}

fn it_fails_just_what_its_baseline_lists() {
    let baseline = Path::new(env!("CARGO_MANIFEST_DIR")).join("../reports/soma-py.baseline.toml");
    succeeds(somacheck().args(["test", "--impl", "soma-py", "--baseline"]).arg(baseline));
}

fn its_tests_import_and_pass_on_the_reference() {
    let out = tempfile::tempdir().unwrap();
    let files =
        fs::read_dir(checkout().join("tests/soma")).unwrap().map(|entry| entry.unwrap().path());
    succeeds(somacheck().arg("import").args(files).arg("--out").arg(out.path()));
    let output = somacheck().args(["test", "--format", "json"]).arg(out.path()).output().unwrap();
    let results: Json = serde_json::from_slice(&output.stdout).unwrap();
    assert!(results["summary"]["pass"].as_u64() >= Some(400), "{}", results["summary"]);
}

fn its_sine_calculator_prints_the_same_on_the_reference() {
    let program = checkout().join("examples/sin_calculator/soma_sin_calculator.soma");
    let mut python = Command::new("python3");
    python.args(["-m", "soma"]).current_dir(checkout()).stdin(fs::File::open(&program).unwrap());
    let theirs = succeeds(&mut python);
    assert!(!theirs.is_empty());
    assert_eq!(succeeds(somacheck().args(["run", "--lang", "soma-1.1"]).arg(program)), theirs);
}

fn main() -> ExitCode {
    let tests: [(&str, fn()); 4] = [
        ("the_adapter_keeps_to_the_protocol", the_adapter_keeps_to_the_protocol),
        ("it_fails_just_what_its_baseline_lists", it_fails_just_what_its_baseline_lists),
        ("its_tests_import_and_pass_on_the_reference", its_tests_import_and_pass_on_the_reference),
        (
            "its_sine_calculator_prints_the_same",
            its_sine_calculator_prints_the_same_on_the_reference,
        ),
    ];
    let trials = tests.map(|(name, test)| {
        let run = move || {
            test();
            Ok(())
        };
        Trial::test(format!("soma_py::{name}"), run)
            .with_ignored_flag(env::var_os("SOMA_PY").is_none())
    });
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit_code()
}
