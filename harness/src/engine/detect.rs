//! Finding what an implementation implements, by running small programs on it.

use somacheck_judge::{FeatureId, Language, Outcome, Program, Status};

use super::{
    backend::Kind,
    implementation::{Identity, Request},
    runner::{NoOutcome, Runner, Terms, Work},
};
use crate::{
    catalog::{Catalog, Feature},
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

/// Its features in `language`, with each group of which it has every member.
///
/// A stated group stands for its members. A list that names no single word is older than those
/// features, and the words that are in no group are probed for.
pub(super) fn features(
    runner: &Runner,
    language: Language,
    stated: Option<&[String]>,
) -> Result<Vec<FeatureId>> {
    let catalog = Catalog::of(language);
    let is_stated = |id: &FeatureId| stated.is_some_and(|it| it.iter().any(|name| *id == **name));
    let names_words = catalog.features.iter().any(|it| it.word.is_some() && is_stated(&it.id));
    let (mut present, mut words) = (Vec::new(), Vec::new());
    for feature in &catalog.features {
        let Some(probe) = &feature.probe else { continue };
        let is_open =
            stated.is_none() || !names_words && feature.word.is_some() && feature.group.is_none();
        if is_open && feature.word.is_some() {
            words.push(feature);
        } else if is_stated(&feature.id)
            || feature.group.iter().any(is_stated)
            || is_open && passes(runner, language, probe)?
        {
            present.push(&feature.id);
        }
    }
    present.extend(present_words(runner, language, &words, &mut None)?);
    let is_present = |feature: &&Feature| match feature.probe {
        Some(_) => present.contains(&&feature.id),
        None => catalog.members(&feature.id).all(|member| present.contains(&&member.id)),
    };
    Ok(catalog.features.iter().filter(is_present).map(|feature| feature.id.clone()).collect())
}

/// How a run ended, without its message.
type Ending = (Status, Option<String>);

/// Those of `words` that exist. They are tried together, and in halves where that fails.
///
/// A word is missing if its probe ends just as `unknown` does, the run of a word that nobody has.
/// One that fails in another way is broken, and is tested.
fn present_words<'a>(
    runner: &Runner,
    language: Language,
    words: &[&'a Feature],
    unknown: &mut Option<Ending>,
) -> Result<Vec<&'a FeatureId>> {
    let ending = |source: &str| run(runner, language, source).map(|it| (it.status, it.error_kind));
    let probes: Vec<_> = words.iter().filter_map(|word| word.probe.as_deref()).collect();
    let found = if words.is_empty() { (Status::Halt, None) } else { ending(&probes.join(" "))? };
    if found.0 != Status::Halt {
        if words.len() > 1 {
            let (first, second) = words.split_at(words.len() / 2);
            let first = present_words(runner, language, first, unknown)?;
            return Ok([first, present_words(runner, language, second, unknown)?].concat());
        }
        if unknown.is_none() {
            *unknown = Some(ending(support(language).samples.unknown_word)?);
        }
        if *unknown == Some(found) {
            return Ok(Vec::new());
        }
    }
    Ok(words.iter().map(|word| &word.id).collect())
}

/// Fails unless each of `features` is a suite's, or among the user's `own`.
pub(super) fn check_feature_names(features: &[String], own: &[String]) -> Result<()> {
    let known = || Catalog::all_feature_ids().chain(own.iter().map(String::as_str));
    let Some(unknown) = features.iter().find(|feature| !known().any(|id| id == *feature)) else {
        return Ok(());
    };
    let help = did_you_mean(unknown, known(), "the suites' rulings.toml files list the features");
    Err(Error::new(format!("unknown feature {}", quoted(unknown))).help(help))
}

/// Whether `source` prints 1 and halts.
fn passes(runner: &Runner, language: Language, source: &str) -> Result<bool> {
    run(runner, language, source).map(|outcome| prints_one(&outcome))
}

fn run(runner: &Runner, language: Language, source: &str) -> Result<Outcome> {
    if runner.is_hopeless() {
        return Ok(Outcome::new(Status::Timeout));
    }
    let program = Program::new(language, source);
    let work = Work::new(&program, source.len() as u64, 0);
    runner.run(work.request(&program), work, Terms::default()).map_err(|cause| match cause {
        NoOutcome::Failed(error) => error,
        slow => Error::new(format!("cannot try {}: {slow}", quoted(source))),
    })
}

fn prints_one(outcome: &Outcome) -> bool {
    outcome.status == Status::Halt && outcome.stdout.as_ref().is_none_or(|text| text.trim() == "1")
}

/// `language`, if the implementation can run its simplest program.
fn smoke_test(runner: &Runner, language: Language) -> Result<Language> {
    let source = support(language).samples.smoke_test;
    let outcome = runner.smoke_test(Request::new(&Program::new(language, source)))?;
    if prints_one(&outcome) {
        return Ok(language);
    }
    let mut lines = outcome.stdout.iter().flat_map(|text| text.lines());
    let has_one = lines.any(|line| line.split_whitespace().next_back() == Some("1"));
    let status = outcome.status;
    let (ending, stdout) = (outcome.describe_ending(), quoted(&outcome.stdout.unwrap_or_default()));
    let message = format!("this command cannot be tested: `{source}` must print 1 and exit with 0");
    let help = if [&stdout, &ending].iter().any(|text| text.contains("\"protocol\"")) {
        "it greets like an adapter: add --adapter"
    } else if status == Status::Timeout {
        "if it is slow to start, raise --timeout; it must also exit when the program ends"
    } else if status == Status::Halt && has_one {
        "list what else it prints under `ignore` in a description (--impl)"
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
