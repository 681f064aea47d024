//! `somacheck list`

use super::{Exit, output, selection::SelectionFlags};
use crate::{error::Result, language, text::visible};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let cases = args.selection.cases(&language::chosen_or_all(args.selection.language.chosen))?;
    let lines: String = cases.iter().map(|case| visible(&case.id) + "\n").collect();
    output::print(&lines).map(|()| Exit::Success)
}
