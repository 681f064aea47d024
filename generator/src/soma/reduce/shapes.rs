//! The unusual traits of a program's tokens, for telling findings apart.

use somacheck_interpreter::soma::Edition;

use crate::soma::tokens::{Class, classify, parts, split};

/// The unusual traits of `source`. Simplifying a token should never add one.
pub(in super::super) fn shapes(edition: Edition, source: &str) -> Vec<&'static str> {
    let mut shapes = Vec::new();
    let mut note = |shape, holds| shapes.extend(Some(shape).filter(|_| holds));
    for token in split(edition, source) {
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
            }
            Class::Str => {
                let inner = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
                note("long string", inner.chars().count() > 8);
                note("non-ASCII string", !inner.is_ascii());
                note("backslash", inner.contains('\\'));
                note("whitespace in a string", inner.contains(char::is_whitespace));
                note("punctuation", inner.contains(|c: char| c.is_ascii_punctuation()));
            }
            Class::Name if text.starts_with('>') => {
                note("Nil", matches!(text, ">list.new" | ">dict.new"))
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
            }
            Class::Constant => {
                note("Void", text == "Void");
                note("Nil", text == "Nil");
            }
            Class::Brace | Class::Comment => {}
        }
    }
    shapes
}

fn is_plain(name: &str) -> bool {
    name.trim_start_matches('_').bytes().all(|byte| byte.is_ascii_lowercase())
}
