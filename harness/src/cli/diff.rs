//! `somacheck diff`

use std::{path::PathBuf, time::Duration};

use somacheck_interpreter::Limits;

use super::{
    Exit,
    fuzz::{add_reruns, opponent},
    options::{ImplementationFlags, LanguageFlag},
    output,
};
use crate::{
    duration,
    error::{Error, Result},
    files,
    fuzz::{Bench, compare_one, render},
    implementation::{Ability, Program},
    language,
    report::Format,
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
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let read = |path: &PathBuf| files::read_exact(path, Limits::default().source);
    let source = read(&args.file)?;
    let stdin = args.stdin.as_ref().map(read).transpose()?.unwrap_or_default();
    let subject =
        opponent(&args.implementation, args.language.chosen.or_else(|| only_language_of(args)))?;
    let program = Program { stdin, ..likeliest_program(&subject.abilities, &source) };
    let language = program.language.name();
    let bench = Bench::new(&subject, args.strict, Some(args.time));
    let mut results =
        compare_one(&bench, program, args.findings.as_deref())?.map_err(|reason| {
            Error::new(format!("cannot compare on {}: {reason}", args.file.display()))
        })?;
    add_reruns(&mut results.findings, &args.implementation, args.strict);
    output::print(&match args.format {
        Format::Text if results.findings.is_empty() => {
            format!("no difference from the {language} reference\n")
        }
        Format::Text => render::findings(&results),
        format => render::render(&results, format),
    })?;
    Ok(Exit::failure_if(results.fails()))
}

/// The language of the file, if its extension belongs to one alone.
fn only_language_of(args: &Args) -> Option<&'static dyn language::Language> {
    let extension = args.file.extension()?;
    let mut languages = language::ALL.iter().filter(|language| extension == language.extension());
    languages.next().copied().filter(|_| languages.next().is_none())
}

/// `source` in the first of `abilities` in whose language it halts, or else in the first of all.
fn likeliest_program(abilities: &[Ability], source: &str) -> Program {
    let programs = abilities.iter().map(|ability| Program::new(ability.language, source));
    let halting = programs.filter(|_| abilities.len() > 1).find(crate::fuzz::halts);
    halting.unwrap_or_else(|| Program::new(abilities[0].language, source))
}
