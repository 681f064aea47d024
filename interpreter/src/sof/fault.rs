//! SOF's kinds of error.

use crate::{Ending, Fault, Limit, Span};

/// Why the machine stops. It is boxed to keep every `Flow` small.
pub(super) type Stop = Box<Ending>;

pub(super) type Flow<T = ()> = Result<T, Stop>;

/// The most characters of a program's text that a message repeats.
const EXCERPT: usize = 40;

/// A kind of error, with the clause that defines it.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    name: &'static str,
    clause: &'static str,
}

impl Kind {
    pub(super) const SYNTAX: Self = Self { name: "syntax", clause: "error-syntax" };
    pub(super) const TYPE: Self = Self { name: "type", clause: "error-type" };
    pub(super) const NAME: Self = Self { name: "name", clause: "error-name" };
    pub(super) const ARITHMETIC: Self = Self { name: "arithmetic", clause: "error-arithmetic" };
    pub(super) const STACK_ACCESS: Self =
        Self { name: "stack-access", clause: "error-stack-access" };
    pub(super) const NATIVE: Self = Self { name: "native", clause: "native-call" };
    pub(super) const FORMAT: Self = Self { name: "native", clause: "builtin-fmt" };
    pub(super) const MODULE: Self = Self::other("module-use");

    /// An error for which the text has no kind.
    pub(super) const fn other(clause: &'static str) -> Self {
        Self { name: "other", clause }
    }

    /// An error of the running token, whose span the machine fills in.
    #[cold]
    pub(super) fn error(self, message: impl Into<String>) -> Stop {
        self.error_at(Span::default(), message)
    }

    #[cold]
    pub(super) fn error_at(self, span: Span, message: impl Into<String>) -> Stop {
        let fault = Fault { kind: self.name, message: message.into(), clause: self.clause, span };
        Box::new(Ending::Fatal(fault))
    }
}

#[cold]
pub(super) fn exceeded(limit: Limit) -> Stop {
    Box::new(Ending::Limit(limit))
}

/// Text from the program, quoted and cut short for a message.
pub(super) fn excerpt(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(EXCERPT)
        .map(|char| if char.is_control() { char::REPLACEMENT_CHARACTER } else { char })
        .collect();
    let more = if text.chars().nth(EXCERPT).is_some() { "…" } else { "" };
    format!("`{shown}{more}`")
}
