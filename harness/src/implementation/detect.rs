//! Finding what an implementation implements, by running small programs on it.

use super::{Implementation, Program, Request, run_guarded};
use crate::{
    catalog::Feature,
    error::{Error, Result},
    language::{self, Language},
    outcome::{Outcome, Status},
    text::quoted,
    verdict::describe_ending,
};

fn run_source(
    implementation: &dyn Implementation,
    language: &'static dyn Language,
    source: &str,
) -> Outcome {
    run_guarded(implementation, &Request::new(&Program::new(language, source)))
}

pub(super) fn has_feature(
    implementation: &dyn Implementation,
    language: &'static dyn Language,
    feature: &Feature,
) -> bool {
    prints_one(&run_source(implementation, language, &feature.probe))
}

fn prints_one(outcome: &Outcome) -> bool {
    outcome.status == Status::Halt && outcome.stdout.as_ref().is_none_or(|text| text.trim() == "1")
}

/// `language`, if the implementation can run its simplest program.
pub(super) fn smoke_test(
    implementation: &dyn Implementation,
    language: &'static dyn Language,
) -> Result<&'static dyn Language> {
    let source = language.samples().smoke_test;
    let outcome = run_source(implementation, language, source);
    if prints_one(&outcome) {
        return Ok(language);
    }
    let (ending, stdout) = (describe_ending(&outcome), quoted(&outcome.stdout.unwrap_or_default()));
    let error = Error::new(format!(
        "this command cannot be tested: `{source}` must print 1 and exit with 0"
    ))
    .help(format!("it printed {stdout}, and ended with {ending}"));
    Err(if stdout.contains("\"protocol\"") {
        error.help("it greets like an adapter: add --adapter")
    } else {
        error.help(
            "the program goes to its stdin; if it wants a file, write {} in that argument's place",
        )
    })
}

/// The language most of whose fingerprints it shows, so that one fault does not mislead.
pub(super) fn detect_language(
    implementation: &dyn Implementation,
) -> Result<&'static dyn Language> {
    let mut smoke_results: Vec<(&str, Result<_>)> = Vec::new();
    let mut best = None;
    for &language in language::ALL {
        let source = language.samples().smoke_test;
        if smoke_results.iter().all(|(tried, _)| *tried != source) {
            smoke_results.push((source, smoke_test(implementation, language)));
        }
        if smoke_results.iter().any(|(tried, result)| *tried == source && result.is_ok()) {
            let shown = language.samples().fingerprints.iter();
            let score = shown
                .filter(|source| prints_one(&run_source(implementation, language, source)))
                .count();
            if best.is_none_or(|(_, best)| score > best) {
                best = Some((language, score));
            }
        }
    }
    best.map_or_else(|| smoke_results.swap_remove(0).1, |(language, _)| Ok(language))
}
