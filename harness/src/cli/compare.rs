//! `somacheck compare`

use std::path::{Path, PathBuf};

use super::{Exit, output};
use crate::{
    error::{Error, Result},
    report,
    results::{self, Results, changes::Changes},
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Earlier results of `test`, with --format json
    #[arg(value_name = "OLD.json")]
    old: PathBuf,
    /// Later results
    #[arg(value_name = "NEW.json")]
    new: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (old, new) = (read_test(&args.old)?, read_test(&args.new)?);
    let changes = Changes::between(&old.cases, &new.cases);
    if changes.added.len() == new.cases.len() {
        let (old, new) = (args.old.display(), args.new.display());
        return Err(Error::new(format!("{old} and {new} have no case in common")));
    }
    if old.strict != new.strict {
        output::warn("only one of the two runs had --strict");
    }
    output::print(&report::changes::render(&old, &new, &changes))?;
    Ok(Exit::failure_if(!changes.broke.is_empty()))
}

/// The results of `test` in the file at `path`.
pub(super) fn read_test(path: &Path) -> Result<Results> {
    let results = results::read(path)?;
    if results.search.is_some() {
        return Err(Error::new(format!(
            "{} holds the results of `fuzz`, and not of `test`",
            path.display()
        ))
        .help("its findings are case files: run `somacheck test` on their folder"));
    }
    Ok(results)
}
