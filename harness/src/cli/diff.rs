//! `somacheck diff`

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use somacheck_interpreter::Limits;
use somacheck_judge::Language;

use super::{
    Exit,
    fuzz::comparison,
    options::{AgainstFlag, ImplementationFlags, LanguageFlag, ReadingsFlag},
    output,
    progress::{self, Progress},
    rerun,
};
use crate::{
    duration,
    error::Result,
    files,
    report::{findings, format::Format},
    text::strings,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    /// The programs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A file with each program's input
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,
    /// Stop shrinking a program after this long
    #[arg(long, value_name = "TIME", value_parser = duration::parse, default_value = "60s")]
    time: Duration,
    /// Write a difference into this folder as a case file
    #[arg(long, value_name = "DIR")]
    findings: Option<PathBuf>,
    /// How to render the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Fail on a different reading of an open point too, and compare the kinds of errors
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    readings: ReadingsFlag,
    #[command(flatten)]
    against: AgainstFlag,
    /// How many programs run at once, while the readings are found [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let read = |path: &PathBuf| files::read_exact(path, Limits::default().source);
    let stdin = args.stdin.as_ref().map(read).transpose()?.unwrap_or_default();
    let language = args.language.chosen.or_else(|| only_language_of(args));
    let (fuzz, verb) = comparison(&args.implementation, &args.against, language);
    let mut fuzz = fuzz.strict(args.strict).time(args.time);
    fuzz.settings.jobs = args.jobs.map(NonZeroUsize::get);
    fuzz.findings.clone_from(&args.findings);
    fuzz.settings.readings.clone_from(&args.readings.pinned);
    let (mut results, languages) = Progress::new(verb, progress::ONE)
        .show(|listener| fuzz.diff_files(&args.files, &stdin, listener))?;
    if args.implementation.names_one() {
        rerun::add_to(&mut results, &args.readings, &args.implementation);
    }
    let text = match args.format {
        Format::Text if results.cases.is_empty() && results.passed() => {
            let oracle = if args.against.is_given() { "oracle" } else { "reference" };
            format!("no difference from the {} {oracle}\n", strings(languages).join(" or "))
        }
        Format::Text => findings::render(&results),
        format => format.render(&results),
    };
    output::conclude(&results, &text, None)
}

/// The language of the files, if they have one extension and it belongs to one alone.
fn only_language_of(args: &Args) -> Option<Language> {
    let extension = args.files[0]
        .extension()
        .filter(|&it| args.files.iter().all(|file| file.extension() == Some(it)))?;
    let mut languages = Language::ALL.iter().filter(|language| extension == language.extension());
    languages.next().copied().filter(|_| languages.next().is_none())
}
