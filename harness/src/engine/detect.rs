//! Finding what an implementation implements, by running small programs on it.

use somacheck_judge::{FeatureId, Language, Outcome, Program, Status};

use super::{
    backend::Kind,
    implementation::{Identity, Request},
    runner::{NoOutcome, Runner, Terms, Work},
};
use crate::{
    catalog::Catalog,
    error::{Error, Result},
    language::{self, support},
    text::{did_you_mean, quoted, strings},
};

/// The languages in which it is tested: `chosen`, those that it names, or the one that it shows.
pub(super) fn languages(
    runner: &Runner,
    identity: &Identity,
    chosen: Option<Language>,
) -> Result<Vec<Language>> {
    if runner.backend.kind() == Kind::Command {
        let named = identity.languages.first().map(|name| language::named(name)).transpose()?;
        let stated = chosen.or(named).map(|language| smoke_test(runner, language));
        return Ok(vec![stated.unwrap_or_else(|| detect_language(runner))?]);
    }
    if identity.languages.is_empty() {
        return Ok(vec![chosen.map_or_else(|| detect_language(runner), Ok)?]);
    }
    let mut languages = language::chosen_or_all(chosen);
    let wanted = strings(&languages).join(" or ");
    languages.retain(|language| identity.languages.iter().any(|name| name == language.name()));
    if languages.is_empty() {
        let (name, own) = (quoted(&identity.name), quoted(&identity.languages.join(", ")));
        return Err(Error::new(format!("{name} implements {own}, and not {wanted}")));
    }
    Ok(languages)
}

/// Its features in `language`: those that are `stated`, or else those whose probes it passes.
pub(super) fn features(
    runner: &Runner,
    language: Language,
    stated: Option<&[String]>,
) -> Result<Vec<FeatureId>> {
    let mut present = Vec::new();
    for feature in &Catalog::of(language).features {
        let has_it = match stated {
            Some(stated) => stated.iter().any(|name| feature.id == **name),
            None => passes(runner, language, &feature.probe)?,
        };
        present.extend(has_it.then(|| feature.id.clone()));
    }
    Ok(present)
}

pub(super) fn check_feature_names(features: &[String]) -> Result<()> {
    let known = || Language::ALL.iter().flat_map(|&language| Catalog::of(language).feature_ids());
    let Some(unknown) = features.iter().find(|feature| !known().any(|id| id == *feature)) else {
        return Ok(());
    };
    let all = format!("the features are {}", strings(known()).join(", "));
    let help = did_you_mean(unknown, known(), &all);
    Err(Error::new(format!("unknown feature {}", quoted(unknown))).help(help))
}

/// Whether `source` prints 1 and halts.
fn passes(runner: &Runner, language: Language, source: &str) -> Result<bool> {
    let program = Program::new(language, source);
    let work = Work::new(&program, source.len() as u64, 0);
    match runner.run(work.request(&program), work, Terms::default()) {
        Ok(outcome) => Ok(prints_one(&outcome)),
        Err(NoOutcome::Failed(error)) => Err(error),
        Err(slow) => Err(Error::new(format!("cannot try {}: {slow}", quoted(source)))),
    }
}

fn prints_one(outcome: &Outcome) -> bool {
    outcome.status == Status::Halt && outcome.stdout.as_ref().is_none_or(|text| text.trim() == "1")
}

/// `language`, if the implementation can run its simplest program.
fn smoke_test(runner: &Runner, language: Language) -> Result<Language> {
    let source = support(language).samples.smoke_test;
    let outcome = runner.run_once(Request::new(&Program::new(language, source)))?;
    if prints_one(&outcome) {
        return Ok(language);
    }
    let (ending, stdout) = (outcome.describe_ending(), quoted(&outcome.stdout.unwrap_or_default()));
    let message = format!("this command cannot be tested: `{source}` must print 1 and exit with 0");
    let help = if [&stdout, &ending].iter().any(|text| text.contains("\"protocol\"")) {
        "it greets like an adapter: add --adapter"
    } else if ending.contains("crash trace") {
        "if that trace is harmless, list it under `ignore_stderr` in a description (--impl)"
    } else {
        "the program goes to its stdin; if it wants a file, write {} in that argument's place"
    };
    Err(Error::new(message)
        .help(format!("it printed {stdout}, and ended with {ending}"))
        .help(help))
}

/// The language with the most fingerprints that it passes, so that one fault does not mislead.
fn detect_language(runner: &Runner) -> Result<Language> {
    let mut smoke_results: Vec<(&str, Result<_>)> = Vec::new();
    let mut best = None;
    for &language in Language::ALL {
        let samples = &support(language).samples;
        let source = samples.smoke_test;
        if smoke_results.iter().all(|(tried, _)| *tried != source) {
            smoke_results.push((source, smoke_test(runner, language)));
        }
        if smoke_results.iter().any(|(tried, result)| *tried == source && result.is_ok()) {
            let passed = samples.fingerprints.iter().map(|source| passes(runner, language, source));
            let score = passed.map(|passed| passed.map(usize::from)).sum::<Result<usize>>()?;
            if best.is_none_or(|(_, best)| score > best) {
                best = Some((language, score));
            }
        }
    }
    best.map_or_else(|| smoke_results.swap_remove(0).1, |(language, _)| Ok(language))
}
