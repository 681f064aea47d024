//! Simplifies literals and paths, so that whatever stays unusual in a reduced program is needed.

use std::collections::BTreeSet;

use somacheck_interpreter::soma::Edition;

use crate::interest::Interest;
use crate::reducer::Reducer;
use crate::soma::tokens::{Class, classify, parts};
use crate::token::Token;

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

pub(super) fn simplify(edition: Edition, reducer: &mut Reducer<'_>) {
    shorten_paths(edition, reducer);
    rename(edition, reducer);
    if !reducer.is_small() {
        return;
    }
    simplify_equal_literals(edition, reducer);
    for index in 0..reducer.len() {
        simplify_token(edition, reducer, index);
    }
    reducer.delete_characters(|text| match classify(edition, text) {
        Class::Str | Class::Comment => true,
        // Deleting characters from a word could only give another word, and so another fault.
        Class::Name => !text.starts_with('>') || !text.is_ascii() || text.contains(".."),
        Class::Brace | Class::Int | Class::Constant => false,
    });
}

/// Tries the program with `change` applied to the segments of every path, `>ToPath` strings too.
fn try_on_paths(
    edition: Edition,
    reducer: &mut Reducer<'_>,
    change: impl Fn(&[&str]) -> Vec<String>,
) -> bool {
    let reflects = reducer.tokens().iter().any(|token| token.text == ">ToPath");
    reducer.try_everywhere(|text| {
        let (prefix, segments, suffix) = match classify(edition, text) {
            Class::Name if edition == Edition::V1_0 && is_built_in(text) => return None,
            Class::Name => parts(text),
            Class::Str if reflects => {
                let inner = text.get(1..text.len() - 1)?;
                (&text[..1], inner.split('.').collect(), &text[text.len() - 1..])
            }
            _ => return None,
        };
        Some(format!("{prefix}{}{suffix}", change(&segments).join(".")))
    })
}

fn is_built_in(text: &str) -> bool {
    text.starts_with('>') && text.len() > 2 && !text.contains('.')
}

/// The paths that the program writes or reads, not counting words.
fn paths(edition: Edition, reducer: &Reducer<'_>) -> BTreeSet<Vec<String>> {
    let names = reducer.tokens().iter().take(reducer.len()).map(|token| token.text.as_str());
    names
        .filter(|text| classify(edition, text) == Class::Name && !text.starts_with('>'))
        .map(|text| parts(text).1.into_iter().map(str::to_owned).collect())
        .collect()
}

/// Drops the same segments from all paths with a common prefix, so that they stay related.
fn shorten_paths(edition: Edition, reducer: &mut Reducer<'_>) {
    let mut tried = BTreeSet::new();
    'again: while tried.len() < 64 {
        for path in paths(edition, reducer) {
            let halves = [(path.len() / 2, path.len() / 2), (path.len() / 2, path.len() / 4)];
            let singles = (1..=path.len().min(6)).map(|end| (end, 1));
            for (end, count) in halves.into_iter().filter(|it| it.1 > 1).chain(singles) {
                let stem = &path[..end];
                let without = |segments: &[&str]| {
                    let mut segments: Vec<_> = segments.iter().map(|it| (*it).to_owned()).collect();
                    if segments.starts_with(stem) && segments.len() > count {
                        segments.drain(end - count..end);
                    }
                    segments
                };
                let is_new = tried.insert((path.len(), stem.to_vec(), count));
                if is_new && try_on_paths(edition, reducer, without) {
                    tried.retain(|it| it.0 != path.len());
                    continue 'again;
                }
            }
        }
        return;
    }
}

/// Renames each name, in alphabetical order, to the first of [`NAMES`] that is interesting.
fn rename(edition: Edition, reducer: &mut Reducer<'_>) {
    let mut names: Vec<String> = paths(edition, reducer).into_iter().flatten().collect();
    names.sort();
    names.dedup();
    names.truncate(12);
    for old in names.iter().filter(|name| *name != "_") {
        let local = if old.starts_with('_') { &["_a", "_b"][..] } else { &[] };
        for new in NAMES.iter().chain(local) {
            // Try merging the two names, and then swapping them, which keeps their Cells apart.
            let traded = |name: &str| if name == *new { old.clone() } else { name.to_owned() };
            let renamed = |trade: bool| {
                move |segments: &[&str]| {
                    let rename = |name: &&str| match *name {
                        name if name == old => (*new).to_owned(),
                        name if trade => traded(name),
                        name => name.to_owned(),
                    };
                    segments.iter().map(rename).collect()
                }
            };
            if old == new
                || try_on_paths(edition, reducer, renamed(false))
                || try_on_paths(edition, reducer, renamed(true))
            {
                break;
            }
        }
    }
}

