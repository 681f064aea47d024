//! SOF's readings, modules and packs.

use crate::support::Sandbox;

#[test]
fn the_texts_own_answers_pass_strictly_and_another_practice_does_not() {
    let sandbox = Sandbox::new();
    let test = |answers: &str| {
        sandbox.write("own.toml", format!("format = 1\n[readings.sof]\n{answers}"));
        let clauses = "--clause arith-modulus --clause compare-others --clause control-switch";
        let mine = "somacheck run --readings own.toml {}";
        sandbox.sh(&format!(
            "somacheck test --lang sof --strict --skip /generated- {clauses} -- {mine}"
        ))
    };
    let output =
        test("decimal-modulus = 'truncates'\nother-equality = 'never'\nswitch-stack = 'drops'");
    for answer in ["decimal-modulus: truncates", "other-equality: never", "switch-stack: drops"] {
        output.exits(0).prints(answer);
    }
    test("other-equality = 'functions-too'").exits(1);
}

#[test]
fn what_every_answer_rules_out_fails() {
    let sandbox = Sandbox::new();
    for fault in [
        "source.replace('return:nothing', 'return')",
        "source.replace('a . b . =', 'a . 1.0 * b . =')",
    ] {
        sandbox.adapter("mine", &format!("request['source'] = {fault}"));
        let test =
            "somacheck test --filter 'sof/consistency::*' --reduce-time 1ns --adapter -- ./mine";
        sandbox.sh(test).exits(1).prints("Violates the text");
    }
}

#[test]
fn a_fault_in_modules_is_found_shrunk_and_kept_in_a_baseline() {
    let sandbox = Sandbox::new();
    let fault = "request['files'] = {path: text.replace('dexport', 'def') if '/' in path else text\n    for path, text in request.get('files', {}).items()}";
    sandbox.adapter("mine", fault);
    let fuzz = |flags| {
        let options = "--lang sof --seed 1 --baseline known.toml --format json";
        sandbox.sh(&format!("somacheck fuzz {options} {flags} --adapter -- ./mine"))
    };
    let findings = fuzz("--runs 60 --update-baseline").exits(0).json()["findings"].take();
    let smallest = findings.as_array().unwrap().iter().min_by_key(|it| it["tokens"].as_u64());
    let smallest = smallest.unwrap();
    assert_eq!((&smallest["tokens"], smallest["files"].as_object().unwrap().len()), (&5.into(), 1));
    assert!(sandbox.read("known.toml").contains("files = { \""));
    assert_eq!(fuzz("--runs 1").exits(0).json()["findings"][0]["known"], true);
}

#[test]
fn a_plain_command_gets_many_programs_at_one_start() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "mine",
        "grep -c '^1987654... writeln$' \"$1\" >> parts; exec somacheck run \"$1\"",
    );
    let fuzz = "somacheck fuzz --lang sof --features '' --seed 1 --runs 64 -- ./mine {}";
    sandbox.sh(fuzz).exits(0).prints("0 inconclusive");
    let most = sandbox.read("parts").lines().map(|count| count.parse::<usize>().unwrap()).max();
    assert!(most > Some(8), "{most:?}");
}

#[test]
fn a_command_that_takes_its_program_on_stdin_gets_no_modules() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "exec somacheck run --lang sof");
    let fuzz = "somacheck fuzz --lang sof --features '' --seed 2 --runs 20 --focus scope-local";
    sandbox.sh(&format!("{fuzz} -- ./mine")).exits(0).prints("0 inconclusive");
}
