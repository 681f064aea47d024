//! The generators and the oracles, on seeded bytes.

use std::collections::BTreeSet;

use somacheck_generator::seeded_bytes;
use somacheck_judge::{Expectation, Facet, Language, Program, Status};

use crate::{
    case::{self, Case},
    engine::{
        reference::{Reference, ReferenceRun},
        running::Capabilities,
        target::Target,
    },
    guide::{Advice, Stream},
    oracles,
    run::Test,
};

const EDITIONS: [Language; 2] = [Language::Soma1_0, Language::Soma1_1];

fn all_capabilities() -> Capabilities {
    Target::from(Reference).start().unwrap().capabilities
}

fn observe(program: Program) -> ReferenceRun {
    ReferenceRun::new(program, 300_000)
}

fn program_at(capabilities: &Capabilities, seed: u64, index: u64) -> Program {
    Stream::new(capabilities.clone(), seed).run_at(index, &Advice::default()).program
}

fn generated(
    language: Language,
    has_features: bool,
    count: u64,
) -> impl Iterator<Item = ReferenceRun> {
    let features = all_capabilities().remove(&language).filter(|_| has_features);
    let capabilities = [(language, features.unwrap_or_default())].into();
    let stream = Stream::new(capabilities, 1);
    (0..count).map(move |index| stream.run_at(index, &Advice::default()))
}

#[test]
fn most_programs_halt_and_keep_clear_of_rulings_and_the_rest_fail_in_every_way() {
    let kinds: [&[&str]; 2] = [
        &["syntax", "underflow", "type", "void-write", "divide-by-zero"],
        &["syntax", "underflow", "type", "undefined-path", "not-executable", "divide-by-zero"],
    ];
    for (language, kinds) in EDITIONS.into_iter().zip(kinds) {
        let runs: Vec<_> = generated(language, true, 2000).collect();
        let percent =
            |holds: fn(&ReferenceRun) -> bool| runs.iter().filter(|it| holds(it)).count() / 20;
        let halted = percent(|it| it.outcome.status == Status::Halt);
        let settled = percent(|it| it.annotations.decisive_rulings().next().is_none());
        let untouched = percent(|it| {
            it.annotations
                .touches
                .iter()
                .all(|touch| touch.ruling == *"fatal-al" && touch.facet == Facet::Al)
        });
        assert!(
            halted >= 62 && (60..80).contains(&settled) && untouched >= 30,
            "{language}: {halted} {settled} {untouched}"
        );
        for kind in kinds {
            assert!(
                runs.iter().any(|it| it.outcome.error_kind.as_deref() == Some(kind)),
                "{language}: {kind}"
            );
        }
    }
}

#[test]
fn programs_pass_through_every_clause_that_the_suite_does() {
    for &language in Language::ALL {
        let clauses = |run: ReferenceRun| run.annotations.clauses;
        let cases = case::load_embedded(language).unwrap();
        let short = cases
            .into_iter()
            .filter(|case| case.rulings.is_empty() && case.program.source.len() < 60);
        let mut wanted: BTreeSet<_> =
            short.map(|case| observe(case.program)).flat_map(clauses).collect();
        let mut reached = generated(language, true, 5000).flat_map(clauses);
        let is_covered = reached.any(|clause| wanted.remove(&clause) && wanted.is_empty());
        assert!(is_covered, "{language}: {wanted:?}");
    }
}

#[test]
fn programs_use_no_feature_that_the_implementation_lacks() {
    for &language in Language::ALL {
        for run in generated(language, false, 1000) {
            assert_eq!(run.annotations.features.first(), None, "{}", run.program.source);
        }
    }
}

#[test]
fn whatever_the_reference_does_survives_a_case_file() {
    let folder = tempfile::tempdir().unwrap();
    for &language in Language::ALL {
        let cases = generated(language, true, 400).zip(0..).filter_map(|(it, index)| {
            let expectation = Expectation::of_oracle(&it.outcome, &it.annotations)?;
            Some(Case::new(&index.to_string(), it.program, expectation))
        });
        let cases: Vec<_> = cases.collect();
        let path = folder.path().join("cases.toml");
        std::fs::write(&path, case::to_toml(&cases)).unwrap();
        let results = Test::new(Reference).cases(path).strict(true).run().unwrap();
        assert_eq!(results.summary().pass, cases.len(), "{results}");
        for (result, original) in results.cases.iter().zip(&cases) {
            assert_eq!(result.program, original.program.source);
        }
    }
}

/// Random bytes of many lengths, and generated programs with one byte changed.
fn inputs(count: u64) -> impl Iterator<Item = Vec<u8>> {
    let capabilities = all_capabilities();
    (0..count).flat_map(move |index| {
        let random = seeded_bytes(2, index);
        let mut text = program_at(&capabilities, 2, index).source.into_bytes();
        let place = usize::from(random[8]) % text.len().max(1);
        text.iter_mut().skip(place).take(1).for_each(|byte| *byte = random[9] % 128);
        [random[..usize::from(random[10]) * 4].to_vec(), text]
    })
}

fn holds(oracle: fn(&[u8]) -> Result<(), String>, count: u64) {
    inputs(count).for_each(|bytes| oracle(&bytes).unwrap_or_else(|fault| panic!("{fault}")));
}

#[test]
fn printing_and_parsing_round_trip() {
    holds(oracles::round_trip, 150);
}

#[test]
fn raw_bytes_break_no_reference() {
    holds(oracles::raw_bytes, 300);
}

#[test]
fn the_void_and_nil_invariants_hold() {
    holds(oracles::invariants, 150);
}

#[test]
fn the_reference_equals_the_model() {
    holds(oracles::reference_equals_model, 300);
}

#[test]
fn shrinking_ends_on_any_text() {
    holds(oracles::shrinker, 25);
}
