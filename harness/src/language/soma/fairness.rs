//! Fairness, tried for real: the model takes other fair answers to the rulings, and is not blamed.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};
use somacheck_model::Readings;

use super::{SOMA_1_0, SOMA_1_1, Soma, model};
use crate::{
    Reference,
    case::{self, Case, Expectation, Pattern},
    fuzz::{FindingKind, fuzz},
    implementation::{
        Identity, Implementation, Program, Request, Settings, Subject, probe::Prober,
    },
    language::Language,
    outcome::{Outcome, Status},
    report::text::case_report,
    results::Grade,
    runner,
};

const EDITIONS: [&Soma; 2] = [&SOMA_1_0, &SOMA_1_1];
const MIXES: u64 = 8;
const PROBED_MIXES: usize = 4;
/// How many programs the fuzzer tries on each variant.
const PROGRAMS: u64 = 200;

/// The model as an implementation that reads the text in its own way.
#[derive(Clone)]
struct Variant {
    language: &'static Soma,
    readings: Readings,
    /// Its answers, as arguments for the model's example adapter.
    name: String,
}

impl Variant {
    fn new(language: &'static Soma, answers: &[(&str, &str)]) -> Self {
        let mut variant = Self { language, readings: Readings::default(), name: "model".into() };
        for (ruling, answer) in answers {
            variant.readings.choose(ruling, answer).unwrap();
            variant.name += &format!(" {ruling}={answer}");
        }
        variant
    }

    /// One variant for each alternative answer, and then the mixes.
    fn all(language: &'static Soma) -> impl Iterator<Item = Self> {
        let answers = alternatives(language).into_iter();
        answers.map(move |answer| Self::new(language, &[answer])).chain(Self::mixes(language))
    }

    /// Variants that each take about a third of the alternative answers.
    fn mixes(language: &'static Soma) -> impl Iterator<Item = Self> {
        (0..MIXES).map(move |seed| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut answers = alternatives(language);
            answers.retain(|_| random.next_u32() % 3 == 0);
            Self::new(language, &answers)
        })
    }
}

fn alternatives(language: &Soma) -> Vec<(&'static str, &'static str)> {
    Readings::alternatives(model::edition_of(language.edition))
}

impl Implementation for Variant {
    fn identity(&self) -> Identity {
        // The features are left to probing, so that the probes are tried under each answer too.
        Identity::new(&self.name, &[self.language.name])
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        model::run(self.language.edition, &self.readings, request)
    }
}

/// A variant that shows only its status and output, as a plain command does.
struct Probed(Variant, Prober);

impl Implementation for Probed {
    fn identity(&self) -> Identity {
        self.0.identity()
    }

    fn run(&self, request: &Request<'_>) -> Outcome {
        let execute = |request: &Request<'_>| {
            let outcome = self.0.run(request);
            Outcome { stdout: outcome.stdout, ..Outcome::new(outcome.status) }
        };
        let mut outcome = execute(request);
        if let Some(expectation) = request.expectation.filter(|e| e.concerns_state())
            && outcome.status == Status::Halt
        {
            outcome.probed = Some(Box::new(self.1.observe(request, expectation, &execute)));
        }
        outcome
    }
}

fn subject_of(implementation: impl Implementation + Send + 'static) -> Subject {
    Subject::of(Box::new(implementation), &Settings::default()).unwrap()
}

fn assert_conforms(subject: &Subject, cases: &[Case], strict: bool) {
    let results = cases.iter().map(|case| runner::judge(case, subject, strict));
    let (failed, others): (Vec<_>, Vec<_>) = results.partition(|it| it.outcome == Grade::Fail);
    let reports: String = failed.iter().map(case_report).collect();
    assert!(failed.is_empty(), "{} fails:\n{reports}", subject.name);
    let passed = others.iter().filter(|result| result.outcome == Grade::Pass).count();
    let enough = if strict { cases.len() } else { cases.len() / 2 };
    assert!(passed >= enough, "{} passes only {passed} cases", subject.name);
}

#[test]
fn the_model_passes_every_case_strictly() {
    for language in EDITIONS {
        let cases = case::load_embedded(language).unwrap();
        assert_conforms(&subject_of(Variant::new(language, &[])), &cases, true);
    }
}

#[test]
fn no_fair_answer_fails_a_required_case() {
    for language in EDITIONS {
        let mut cases = case::load_embedded(language).unwrap();
        cases.retain(|case| case.rulings.is_empty());
        for variant in Variant::all(language) {
            assert_conforms(&subject_of(variant), &cases, false);
        }
    }
}

#[test]
fn no_mix_of_fair_answers_fails_a_case_as_a_plain_command() {
    for language in EDITIONS {
        let mut cases = case::load_embedded(language).unwrap();
        // The reference traces each probe, which takes seconds for a long run in a debug build.
        cases.retain(|case| {
            Reference.run(&Request { max_steps: 1000, ..case.request() }).status != Status::Limit
        });
        for variant in Variant::mixes(language).take(PROBED_MIXES) {
            assert_conforms(&subject_of(Probed(variant, Prober::default())), &cases, false);
        }
    }
}

#[test]
fn no_probe_reads_the_hidden_child_of_a_holder() {
    let program = Program::new(&SOMA_1_1, "1 !a.x 2 !b b. !a");
    let store = [("a.x", 1), ("b", 2)].map(|(path, n)| (path.into(), Pattern::Int(n.to_string())));
    let expectation = Expectation { store: store.into(), ..Expectation::default() };
    let subject = subject_of(Probed(Variant::new(&SOMA_1_1, &[]), Prober::default()));
    let result = runner::judge(&Case::new("holder", program, expectation), &subject, false);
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
            let features = variant.readings.features(model::edition_of(language.edition));
            let subject = subject_of(variant);
            assert_eq!(subject.abilities[0].features, features, "{}", subject.name);
        }
    }
}

#[test]
fn every_answer_belongs_to_a_ruling_or_a_feature() {
    for language in EDITIONS {
        let catalog = language.catalog();
        for (id, _) in alternatives(language) {
            let is_ruling = catalog.rulings.iter().any(|ruling| ruling.id == id);
            assert!(is_ruling || catalog.feature_ids().any(|feature| feature == id), "{id}");
        }
    }
}
