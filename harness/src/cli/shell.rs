//! Words for a POSIX shell, written so that they can be shown and pasted.

use std::{
    ffi::{OsStr, OsString},
    path::Path,
};

use crate::text::visible;

/// `word`, quoted. What a terminal would hide or obey is spelt out for `printf`.
pub(super) fn quote(word: &OsStr) -> String {
    let plain = word.to_str().filter(|text| visible(text) == *text);
    if let Some(Ok(quoted)) = plain.map(shlex::try_quote) {
        return quoted.into_owned();
    }
    let spell = |&byte: &u8| match byte {
        b' ' | b'.' | b'/' | b'_' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"$(printf '{}')\"", word.as_encoded_bytes().iter().map(spell).collect::<String>())
}

/// `path`, in a form that is not taken for a flag.
pub(super) fn as_argument(path: &Path) -> OsString {
    let is_like_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if is_like_flag { Path::new(".").join(path).into() } else { path.into() }
}

#[cfg(test)]
mod tests {
    use std::{os::unix::ffi::OsStrExt, process::Command};

    use super::*;

    #[test]
    fn a_shell_reads_each_word_back() {
        let texts =
            ["my soma", "it's", "$(x)", "{}", "", "é", "-cafe\u{301} 100%\\n", "a\n\u{1b}[2Jb"];
        for word in texts.map(OsStr::new).into_iter().chain([OsStr::from_bytes(b"a\xffb")]) {
            let line = format!("printf %s {}", quote(word));
            assert_eq!(visible(&line), line);
            let printed = Command::new("sh").args(["-c", &line]).output().unwrap().stdout;
            assert_eq!(printed, word.as_bytes(), "{line}");
        }
    }
}
