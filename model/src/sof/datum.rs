//! The values of a running program.
//!
//! Lists and Objects live in the machine and are named by index, so no value owns another, and
//! dropping one takes no recursion.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::Zero;

use super::decimal::Decimal;
use super::machine::Machine;
use super::scopes::TableId;
use super::stop::{Step, Stop};
use super::syntax::{CodeId, Name};

/// An index into [`Machine::lists`].
pub(super) type ListId = usize;

/// The first of those, which stays empty.
pub(super) const EMPTY_LIST: ListId = 0;

#[derive(Clone)]
pub(super) enum Datum {
    /// `types-integer`
    Int(Rc<BigInt>),
    /// `types-decimal`
    Decimal(Decimal),
    Bool(bool),
    /// `types-string`
    Str(Rc<str>),
    Identifier(Name),
    Block(CodeId),
    /// A function or a constructor.
    Function(Rc<Function>),
    List(ListId),
    Object(TableId),
}

#[derive(Clone, Copy)]
pub(super) struct Function {
    pub(super) body: Body,
    /// How many arguments it still takes. `None` for a negative count (ruling `negative-arity`).
    pub(super) missing: Option<usize>,
    /// The arguments that currying has given it, lowest first.
    pub(super) held: Option<ListId>,
}

#[derive(Clone, Copy)]
pub(super) enum Body {
    /// With the global nametable under which it was made (`module-globals`).
    Code {
        code: CodeId,
        globals: TableId,
        constructs: bool,
    },
    Builtin(&'static Builtin),
}

/// A function of the prelude or of a library.
pub(super) struct Builtin {
    pub(super) name: &'static str,
    pub(super) arity: usize,
    /// Pops that many arguments, and pushes the result.
    pub(super) rule: fn(&mut Machine) -> Step,
}

impl Builtin {
    pub(super) const fn new(
        name: &'static str,
        arity: usize,
        rule: fn(&mut Machine) -> Step,
    ) -> Self {
        Self { name, arity, rule }
    }

    pub(super) fn function(&'static self) -> Function {
        Function { body: Body::Builtin(self), missing: Some(self.arity), held: None }
    }
}

impl Function {
    pub(super) fn constructs(&self) -> bool {
        matches!(self.body, Body::Code { constructs: true, .. })
    }
}

impl Datum {
    pub(super) fn int(number: impl Into<BigInt>) -> Self {
        Self::Int(Rc::new(number.into()))
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Decimal(_))
    }

    /// `logic-truthiness`
    pub(super) fn is_truthy(&self) -> bool {
        match self {
            Self::Bool(truth) => *truth,
            Self::Int(number) => !number.is_zero(),
            Self::Decimal(number) => !number.is_zero(),
            _ => true,
        }
    }

    /// The bytes of its own that a rule may have to read.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Int(number) => (number.bits() / 8) as usize,
            Self::Decimal(number) => number.size(),
            Self::Str(text) => text.len(),
            _ => 0,
        }
    }

    pub(super) fn as_int(&self) -> Step<&BigInt> {
        if let Self::Int(number) = self { Ok(number) } else { Err(Stop::Type) }
    }

    pub(super) fn as_str(&self) -> Step<&str> {
        if let Self::Str(text) = self { Ok(text) } else { Err(Stop::Type) }
    }

    pub(super) fn as_name(&self) -> Step<Name> {
        if let Self::Identifier(name) = self { Ok(*name) } else { Err(Stop::Type) }
    }
}

impl From<Function> for Datum {
    fn from(function: Function) -> Self {
        Self::Function(Rc::new(function))
    }
}
