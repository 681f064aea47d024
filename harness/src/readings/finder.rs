//! Finding the answers under which the model does what an implementation does on the probes.

use std::{
    collections::BTreeMap,
    sync::OnceLock,
    time::{Duration, Instant},
};

use somacheck_judge::{
    Conclusion, Expectation, Facet, Fit, Language, Outcome, Program, Reading, RulingId, Status,
    Verdict, judge,
};
use somacheck_model::Readings;

use super::{
    file::Pins,
    prediction::{predict, with_answer},
    profile::{Possible, Profile},
};
use crate::{
    catalog::{Catalog, Ruling},
    engine::{
        reference::annotate,
        runner::{Terms, Work},
        running::Engine,
    },
    interrupt,
    language::support,
    parallel,
};

/// One answer can decide how another ruling's probe runs, so all are tried up to this many times.
const ROUNDS: usize = 5;

/// How long a probe may take, beyond ten times as long as the least of programs does.
const LEAST_WAIT: Duration = Duration::from_secs(1);

/// An implementation's readings in each language, found when they are first needed.
#[derive(Default)]
pub(crate) struct Profiles {
    pins: Pins,
    jobs: usize,
    /// When no further probe is run.
    until: Option<Instant>,
    found: [OnceLock<Profile>; Language::ALL.len()],
}

/// A probe, and what the implementation did with it.
struct Evidence {
    ruling: &'static Ruling,
    /// The name whose spelling it prints.
    name: Option<&'static str>,
    compares_al: bool,
    program: Program,
    work: Work,
    outcome: Outcome,
}

impl Profiles {
    pub(crate) fn new(pins: Pins, jobs: usize, until: Option<Instant>) -> Self {
        Self { pins, jobs, until, ..Self::default() }
    }

    pub(crate) fn get(&self, engine: &Engine, language: Language) -> &Profile {
        self.found[language as usize].get_or_init(|| {
            let evidence = self.run_probes(engine, language);
            let base = without_missing_features(engine, language);
            solve(language, &base, &evidence, self.pins.of(language))
        })
    }

    /// The profiles that have been needed so far.
    pub(crate) fn known(&self) -> impl Iterator<Item = (Language, &Profile)> {
        self.found.iter().filter_map(OnceLock::get).map(|profile| (profile.language, profile))
    }

    fn run_probes(&self, engine: &Engine, language: Language) -> Vec<Evidence> {
        let mut probes = Vec::new();
        for ruling in &Catalog::of(language).rulings {
            for (name, source) in &ruling.spellings {
                probes.push((ruling, Some(&**name), Program::new(language, source), false));
            }
            for probe in &ruling.probes {
                let mut program = Program::new(language, &probe.program).with_stdin(&probe.stdin);
                program.files.clone_from(&probe.files);
                probes.push((ruling, None, program, probe.al));
            }
        }
        let observe = |program: &Program, work, until| {
            engine.observe(
                program,
                &Expectation::default(),
                work,
                Terms { quick: true, until, ..Terms::default() },
            )
        };
        // A probe that hangs only leaves its ruling unobserved, so it is not waited out.
        let (started, least) =
            (Instant::now(), Program::new(language, support(language).samples.smoke_test));
        let _ = observe(&least, Work::new(&least, 0, 0), self.until);
        let wait = LEAST_WAIT + 10 * started.elapsed();
        parallel::map(&probes, self.jobs, |probe| {
            let (ruling, name, program, compares_al) = probe.clone();
            let annotations = annotate(&program);
            let (work, now) = (Work::new(&program, annotations.steps, 0), Instant::now());
            let until = self.until.map_or(now + wait, |until| until.min(now + wait));
            let can_run = now < until
                && !interrupt::requested()
                && !engine.is_hopeless()
                && engine.lacks(language, &annotations.features).is_none();
            let outcome = can_run.then(|| observe(&program, work, Some(until)).ok()).flatten();
            let outcome = outcome.unwrap_or(Outcome::new(Status::Declined));
            Evidence { ruling, name, compares_al, program, work, outcome }
        })
    }
}

fn without_missing_features(engine: &Engine, language: Language) -> Readings {
    let features = Catalog::of(language).features.iter().filter(|it| it.probe.is_some());
    let missing =
        features.filter(|it| engine.lacks(language, std::slice::from_ref(&it.id)).is_some());
    missing.fold(Readings::default(), |model, feature| with_answer(&model, &feature.id, "absent"))
}

