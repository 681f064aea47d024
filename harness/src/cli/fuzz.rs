//! `somacheck fuzz`

use std::{path::PathBuf, time::Duration};

use somacheck_judge::Language;

use super::{
    Exit,
    options::{AgainstFlag, ImplementationFlags, LanguageFlag, RunFlags},
    output,
    progress::{self, Progress},
    rerun,
};
use crate::{
    duration,
    engine::{reference::Reference, target::Target},
    error::Result,
    files::walk,
    guide::is_program,
    run::Fuzz,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    /// The seed from which the programs come [default: a new one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after N programs, counted over all shards
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    runs: Option<u64>,
    /// Stop after this long, shrinking included [default: 30s, if there is no --runs]
    #[arg(long, value_name = "TIME", value_parser = duration::parse)]
    time: Option<Duration>,
    /// The folder for a case file of each finding
    #[arg(long, value_name = "DIR", default_value = "findings")]
    findings: PathBuf,
    /// Start from the programs in DIR, yours too, and add those that cover something new
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Aim at this clause or section, as in 6.5 or 'containers-dict*'; may be repeated
    #[arg(long, value_name = "CLAUSE_GLOB")]
    focus: Vec<String>,
    #[command(flatten)]
    against: AgainstFlag,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let Args { run, implementation, .. } = args;
    let (fuzz, verb) = comparison(implementation, &args.against, args.language.chosen);
    let mut fuzz = fuzz.findings(&args.findings);
    (fuzz.corpus, fuzz.focus) = (args.corpus.clone(), args.focus.clone());
    let mut inputs = [implementation.inputs(), args.against.inputs()].concat();
    let programs = args.corpus.iter().flat_map(|folder| walk(folder, is_program)).flatten();
    inputs.extend(programs.map(|file| ("program of the corpus", file)));
    (fuzz.runs, fuzz.time, fuzz.settings) = (args.runs, args.time, run.settings(inputs)?);
    match args.seed {
        Some(seed) => fuzz.seed = seed,
        None => output::note(&format!("seed {}", fuzz.seed)),
    }
    let mut results =
        Progress::new(verb, progress::SEARCH).show(|listener| fuzz.run_with(listener))?;
    // `test` cannot be given the model.
    if implementation.names_one() {
        rerun::add_to(&mut results, &run.readings, implementation);
    }
    output::conclude(&results, &run.format.render(&results), run.out.as_deref())
}

/// The two sides that the flags name, and the words that introduce the first. With an oracle alone,
/// the reference is what is tested.
pub(super) fn comparison(
    flags: &ImplementationFlags,
    against: &AgainstFlag,
    language: Option<Language>,
) -> (Fuzz, Option<&'static str>) {
    let Some(oracle) = against.target(flags, language) else {
        let verb = if flags.names_one() { "testing" } else { "setting the reference against the" };
        return (Fuzz::new(flags.target(Target::model(), language)), Some(verb));
    };
    (Fuzz::new(flags.target(Reference, language)).oracle(oracle), Some("testing"))
}
