//! `--format junit` and `--format markdown`, each read back by a parser of its format.

use pulldown_cmark::{Event, Options, Parser, Tag};
use serde_json::{Value as Json, json};

use crate::support::{Sandbox, case};

/// Prints a JUnit file's totals, and each test's name, children and text.
const READ_JUNIT: &str = r#"
import json, sys, xml.etree.ElementTree as tree
root = tree.parse(sys.stdin.buffer).getroot()
tests = list(root.iter("testcase"))
print(json.dumps({
    "totals": [root.get("name"), root.get("tests"), root.get("failures")],
    "tests": [[test.get("name")] + [child.tag for child in test] for test in tests],
    "text": "".join(root.itertext()),
}))
"#;

const MARKUP: &str = "<b>&amp; ]]> `` | [a](b) *c*";

fn junit(sandbox: &Sandbox, line: &str) -> Json {
    sandbox.write("read.py", READ_JUNIT).sh(&format!("{line} | python3 read.py")).exits(0).json()
}

/// The code in `markdown`, which must have no link, no emphasis and no HTML.
fn code_in(markdown: &str) -> String {
    let mut code = String::new();
    let mut in_block = false;
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Html(_)
            | Event::InlineHtml(_)
            | Event::Start(Tag::Link { .. } | Tag::Emphasis) => {
                panic!("{event:?} in\n{markdown}")
            }
            Event::Start(tag) => in_block = matches!(tag, Tag::CodeBlock(_)),
            Event::Code(text) => code += &text,
            Event::Text(text) if in_block => code += &text,
            _ => {}
        }
    }
    code
}

/// A sandbox with `./noisy`, which prints markup and bytes that XML forbids for one case.
fn noisy() -> Sandbox {
    let sandbox = Sandbox::new();
    let noise = format!(r"printf '\000\033[31m\377\357\277\276\n```\n{MARKUP}\n'");
    let script = format!("grep -q 666 \"$1\" && {noise}\nexec somacheck run \"$1\"");
    let cases = [
        case("sound", "1 >print", "stdout = \"1\\n\""),
        case(MARKUP, "666", "stdout = ''"),
        case("open", "1 >print", "stdout = ''\nrulings = ['equality']"),
        case("optional", "1", "al = [1]\nfeatures = ['self']"),
    ];
    sandbox.script("noisy", &script).cases(&cases.concat());
    sandbox
}

fn on_noisy(flags: &str) -> String {
    let subject = format!("--lang soma-1.0 --features '' --name '{MARKUP}' -- ./noisy {{}}");
    format!("somacheck test cases.toml {flags} {subject}")
}

#[test]
fn junit_is_valid_whatever_an_implementation_prints() {
    let sandbox = noisy();
    let read = junit(&sandbox, &on_noisy("--format junit"));
    assert_eq!(read["totals"], json!([MARKUP, "4", "1"]));
    let tests =
        json!([["sound"], [MARKUP, "failure"], ["open", "system-out"], ["optional", "skipped"]]);
    assert_eq!(read["tests"], tests);
    let text = read["text"].as_str().unwrap();
    assert!(text.contains(r"\u{0}\u{1b}[31m") && text.contains(MARKUP), "{text}");

    let read = junit(&sandbox, &on_noisy("--format junit --baseline b.toml --update-baseline"));
    assert_eq!((&read["totals"][2], &read["tests"][1][1]), (&json!("0"), &json!("skipped")));
}

#[test]
fn in_markdown_text_stays_text() {
    let output = noisy().sh(&on_noisy("--format markdown"));
    output.exits(1).prints("fails cases of your own").prints("| 1 | 1 | 1 | 0 | 1 |");
    let code = code_in(&output.stdout);
    assert!(code.starts_with(MARKUP) && code.contains(&format!("cases::{MARKUP}")), "{code}");
    assert!(code.contains(&format!("+ actual   \"{MARKUP}\\n\"")), "{code}");
    assert!(!output.stdout.contains('\u{1b}'));
}

#[test]
fn markdown_fits_in_a_comment_however_much_fails() {
    let sandbox = Sandbox::new();
    let cases = (0..2000)
        .map(|n| case(&format!("case {n}"), &format!("{n} >drop ").repeat(50), "al = [1]"));
    let output =
        sandbox.cases(&cases.collect::<String>()).sh("somacheck test cases.toml --format markdown");
    output.exits(1).prints("| 0 | 2000 |").prints("cases::case 0").prints("more causes.");
    assert!(output.stdout.len() < 65_536);
}

#[test]
fn findings_are_rendered_in_both() {
    let sandbox = Sandbox::new();
    sandbox.script("my-soma", "sed -u 's/>\\*/>+/g' | somacheck adapter");
    let fuzz = "somacheck fuzz --lang soma-1.0 --features '' --seed 1 --runs 200";
    let read = junit(&sandbox, &format!("{fuzz} --format junit --adapter -- ./my-soma"));
    assert_eq!(
        (&read["tests"][0], &read["tests"][1][1]),
        (&json!(["a run of 200 programs"]), &json!("failure"))
    );
    let output = sandbox.sh(&format!("{fuzz} --format markdown --adapter -- ./my-soma"));
    assert!(code_in(&output.exits(1).prints("new finding").stdout).contains(">*"));

    assert_eq!(junit(&sandbox, &format!("{fuzz} --format junit"))["totals"][2], "0");
    sandbox.sh(&format!("{fuzz} --format markdown")).exits(0).prints("0 new findings");
}

#[test]
fn junit_has_times_and_class_names_that_jenkins_does_not_split() {
    let xml =
        Sandbox::new().sh("somacheck test --filter 'soma-1.0/chain::*' --format junit").stdout;
    let tags: Vec<_> = xml.lines().filter(|line| line.trim_start().starts_with("<test")).collect();
    assert!(tags.len() > 2 && tags.iter().all(|tag| tag.contains(" time=\"")), "{xml}");
    assert!(xml.contains("classname=\"soma-1_0/chain\""), "{xml}");
}
