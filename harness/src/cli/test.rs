//! `somacheck test`

use std::{env, path::PathBuf, time::Duration};

use super::{
    Exit,
    options::{ImplementationFlags, RunFlags},
    output,
    progress::{self, Progress},
    rerun,
    selection::SelectionFlags,
};
use crate::{
    case, duration,
    engine::reference::Reference,
    error::Result,
    report::format::Format,
    run::Test,
    text::{counted, visible},
    tools,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,
    /// First fill in, from the reference, what the cases under PATH leave blank or get wrong
    #[arg(long, requires = "paths", conflicts_with_all = ["command", "described", "filter", "skip", "clause", "failed", "shard"])]
    bless: bool,
    /// Stop at the first failure that the baseline does not list
    #[arg(long, conflicts_with = "update_baseline")]
    fail_fast: bool,
    /// How long failures are reduced to find their causes [default: 30s, or as long as the cases took]
    #[arg(long, value_name = "TIME", value_parser = duration::parse)]
    reduce_time: Option<Duration>,
    /// Name every case as it ends, show each failure in full, and show the time for reducing
    #[arg(long, short)]
    verbose: bool,
    /// Work in this folder, if it exists; a rerun command has it
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let Args { selection, run, implementation, .. } = args;
    // A command from another machine's results may still work from the root of a checkout.
    if let Some((dir, Err(error))) = args.dir.as_ref().map(|dir| (dir, env::set_current_dir(dir))) {
        let dir = visible(&dir.to_string_lossy());
        output::warn(&format!("staying in this folder, as {dir} cannot be entered: {error}"));
    }
    let target = implementation.target(Reference, selection.language.chosen);
    let mut test = Test::new(target).fail_fast(args.fail_fast);
    (test.selection, test.settings) = (selection.selection()?, run.settings()?);
    test.reduce_time = args.reduce_time;
    if args.bless {
        bless(selection)?;
    }
    let verb = implementation.names_one().then_some("testing");
    let mut results = Progress::new(verb, progress::CASES)
        .verbose(args.verbose)
        .show(|listener| test.run_with(listener))?;
    rerun::add_to(&mut results, &run.readings, implementation);
    let text = match run.format {
        Format::Text => results.styled(args.verbose),
        format => format.render(&results),
    };
    output::conclude(&results, &text, run.out.as_deref())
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
