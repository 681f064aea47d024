//! SOF's kinds of error.

pub(super) use crate::stop::{Flow, exceeded, quote};
use crate::{Ending, Fault, Span};

/// Why the machine stops. It is boxed to keep every `Flow` small.
pub(super) type Stop = Box<Ending>;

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
