//! The fuzzer against SOF implementations that each get one word subtly wrong.

use somacheck::{FindingKind, Identity, Implementation, Outcome, Reference, Request};
use somacheck_interpreter::sof;

/// The reference, reading one word as other code.
struct Misreads {
    word: &'static str,
    as_code: &'static str,
}

impl Implementation for Misreads {
    fn identity(&self) -> Identity {
        Identity::new("misreads", &["sof"])
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let Ok(program) = sof::parse(request.source) else { return Reference.run(request) };
        let texts = program.tokens.iter().map(|token| token.kind.to_string());
        let texts =
            texts.map(|text| if text == self.word { self.as_code.to_owned() } else { text });
        let source = texts.collect::<Vec<_>>().join(" ");
        let mut changed = request.clone();
        changed.source = &source;
        Reference.run(&changed)
    }
}

#[track_caller]
fn is_found_and_shrunk(word: &'static str, as_code: &'static str, most_tokens: usize) {
    let findings = somacheck::fuzz(Misreads { word, as_code }, 1, 300).unwrap();
    let bugs = findings.iter().filter(|finding| finding.kind == FindingKind::Bug);
    let programs: Vec<_> = bugs.map(|finding| finding.program.as_str()).collect();
    let shortest = programs.iter().map(|program| program.split_whitespace().count()).min();
    assert!(shortest.is_some_and(|tokens| tokens <= most_tokens), "{programs:#?}");
    assert!(programs.len() <= 3, "{programs:#?}");
}

#[test]
fn an_order_that_excludes_equals() {
    is_found_and_shrunk("<=", "<", 3);
}

#[test]
fn a_global_definition_that_stays_local() {
    is_found_and_shrunk("globaldef", "def", 8);
}

#[test]
fn a_loop_that_tests_first() {
    is_found_and_shrunk("dowhile", "while", 7);
}

#[test]
fn a_currying_marker_that_is_ignored() {
    is_found_and_shrunk("|", "", 6);
}

#[test]
fn a_method_that_runs_as_a_plain_function() {
    is_found_and_shrunk(";", ":", 21);
}

#[test]
fn a_sound_implementation_gives_no_finding() {
    let findings = somacheck::fuzz(Misreads { word: ":", as_code: ". ." }, 1, 300).unwrap();
    assert!(findings.is_empty(), "{findings:#?}");
}
