//! The library, used as the author of a Rust implementation would.
//!
//! With `SOMACHECK_AS_USER` set, this program is that author's test target. The tests run it so.

use std::{
    env, fs,
    path::Path,
    process::{Command, ExitCode},
    thread,
    time::Duration,
};

use libtest_mimic::{Arguments, Trial};
use somacheck::{
    FindingKind, Fuzz, Identity, Implementation, Language, Outcome, Program, Reference, Request,
    Target, Test,
};

const CASES: &str = r#"language = "soma-1.0"
case = [
    { name = "adds", program = "2 3 >+", al = [5] },
    { name = "multiplies", program = "2 3 >*", al = [6] },
    { name = "needs lists", program = ">list", features = ["things"], fatal = false },
    { name = "rounds", program = "-7 2 >/", rulings = ["int-division"], al = [-4] },
]"#;

/// The reference, without lists, rounding toward zero, and with the fault that it is named for.
struct MySoma(String);

impl Implementation for MySoma {
    fn identity(&self) -> Identity {
        let mut identity = Identity::new("my-soma", &["soma-1.0"]);
        identity.features = Some(vec!["self".to_owned()]);
        identity
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let mut source = request.source.replace("-7 2 >/", "-3");
        match self.0.as_str() {
            _ if !source.contains(">*") => {}
            "adds" => source = source.replace(">*", ">+"),
            "aborts" if source == "2 3 >*" => std::process::abort(),
            "hangs" => thread::sleep(Duration::from_secs(600)),
            _ => {}
        }
        let mut request = request.clone();
        request.source = &source;
        Reference.run(&request)
    }
}

fn my_soma(fault: &str) -> MySoma {
    MySoma(fault.to_owned())
}

/// Whether the author's test target succeeds in `folder`, and what it prints.
fn as_user(folder: &Path, fault: &str, arguments: &[&str]) -> (bool, String) {
    fs::write(folder.join("cases.toml"), CASES).unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(arguments).current_dir(folder).env("SOMACHECK_AS_USER", fault);
    let output = command.output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

/// A folder whose baseline lists the failure of an implementation that adds for `>*`.
fn adopted() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert!(as_user(folder.path(), "adds", &[]).1.contains("baseline::update"));
    folder
}

fn a_baseline_keeps_cargo_test_green_until_an_entry_is_stale() {
    let folder = adopted();
    let (passed, output) = as_user(folder.path(), "adds", &[]);
    assert!(passed && output.contains("2 passed; 0 failed; 3 ignored"), "{output}");
    let (passed, output) = as_user(folder.path(), "none", &[]);
    assert!(!passed && output.contains("it now passes"), "{output}");
}

fn nextest_is_told_which_cases_are_ignored() {
    let folder = adopted();
    let ignored =
        |fault| as_user(folder.path(), fault, &["--list", "--format", "terse", "--ignored"]).1;
    let others = "cases::needs lists: test\ncases::rounds: test\n";
    assert_eq!(ignored("adds"), format!("cases::multiplies: test\n{others}"));
    assert_eq!(ignored("none"), others);
    assert_eq!(ignored("aborts"), others);
}

fn a_test_run_has_own_cases_strictness_and_a_time_limit() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cases.toml"), CASES).unwrap();
    let test = |target: Target| Test::new(target).cases(folder.path().join("cases.toml"));
    assert!(test(my_soma("none").into()).run().unwrap().passed());
    let strict = test(my_soma("none").into()).strict(true).run().unwrap();
    assert_eq!(strict.failures().collect::<Vec<_>>(), ["cases::rounds"]);
    let timed = Target::from(my_soma("hangs")).timeout(Duration::from_millis(500));
    let results = test(timed).run().unwrap();
    assert!(results.to_string().contains("FAIL cases::multiplies"), "{results}");
    assert!(test(Reference.into()).shard(0, 2).run().is_err());
}

fn a_fuzz_run_has_a_baseline_and_a_folder_of_findings() {
    let folder = tempfile::tempdir().unwrap();
    let fuzz = |fault| Fuzz::new(my_soma(fault)).seed(1).runs(150).findings(folder.path());
    let results = fuzz("adds").run().unwrap();
    let finding = &results.findings()[0];
    assert!(!results.passed() && Path::new(finding.file.as_ref().unwrap()).exists());
    let shown = finding.to_string();
    assert!(["BUG", ">*", "- expected", "+ actual"].iter().all(|it| shown.contains(it)), "{shown}");

    let known = |fault| fuzz(fault).baseline(folder.path().join("known"));
    assert!(known("adds").update_baseline(true).run().unwrap().passed());
    assert!(known("adds").run().unwrap().passed());
    assert!(!known("none").run().unwrap().passed());
}

fn any_engine_can_be_the_oracle() {
    let program = Program::new(Language::Soma1_0, "3 4 >* >print");
    assert!(Fuzz::new(my_soma("adds")).oracle(my_soma("adds")).diff(&program).unwrap().passed());
    let results = Fuzz::new(Reference).oracle(my_soma("adds")).seed(1).runs(150).run().unwrap();
    let findings = results.findings();
    assert!(
        findings[0].kind == FindingKind::Bug && findings[0].program.contains(">*"),
        "{results}"
    );
    let results = Fuzz::new(Reference).oracle(Target::model()).seed(1).runs(300).run().unwrap();
    assert!(results.passed() && results.findings().is_empty(), "{results}");
}

macro_rules! trials {
    ($($test:ident),* $(,)?) => {
        vec![$(Trial::test(stringify!($test), || {
            $test();
            Ok(())
        })),*]
    };
}

fn main() -> ExitCode {
    if let Ok(fault) = env::var("SOMACHECK_AS_USER") {
        let test = Test::new(MySoma(fault)).cases("cases.toml").baseline("known.toml");
        return test.update_baseline(!Path::new("known.toml").exists()).trials();
    }
    let trials = trials![
        a_baseline_keeps_cargo_test_green_until_an_entry_is_stale,
        nextest_is_told_which_cases_are_ignored,
        a_test_run_has_own_cases_strictness_and_a_time_limit,
        a_fuzz_run_has_a_baseline_and_a_folder_of_findings,
        any_engine_can_be_the_oracle,
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