/// Changes all copies of a literal together, for a fault that needs them equal.
fn simplify_equal_literals(edition: Edition, reducer: &mut Reducer<'_>) {
    let texts: Vec<_> = reducer.tokens().iter().map(|token| token.text.clone()).collect();
    let is_literal = |text: &&String| matches!(classify(edition, text), Class::Int | Class::Str);
    let literals: Vec<_> = texts.iter().filter(is_literal).collect();
    if literals.len() < 2 {
        return;
    }
    let is_replaced = |text: &str| literals.iter().any(|literal| *literal == text);
    if ["0", "1"]
        .iter()
        .any(|new| reducer.try_everywhere(|it| is_replaced(it).then(|| (*new).into())))
    {
        return;
    }
    for (index, old) in literals.iter().enumerate() {
        if literals[..index].contains(old) {
            let mut simpler = simpler(edition, old).into_iter();
            simpler.any(|new| reducer.try_everywhere(|it| (it == *old).then(|| new.clone())));
        }
    }
}

fn simplify_token(edition: Edition, reducer: &mut Reducer<'_>, index: usize) {
    let Some(Token { text, gap }) = reducer.tokens().get(index).cloned() else { return };
    let mut replace = |text: String| {
        reducer.try_splice(index..index + 1, &[Token { text, gap: gap.clone() }])
            == Interest::Interesting
    };
    if simpler(edition, &text).into_iter().any(&mut replace) {
        return;
    }
    // Try the value in place of the read, though its literal may be longer.
    let is_read = classify(edition, &text) == Class::Name && !text.starts_with(['!', '>']);
    if is_read {
        ["Void", "Nil", "{}"]
            .iter()
            .any(|value| reducer.try_simpler(index, value) == Interest::Interesting);
        return;
    }
    // Search for the least interesting magnitude, which is usually the threshold of the fault.
    if let Ok(int) = text.parse::<i128>() {
        let sign = if int < 0 { "-" } else { "" };
        let (mut low, mut high) = (2, int.unsigned_abs());
        while high - low.min(high) > 1 {
            let middle =
                if high / low > 4 { low * (high / low).isqrt() } else { low.midpoint(high) };
            if replace(format!("{sign}{middle}")) { high = middle } else { low = middle }
        }
    }
}

/// Replacements for `text`, the simplest first.
fn simpler(edition: Edition, text: &str) -> Vec<String> {
    let quoted = |inner: &str| match edition {
        Edition::V1_0 => format!("\"{inner}\""),
        Edition::V1_1 => format!("({inner})"),
    };
    let mut tokens = vec!["0".to_owned(), "1".to_owned()];
    match classify(edition, text) {
        Class::Int => {
            tokens.extend(["2", "-1", "-2"].map(str::to_owned));
            tokens.extend(
                text.parse::<i128>()
                    .into_iter()
                    .flat_map(|int| [int.abs(), int])
                    .map(|int| int.to_string()),
            );
        }
        Class::Str => {
            tokens.extend(["", "a", "b"].map(quoted));
            tokens.extend(text.get(1..text.len() - 1).map(quoted));
            let letters = text.chars().map(|c| if c.is_alphanumeric() { 'a' } else { c });
            tokens.push(letters.collect());
        }
        Class::Constant => tokens.extend(["Nil", "True"].map(str::to_owned)),
        Class::Name if text.starts_with('>') => tokens.clear(),
        Class::Name => {
            let (prefix, segments, _) = parts(text);
            if !prefix.is_empty() {
                tokens.clear();
            }
            tokens.push(format!("{prefix}{}", segments.join(".")));
        }
        Class::Brace | Class::Comment => tokens.clear(),
    }
    tokens
}
