//! The generators and the oracles, on seeded bytes.

use std::collections::BTreeSet;

use somacheck_interpreter::Facet;

use super::{bench::Forecast, campaign, oracles};
use crate::{
    case::{self, Case, Expectation},
    implementation::{Ability, Settings, Subject, reference::Reference},
    language,
    outcome::Status,
    results::Grade,
    runner,
};

const EDITIONS: [&str; 2] = ["soma-1.0", "soma-1.1"];

fn ability(name: &str, has_features: bool) -> Ability {
    let language = language::named(name).unwrap();
    let features = language.catalog().feature_ids().filter(|_| has_features);
    Ability { language, features: features.map(str::to_owned).collect() }
}

fn forecasts(ability: Ability, count: u64) -> Vec<Forecast> {
    let abilities = [ability];
    (0..count).map(|index| Forecast::of(campaign::program(&abilities, 1, index))).collect()
}

#[test]
fn most_programs_halt_clear_of_rulings_and_the_rest_fail_in_every_way() {
    let kinds: [&[&str]; 2] = [
        &["syntax", "underflow", "type", "void-write", "divide-by-zero"],
        &["syntax", "underflow", "type", "undefined-path", "not-executable", "divide-by-zero"],
    ];
    for (name, kinds) in EDITIONS.into_iter().zip(kinds) {
        let forecasts = forecasts(ability(name, true), 2000);
        let percent =
            |holds: fn(&Forecast) -> bool| forecasts.iter().filter(|it| holds(it)).count() / 20;
        let halted = percent(|it| it.outcome.status == Status::Halt);
        let settled = percent(|it| it.decisive_rulings().next().is_none());
        let untouched = percent(|it| {
            it.observation
                .touches
                .iter()
                .all(|touch| touch.ruling == "fatal-al" && touch.facet == Facet::Al)
        });
        assert!(
            halted >= 62 && settled >= 75 && untouched >= 65,
            "{name}: {halted} {settled} {untouched}"
        );
        for kind in kinds {
            assert!(
                forecasts.iter().any(|it| it.outcome.error_kind.as_deref() == Some(kind)),
                "{name}: {kind}"
            );
        }
    }
}

#[test]
fn programs_pass_through_every_clause_that_the_suite_does() {
    for name in EDITIONS {
        let clauses = |forecast: Forecast| forecast.observation.clauses;
        let cases = case::load_embedded(language::named(name).unwrap()).unwrap();
        let short = cases
            .into_iter()
            .filter(|case| case.rulings.is_empty() && case.program.source.len() < 60);
        let wanted: BTreeSet<_> =
            short.map(|case| Forecast::of(case.program)).flat_map(clauses).collect();
        let reached: BTreeSet<_> =
            forecasts(ability(name, true), 5000).into_iter().flat_map(clauses).collect();
        assert_eq!(wanted.difference(&reached).collect::<Vec<_>>(), [&""; 0], "{name}");
    }
}

#[test]
fn programs_use_no_feature_that_the_implementation_lacks() {
    for name in EDITIONS {
        for forecast in forecasts(ability(name, false), 1000) {
            assert_eq!(forecast.observation.features, [""; 0], "{}", forecast.program.source);
        }
    }
}

#[test]
fn whatever_the_reference_does_survives_a_case_file() {
    let folder = tempfile::tempdir().unwrap();
    let reference = Subject::of(Box::new(Reference), &Settings::default()).unwrap();
    for name in language::names() {
        let cases = forecasts(ability(name, true), 400).into_iter().enumerate().filter_map(
            |(index, it)| {
                let expectation = Expectation::of_reference(&it.outcome, &it.observation)?;
                Some(Case::new(&index.to_string(), it.program, expectation))
            },
        );
        let cases: Vec<_> = cases.collect();
        let path = folder.path().join("cases.toml");
        std::fs::write(&path, case::to_toml(&cases)).unwrap();
        let loaded =
            case::load_paths(&[path], None, usize::MAX).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(loaded.len(), cases.len());
        for (case, original) in loaded.iter().zip(&cases) {
            assert_eq!(case.program.source, original.program.source);
            let result = runner::judge(case, &reference, true);
            assert_eq!(result.outcome, Grade::Pass, "{result:#?}");
        }
    }
}

/// Random bytes of many lengths, and generated programs with one byte changed.
fn inputs(count: u64) -> impl Iterator<Item = Vec<u8>> {
    let abilities: Vec<_> = language::names().map(|name| ability(name, true)).collect();
    (0..count).flat_map(move |index| {
        let random = campaign::random_bytes(2, index);
        let mut text = campaign::program(&abilities, 2, index).source.into_bytes();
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
