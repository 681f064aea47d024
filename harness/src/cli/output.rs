//! Results go to stdout or a file, and all else to stderr. A closed pipe is no error.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::Exit;
use crate::{
    error::{Error, Result},
    files::write_atomically,
    report::style::OPEN,
    results::Results,
    text::visible,
};

/// Prints a line to stderr. Colours in it are stripped where they are unwanted.
pub(super) fn note(text: &str) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Prints to stderr something that is amiss and does not stop the command.
pub(super) fn warn(text: &str) {
    note(&format!("{OPEN}warning{OPEN:#}: {text}"));
}

/// Prints `text` to stdout. Colours in it are stripped where they are unwanted.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout().lock();
    unless_closed(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))
}

/// Writes `text`, the report of `results`, to the file `out` without its colours, or else prints it.
pub(super) fn conclude(results: &Results, text: &str, out: Option<&Path>) -> Result<Exit> {
    results.warnings.iter().for_each(|warning| warn(&visible(warning)));
    match out {
        Some(path) => {
            write_atomically(path, anstream::adapter::strip_str(text).to_string().as_bytes())?;
            note(results.styled_summary().trim_end());
        }
        None => print(text)?,
    }
    match &results.doubt {
        Some(doubt) if !results.has_failure() => return Err(Error::new(doubt)),
        Some(doubt) => warn(&visible(doubt)),
        None => {}
    }
    Ok(Exit::failure_if(results.has_failure()))
}

/// Where a command puts the files that it makes.
#[derive(clap::Args)]
pub(super) struct Destination {
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// Replace files there that have other content
    #[arg(long)]
    force: bool,
}

impl Destination {
    /// Writes each text under its name, or else none, if that would lose a file.
    pub(super) fn write(&self, files: &[(PathBuf, String)]) -> Result<()> {
        for (name, text) in files.iter().filter(|_| !self.force) {
            let path = self.out.join(name);
            if fs::read(&path).is_ok_and(|old| old != text.as_bytes()) {
                return Err(Error::new(format!("{} exists, with other content", path.display()))
                    .help(
                        "nothing was written; add --force to replace it, or choose another --out",
                    ));
            }
        }
        files
            .iter()
            .try_for_each(|(name, text)| write_atomically(&self.out.join(name), text.as_bytes()))
    }
}

/// The result of a write to stdout, of which a reader that has gone away is no failure.
pub(super) fn unless_closed(result: io::Result<()>) -> Result<()> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}
