//! The optional words, and the features that provide them.

use somacheck_interpreter::soma::Edition;
use somacheck_judge::FeatureId;

use super::tokens;

/// Optional words, after the group that they belong to. `list.` stands for all words beneath it.
type Table = &'static [(Option<&'static str>, &'static [&'static str])];

const WORDS_1_0: Table =
    &[(None, &["_self", "pop", "len", "concat"]), (Some("things"), &["list", "push"])];

#[rustfmt::skip]
const WORDS_1_1: Table = &[
    (None, &["%", "toInt", "readLine", "concat", "toString", "isNil"]),
    (Some("stdlib"), &[
        "not", "and", "or", "=!", "=<", "=>", "rot", "inc", "dec", "abs", "min", "max", "times",
        "if", "ifelse", "^", "while", "do",
    ]),
    (Some("containers"), &["list.", "dict.", "al.drain"]),
    (Some("debug"), &["debug."]),
];

/// The feature that provides an optional word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Feature<'a> {
    id: &'a str,
    pub(super) group: Option<&'a str>,
}

impl<'a> Feature<'a> {
    /// The feature of the word that `token` runs, reads or writes, if that word is optional.
    pub(super) fn of(edition: Edition, token: &'a str) -> Option<Self> {
        let path = token.strip_prefix(['>', '!']).unwrap_or(token);
        let path = path.strip_suffix('.').unwrap_or(path);
        let word_in = |entry: &'static str| match path.strip_prefix(entry)? {
            _ if entry.ends_with('.') => Some(path),
            rest => (rest.is_empty() || rest.starts_with('.')).then_some(entry),
        };
        let table = if edition == Edition::V1_0 { WORDS_1_0 } else { WORDS_1_1 };
        table.iter().find_map(|&(group, entries)| {
            Some(Self { id: id_of(entries.iter().copied().find_map(word_in)?), group })
        })
    }

    /// Whether `ids` name this feature or its group.
    pub(super) fn is_among(self, ids: &[FeatureId]) -> bool {
        ids.iter().any(|id| id == self.id || Some(id.as_str()) == self.group)
    }
}

/// Whether every optional word in `source`, which may be malformed, has a feature that `suits`.
pub(super) fn all_in(edition: Edition, source: &str, suits: impl Fn(Feature<'_>) -> bool) -> bool {
    let tokens = tokens::split(edition, source);
    tokens.iter().filter_map(|token| Feature::of(edition, &token.text)).all(suits)
}

fn id_of(word: &str) -> &str {
    match word {
        "_self" => "self",
        "%" => "remainder",
        "=!" => "not-equal",
        "=<" => "at-most",
        "=>" => "at-least",
        "^" => "execute",
        _ => word,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The value of `key` in a one-line TOML table.
    fn field<'a>(line: &'a str, key: &str) -> Option<&'a str> {
        line.split_once(&format!(" {key} = \""))?.1.split('"').next()
    }

    #[test]
    fn the_tables_match_the_suites() {
        for (edition, table, file) in [
            (Edition::V1_0, WORDS_1_0, include_str!("../../../suites/soma-1.0/rulings.toml")),
            (Edition::V1_1, WORDS_1_1, include_str!("../../../suites/soma-1.1/rulings.toml")),
        ] {
            let rows = file.lines().skip_while(|line| *line != "feature = [").skip(1);
            let mut words = Vec::new();
            for row in rows.take_while(|line| *line != "]") {
                let id = field(row, "id").unwrap();
                let Some(word) = field(row, "word").or((id == "self").then_some("_self")) else {
                    assert!(table.iter().any(|(group, _)| *group == Some(id)), "{id}");
                    continue;
                };
                let group = field(row, "group");
                assert_eq!(Feature::of(edition, &format!(">{word}")), Some(Feature { id, group }));
                words.push(word);
            }
            for entry in table.iter().flat_map(|(_, entries)| *entries) {
                let covers = |word: &&str| word.split_inclusive('.').next() == Some(entry);
                assert!(words.contains(entry) || words.iter().any(covers), "{entry}");
            }
        }
    }
}
