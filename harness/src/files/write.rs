//! Writing files so that nothing is lost.

use std::{
    fs::{self, File, Metadata},
    io::{self, Write},
    os::{
        fd::AsFd,
        unix::fs::{MetadataExt, fchown},
    },
    path::{self, Path, PathBuf},
    process,
    sync::atomic::{AtomicU64, Ordering},
};

use crate::error::{Error, Result};

/// The most links in a row, as on Linux.
const MAX_LINKS: usize = 40;

/// What a path stands for.
enum Destination {
    /// This process's stdout or stderr, whose position in a file it shares with the shell.
    Standard(File),
    /// A device, a pipe or another descriptor that is open already.
    Stream,
    /// A file, which may not exist yet, at the end of any links.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        for stream in [io::stdout().as_fd(), io::stderr().as_fd()] {
            if let (Some(existing), Ok(file)) =
                (&existing, stream.try_clone_to_owned().map(File::from))
                && file.metadata().is_ok_and(|it| identity(&it) == identity(existing))
            {
                return Ok(Self::Standard(file));
            }
        }
        let mut path = path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc");
            if is_descriptor || existing.as_ref().is_some_and(|it| !it.is_file()) {
                return Ok(Self::Stream);
            }
            let Ok(target) = fs::read_link(&path) else { return Ok(Self::File(path)) };
            path.pop();
            path.push(target);
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }
}

fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// Replaces the file at `path` in one step, creating its folder if need be. A stream is added to.
pub(crate) fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    write(path, content, replace)
}

/// Adds `content` to the end of the file at `path`, from the start of a line.
#[cfg(feature = "cli")]
pub(crate) fn append(path: &Path, content: &[u8]) -> Result<()> {
    write(path, content, |path, content| {
        let gap = match fs::read(path) {
            Ok(old) if !old.is_empty() && !old.ends_with(b"\n\n") => "\n\n",
            _ => "",
        };
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut file = File::options().create(true).append(true).open(path)?;
        file.write_all(&[gap.as_bytes(), content].concat())
    })
}

fn write(path: &Path, content: &[u8], to_file: fn(&Path, &[u8]) -> io::Result<()>) -> Result<()> {
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::Standard(mut file) => file.write_all(content),
        Destination::Stream => File::options().append(true).open(path)?.write_all(content),
        Destination::File(path) => to_file(&path, content),
    });
    match written {
        // The reader has gone away, as `head` does.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(|error| Error::io("write", path, &error)),
    }
}

/// Fails now if [`write_atomically`] would fail later, after the work is done.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let checked = Destination::of(path).and_then(|destination| match destination {
        Destination::File(path) => fs::remove_file(create_beside(&path)?.1),
        _ => Ok(()),
    });
    checked.map_err(|error| Error::io("write", path, &error))
}

/// Fails if `output`, which `flag` names, is one of `inputs` under any name.
#[cfg(feature = "cli")]
pub(crate) fn check_distinct(
    flag: &str,
    output: &Path,
    inputs: impl IntoIterator<Item = (&'static str, PathBuf)>,
) -> Result<()> {
    let place = |path: &Path| match (fs::metadata(path), Destination::of(path)) {
        (Ok(metadata), _) => metadata.is_file().then(|| Ok(identity(&metadata))),
        (_, Ok(Destination::File(path))) => Some(Err(path)),
        _ => None,
    };
    let Some(written) = place(output) else { return Ok(()) };
    match inputs.into_iter().find(|(_, input)| place(input).as_ref() == Some(&written)) {
        Some((what, input)) => Err(Error::new(format!(
            "{flag} names the {what}, which would be lost: {}",
            input.display()
        ))
        .help(format!("nothing was written; choose another {flag}"))),
        None => Ok(()),
    }
}

/// A new hidden file in the folder of `path`. The `tempfile` crate would add nine crates to the
/// library for this alone.
fn create_beside(path: &Path) -> io::Result<(File, PathBuf)> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let folder = path.parent().unwrap_or(path);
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
    let (mut file, scratch) = create_beside(path)?;
    let inherited = fs::metadata(path).map_or(Ok(()), |old| {
        // Only root may give a file away, and anyone else's new file is their own anyway.
        let _ = fchown(&file, Some(old.uid()), Some(old.gid()));
        file.set_permissions(old.permissions())
    });
    inherited
        .and_then(|()| file.write_all(content))
        .and_then(|()| fs::rename(&scratch, path))
        .inspect_err(|_| drop(fs::remove_file(&scratch)))
}
