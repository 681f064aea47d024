//! A TOML array as a sorted set, with one entry a line and the user's comments in place.

use std::collections::BTreeMap;

use toml_edit::{Array, Item, RawString, TableLike, Value};

use super::section::Fault;

const INDENT: &str = "    ";

/// What a list holds.
pub(super) trait Element: PartialEq {
    /// What identifies it, and sets its place in the list.
    fn key(&self) -> Vec<&str>;

    /// It as TOML, on one line.
    fn to_toml(&self) -> String;
}

impl Element for String {
    fn key(&self) -> Vec<&str> {
        vec![self]
    }

    fn to_toml(&self) -> String {
        // toml_edit would spread a line feed over lines. JSON's escapes are TOML's, but for DEL.
        serde_json::Value::from(self.as_str()).to_string().replace('\u{7F}', "\\u007F")
    }
}

impl Element for Fault {
    fn key(&self) -> Vec<&str> {
        let modules = self.files.iter().flat_map(|(path, text)| [path, text]);
        [&self.program, &self.stdin].into_iter().chain(modules).map(String::as_str).collect()
    }

    fn to_toml(&self) -> String {
        let mut fields = vec![format!("program = {}", self.program.to_toml())];
        fields
            .extend((!self.stdin.is_empty()).then(|| format!("stdin = {}", self.stdin.to_toml())));
        let module =
            |(path, text): (&String, &String)| format!("{} = {}", path.to_toml(), text.to_toml());
        let modules: Vec<_> = self.files.iter().map(module).collect();
        fields
            .extend((!modules.is_empty()).then(|| format!("files = {{ {} }}", modules.join(", "))));
        fields.extend(self.kind.map(|kind| format!("kind = \"{}\"", kind.label())));
        format!("{{ {} }}", fields.join(", "))
    }
}

/// An entry as it is written.
#[derive(Default)]
struct Line {
    /// The comments and blank lines above it, each with its line end.
    above: String,
    /// `None` for an entry that goes.
    value: Option<String>,
    /// The comment at the end of its line.
    beside: String,
}

/// The comments between two entries, or between one and a bracket.
struct Gap {
    /// The comment that ends the line on which the gap begins.
    beside: String,
    /// The whole lines after that.
    below: String,
}

/// Makes the list `key` of `table`, which holds `old` in that order, hold `new`.
///
/// A comment beside an entry goes when the entry does. One above it may head a group, and stays.
pub(super) fn rewrite<T: Element>(
    table: &mut dyn TableLike,
    key: &str,
    old: &[T],
    new: &[T],
) -> Option<()> {
    let wanted: BTreeMap<_, _> = new.iter().map(|entry| (entry.key(), entry)).collect();
    if wanted.values().copied().eq(old) {
        return Some(());
    }
    if !table.contains_key(key) {
        table.insert(key, toml_edit::value(Array::new()));
    }
    let item = table.get_mut(key)?;
    let array = item.clone().into_value().ok()?.as_array()?.clone();
    let gaps = gaps(&array);

    let mut lines: BTreeMap<_, Line> = BTreeMap::new();
    for ((entry, value), around) in old.iter().zip(&array).zip(gaps.windows(2)) {
        let line = lines.entry(entry.key()).or_default();
        line.above += &around[0].below;
        line.beside += &around[1].beside;
        if wanted.get(&entry.key()) == Some(&entry) {
            line.value = Some(value.clone().decorated("", "").to_string());
        }
    }
    for (key, entry) in &wanted {
        lines.entry(key.clone()).or_default().value.get_or_insert_with(|| entry.to_toml());
    }

    let mut text = format!("[{}\n", gaps.first()?.beside);
    for Line { above, value, beside } in lines.into_values() {
        text += &above;
        if let Some(value) = value {
            text += &format!("{INDENT}{value},{beside}\n");
        }
    }
    let mut value: Value = format!("{text}{}]", gaps.last()?.below).parse().ok()?;
    *value.decor_mut() = array.decor().clone();
    *item = Item::Value(value);
    Some(())
}

/// The gap before each entry of `array`, and the one after the last.
fn gaps(array: &Array) -> Vec<Gap> {
    let text = |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or("").to_owned();
    let ends = array.iter().map(|value| text(value.decor().suffix()));
    let starts = array.iter().map(|value| text(value.decor().prefix()));
    let halves =
        [String::new()].into_iter().chain(ends).zip(starts.chain([text(Some(array.trailing()))]));
    halves.map(|(end, start)| Gap::of(&(end + &start))).collect()
}

impl Gap {
    fn of(text: &str) -> Self {
        let (beside, rest) = text.split_once('\n').unwrap_or_default();
        let below = &rest[..rest.rfind('\n').map_or(0, |at| at + 1)];
        Self { beside: beside.trim_end().to_owned(), below: below.to_owned() }
    }
}
