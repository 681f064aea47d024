//! `somacheck explain`

use super::{Exit, options::LanguageFlag, output};
use crate::{error::Result, language, tools::explain::explain};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A clause such as 6.4, a ruling such as int-division, a feature, or a case's id or name
    id: String,
    #[command(flatten)]
    language: LanguageFlag,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let languages = language::chosen_or_all(args.language.chosen);
    output::print(&explain(&args.id, &languages)?).map(|()| Exit::Success)
}
