//! `somacheck diff`

use std::{path::PathBuf, time::Duration};

use somacheck_interpreter::Limits;
use somacheck_judge::Language;

use super::{
    Exit,
    fuzz::opponent,
    options::{ImplementationFlags, LanguageFlag, ReadingsFlag},
    output,
    progress::{self, Progress},
    rerun,
};
use crate::{
    duration,
    error::Result,
    files,
    report::{findings, format::Format},
    run::Fuzz,
    text::strings,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    /// The program
    file: PathBuf,
    /// A file with the program's input
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,
    /// Stop shrinking after this long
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
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let read = |path: &PathBuf| files::read_exact(path, Limits::default().source);
    let stdin = args.stdin.as_ref().map(read).transpose()?.unwrap_or_default();
    let language = args.language.chosen.or_else(|| only_language_of(args));
    let (target, verb) = opponent(&args.implementation, language);
    let mut fuzz = Fuzz::new(target).strict(args.strict).time(args.time);
    fuzz.findings.clone_from(&args.findings);
    fuzz.settings.readings.clone_from(&args.readings.pinned);
    let (mut results, languages) = Progress::new(verb, progress::ONE)
        .show(|listener| fuzz.diff_file(&args.file, &stdin, listener))?;
    if args.implementation.names_one() {
        rerun::add_to(&mut results, &args.readings, &args.implementation);
    }
    let text = match args.format {
        Format::Text if results.cases.is_empty() && results.passed() => {
            format!("no difference from the {} reference\n", strings(languages).join(" or "))
        }
        Format::Text => findings::render(&results),
        format => format.render(&results),
    };
    output::conclude(&results, &text, None)
}

/// The language of the file, if its extension belongs to one alone.
fn only_language_of(args: &Args) -> Option<Language> {
    let extension = args.file.extension()?;
    let mut languages = Language::ALL.iter().filter(|language| extension == language.extension());
    languages.next().copied().filter(|_| languages.next().is_none())
}
