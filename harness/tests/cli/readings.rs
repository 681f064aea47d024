//! Finding an implementation's readings, judging by them, and pinning them.

use std::fs;

use crate::support::{Sandbox, case, in_crate};

const DIVISIONS: &str = "--filter '*/open-values::*' --lang soma-1.0";

fn pins(language: &str, lines: &str) -> String {
    format!("format = 1\n[readings.'{language}']\n{lines}")
}

/// A sandbox with `./mine`, an adapter that rounds toward zero if `truncates`, a Python condition on
/// `source`, holds. It has two cases that divide.
fn dividing(truncates: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("own.toml", pins("soma-1.0", "int-division = 'truncates'"));
    let body = format!(
        r#"if ">/" in source and ({truncates}):
    run = ["somacheck", "run", "--json", "--readings", "own.toml", "-e", source]
    return json.loads(subprocess.run(run, capture_output=True).stdout)"#
    );
    let divides =
        |a, q| case(a, &format!("{a} 2 >/"), &format!("rulings = ['int-division']\nal = [{q}]"));
    sandbox.adapter("mine", &body).cases(&(divides("-7", -4) + &divides("-901", -451)));
    sandbox
}

#[test]
fn a_listed_answer_is_named_through_an_adapter_and_a_plain_command() {
    let sandbox = dividing("True");
    for mine in ["--adapter -- ./mine", "-- somacheck run --readings own.toml"] {
        let output = sandbox.sh(&format!("somacheck test cases.toml --format json {mine}"));
        let results = output.exits(0).json();
        assert_eq!(output.outcomes(), ["differs", "differs"]);
        assert_eq!(results["readings"]["soma-1.0"]["int-division"], "truncates");
        assert_eq!(results["summary"]["unexplained"], 0);
    }
    let output = sandbox.sh(&format!("somacheck test {DIVISIONS} --adapter -- ./mine"));
    output.exits(0).prints("int-division: truncates").prints(" conforms");
    let fuzz = "somacheck fuzz --lang soma-1.0 --seed 1 --runs 300 --adapter -- ./mine";
    sandbox.sh(fuzz).exits(0).prints("nothing found").prints("read differently");
}

#[test]
fn what_was_not_seen_is_no_reading() {
    let sandbox = Sandbox::new();
    let output = sandbox.sh("somacheck readings -- somacheck run");
    output.exits(0).prints("# fatal-al was not observed").prints("int-division = \"floors\"");
    sandbox.adapter("mine", "if '>/' in source: return {'status': 'crash'}");
    let output = sandbox.sh("somacheck readings --lang soma-1.0 --adapter -- ./mine");
    output.exits(0).prints("# int-division was not observed").prints("fatal-al = \"unchanged\"");
    sandbox.sh("somacheck readings --lang sof").exits(0).prints("switch-stack = \"keeps\"");
}

#[test]
fn an_answer_that_changes_with_the_operands_is_unexplained() {
    for truncates in ["'901' in source", "'901' not in source"] {
        let sandbox = dividing(truncates);
        let test = "somacheck test cases.toml";
        let output = sandbox.sh(&format!("{test} --adapter -- ./mine"));
        output.exits(0).prints("UNEXPLAINED cases::-901").prints("(1 unexplained)");
        assert!(!output.stdout.contains("conforms"), "{output:?}");
        sandbox.sh(&format!("{test} --strict --adapter -- ./mine")).exits(1);
    }
}

#[test]
fn a_result_that_fits_no_answer_of_a_closed_ruling_fails() {
    let sandbox = Sandbox::new();
    let keys = "rulings = ['void-write']\nstdout = \"1\\n\"";
    sandbox.write("c.toml", case("c", "Void !p p >isVoid 1 2 >choose >print", keys));
    sandbox.script("mine", "sed 's/Void !p/Nil !p/' | somacheck run --lang soma-1.1");
    let output = sandbox.sh("somacheck test c.toml --lang soma-1.1 -- ./mine");
    output.exits(1).prints("the text names every answer to void-write");
}

