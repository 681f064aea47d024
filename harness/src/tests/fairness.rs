//! Fairness, tried for real: the model takes other fair answers to the rulings, and is not blamed.

use std::{collections::BTreeMap, sync::Arc};

use somacheck_generator::seeded_bytes;
use somacheck_judge::{Expectation, Language, Outcome, Pattern, Program, Reading};
use somacheck_model::Readings;

use crate::{
    case::{self, Case},
    catalog::Catalog,
    check::{Checker, observe_case},
    engine::{
        implementation::{Identity, Implementation, Request},
        model::Model,
        runner::Terms,
        running::Engine,
        target::Target,
    },
    language::support,
    parallel,
    readings::{Pins, Profiles},
    report::text::case_report,
    results::{CaseResult, Grade},
    run::{fuzz, judge_case},
    text::strings,
};

const MIXES: u64 = 12;
const PROBED_MIXES: usize = 2;
/// How many programs the fuzzer tries on each variant.
const PROGRAMS: u64 = 100;

/// The model as an implementation that reads the text in its own way.
#[derive(Clone)]
struct Variant {
    language: Language,
    readings: Readings,
    answers: BTreeMap<String, String>,
    /// Its answers, as arguments for the model's example adapter.
    name: String,
}

impl Variant {
    fn new(language: Language, answers: &[(&str, &str)]) -> Self {
        let mut variant = Self {
            language,
            readings: Readings::default(),
            answers: BTreeMap::new(),
            name: "model".into(),
        };
        for (ruling, answer) in answers {
            variant.readings.choose(ruling, answer).unwrap();
            variant.answers.insert(ruling.to_string(), answer.to_string());
            variant.name += &format!(" {ruling}={answer}");
        }
        variant
    }

    /// One variant for each alternative answer, and then the mixes.
    fn all(language: Language) -> impl Iterator<Item = Self> {
        let answers = alternatives(language).into_iter();
        answers.map(move |answer| Self::new(language, &[answer])).chain(Self::mixes(language))
    }

    /// Variants that each take a third, or a tenth, of the alternative answers.
    fn mixes(language: Language) -> impl Iterator<Item = Self> {
        (0..MIXES).map(move |seed| {
            let mut random = seeded_bytes(seed, 0).into_iter();
            let mut answers = alternatives(language);
            answers.retain(|_| {
                random.next().is_some_and(|byte| byte % [3, 10][seed as usize % 2] == 0)
            });
            Self::new(language, &answers)
        })
    }
}

