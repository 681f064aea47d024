//! The notation for a value in a case file, which also describes what was seen in its place.

use std::fmt;

use toml::Value as Toml;

use crate::{
    error::{Error, Result},
    outcome::canonical_int,
    text::{clip, did_you_mean, quoted, visible},
};

/// A value, or a class of values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Int(String),
    Decimal(f64),
    Str(String),
    Bool(bool),
    Identifier(String),
    List(Vec<Pattern>),
    /// Any value of this type.
    Type(String),
    /// A CellRef to the Cell that is at this path when the run ends.
    RefTo(String),
    /// No Cell.
    Absent,
    /// Any value at all.
    Any,
    /// Only ever seen: something that probe code could do no more than describe.
    Other(String),
    /// Only ever seen: something that probe code could not look at.
    Unseen,
}

impl Pattern {
    /// Reads a case file's value. `bare_types` are the language's types that have no content.
    pub(crate) fn parse(toml: &Toml, bare_types: &[&str]) -> Result<Self> {
        match toml {
            Toml::Integer(number) => Ok(Self::Int(number.to_string())),
            Toml::Boolean(truth) => Ok(Self::Bool(*truth)),
            Toml::String(text) => Self::parse_text(text, bare_types),
            // A language with lists has decimals too.
            Toml::Float(number) if bare_types.contains(&"List") => Ok(Self::Decimal(*number)),
            Toml::Array(items) if bare_types.contains(&"List") => {
                let items = items.iter().map(|item| Self::parse(item, bare_types));
                items.collect::<Result<_>>().map(Self::List)
            }
            other => Err(Error::new(format!("this language has no {} value", other.type_str()))
                .help(
                    "write an integer, true, false, or a string such as \"(text)\" or \"Block\"",
                )),
        }
    }

    fn parse_text(text: &str, bare_types: &[&str]) -> Result<Self> {
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            return Ok(Self::Str(inner.to_owned()));
        }
        if let Some(digits) = canonical_int(text) {
            return Ok(Self::Int(digits));
        }
        let has_refs = bare_types.contains(&"CellRef");
        match (text, text.strip_suffix('.'), text.strip_prefix('\'')) {
            ("absent", ..) => Ok(Self::Absent),
            ("Any", ..) => Ok(Self::Any),
            ("True" | "False", ..) => Ok(Self::Bool(text == "True")),
            _ if bare_types.contains(&text) => Ok(Self::Type(text.to_owned())),
            (_, Some(path), _) if has_refs && is_path(path) => Ok(Self::RefTo(path.to_owned())),
            (_, _, Some(name)) if !has_refs => Ok(Self::Identifier(name.to_owned())),
            _ => {
                let known = bare_types.iter().copied().chain(["absent", "True", "False"]);
                let as_str = format!("a string stands in parentheses: \"({})\"", clip(text, 40));
                Err(Error::new(format!("unknown value {}", quoted(text)))
                    .help(did_you_mean(text, known, &as_str)))
            }
        }
    }

    pub(crate) fn to_toml(&self) -> Toml {
        match self {
            Self::Int(digits) => {
                digits.parse().map_or_else(|_| digits.clone().into(), Toml::Integer)
            }
            Self::Decimal(number) => Toml::Float(*number),
            Self::Bool(truth) => Toml::Boolean(*truth),
            Self::Str(text) => format!("({text})").into(),
            Self::Identifier(name) => format!("'{name}").into(),
            Self::RefTo(path) => format!("{path}.").into(),
            Self::List(items) => Toml::Array(items.iter().map(Self::to_toml).collect()),
            other => other.to_string().into(),
        }
    }

    /// Whether `seen` is, or may be, one of the values that this pattern stands for.
    pub(crate) fn admits(&self, seen: &Self) -> bool {
        match (self, seen) {
            (_, Self::Unseen) => true,
            (Self::Any, seen) => *seen != Self::Absent,
            (Self::Type(name), Self::RefTo(_)) => name == "CellRef",
            (Self::Type(name), Self::List(_)) => name == "List",
            (Self::List(wanted), Self::List(found)) => Self::all_admit(wanted, found),
            (Self::Decimal(a), Self::Decimal(b)) => a == b || (a.is_nan() && b.is_nan()),
            _ => self == seen,
        }
    }

    pub(crate) fn all_admit(wanted: &[Self], found: &[Self]) -> bool {
        wanted.len() == found.len() && wanted.iter().zip(found).all(|(a, b)| a.admits(b))
    }

    pub(crate) fn show_list(items: &[Self]) -> String {
        format!("[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
    }
}

/// Whether `path` is names with single dots between them.
pub(super) fn is_path(path: &str) -> bool {
    path.split('.').all(|name| !name.is_empty() && !name.contains([' ', '\t', '\r', '\n']))
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(digits) => f.write_str(digits),
            Self::Decimal(number) => write!(f, "{number:?}"),
            Self::Str(text) => write!(f, "({})", visible(text)),
            Self::Bool(truth) => f.write_str(if *truth { "True" } else { "False" }),
            Self::Identifier(name) => write!(f, "'{}", visible(name)),
            Self::List(items) => f.write_str(&Self::show_list(items)),
            Self::Type(name) => f.write_str(name),
            Self::RefTo(path) => write!(f, "{}.", visible(path)),
            Self::Absent => f.write_str("absent"),
            Self::Any => f.write_str("Any"),
            Self::Other(description) => write!(f, "<{}>", visible(description)),
            Self::Unseen => f.write_str("?"),
        }
    }
}