#[test]
fn what_all_answers_of_an_exact_ruling_have_in_common_is_required() {
    let sandbox = Sandbox::new();
    // Its second `use` binds nothing, and each answer to `module-cache` binds again.
    let body = r#"first, use, rest = source.partition('".m" use')
return ask({**request, "source": first + use + rest.replace('".m" use', "")})"#;
    sandbox.adapter("mine", body).write("m.sof", "1 x dexport");
    sandbox.write("p.sof", r#"".m" use 2 x def ".m" use"#);
    let output = sandbox.sh("somacheck diff --lang sof p.sof --adapter -- ./mine");
    output.exits(1).prints("BUG in sof").prints(r#"".m" use 0 x def ".m" use"#);
}

#[test]
fn a_library_word_that_follows_a_cell_ref_by_its_register_is_no_fault() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "sed 's/a\\. >^/a >^/' | somacheck run --lang soma-1.1");
    let test = "somacheck test --lang soma-1.1 --filter 'library word does not run what a CellRef'";
    sandbox.sh(&format!("{test} -- ./mine")).exits(0).prints("1 unexplained");
}

#[test]
fn strict_accepts_the_answer_that_the_text_gives() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "own.toml",
        pins("soma-1.1", "choose-condition = 'fatal'\nint-division = 'truncates'"),
    );
    let cases = case("text", "0 1 2 >choose", "rulings = ['choose-condition']\nal = [1]")
        + &case("silence", "-7 2 >/", "rulings = ['int-division']\nal = [-4]");
    let test = "somacheck test c.toml --lang soma-1.1 --strict --format json";
    let output = sandbox
        .write("c.toml", cases)
        .sh(&format!("{test} -- somacheck run --lang soma-1.1 --readings own.toml"));
    assert_eq!(output.outcomes(), ["differs", "fail"]);
}

#[test]
fn spellings_are_learnt_but_no_value_may_take_anothers_name() {
    let sandbox = Sandbox::new();
    sandbox.cases(&case(
        "c",
        "True >print Nil >print",
        "rulings = ['print-form']\nstdout = \"True\\nNil\\n\"",
    ));
    for (edit, reading) in
        [("s/^True$/yes/; s/^Nil$/()/", "learnt"), ("s/^Nil$/Void/", "unexplained")]
    {
        sandbox.adapter("mine", &format!("reply = ask(request)\nrun = subprocess.run(['sed', '{edit}'], input=reply['stdout'], text=True, capture_output=True) if 'print' in source else None\nreturn {{**reply, 'stdout': run.stdout}} if run else reply"));
        let results = sandbox
            .sh("somacheck test cases.toml --format json --adapter -- ./mine")
            .exits(0)
            .json();
        assert_eq!(results["readings"]["soma-1.0"]["print-form"], reading);
        assert_eq!(results["summary"]["unexplained"], u8::from(reading == "unexplained"));
    }
    sandbox.adapter("mine", "reply = ask(request)\nreturn {**reply, 'stdout': reply['stdout'].replace('False', 'True')}");
    let output = sandbox.sh("somacheck test --lang soma-1.0 --shard 1/50 --adapter -- ./mine");
    output.exits(1).prints("True and False must print differently");
}

#[test]
fn a_file_of_readings_pins_them() {
    let sandbox = dividing("True");
    sandbox.sh("somacheck readings --lang soma-1.0 --out found.toml --adapter -- ./mine").exits(0);
    assert!(sandbox.read("found.toml").contains("\nint-division = \"truncates\"\n"));
    sandbox.sh("somacheck test cases.toml --readings found.toml --adapter -- ./mine").exits(0);
    sandbox.sh("somacheck run --readings found.toml -e '-7 2 >/ >print'").exits(0).prints("-3");

    let output = sandbox.sh("somacheck test cases.toml --readings found.toml");
    output.exits(1).prints("pinned readings (int-division: truncates)").prints("2 failed");
    let fuzz = "somacheck fuzz --lang soma-1.0 --seed 1 --runs 300 --readings found.toml";
    let output = sandbox.sh(&format!("{fuzz} --format json --adapter -- somacheck adapter"));
    let bug = &output.exits(1).json()["findings"][0];
    assert!(bug["kind"] == "bug" && bug["program"].as_str().unwrap().contains(">/"), "{bug:#}");
    sandbox.sh(bug["rerun"].as_str().unwrap()).exits(1);
    sandbox.write("p.soma", "-7 2 >/").sh("somacheck diff p.soma --readings found.toml").exits(1);
}

