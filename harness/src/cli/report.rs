//! `somacheck report`

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{Exit, output};
use crate::{
    error::{Error, Result},
    files::write_atomically,
    report::site::{self, GENERATOR, INDEX, Record},
    results,
    text::{counted, visible},
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Results of `test` or `fuzz` with --format json; those of one implementation are merged
    #[arg(value_name = "RESULTS.json", required = true)]
    results: Vec<PathBuf>,
    /// The folder for the site, in which an earlier site is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also write the merged results to FILE as Markdown, for a job summary
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// Replace an index.html there that somacheck did not write
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let inputs = args.results.iter().map(|path| Ok((path.as_path(), results::read(path)?)));
    let records = site::collect(inputs.collect::<Result<Vec<_>>>()?);
    check_destination(&args.out, args.force)?;
    for record in &records {
        for warning in &record.warnings {
            output::warn(&format!("{}: {warning}", record.title));
        }
    }
    for (path, text) in site::files(&records) {
        write_atomically(&args.out.join(path), text.as_bytes())?;
    }
    if let Some(path) = &args.summary {
        let summary: String = records.iter().map(Record::to_markdown).collect();
        write_atomically(path, summary.as_bytes())?;
    }
    let index = visible(&args.out.join(INDEX).to_string_lossy());
    output::note(&format!("wrote {index}, with {}", counted(records.len(), "implementation")));
    Ok(Exit::Success)
}

fn check_destination(out: &Path, force: bool) -> Result<()> {
    if out.exists() && !out.is_dir() {
        return Err(Error::new(format!("--out: {} is not a folder", out.display())));
    }
    let index = out.join(INDEX);
    let is_foreign = |page: Vec<u8>| !String::from_utf8_lossy(&page).contains(GENERATOR);
    if !force && fs::read(&index).is_ok_and(is_foreign) {
        return Err(Error::new(format!("{} exists, and is not somacheck's", index.display()))
            .help("nothing was written; add --force to replace it, or choose another --out"));
    }
    Ok(())
}
