//! Results go to stdout or a file, and all else to stderr. A closed pipe is no error.

use std::{
    io::{self, Write},
    path::Path,
};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    error::{Error, Result},
    files::write_atomically,
};

/// Prints a line to stderr. Colours in it are stripped where they are unwanted.
pub(super) fn note(text: &str) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Prints `text` to stdout. Colours in it are stripped where they are unwanted.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout().lock();
    unless_closed(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))
}

/// Writes `text` to the file `out` without its colours, or else prints it.
pub(super) fn deliver(text: &str, out: Option<&Path>) -> Result<()> {
    match out {
        Some(path) => {
            write_atomically(path, anstream::adapter::strip_str(text).to_string().as_bytes())
        }
        None => print(text),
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

/// A bar on stderr for `length` pieces of work. It is drawn only on a terminal.
pub(super) fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg} {elapsed}");
    ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
