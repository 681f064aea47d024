//! Reading the files that users write.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use walkdir::WalkDir;

use crate::error::{Error, Result};

/// The default bound on a case file or any other file of settings, in bytes.
pub(crate) const MAX_FILE: usize = 64 << 20;

/// Up to `max` bytes from `reader`, and one more if there is one, which shows the excess.
pub(crate) fn read_bounded(reader: impl Read, max: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take((max as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `bytes` as text, or an error at the first byte that is not UTF-8.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes).map_err(|error| {
        let (at, bytes) = (error.utf8_error().valid_up_to(), error.as_bytes());
        let is_utf16 = bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]);
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(at + 40)]);
        Error::new(format!("{name} is not UTF-8: byte {at} is 0x{:02X}", bytes[at]))
            .at(name, &text, at..at + 3)
            .help(if is_utf16 { "it is UTF-16: save it as UTF-8" } else { "save it as UTF-8" })
    })
}

/// The text of a file exactly as it is stored, if it has at most `max` bytes.
pub(crate) fn read_exact(path: &Path, max: usize) -> Result<String> {
    let bytes = File::open(path)
        .and_then(|file| read_bounded(file, max))
        .map_err(|error| Error::io("read", path, &error))?;
    let name = path.display().to_string();
    if bytes.len() > max {
        return Err(Error::new(format!("{name} is past the file size limit of {max} bytes"))
            .help("split it; for a case file, --max-case-file raises the limit"));
    }
    decode(&name, bytes)
}

/// The text of a file of cases or settings, without a byte order mark and with LF line ends.
pub(crate) fn read_clean(path: &Path, max: usize) -> Result<String> {
    let text = read_exact(path, max)?;
    Ok(text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n"))
}

/// The files beneath `folder` that are wanted and not hidden, in a stable order.
pub(crate) fn walk(
    folder: &Path,
    is_wanted: impl Fn(&Path) -> bool,
) -> impl Iterator<Item = walkdir::Result<PathBuf>> {
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(move |it| it.depth() == 0 || !is_hidden(it.path()));
    entries.filter_map(move |entry| match entry {
        Ok(entry) => {
            (entry.file_type().is_file() && is_wanted(entry.path())).then(|| Ok(entry.into_path()))
        }
        // A link is followed before it is filtered, and an editor's lock is a link to nothing.
        Err(error) => {
            let is_stray = |path: &Path| is_hidden(path) || !path.exists() && !is_wanted(path);
            (!error.path().is_some_and(is_stray)).then_some(Err(error))
        }
    })
}