fn alternatives(language: Language) -> Vec<(&'static str, &'static str)> {
    support(language).model.alternatives()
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

impl Variant {
    fn start(self) -> Engine {
        Target::from(self).start().unwrap()
    }

    fn start_plain(self) -> Engine {
        let language = self.language;
        Target::plain(Arc::new(self), language).unwrap()
    }
}

fn judge_all(engine: &Engine, cases: &[Case], strict: bool) -> (Vec<CaseResult>, Profiles) {
    let profiles = Profiles::new(Pins::default(), 1, None);
    let checker = Checker { engine, strict, profiles: Some(&profiles) };
    (cases.iter().map(|case| judge_case(checker, case, Terms::default())).collect(), profiles)
}

/// Nothing fails, and nothing is unexplained. Returns the readings, and how many cases passed.
fn assert_conforms(engine: &Engine, cases: &[Case], strict: bool) -> (Profiles, usize) {
    let (results, profiles) = judge_all(engine, cases, strict);
    let wrong = results.iter().filter(|it| it.outcome == Grade::Fail || it.unexplained);
    let reports: String = wrong.map(case_report).collect();
    assert!(reports.is_empty(), "{} fails:\n{reports}", engine.name);
    let passed = results.iter().filter(|result| result.outcome == Grade::Pass).count();
    (profiles, passed)
}

/// Each reading that was found is the variant's own. Returns how many of its answers were named.
fn assert_named_rightly(variant: &Variant, profiles: &Profiles) -> usize {
    let (_, profile) = profiles.known().next().unwrap();
    for (id, reading) in profile.observed() {
        let ruling = Catalog::of(variant.language).ruling(id).unwrap();
        let own = variant.answers.get(id.as_str()).unwrap_or(&ruling.answers[0].id);
        let answer = ruling.answer(own).unwrap();
        let looks_alike = answer.fallback || answer.varies;
        assert!(
            *reading == Reading::Answer(own.clone()) || looks_alike,
            "{id} of {}: {reading}",
            variant.name
        );
    }
    profile.observed().keys().filter(|id| variant.answers.contains_key(id.as_str())).count()
}

#[test]
fn the_model_passes_every_case_strictly() {
    for &language in Language::ALL {
        let cases = case::load_embedded(language).unwrap();
        let (_, passed) = assert_conforms(&Variant::new(language, &[]).start(), &cases, true);
        assert_eq!(passed, cases.iter().filter(|case| case.program.raw.is_none()).count());
    }
}

#[test]
fn each_fair_answer_is_named_and_explains_every_case() {
    parallel::map(Language::ALL, Language::ALL.len(), |&language| {
        let cases = case::load_embedded(language).unwrap();
        let outcome = |variant: &Variant, case: &Case| {
            let roots = case.expectation.roots();
            variant.run(&Request { roots, max_steps: 20_000, ..Request::new(&case.program) })
        };
        let usual: Vec<_> =
            cases.iter().map(|it| outcome(&Variant::new(language, &[]), it)).collect();
        let (mut named, mut given) = (0, 0);
        for variant in Variant::all(language) {
            // `distil` has tried each generated case under each single answer.
            let is_due = |case: &Case| variant.answers.len() > 1 || !case.is_generated();
            // The others pass, as they do under the reference's answers.
            let changed = (cases.iter().zip(&usual))
                .filter(|(case, usual)| is_due(case) && outcome(&variant, case) != **usual);
            let changed: Vec<_> = changed.map(|(case, _)| case.clone()).collect();
            let engine = variant.clone().start();
            let (profiles, _) = assert_conforms(&engine, &changed, false);
            profiles.get(&engine, language);
            named += assert_named_rightly(&variant, &profiles);
            given += variant
                .answers
                .keys()
                .filter(|id| Catalog::of(language).ruling(id).is_some())
                .count();
        }
        // The others have no probe, or show only beside another answer or with a missing word.
        assert!(4 * named >= 3 * given, "{language}: {named} of {given}");
    });
}

#[test]
fn no_mix_of_fair_answers_fails_a_case_as_a_plain_command() {
    for &language in Language::ALL {
        let mut cases = case::load_embedded(language).unwrap();
        // The reference traces each probe, which takes seconds for a long run in a debug build.
        cases.retain(|case| observe_case(case).annotations.steps < 1000);
        for variant in Variant::mixes(language).take(PROBED_MIXES) {
            let (_, passed) = assert_conforms(&variant.start_plain(), &cases, false);
            assert!(passed > cases.len() / 3, "only {passed} pass");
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
    let result =
        judge_all(&engine, &[Case::new("holder", program, expectation)], false).0.remove(0);
    assert_eq!(result.outcome, Grade::Pass, "{}", case_report(&result));
    assert_eq!(result.unobserved.len(), 1);
}

#[test]
fn the_fuzzer_finds_nothing_under_any_mix_of_fair_answers() {
    for &language in Language::ALL {
        for (variant, seed) in Variant::mixes(language).zip(1..) {
            let findings = fuzz(variant.clone(), seed, PROGRAMS).unwrap();
            assert!(findings.is_empty(), "{}, seed {seed}: {findings:#?}", variant.name);
        }
    }
}

#[test]
fn probing_finds_the_features_under_every_answer() {
    for &language in Language::ALL {
        for variant in Variant::all(language) {
            let mut features = support(language).model.features(&variant.readings);
            // There is nothing to push to, pop or count without the words that make a list.
            for (word, needs) in [("push", "list"), ("pop", "push"), ("len", "list")] {
                let is_usable = features.contains(&needs);
                features.retain(|feature| *feature != word || is_usable);
            }
            let engine = variant.start();
            assert_eq!(strings(&engine.capabilities[&language]), features, "{}", engine.name);
        }
    }
}
