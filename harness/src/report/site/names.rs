//! Names from results, made fit for file names and links.

use std::{collections::HashSet, fmt::Write};

use crate::results::CaseResult;

/// The most characters in a slug.
const MAX_SLUG: usize = 48;

/// For each of `names`, a different word of lower-case ASCII letters, digits and hyphens.
pub(super) fn file_slugs<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = |name: &str| {
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut base = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
        base.truncate(MAX_SLUG);
        if base.is_empty() {
            base.push_str("unnamed");
        }
        let (mut slug, mut number) = (base.clone(), 1);
        while !taken.insert(slug.clone()) {
            number += 1;
            slug = format!("{base}-{number}");
        }
        slug
    };
    names.into_iter().map(unique).collect()
}

/// The fragment that links to `case`. It depends on nothing else, so a link outlasts a new run.
pub(super) fn case_anchor(case: &CaseResult) -> String {
    match case.id.strip_prefix(&case.language) {
        Some(rest) if rest.starts_with('/') || rest.starts_with("::cause ") => anchor(&case.id),
        _ => anchor(&format!("{}:{}", case.language, case.id)),
    }
}

pub(super) fn ruling_anchor(language: &str, id: &str) -> String {
    anchor(&format!("{language}:{id}"))
}

/// `text` as one word that an id and a URL can hold as it is. No two texts give the same word.
pub(super) fn anchor(text: &str) -> String {
    let mut word = String::new();
    for byte in text.bytes() {
        match byte {
            b' ' => word.push('_'),
            b'-' | b'.' | b'/' | b':' => word.push(byte.into()),
            _ if byte.is_ascii_alphanumeric() => word.push(byte.into()),
            _ => drop(write!(word, "~{byte:02x}")),
        }
    }
    word
}

/// A word of a filter that matches only what has this very `kind` and `value`.
pub(super) fn tag(kind: &str, value: &str) -> String {
    format!("{kind}:{}", anchor(value))
}

/// The link to `page`, filtered to the cases of one clause or ruling.
pub(super) fn filtered(page: &str, language: &str, kind: &str, id: &str) -> String {
    format!("{page}?q={}+{}", tag("lang", language), tag(kind, id))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slugs_are_safe_and_differ_even_where_case_is_ignored() {
        let slugs = file_slugs(["../My SOMA", "my/soma", "my soma 2", "東", ""]);
        assert_eq!(slugs, ["my-soma", "my-soma-2", "my-soma-2-2", "unnamed", "unnamed-2"]);
    }

    #[test]
    fn texts_that_look_alike_get_different_anchors() {
        let anchors = ["a b", "a_b", "a~5fb", "a+b", "a#b"].map(anchor);
        assert_eq!(anchors, ["a_b", "a~5fb", "a~7e5fb", "a~2bb", "a~23b"]);
    }
}