#[test]
fn an_answer_of_ones_own_is_not_compared() {
    let sandbox = dividing("'901' in source");
    sandbox.write("mine.toml", pins("soma-1.0", "int-division = 'own'"));
    let output = sandbox.sh("somacheck test cases.toml --readings mine.toml --adapter -- ./mine");
    output.exits(0).prints("int-division: own").prints(" conforms");
}

#[test]
fn a_baseline_records_the_readings_and_what_is_unexplained() {
    let on = |sandbox: &Sandbox, flags: &str| {
        sandbox.sh(&format!(
            "somacheck test cases.toml --baseline known.toml {flags} --adapter -- ./mine"
        ))
    };
    let (floors, odd) = (dividing("False"), dividing("'901' in source"));
    on(&floors, "--update-baseline").exits(0);
    let truncates = dividing("True");
    truncates.write("known.toml", floors.read("known.toml"));
    on(&truncates, "")
        .exits(1)
        .prints("read int-division as floors, and this one reads it as truncates");
    odd.write("known.toml", floors.read("known.toml"));
    on(&odd, "").exits(1).prints("the baseline does not list it");
    on(&odd, "--update-baseline").exits(0);
    on(&odd, "").exits(0).prints("(1 unexplained)");
    floors.write("known.toml", odd.read("known.toml"));
    on(&floors, "").exits(1).prints("no longer unexplained");
    odd.write("known.toml", "format = 1\n[known.'soma-1.0']\nfailures = []");
    on(&odd, "").exits(0);
}

#[test]
fn the_stored_format_opens_however_it_is_saved_and_a_mistake_is_placed() {
    let fixture = fs::read_to_string(in_crate("tests/fixtures/readings-1.toml")).unwrap();
    let sandbox = Sandbox::new();
    let run = "somacheck run --lang soma-1.1 --readings 'my réadings.toml' -e '-7 2 >/ >print'";
    for text in [fixture.clone(), format!("\u{FEFF}{}", fixture.replace('\n', "\r\n"))] {
        sandbox.write("my réadings.toml", text).sh(run).exits(0).prints("-3");
    }
    for (text, complaint) in [
        (fixture.replace("int-division", "int-divison"), "did you mean `int-division`?"),
        (fixture.replace("truncates", "rounds"), "its answers are floors, truncates"),
        (fixture.replace("format = 1\n", "format = 2\n"), "is in format 2"),
        (fixture.replace("soma-1.1", "sof"), "sof has no ruling"),
    ] {
        sandbox
            .write("my réadings.toml", text)
            .sh(run)
            .exits(2)
            .complains(complaint)
            .complains("réadings.toml:");
    }
}

#[test]
fn a_failure_and_an_answer_link_to_their_lines() {
    let sandbox = Sandbox::new();
    let link = "https://github.com/SonicField/soma/blob/9dd1d8de3cf03c144dde2df5079d683c4ab98988/docs/soma-v1.0.md?plain=1#L";
    sandbox
        .sh("somacheck explain --lang soma-1.0 9.3-cross-type")
        .prints(&format!("{link}1365-L1366"));
    sandbox.sh("somacheck explain --lang soma-1.0 exec-path").prints(link);
    sandbox.cases(&case("c", "1 2 >+", "clauses = ['9.2-add']\nal = [4]"));
    sandbox.sh("somacheck test cases.toml").exits(1).prints(link);
}
