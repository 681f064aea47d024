//! Why a script does not start, since the system blames the wrong file.

use std::{
    env,
    ffi::OsStr,
    fs::File,
    path::{Path, PathBuf},
};

use crate::{files::read_bounded, text::quoted};

/// The most bytes of a `#!` line that Linux reads.
const LINE: usize = 256;

/// What is wrong with the `#!` line of the command `program`, and how to mend it.
pub(super) fn fault(program: &OsStr) -> Option<String> {
    let start = read_bounded(File::open(locate(program)?).ok()?, LINE).ok()?;
    let start = String::from_utf8_lossy(&start);
    if start.starts_with("\u{FEFF}#!") {
        return Some("a byte order mark hides its `#!` line: save it without one".to_owned());
    }
    let line = start.strip_prefix("#!")?.split('\n').next()?;
    if line.contains('\r') {
        return Some("its `#!` line ends in CRLF: save it with LF line ends".to_owned());
    }
    let interpreter = line.split_whitespace().next().filter(|it| !Path::new(it).exists())?;
    Some(format!("its `#!` line names {}, which does not exist", quoted(interpreter)))
}

fn locate(program: &OsStr) -> Option<PathBuf> {
    let places = if program.as_encoded_bytes().contains(&b'/') {
        vec![PathBuf::from(program)]
    } else {
        env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(program)).collect()
    };
    places.into_iter().find(|place| place.is_file())
}
