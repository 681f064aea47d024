//! The public functions, with fixed seeds.

use std::collections::HashSet;

use somacheck_generator::{Interest, generate, reduce, seeded_bytes, shapes, token_count};
use somacheck_judge::{FeatureId, Language, Program};

fn programs(language: Language) -> impl Iterator<Item = Program> {
    let features = [FeatureId::new("readLine")];
    (0..).map(move |index| generate(language, &features, &seeded_bytes(1, index)))
}

/// A few programs of each language.
fn samples() -> impl Iterator<Item = Program> {
    let is_long = |program: &Program| (10..100).contains(&token_count(program));
    Language::ALL.iter().flat_map(move |language| programs(*language).filter(is_long).take(4))
}

fn with_modules(mut program: Program, files: &[(&str, &str)]) -> Program {
    program.files.extend(files.iter().map(|(path, text)| (path.to_string(), text.to_string())));
    program
}

#[test]
fn every_language_generates_varied_and_repeatable_programs() {
    for &language in Language::ALL {
        let first: HashSet<_> = programs(language).take(50).collect();
        assert!(first.len() > 40, "{language}");
        assert!(first.iter().all(|program| program.language == language));
        assert_eq!(first, programs(language).take(50).collect());
        assert_eq!(generate(language, &[], &[]).language, language);
    }
}

#[test]
fn only_programs_that_read_input_get_any() {
    for (language, word) in [(Language::Soma1_1, "readLine"), (Language::Sof, "input")] {
        let programs: Vec<_> = programs(language).take(200).collect();
        assert!(programs.iter().any(|program| !program.stdin.is_empty()));
        assert!(programs.iter().all(|it| it.stdin.is_empty() != it.source.contains(word)));
    }
}

#[test]
fn a_program_reduces_to_what_the_predicate_needs() {
    let words = [(Language::Soma1_0, ">*"), (Language::Soma1_1, ">*"), (Language::Sof, "swap")];
    for (language, word) in words {
        let has_word = |program: &Program| program.source.split(' ').any(|it| it == word);
        for program in programs(language).filter(has_word).take(3) {
            assert_eq!(reduce(&program, has_word).source, word, "from {}", program.source);
        }
    }
}

#[test]
fn no_candidate_is_empty_or_offered_twice_whatever_the_answers() {
    for program in samples() {
        for period in [1, 7, usize::MAX] {
            let (mut offered, mut last) = (HashSet::from([program.clone()]), program.clone());
            let reduced = reduce(&program, |candidate| {
                assert!(!candidate.source.is_empty());
                assert!(offered.insert(candidate.clone()), "{candidate:?} came twice");
                let is_interesting = offered.len().is_multiple_of(period);
                if is_interesting {
                    last = candidate.clone();
                }
                is_interesting
            });
            assert_eq!(reduced, last);
        }
    }
}

#[test]
fn nothing_is_offered_after_a_stop() {
    for program in samples() {
        let program = with_modules(program.with_stdin("1\n"), &[("m", "1")]);
        let mut offered = Vec::new();
        let reduced = reduce(&program, |candidate| {
            offered.push(candidate.clone());
            if offered.len() == 1 { Interest::Interesting } else { Interest::Stop }
        });
        assert_eq!(offered.len(), 2);
        assert_eq!(reduced, offered[0]);
    }
}

#[test]
fn unneeded_modules_and_input_are_dropped() {
    let minimal = with_modules(Program::new(Language::Sof, "input"), &[("b.sof", "")]);
    let program = with_modules(minimal.with_source("1 input").with_stdin("x"), &[("a.sof", "1")]);
    let holds = |it: &Program| it.source.contains("input") && it.files.contains_key("b.sof");
    assert_eq!(reduce(&program, holds), minimal);
    assert_eq!(reduce(&program, |it| holds(it) && it.stdin == "x"), minimal.with_stdin("x"));
}

#[test]
fn input_goes_with_the_last_word_that_reads_it() {
    let program = Program::new(Language::Sof, "input 1 pop").with_stdin("x");
    reduce(&program, |candidate| {
        assert!(candidate.source.contains("input") || candidate.stdin.is_empty());
        candidate.source.contains("pop")
    });

    let program = with_modules(program, &[("m.sof", "input")]);
    let reduced = reduce(&program, |it| it.source.contains("pop") && it.stdin == "x");
    assert_eq!(reduced.source, "pop");
}

#[test]
fn tokens_are_counted_and_described() {
    let program = Program::new(Language::Soma1_1, "{ -1 } >chain ) a comment");
    assert_eq!((token_count(&program), shapes(&program)), (4, vec!["negative"]));
}

#[test]
fn a_module_is_reduced_or_put_in_place_of_its_use() {
    let files = [("a/m.sof", r#"1 pop ".n" use"#), ("a/n.sof", "2 3 swap")];
    let program = with_modules(Program::new(Language::Sof, r#"".a.m" use"#), &files);
    let swaps = |it: &Program| {
        let module =
            |path, user: &str, name: &str| it.files.get(path).filter(|_| user.contains(name));
        let outer = module("a/m.sof", &it.source, r#"".a.m" use"#);
        let inner = module("a/n.sof", &it.source, r#"".a.n" use"#)
            .or_else(|| module("a/n.sof", outer?, r#"".n" use"#));
        [Some(&it.source), outer, inner].into_iter().flatten().any(|text| text.contains("swap"))
    };
    assert_eq!(reduce(&program, swaps), Program::new(Language::Sof, "swap"));
    let reduced = reduce(&program, |it| {
        swaps(it) && it.files.contains_key("a/n.sof") && !it.source.contains("swap")
    });
    assert_eq!(reduced.files.values().collect::<Vec<_>>(), ["swap"]);
}
