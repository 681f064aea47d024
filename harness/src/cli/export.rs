//! `somacheck export`

use super::{
    Exit,
    options::LanguageFlag,
    output::{self, Destination},
};
use crate::{
    error::Result,
    language,
    text::{counted, visible},
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let languages = language::chosen_or_all(args.language.chosen);
    let is_chosen = |name: &str| languages.iter().any(|l| name.split('/').next() == Some(l.name()));
    let chosen = somacheck_suites::FILES.iter().filter(|(name, _)| is_chosen(name));
    let files: Vec<_> = chosen.map(|&(name, text)| (name.into(), text.to_owned())).collect();
    args.destination.write(&files)?;
    let folder = visible(&args.destination.out.to_string_lossy());
    output::note(&format!(
        "wrote {} to {folder}, in one folder for each language",
        counted(files.len(), "file")
    ));
    Ok(Exit::Success)
}