fn solve(
    language: Language,
    base: &Readings,
    evidence: &[Evidence],
    pinned: BTreeMap<RulingId, Reading>,
) -> Profile {
    let rulings = &Catalog::of(language).rulings;
    let of = |ruling: &Ruling| {
        evidence.iter().filter(|it| it.ruling.id == ruling.id).collect::<Vec<_>>()
    };
    // The model with `readings`, but for the ruling `except`.
    let model = |readings: &BTreeMap<RulingId, Reading>, except: Option<&RulingId>| {
        let mut model = base.clone();
        for ruling in rulings.iter().filter(|it| Some(&it.id) != except) {
            match readings.get(&ruling.id) {
                // Where an implementation's own limit lies is not known.
                _ if ruling.fair_stops().next().is_some() => {}
                Some(Reading::Answer(id)) => model = with_answer(&model, &ruling.id, id),
                Some(Reading::Learnt) => {
                    spellings(&of(ruling))
                        .for_each(|(name, text)| model.spell(&ruling.id, name, text));
                }
                _ => {}
            }
        }
        model
    };
    let (mut possible, mut found) = (Possible::new(), BTreeMap::new());
    for _ in 0..ROUNDS {
        let before = found.clone();
        for ruling in rulings {
            // Where the whole may end in several ways, so may the probes of its parts.
            let whole =
                Catalog::of(language).ruling(ruling.touched_as()).filter(|it| it.id != ruling.id);
            let varies = whole.is_some_and(|whole| match found.get(&whole.id) {
                Some(Reading::Answer(id)) => whole.answer(id).is_some_and(|answer| answer.varies),
                _ => false,
            });
            let evidence = if varies { Vec::new() } else { of(ruling) };
            let readings = readings_of(ruling, &evidence, &model(&found, Some(&ruling.id)));
            found.remove(&ruling.id);
            found.extend(readings.first().map(|first| (ruling.id.clone(), first.clone())));
            possible.insert(ruling.id.clone(), readings);
        }
        if found == before {
            break;
        }
    }
    let mut held = found.clone();
    held.extend(pinned.clone());
    let oddity = |ruling: &Ruling| {
        let (reading, others) = (found.get(&ruling.id)?, model(&found, Some(&ruling.id)));
        let (answer, binding) = match (pinned.get(&ruling.id), reading) {
            (Some(pin @ Reading::Answer(id)), _) if !possible[&ruling.id].contains(pin) => {
                (id, Some(format!("{} is pinned to {id}, and its reading is {reading}", ruling.id)))
            }
            (None, Reading::Unexplained) => (&ruling.answers[0].id, confuses_bools(&of(ruling))),
            _ => return None,
        };
        let model = with_answer(&others, &ruling.id, answer);
        let (probe, mut verdict) = of(ruling).into_iter().find_map(|probe| {
            Some((probe, probe.judge(&model)?)).filter(|(_, it)| it.conclusion == Conclusion::Wrong)
        })?;
        verdict.rulings = vec![ruling.id.clone()];
        let verdict = Verdict::inconclusive("").by_readings(Fit::Departs { verdict, binding });
        Some((ruling.id.clone(), probe.program.clone(), verdict))
    };
    Profile {
        language,
        oddities: rulings.iter().filter_map(oddity).collect(),
        as_found: model(&found, None),
        model: model(&held, None),
        possible,
        pinned,
        plain_model: OnceLock::new(),
    }
}

