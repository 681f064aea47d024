//! How a case file writes a value.

use somacheck_judge::Pattern;
use toml::Value as Toml;

use crate::{
    error::{Error, Result},
    text::{clip, did_you_mean, quoted},
};

/// Reads a case file's value. `bare_types` are the language's types that have no content.
pub(super) fn parse(toml: &Toml, bare_types: &[&str]) -> Result<Pattern> {
    match toml {
        Toml::Integer(number) => Ok(Pattern::Int(number.to_string())),
        Toml::Boolean(truth) => Ok(Pattern::Bool(*truth)),
        Toml::String(text) => parse_text(text, bare_types),
        // A language with lists has decimals too.
        Toml::Float(number) if bare_types.contains(&"List") => Ok(Pattern::Decimal(*number)),
        Toml::Array(items) if bare_types.contains(&"List") => {
            let items = items.iter().map(|item| parse(item, bare_types));
            items.collect::<Result<_>>().map(Pattern::List)
        }
        other => Err(Error::new(format!("this language has no {} value", other.type_str()))
            .help("write an integer, true, false, or a string such as \"(text)\" or \"Block\"")),
    }
}

fn parse_text(text: &str, bare_types: &[&str]) -> Result<Pattern> {
    if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        return Ok(Pattern::Str(inner.to_owned()));
    }
    if let Some(int) = Pattern::int(text) {
        return Ok(int);
    }
    let has_refs = bare_types.contains(&"CellRef");
    match (text, text.strip_suffix('.'), text.strip_prefix('\'')) {
        ("absent", ..) => Ok(Pattern::Absent),
        ("Any", ..) => Ok(Pattern::Any),
        ("True" | "False", ..) => Ok(Pattern::Bool(text == "True")),
        _ if bare_types.contains(&text) => Ok(Pattern::Type(text.to_owned())),
        (_, Some(path), _) if has_refs && is_path(path) => Ok(Pattern::RefTo(path.to_owned())),
        (_, _, Some(name)) if !has_refs => Ok(Pattern::Identifier(name.to_owned())),
        _ => {
            let known = bare_types.iter().copied().chain(["absent", "True", "False"]);
            let as_str = format!("a string stands in parentheses: \"({})\"", clip(text, 40));
            Err(Error::new(format!("unknown value {}", quoted(text)))
                .help(did_you_mean(text, known, &as_str)))
        }
    }
}

pub(super) fn to_toml(pattern: &Pattern) -> Toml {
    match pattern {
        Pattern::Int(digits) => {
            digits.parse().map_or_else(|_| digits.clone().into(), Toml::Integer)
        }
        Pattern::Decimal(number) => Toml::Float(*number),
        Pattern::Bool(truth) => Toml::Boolean(*truth),
        Pattern::Str(text) => format!("({text})").into(),
        Pattern::Identifier(name) => format!("'{name}").into(),
        Pattern::RefTo(path) => format!("{path}.").into(),
        Pattern::List(items) => Toml::Array(items.iter().map(to_toml).collect()),
        other => other.to_string().into(),
    }
}

/// Whether `path` is names with single dots between them.
pub(super) fn is_path(path: &str) -> bool {
    path.split('.').all(|name| !name.is_empty() && !name.contains([' ', '\t', '\r', '\n']))
}
