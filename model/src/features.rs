//! What an implementation may leave out, in the order of each suite's `rulings.toml`.

use crate::Edition;

/// The one answer that a feature takes.
pub(crate) const ABSENT: &str = "absent";

/// Features that follow each other, with the group that they belong to.
type Run = (Option<&'static str>, &'static str);

const V1_0: &[Run] =
    &[(None, "self things"), (Some("things"), "list push"), (None, "pop len concat")];

const V1_1: &[Run] = &[
    (None, "stdlib containers debug remainder toInt readLine concat toString isNil"),
    (Some("stdlib"), "not and or not-equal at-most at-least rot inc dec abs min max"),
    (Some("stdlib"), "times if ifelse execute while do"),
    (Some("containers"), "list.new list.cons list.from_al list.to_al list.reverse list.map"),
    (Some("containers"), "list.length list.fold list.append list.filter al.drain"),
    (Some("containers"), "dict.new dict.has dict.get dict.get_or dict.put dict.remove"),
    (Some("containers"), "dict.size dict.keys dict.values dict.fold"),
    (Some("debug"), "debug.al.dump debug.type debug.id debug.assert debug.error"),
];

fn runs(edition: Edition) -> &'static [Run] {
    match edition {
        Edition::V1_0 => V1_0,
        Edition::V1_1 => V1_1,
    }
}

/// The id of every feature and group.
pub(crate) fn all(edition: Edition) -> impl Iterator<Item = &'static str> {
    runs(edition).iter().flat_map(|(_, ids)| ids.split(' '))
}

/// The words that a feature or a group consists of.
pub(crate) fn words(edition: Edition, id: &'static str) -> Vec<&'static str> {
    let members = runs(edition).iter().filter(|(group, _)| *group == Some(id));
    let words: Vec<_> = members.flat_map(|(_, ids)| ids.split(' ')).map(word).collect();
    if words.is_empty() { vec![word(id)] } else { words }
}

fn word(id: &'static str) -> &'static str {
    match id {
        "self" => "_self",
        "remainder" => "%",
        "not-equal" => "=!",
        "at-most" => "=<",
        "at-least" => "=>",
        "execute" => "^",
        word => word,
    }
}
