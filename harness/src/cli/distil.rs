//! `somacheck distil`

use std::path::PathBuf;

use super::{Exit, options::LanguageFlag, output};
use crate::{
    case,
    error::Result,
    files::write_atomically,
    language,
    text::{counted, visible},
    tools::distil::distil,
};

const HEADER: &str =
    "# Made by `somacheck distil`, and not by hand. docs/suite-strength.md says how.\n\n";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    /// How many programs to search
    #[arg(long, value_name = "N", default_value = "24000")]
    runs: u64,
    /// The folder that has a folder for each language, in which the tier's files are replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    for language in language::chosen_or_all(args.language.chosen) {
        for (stem, cases) in distil(language, args.runs)? {
            let path = args.out.join(language.name()).join(format!("{stem}.toml"));
            write_atomically(&path, (HEADER.to_owned() + &case::to_toml(&cases)).as_bytes())?;
            output::note(&format!(
                "wrote {}, with {}",
                visible(&path.to_string_lossy()),
                counted(cases.len(), "case")
            ));
        }
    }
    Ok(Exit::Success)
}
