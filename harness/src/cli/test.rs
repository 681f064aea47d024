//! `somacheck test`

use super::{
    Exit,
    options::{ImplementationFlags, RunFlags},
    output, progress, rerun,
    selection::SelectionFlags,
};
use crate::{
    case,
    engine::reference::Reference,
    error::Result,
    run::Test,
    text::{counted, visible},
    tools,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,
    /// First fill in, from the reference, what the cases under PATH leave blank or get wrong
    #[arg(long, requires = "paths", conflicts_with_all = ["command", "described", "filter", "shard"])]
    bless: bool,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let Args { selection, run, implementation, .. } = args;
    let mut test = Test::new(implementation.target(Reference, selection.language.chosen));
    (test.selection, test.settings) = (selection.selection(), run.settings()?);
    if args.bless {
        bless(selection)?;
    }
    let verb = implementation.names_one().then_some("testing");
    let mut results = progress::show(verb, progress::CASES, |listener| test.run_with(listener))?;
    rerun::add_to(&mut results, &run.readings, implementation);
    output::conclude(&results, &run.format.render(&results), run.out.as_deref())
}

fn bless(selection: &SelectionFlags) -> Result<()> {
    for argument in &selection.paths {
        for path in case::case_files(argument)? {
            let count =
                tools::bless::bless(&path, selection.language.chosen, selection.max_case_file)?;
            if count > 0 {
                let path = visible(&path.to_string_lossy());
                output::note(&format!("blessed {} in {path}", counted(count, "case")));
            }
        }
    }
    Ok(())
}
