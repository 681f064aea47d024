//! The JSON Schemas, against real files and real output.

use std::fs;

use serde_json::{Value as Json, json};

use crate::support::{Sandbox, case, in_crate};

/// Asserts that the schema `name` accepts each of `good`, and refuses `bad`.
#[track_caller]
fn check(name: &str, good: impl IntoIterator<Item = Json>, bad: &Json) {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    let schema = Sandbox::new().sh(&format!("somacheck schema {name}")).exits(0).json();
    compiler.add_resource("urn:schema", schema).unwrap();
    let index = compiler.compile("urn:schema", &mut schemas).unwrap();
    let checked = good
        .into_iter()
        .map(|json| schemas.validate(&json, index).unwrap_or_else(|e| panic!("{e:#}")));
    assert!(checked.count() > 0);
    assert!(schemas.validate(bad, index).is_err());
}

fn toml_as_json(text: &str) -> Json {
    serde_json::to_value(toml::from_str::<toml::Table>(text).unwrap()).unwrap()
}

#[test]
fn case_files() {
    let is_cases =
        |name: &str| !name.ends_with("/clauses.toml") && !name.ends_with("/rulings.toml");
    let files = somacheck_suites::FILES.iter().filter(|(name, _)| is_cases(name));
    let bad = json!({"case": [{"name": "c", "program": "", "fatal": "maybe"}]});
    check("cases", files.map(|(_, text)| toml_as_json(text)), &bad);
    let file = |language, kind| json!({"language": language, "case": [{"name": "c", "program": "", "error": kind}]});
    for bad in [("soma-1.O", "underflow"), ("soma-1.0", "undeflow"), ("sof", "underflow")] {
        check("cases", [file("soma-1.0", "underflow")], &file(bad.0, bad.1));
    }
}

#[test]
fn descriptions() {
    let paths = fs::read_dir(in_crate("adapters")).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml"));
    check(
        "implementation",
        paths.map(|path| toml_as_json(&fs::read_to_string(path).unwrap())),
        &json!({}),
    );
}

#[test]
fn the_protocol() {
    let sandbox = Sandbox::new();
    sandbox.script("spy", "tee requests | somacheck adapter | tee replies");
    sandbox.sh("somacheck test --shard 1/10 --jobs 1 --adapter -- ./spy").exits(0);
    let messages = |name| {
        let text = sandbox.read(name);
        text.split_inclusive('\n')
            .filter(|l| l.ends_with('\n'))
            .map(|l| serde_json::from_str(l).unwrap())
            .collect::<Vec<Json>>()
    };
    check("request", messages("requests"), &json!({"id": 1}));
    check("greeting", messages("replies").into_iter().take(1), &json!({"name": "x"}));
    check("reply", messages("replies").into_iter().skip(1), &json!({"id": 1, "status": "done"}));
}

#[test]
fn results() {
    let sandbox = Sandbox::new();
    sandbox
        .cases(&(case("a", "1", "al = [1]") + &case("b", "1 >print", "stdout = \"\"\nal = [1]")));
    let results = sandbox.sh("somacheck test cases.toml --format json").json();
    let stored = ["results-1", "results-1-causes"].map(|name| {
        serde_json::from_slice(&fs::read(in_crate(&format!("tests/fixtures/{name}.json"))).unwrap())
            .unwrap()
    });
    check("results", stored.into_iter().chain([results]), &json!({"format": 1}));
}
