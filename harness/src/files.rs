//! Reading the files that users write, and writing files whole or not at all.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    process,
    sync::atomic::{AtomicU64, Ordering},
};

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use crate::{
    error::{Error, Result},
    text::{clip, did_you_mean},
};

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

/// Parses `text`, the content of the TOML file `name`. An error has its place and likely fix.
pub(crate) fn parse_toml<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        explain_toml_error(error.message()).at(name, text, error.span().unwrap_or_default())
    })
}

/// Puts `error` at the value under `keys` in the TOML file `name`. An array's index is in digits.
pub(crate) fn place_in_toml(error: Error, name: &str, text: &str, keys: &[&str]) -> Error {
    let mut span = 0..0;
    if let Ok(document) = DeTable::parse(text) {
        let mut value = &DeValue::Table(document.into_inner());
        for key in keys {
            let Some(next) = value.get(*key).or_else(|| value.get(key.parse::<usize>().ok()?))
            else {
                break;
            };
            (span, value) = (next.span(), next.get_ref());
        }
    }
    error.at(name, text, span)
}

fn explain_toml_error(message: &str) -> Error {
    // serde words it as: unknown field `x`, expected one of `a`, `b`
    let mut names = message.split('`').skip(1).step_by(2);
    if let Some(wrong) = names.next().filter(|_| message.starts_with("unknown field")) {
        let known: Vec<_> = names.collect();
        let all = format!("the keys here are {}", known.join(", "));
        return Error::new(format!("unknown key `{}`", clip(wrong, 80)))
            .help(did_you_mean(wrong, known, &all));
    }
    let error = Error::new(clip(&message.replace("missing field", "missing key"), 300));
    if message.contains("escape") {
        error.help("in 'single quotes' a backslash stands for itself")
    } else if message.contains("expected a sequence") {
        error.help("write a list in brackets, as in [\"a\", \"b\"], and a case under [[case]]")
    } else if message.contains("expected a string") {
        error.help("put it in quotes")
    } else {
        error
    }
}

/// Replaces the file at `path` in one step, creating its folder if need be.
pub(crate) fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    replace(path, content).map_err(|error| Error::io("write", path, &error))
}

/// Fails now if [`write_atomically`] would fail later, after the work is done.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let checked = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        _ => create_beside(path).and_then(|(_, scratch)| fs::remove_file(scratch)),
    };
    checked.map_err(|error| Error::io("write", path, &error))
}

/// A new hidden file in the folder of `path`. The `tempfile` crate would add nine crates to the
/// library for this alone.
fn create_beside(path: &Path) -> io::Result<(File, PathBuf)> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    loop {
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let scratch = folder.join(format!(".somacheck-{}-{number}", process::id()));
        match File::create_new(&scratch) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return created.map(|file| (file, scratch)),
        }
    }
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe, such as /dev/stdout, must not be renamed over.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, content);
    }
    // A symbolic link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (mut file, scratch) = create_beside(&path)?;
    existing
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(content))
        .and_then(|()| fs::rename(&scratch, &path))
        .inspect_err(|_| drop(fs::remove_file(&scratch)))
}
