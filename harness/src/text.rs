//! Wording for messages, and suggesting what a name meant.

use std::hash::{BuildHasher, BuildHasherDefault};

use rustc_hash::FxHasher;
pub(crate) use somacheck_judge::text::{clip, unambiguous, visible, visible_lines};

/// A name from a user or an implementation, in backticks, fit for a one-line message.
pub(crate) fn quoted(name: &str) -> String {
    format!("`{}`", visible(&clip(name, 80)))
}

/// `count` with its noun, as in "1 case" and "2 cases".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Eight hexadecimal digits that depend on `text` alone.
pub(crate) fn fingerprint(text: &str) -> String {
    format!("{:08x}", BuildHasherDefault::<FxHasher>::default().hash_one(text) as u32)
}

/// Each of `items` as text.
pub(crate) fn strings(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// The `known` names that `wrong` most resembles, best first.
pub(crate) fn near_matches<'a>(
    wrong: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Vec<&'a str> {
    let wrong = clip(wrong, 200).to_lowercase();
    let mut scored: Vec<_> = known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name))
        .filter(|(score, _)| *score > 0.75)
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, name)| name).collect()
}

/// The likely fix for a name that is not among `known`, or else `otherwise`.
pub(crate) fn did_you_mean<'a>(
    wrong: &str,
    known: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    match near_matches(wrong, known).first() {
        Some(name) => format!("did you mean `{name}`?"),
        None => otherwise.to_owned(),
    }
}
