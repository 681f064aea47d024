//! Fairness, tried for real: the model takes other fair answers to the rulings, and is not blamed.

use somacheck_generator::seeded_bytes;
use somacheck_judge::{Expectation, Language, Outcome, Pattern, Program};
use somacheck_model::{Edition, Readings};

use crate::{
    case::{self, Case},
    catalog::Catalog,
    check::{Checker, observe_case},
    engine::{
        backend::{Backend, Kind},
        implementation::{DEFAULT_TIMEOUT, Identity, Implementation, Request},
        model::Model,
        runner::Terms,
        running::Engine,
        target::Target,
    },
    error::Result,
    language::support,
    report::text::case_report,
    results::{CaseResult, FindingKind, Grade},
    run::{fuzz, judge_case},
    text::strings,
};

const EDITIONS: [Language; 2] = [Language::Soma1_0, Language::Soma1_1];
const MIXES: u64 = 8;
const PROBED_MIXES: usize = 4;
/// How many programs the fuzzer tries on each variant.
const PROGRAMS: u64 = 200;

/// The model as an implementation that reads the text in its own way.
#[derive(Clone)]
struct Variant {
    language: Language,
    readings: Readings,
    /// Its answers, as arguments for the model's example adapter.
    name: String,
}

impl Variant {
    fn new(language: Language, answers: &[(&str, &str)]) -> Self {
        let mut variant = Self { language, readings: Readings::default(), name: "model".into() };
        for (ruling, answer) in answers {
            variant.readings.choose(ruling, answer).unwrap();
            variant.name += &format!(" {ruling}={answer}");
        }
        variant
    }

    /// One variant for each alternative answer, and then the mixes.
    fn all(language: Language) -> impl Iterator<Item = Self> {
        let answers = alternatives(language).into_iter();
        answers.map(move |answer| Self::new(language, &[answer])).chain(Self::mixes(language))
    }

    /// Variants that each take about a third of the alternative answers.
    fn mixes(language: Language) -> impl Iterator<Item = Self> {
        (0..MIXES).map(move |seed| {
            let mut random = seeded_bytes(seed, 0).into_iter();
            let mut answers = alternatives(language);
            answers.retain(|_| random.next().is_some_and(|byte| byte % 3 == 0));
            Self::new(language, &answers)
        })
    }
}

fn edition(language: Language) -> Edition {
    support(language).model.unwrap()
}

fn alternatives(language: Language) -> Vec<(&'static str, &'static str)> {
    Readings::alternatives(edition(language))
}

impl Implementation for Variant {
    fn identity(&self) -> Identity {
        // The features are left to probing, so that the probes are tried under each answer too.
        Identity::new(&self.name, &[self.language.name()])
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        Model(self.readings.clone()).run(request)
    }
}

/// A variant that shows only its status and output, as a plain command does.
struct Plain(Variant);

impl Backend for Plain {
    fn identity(&self) -> Identity {
        self.0.identity()
    }

    fn execute(&self, request: &Request<'_>) -> Result<Outcome> {
        let whole = self.0.run(request);
        let mut outcome = Outcome::new(whole.status);
        outcome.stdout = whole.stdout;
        Ok(outcome)
    }

    fn kind(&self) -> Kind {
        Kind::Command
    }
}

impl Variant {
    fn start(self) -> Engine {
        Target::from(self).start().unwrap()
    }

    fn start_plain(self) -> Engine {
        Target::model().identify(Box::new(Plain(self)), DEFAULT_TIMEOUT).unwrap()
    }
}

fn judge(engine: &Engine, case: &Case, strict: bool) -> CaseResult {
    judge_case(Checker { engine, strict }, case, Terms::default())
}

fn assert_conforms(engine: &Engine, cases: &[Case], strict: bool) {
    let results = cases.iter().map(|case| judge(engine, case, strict));
    let (failed, others): (Vec<_>, Vec<_>) = results.partition(|it| it.outcome == Grade::Fail);
    let reports: String = failed.iter().map(case_report).collect();
    assert!(failed.is_empty(), "{} fails:\n{reports}", engine.name);
    let passed = others.iter().filter(|result| result.outcome == Grade::Pass).count();
    let enough = if strict { cases.len() } else { cases.len() / 2 };
    assert!(passed >= enough, "{} passes only {passed} cases", engine.name);
}

#[test]
fn the_model_passes_every_case_strictly() {
    for language in EDITIONS {
        let cases = case::load_embedded(language).unwrap();
        assert_conforms(&Variant::new(language, &[]).start(), &cases, true);
    }
}

#[test]
fn no_fair_answer_fails_a_case() {
    for language in EDITIONS {
        let cases = case::load_embedded(language).unwrap();
        for variant in Variant::all(language) {
            assert_conforms(&variant.start(), &cases, false);
        }
    }
}

#[test]
fn no_mix_of_fair_answers_fails_a_case_as_a_plain_command() {
    for language in EDITIONS {
        let mut cases = case::load_embedded(language).unwrap();
        // The reference traces each probe, which takes seconds for a long run in a debug build.
        cases.retain(|case| observe_case(case).annotations.steps < 1000);
        for variant in Variant::mixes(language).take(PROBED_MIXES) {
            assert_conforms(&variant.start_plain(), &cases, false);
        }
    }
}

#[test]
fn no_probe_reads_the_hidden_child_of_a_holder() {
    let program = Program::new(Language::Soma1_1, "1 !a.x 2 !b b. !a");
    let store = [("a.x", 1), ("b", 2)].map(|(path, n)| (path.into(), Pattern::Int(n.to_string())));
    let mut expectation = Expectation::default();
    expectation.store = store.into();
    let engine = Variant::new(Language::Soma1_1, &[]).start_plain();
    let result = judge(&engine, &Case::new("holder", program, expectation), false);
    assert_eq!(result.outcome, Grade::Pass, "{}", case_report(&result));
    assert_eq!(result.unobserved.len(), 1);
}

#[test]
fn the_fuzzer_calls_no_fair_answer_a_bug() {
    for language in EDITIONS {
        for (variant, seed) in Variant::all(language).zip(1..) {
            let mut findings = fuzz(variant.clone(), seed, PROGRAMS).unwrap();
            findings.retain(|finding| finding.kind != FindingKind::SpecGap);
            assert!(findings.is_empty(), "{}, seed {seed}: {findings:#?}", variant.name);
        }
    }
}

#[test]
fn probing_finds_the_features_under_every_answer() {
    for language in EDITIONS {
        for variant in Variant::all(language) {
            let features = variant.readings.features(edition(language));
            let engine = variant.start();
            assert_eq!(strings(&engine.capabilities[&language]), features, "{}", engine.name);
        }
    }
}

#[test]
fn every_answer_belongs_to_a_ruling_or_a_feature() {
    for language in EDITIONS {
        let catalog = Catalog::of(language);
        for (id, _) in alternatives(language) {
            let is_ruling = catalog.rulings.iter().any(|ruling| ruling.id == *id);
            assert!(is_ruling || catalog.feature_ids().any(|feature| feature == id), "{id}");
        }
    }
}
