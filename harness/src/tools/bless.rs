//! Filling in a case file from the reference, with its comments and layout kept.

use std::path::Path;

use somacheck_judge::{
    Ending, Expectation, Facet, Language, Outcome, Pattern, Status, Stdout, judge,
};
use toml_edit::{DocumentMut, Item, TableLike};

use crate::{
    case::{
        Case, Source,
        file::{CaseEntry, CaseFile},
        to_toml,
    },
    catalog::Catalog,
    check::observe_case,
    engine::{implementation::DEFAULT_STEPS, reference::ReferenceRun},
    error::{Error, Result},
    files::{parse_toml, read_exact, write_atomically},
    text::quoted,
};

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

/// Gives each case of the file at `path` that expects nothing all that the reference does, and
/// corrects each that the reference fails. Returns how many changed.
pub(crate) fn bless(path: &Path, default: Option<Language>, max_file: usize) -> Result<usize> {
    let stored = read_exact(path, max_file)?;
    let body = stored.trim_start_matches('\u{FEFF}');
    let (name, text) = (path.display().to_string(), body.replace("\r\n", "\n"));
    let catalog = Catalog::beside(path.parent().unwrap_or(path))?.map(Into::into);
    let cases = Source { name: &name, text: &text, stem: "", catalog, allows_blanks: true }
        .read(default)?;
    let entries = parse_toml::<CaseFile>(&name, &text)?.case;
    let unreadable =
        |error: toml_edit::TomlError| Error::new(format!("{name}: {}", error.message()));
    let mut document: DocumentMut = text.parse().map_err(unreadable)?;
    let mut count = 0;
    for (index, (case, entry)) in cases.into_iter().zip(&entries).enumerate() {
        let before: DocumentMut =
            to_toml(std::slice::from_ref(&case)).parse().map_err(unreadable)?;
        let Some(blessed) = blessed(case, entry, &name)? else { continue };
        let after: DocumentMut = to_toml(&[blessed]).parse().map_err(unreadable)?;
        if let Some(table) = document["case"][index].as_table_like_mut() {
            apply(table, &before["case"][0], &after["case"][0]);
            count += 1;
        }
    }
    if count > 0 {
        let line_end = if body.contains("\r\n") { "\r\n" } else { "\n" };
        let mark = &stored[..stored.len() - body.len()];
        write_atomically(
            path,
            format!("{mark}{}", document.to_string().replace('\n', line_end)).as_bytes(),
        )?;
    }
    Ok(count)
}

/// The case as it should be, unless it is right already.
fn blessed(mut case: Case, entry: &CaseEntry, file: &str) -> Result<Option<Case>> {
    let own = observe_case(&case).outcome;
    if !entry.is_blank() && judge(&case.expectation, &own, true).mismatches.is_empty() {
        return Ok(None);
    }
    let ReferenceRun { outcome, annotations, .. } =
        ReferenceRun::new(case.program.clone(), DEFAULT_STEPS);
    let Some(mut actual) = Expectation::of_oracle(&outcome, &annotations) else {
        let (name, cause) = (quoted(&case.name), outcome.message.unwrap_or_default());
        return Err(Error::new(format!("cannot bless {name} in {file}: {cause}")).help(
            "for a program that never ends, write `endless = true` and `stdout_starts_with`",
        ));
    };
    actual.graph = None;
    if entry.is_blank() {
        // What the text leaves open is not pinned, unless the whole run depends on it.
        let facets = annotations.touches.iter().map(|touch| touch.facet);
        facets.filter(|&facet| facet != Facet::Whole).for_each(|facet| actual.forget(facet));
    } else {
        narrow(&mut actual, &case.expectation, &outcome);
    }
    case.expectation = actual;
    case.declare(&annotations);
    Ok(Some(case))
}

/// Cuts `actual` down to the parts that `old` asks about.
fn narrow(actual: &mut Expectation, old: &Expectation, outcome: &Outcome) {
    let seen = old.project(outcome);
    let pairs = old.cell_pairs().into_iter().zip(seen.pairs.values());
    let groups = |same| {
        let pairs = pairs.clone().filter(|(_, found)| **found == Some(same));
        pairs.map(|((first, second, _), _)| vec![first.to_owned(), second.to_owned()]).collect()
    };
    (actual.same_cell, actual.distinct_cells) = (groups(true), groups(false));
    actual.store = seen
        .store
        .iter()
        .map(|(path, found)| {
            let is_right = old.store[path].admits(found);
            (path.clone(), Pattern::clone(if is_right { &old.store[path] } else { found }))
        })
        .collect();
    actual.error_kind = actual.error_kind.take().filter(|_| old.error_kind.is_some());
    match (&old.stdout, &actual.stdout) {
        (None, _) => actual.forget(Facet::Output),
        (Some(Stdout::StartsWith(start)), Some(all)) if all.text().starts_with(start) => {
            actual.stdout.clone_from(&old.stdout);
        }
        _ => {}
    }
    if old.al.is_none() {
        actual.forget(Facet::Al);
    }
    if old.ending == Ending::Either && outcome.status == Status::Halt {
        actual.ending = Ending::Either;
    }
}

/// Makes in the user's `table` the changes that lead from `before` to `after`.
fn apply(table: &mut dyn TableLike, before: &Item, after: &Item) {
    let text = |item: Option<&Item>| item.map(ToString::to_string);
    for key in KEYS {
        match after.get(key) {
            new if text(new) == text(before.get(key)) && table.contains_key(key) => {}
            Some(new) => set(table, key, new),
            None => drop(table.remove(key)),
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

/// Sets `key`, and keeps the comments around its old value.
fn set(table: &mut dyn TableLike, key: &str, new: &Item) {
    match (table.get_mut(key).and_then(Item::as_value_mut), new.as_value()) {
        (Some(old), Some(new)) => {
            let decor = old.decor().clone();
            *old = new.clone();
            *old.decor_mut() = decor;
        }
        _ => drop(table.insert(key, new.clone())),
    }
}
