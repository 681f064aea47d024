//! `somacheck report`

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{Exit, output};
use crate::{
    error::{Error, Result},
    files::{append, check_distinct, check_writable, write_atomically},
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
    /// Also add the merged results to the end of FILE as Markdown, for a job summary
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
    let files: Vec<_> =
        site::files(&records).into_iter().map(|(path, text)| (args.out.join(path), text)).collect();
    let inputs = || args.results.iter().map(|path| ("results", path.clone()));
    files.iter().try_for_each(|(path, _)| check_distinct("--out", path, inputs()))?;
    if let Some(path) = &args.summary {
        check_distinct("--summary", path, inputs()).and_then(|()| check_writable(path))?;
    }
    for (path, text) in files {
        write_atomically(&path, text.as_bytes())?;
    }
    if let Some(path) = &args.summary {
        let summary: String = records.iter().map(Record::to_markdown).collect();
        append(path, summary.as_bytes())?;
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
