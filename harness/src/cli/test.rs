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
    error::{Error, Result},
    interrupt,
    report::format::Format,
    run::Test,
    text::{counted, visible, visible_lines},
    tools::bless::Draft,
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,
    /// First fill in, from the implementation or else the reference, what the cases under PATH leave blank or get wrong
    #[arg(long, requires = "paths", conflicts_with_all = ["filter", "skip", "clause", "failed", "shard"])]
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
    let inputs = [selection.inputs()?, implementation.inputs()].concat();
    (test.selection, test.settings) = (selection.selection()?, run.settings(inputs)?);
    test.reduce_time = args.reduce_time;
    if args.bless {
        bless(selection, implementation.names_one().then_some(&test))?;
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

/// No file is written unless all can be. Without `test`, the reference is the oracle.
fn bless(selection: &SelectionFlags, test: Option<&Test>) -> Result<()> {
    let mut drafts = Vec::new();
    for argument in &selection.paths {
        for path in case::case_files(argument)? {
            drafts.push(Draft::read(&path, selection.language.chosen, selection.max_case_file)?);
        }
    }
    interrupt::catch();
    let cases = drafts.iter().flat_map(|draft| &draft.cases);
    let engine = test.map(|test| test.target_for(cases).start()).transpose()?;
    let files: Vec<_> = drafts.iter().map(|it| it.bless(engine.as_ref())).collect::<Result<_>>()?;
    if interrupt::requested() {
        return Err(Error::new("the run was interrupted").help("nothing was written"));
    }
    for file in files {
        if file.count > 0 {
            file.write()?;
            let path = visible(&file.path().to_string_lossy());
            output::note(&format!("blessed {} in {path}", counted(file.count, "case")));
            output::note(visible_lines(&file.diff()).trim_end());
        }
        file.warnings.iter().for_each(|warning| output::warn(&visible(warning)));
    }
    Ok(())
}
