//! Which cases run, under which ids, and where the results go.

use crate::support::{Sandbox, case};

fn with_folder() -> Sandbox {
    let sandbox = Sandbox::new();
    let file = |names: [&str; 2]| {
        format!("language = \"soma-1.0\"\n{}", names.map(|n| case(n, "1", "al = [1]")).concat())
    };
    sandbox.write("mine/b.toml", file(["z", "y"])).write("mine/a/c.d.toml", file(["x", "w"]));
    sandbox.write("mine/.hidden/e.toml", "not cases").write("mine/notes.txt", "not cases");
    sandbox
}

#[test]
fn ids_start_at_the_parent_of_the_argument() {
    let sandbox = with_folder();
    let all = "mine/a/c.d::x\nmine/a/c.d::w\nmine/b::z\nmine/b::y\n";
    for line in
        ["somacheck list mine", "somacheck list ./mine/ mine/b.toml", "cd mine; somacheck list ."]
    {
        assert_eq!(sandbox.sh(line).stdout, all, "{line}");
    }
    assert_eq!(sandbox.sh("somacheck list mine/b.toml --filter '*::y'").stdout, "b::y\n");
}

#[test]
fn the_order_does_not_depend_on_jobs_and_shards_partition_it() {
    let sandbox = with_folder();
    let run = |flags: &str| sandbox.sh(&format!("somacheck test mine --format json {flags}"));
    assert_eq!(run("--jobs 1").stdout, run("--jobs 7").stdout);
    let ids = |flags| {
        run(flags).json()["cases"]
            .as_array()
            .unwrap()
            .iter()
            .map(|c| c["id"].to_string())
            .collect::<Vec<_>>()
    };
    let (mut whole, mut parts) =
        (ids(""), ["--shard 1/3", "--shard 2/3", "--shard 3/3"].map(ids).concat());
    whole.sort();
    parts.sort();
    assert_eq!(parts, whole);
}

#[test]
fn a_run_of_no_cases_is_an_error() {
    let sandbox = with_folder();
    sandbox.write("empty/notes.txt", "").cases(&case("c", "1", "features = [\"self\"]\nal = [1]"));
    for (flags, cause) in [
        ("--filter nowhere-at-all", "no id matches `nowhere-at-all`"),
        ("--clause 9.2-subtrakt", "did you mean `9.2-subtract`"),
        ("mine --skip '*'", "--skip leaves out every one"),
        ("mine --skip 'a[b'", "bad --skip"),
        ("empty", "hold none"),
        ("absent", "cannot read absent"),
        ("mine --lang sof", "these are in soma-1.0"),
        ("mine --shard 9/9", "is empty"),
        ("mine --shard 0/2", "K from 1 to N"),
        ("mine --out mine -- ./never-started", "cannot write mine: is a directory"),
        ("mine --timeout 0", "above zero"),
        ("cases.toml --features ''", "every selected case was skipped"),
    ] {
        sandbox.sh(&format!("somacheck test {flags}")).exits(2).complains(cause);
    }
}

#[test]
fn results_go_to_stdout_or_a_file_and_have_colour_only_when_asked() {
    let sandbox = with_folder();
    let piped = sandbox.sh("somacheck test mine");
    assert_eq!(
        (piped.stdout.as_str(), piped.stderr.as_str()),
        ("reference conforms: 4 passed, 0 failed, 0 differ, 0 skipped\n", "")
    );
    sandbox.sh("CLICOLOR_FORCE=1 somacheck test mine").prints("\u{1b}[");
    assert_eq!(sandbox.sh("NO_COLOR=1 CLICOLOR_FORCE=1 somacheck test mine").stdout, piped.stdout);
    assert_eq!(sandbox.sh("somacheck test mine --out new/results.txt").exits(0).stdout, "");
    assert_eq!(sandbox.read("new/results.txt"), piped.stdout);
}

#[test]
fn a_closed_pipe_is_no_error() {
    for line in [
        "somacheck test --format json",
        "somacheck list",
        "somacheck run -e '{ 1 >print f } !f f >Chain'",
    ] {
        let output = Sandbox::new().sh(&format!("({line}; echo $? >&2) | head -c 1"));
        assert_eq!(output.stderr, "0\n", "{line}");
    }
}
