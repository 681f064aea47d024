//! Changing a case in a TOML document, with its comments and layout kept.

use toml_edit::{Array, Decor, Item, RawString, TableLike, Value};

/// The keys that blessing may write. `store` is merged path by path.
const KEYS: &[&str] = &[
    "rulings",
    "features",
    "fatal",
    "error",
    "endless",
    "stdout",
    "stdout_starts_with",
    "al",
    "same_cell",
    "distinct_cells",
    "graph",
];

/// Makes in the user's `table` the changes that lead from `before` to `after`.
pub(super) fn apply(table: &mut dyn TableLike, before: &Item, after: &Item) {
    let text = |item: Option<&Item>| item.map(ToString::to_string);
    for key in KEYS {
        match after.get(key) {
            new if text(new) == text(before.get(key)) && table.contains_key(key) => {}
            Some(new) => set(table, key, new),
            None => remove(table, key),
        }
    }
    let Some(store) = after.get("store").and_then(Item::as_table) else { return };
    match table.get_mut("store").and_then(Item::as_table_like_mut) {
        Some(old) if !old.is_empty() => update_paths(old, "", store, before.get("store")),
        _ => set(table, "store", &toml_edit::value(store.clone().into_inline_table())),
    }
}

fn update_paths(
    table: &mut dyn TableLike,
    prefix: &str,
    new: &toml_edit::Table,
    old: Option<&Item>,
) {
    let keys: Vec<_> = table.iter().map(|(key, _)| key.to_owned()).collect();
    for key in keys {
        let path = format!("{prefix}{key}");
        if let Some(children) = table.get_mut(&key).and_then(Item::as_table_like_mut) {
            update_paths(children, &format!("{path}."), new, old);
        } else if let Some(value) = new.get(&path)
            && old.and_then(|old| old.get(&path)).map(ToString::to_string)
                != Some(value.to_string())
        {
            set(table, &key, value);
        }
    }
}

fn set(table: &mut dyn TableLike, key: &str, new: &Item) {
    match (table.get_mut(key).and_then(Item::as_value_mut), new.as_value()) {
        (Some(old), Some(new)) => {
            let lost = replace(old, new);
            keep(table, &lost);
        }
        _ => drop(table.insert(key, new.clone())),
    }
}

fn remove(table: &mut dyn TableLike, name: &str) {
    let Some((key, item)) = table.get_key_value(name) else { return };
    let lost = comments_of(key.leaf_decor()) + &item.as_value().map(comments).unwrap_or_default();
    table.remove(name);
    keep(table, &lost);
}

/// Puts `comments`, whose own place is gone, above the program, or else above the first key.
fn keep(table: &mut dyn TableLike, comments: &str) {
    let first = table.iter().next().map(|(name, _)| name.to_owned()).unwrap_or_default();
    let name = if table.contains_key("program") { "program" } else { &first };
    if let Some(mut key) = table.key_mut(name).filter(|_| !comments.is_empty()) {
        let prefix = format!("{comments}{}", text(key.leaf_decor().prefix()));
        key.leaf_decor_mut().set_prefix(prefix);
    }
}

/// Makes `old` equal `new`. Returns the comments for which it no longer has a place.
fn replace(old: &mut Value, new: &Value) -> String {
    if let (Some(items), Some(wanted)) = (old.as_array_mut(), new.as_array())
        && !comments_within(items).is_empty()
    {
        return replace_items(items, wanted);
    }
    let (decor, lost) = (old.decor().clone(), old.as_array().map(comments_within));
    *old = new.clone();
    *old.decor_mut() = decor;
    lost.unwrap_or_default()
}

/// Each comment stays at its position in the list.
fn replace_items(items: &mut Array, wanted: &Array) -> String {
    let mut lost: String =
        items.iter_mut().zip(wanted).map(|(old, new)| replace(old, new)).collect();
    while items.len() > wanted.len() {
        lost += &comments(&items.remove(wanted.len()));
    }
    for new in wanted.iter().skip(items.len()) {
        items.push(new.clone());
    }
    lost
}

/// The comments in and around `value`, a line each.
fn comments(value: &Value) -> String {
    comments_of(value.decor()) + &value.as_array().map(comments_within).unwrap_or_default()
}

fn comments_within(items: &Array) -> String {
    items.iter().map(comments).collect::<String>() + &comment_lines(Some(items.trailing()))
}

fn comments_of(decor: &Decor) -> String {
    comment_lines(decor.prefix()) + &comment_lines(decor.suffix())
}

fn comment_lines(blanks: Option<&RawString>) -> String {
    let lines = text(blanks).lines().map(str::trim).filter(|line| !line.is_empty());
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn text(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or_default()
}
