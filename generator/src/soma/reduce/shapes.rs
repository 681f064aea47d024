//! The unusual traits of a program's tokens, for telling findings apart.

use rustc_hash::FxHashMap;
use somacheck_interpreter::soma::Edition;

use crate::soma::tokens::{Class, classify, parts, split};
use crate::token::Token;

/// The unusual traits of `source`. Simplifying a token should never add one.
pub(in super::super) fn shapes(edition: Edition, source: &str) -> Vec<&'static str> {
    let mut shapes = Vec::new();
    let mut note = |shape, holds| shapes.extend(Some(shape).filter(|_| holds));
    let (tokens, mut depth, mut depths) = (split(edition, source), 0, FxHashMap::default());
    for token in &tokens {
        depth += token.nesting();
        let text = token.text.as_str();
        note("tab", token.gap.contains('\t'));
        note("carriage return", token.gap.contains('\r'));
        note("no gap", token.gap.is_empty() && text != "{");
        match classify(edition, text) {
            Class::Int => {
                let digits = text.trim_start_matches(['+', '-']);
                note("negative", text.starts_with('-'));
                note("plus sign", text.starts_with('+'));
                note("leading zero", digits.len() > 1 && digits.starts_with('0'));
                note("large", digits.trim_start_matches('0').len() > 1);
                note("past 32 bits", text.parse::<i32>().is_err());
                note("past 64 bits", text.parse::<i64>().is_err());
            }
            Class::Str => {
                let inner = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
                note("long string", inner.chars().count() > 8);
                note("non-ASCII string", !inner.is_ascii());
                note("backslash", inner.contains('\\'));
                note("whitespace in a string", inner.contains(char::is_whitespace));
                note("line end in a string", inner.contains(['\n', '\r']));
                note("astral character", inner.contains(|c: char| c.len_utf16() > 1));
                for shape in Token::escapes(text) {
                    note(shape, true);
                }
                note("punctuation", inner.contains(|c: char| c.is_ascii_punctuation()));
            }
            Class::Name if text.starts_with('>') => {
                note("Nil", matches!(text, ">list.new" | ">dict.new"));
                note("word within itself", *depths.entry(text).or_insert(depth) != depth);
            }
            Class::Name => {
                let segments = parts(text).1;
                let depth = segments.iter().skip_while(|segment| **segment == "_").count();
                note("child", depth > 1);
                note("grandchild", depth > 2);
                note("deep path", depth > 4);
                note("long name", segments.iter().any(|it| it.chars().count() > 8));
                note("odd name", segments.iter().any(|it| !is_plain(it)));
                note("non-ASCII name", !text.is_ascii());
                note("non-ASCII digit", text.contains(|c: char| c.is_numeric() && !c.is_ascii()));
                note("capital letter", text.contains(char::is_uppercase));
                note("empty segment", segments.contains(&""));
            }
            Class::Constant => {
                note("Void", text == "Void");
                note("Nil", text == "Nil");
            }
            Class::Brace => note("stray closing brace", depth < 0),
            Class::Comment => {}
        }
    }
    shapes
}

fn is_plain(name: &str) -> bool {
    name.trim_start_matches('_').bytes().all(|byte| byte.is_ascii_lowercase())
}
