//! The notation for an expected value, which also describes what was seen in its place.

use std::{collections::BTreeMap, fmt};

use crate::text::unambiguous;

/// A value, or a class of values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// This integer, in decimal with no leading zero or plus sign.
    Int(String),
    /// This SOF decimal.
    Decimal(f64),
    /// This string.
    Str(String),
    /// This Boolean.
    Bool(bool),
    /// This SOF identifier.
    Identifier(String),
    /// A SOF list of such values.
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

/// A final state, as far as one expectation asks about it. What is missing was not observed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PartialState {
    /// The AL, top first.
    pub al: Option<Vec<Pattern>>,
    /// The payloads at the expectation's paths.
    pub store: BTreeMap<String, Pattern>,
    /// By index into [`cell_pairs`](crate::Expectation::cell_pairs): whether the two paths name
    /// one Cell, if both exist.
    pub pairs: BTreeMap<usize, Option<bool>>,
}

impl Pattern {
    /// The Int that `text` stands for, if it is an optional sign and decimal digits.
    pub fn int(text: &str) -> Option<Self> {
        canonical_int(text).map(Self::Int)
    }

    /// Whether `seen` is, or may be, one of the values that this pattern stands for.
    pub fn admits(&self, seen: &Self) -> bool {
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

/// `text` with no leading zero or plus sign, if it is an optional sign and decimal digits.
pub(crate) fn canonical_int(text: &str) -> Option<String> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits if text.starts_with('-') => format!("-{digits}"),
        digits => digits.to_owned(),
    })
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(digits) => f.write_str(digits),
            Self::Decimal(number) => write!(f, "{number:?}"),
            Self::Str(text) => write!(f, "({})", unambiguous(text).replace(')', "\\)")),
            Self::Bool(truth) => f.write_str(if *truth { "True" } else { "False" }),
            Self::Identifier(name) => write!(f, "'{}", unambiguous(name)),
            Self::List(items) => f.write_str(&Self::show_list(items)),
            Self::Type(name) => f.write_str(name),
            Self::RefTo(path) => write!(f, "{}.", unambiguous(path)),
            Self::Absent => f.write_str("absent"),
            Self::Any => f.write_str("Any"),
            Self::Other(description) => write!(f, "<{}>", unambiguous(description)),
            Self::Unseen => f.write_str("?"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_values_never_look_alike() {
        let text = |text: &str| Pattern::Str(text.to_owned());
        let values = [
            text("\t"),
            text("\\t"),
            text("Void"),
            Pattern::Type("Void".to_owned()),
            Pattern::Other("Void".to_owned()),
            Pattern::List(vec![text("a"), text("b")]),
            Pattern::List(vec![text("a), (b")]),
            Pattern::RefTo("a\r".to_owned()),
            Pattern::RefTo("a\\r".to_owned()),
        ];
        let shown: std::collections::BTreeSet<_> = values.iter().map(Pattern::to_string).collect();
        assert_eq!(shown.len(), values.len(), "{shown:?}");
    }
}