/// The readings that fit the probes. `others` has the answers to the other rulings.
fn readings_of(ruling: &Ruling, evidence: &[&Evidence], others: &Readings) -> Vec<Reading> {
    let models: Vec<_> =
        ruling.answers.iter().map(|it| with_answer(others, &ruling.id, &it.id)).collect();
    let (mut fitting, mut is_seen) = (vec![true; models.len()], false);
    for probe in evidence {
        let fits: Vec<_> = models.iter().map(|model| probe.fits(model)).collect();
        // A crash or a hang that no answer leads to says nothing, and nor does an unseen outcome.
        let has_ended = matches!(probe.outcome.status, Status::Halt | Status::Fatal);
        if fits.iter().all(Option::is_some) && (has_ended || fits.contains(&Some(true))) {
            is_seen = true;
            fitting.iter_mut().zip(fits).for_each(|(all, this)| *all &= this == Some(true));
        }
    }
    let mut answers: Vec<_> =
        ruling.answers.iter().zip(fitting).filter(|it| it.1).map(|it| it.0).collect();
    if answers.is_empty() {
        return vec![if spells_fairly(ruling, evidence, others) {
            Reading::Learnt
        } else {
            Reading::Unexplained
        }];
    }
    // Probes that all end in the same error, as for want of a word, favour no answer.
    let has_halted = evidence.iter().any(|probe| probe.outcome.status == Status::Halt);
    if is_seen
        && (has_halted || answers.len() < models.len())
        && answers.iter().any(|it| !it.fallback)
    {
        answers.retain(|answer| !answer.fallback);
    }
    // A ruling's only answer is not observed for being the only one.
    answers.retain(|_| is_seen || models.len() > 1);
    answers.iter().map(|answer| Reading::Answer(answer.id.clone())).collect()
}

/// Each name, with the implementation's text for it.
fn spellings<'a>(
    evidence: &[&'a Evidence],
) -> impl Iterator<Item = (&'static str, &'a str)> + Clone {
    evidence
        .iter()
        .filter(|it| it.outcome.status == Status::Halt)
        .filter_map(|it| Some((it.name?, it.outcome.stdout.as_deref()?.strip_suffix('\n')?)))
}

/// Whether learnt spellings explain the probes. One value's name is no spelling of another.
fn spells_fairly(ruling: &Ruling, evidence: &[&Evidence], others: &Readings) -> bool {
    let (all, mut model) = (spellings(evidence), others.clone());
    all.clone().for_each(|(name, text)| model.spell(&ruling.id, name, text));
    let clashes = |(name, text): (&str, &str)| {
        let mut others = all.clone().filter(|(other, _)| *other != name);
        others.any(|(other, theirs)| text == theirs || text.eq_ignore_ascii_case(other))
    };
    all.clone().next().is_some()
        && !all.clone().any(clashes)
        && evidence.iter().all(|probe| probe.fits(&model) != Some(false))
}

/// Why the spellings are a fault. Whatever they are, the output must tell True from False.
fn confuses_bools(evidence: &[&Evidence]) -> Option<String> {
    let text = |wanted| spellings(evidence).find(|(name, _)| *name == wanted).map(|(_, text)| text);
    let (truth, falsity) = (text("True")?, text("False")?);
    (truth == falsity
        || truth.eq_ignore_ascii_case("False")
        || falsity.eq_ignore_ascii_case("True"))
    .then(|| "True and False must print differently, and neither as the other".to_owned())
}

impl Evidence {
    /// The verdict against `model`, unless that never ends.
    fn judge(&self, model: &Readings) -> Option<Verdict> {
        let mut expectation = predict(model, &self.work.request(&self.program)).1?;
        expectation.forget(Facet::Store);
        expectation.graph = None;
        if !self.compares_al {
            expectation.forget(Facet::Al);
        }
        Some(judge(&expectation, &self.outcome, false))
    }

    /// Whether the implementation did what `model` does, or `None` if that could not be seen.
    fn fits(&self, model: &Readings) -> Option<bool> {
        let Some(verdict) = self.judge(model) else {
            return Some(matches!(self.outcome.status, Status::Limit | Status::Timeout));
        };
        // An implementation reaches its own limit at another point than the model, or by crashing.
        let is_fair_stop = self.ruling.fair_stops().any(|stop| stop == self.outcome.status);
        match verdict.conclusion {
            _ if is_fair_stop => {
                Some(predict(model, &self.work.request(&self.program)).0.status == Status::Fatal)
            }
            Conclusion::Inconclusive(_) => None,
            Conclusion::Pass if verdict.unobserved.iter().any(|part| part == "al") => None,
            conclusion => Some(conclusion == Conclusion::Pass),
        }
    }
}

/// How many programs are run to find the readings in `language`.
pub(crate) fn probe_count(language: Language) -> usize {
    let rulings = Catalog::of(language).rulings.iter();
    rulings.map(|ruling| ruling.probes.len() + ruling.spellings.len()).sum()
}
