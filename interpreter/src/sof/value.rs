//! Values: two machine words, copied freely. Whatever is larger lives in the heap.

use super::builtin::Builtin;
use super::fault::{Kind, Stop};
use super::names::Name;

/// A value. Every payload is one 64-bit integer, so that the compiler keeps a value in registers.
///
/// `==` is identity; SOF's own equality is in [`super::equality`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Int(i64),
    /// An Integer that does not fit `Int`.
    Big(usize),
    /// A Decimal, as its bits.
    Decimal(u64),
    False,
    True,
    Str(usize),
    Identifier(Name),
    /// A code block, as the address of its first op.
    Block(usize),
    List(usize),
    Function(usize),
    Builtin(Builtin),
    Constructor(usize),
    /// An Object, as the index of its nametable.
    Object(usize),
    /// The pseudo-value `[`, which is only ever on the stack.
    ListMarker,
    /// The pseudo-value `|`, likewise.
    CurryMarker,
}

/// The types that a program can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Integer,
    Decimal,
    Boolean,
    String,
    Identifier,
    Block,
    List,
    Function,
    Constructor,
    Object,
    Marker,
}

impl Value {
    pub(super) fn decimal(decimal: f64) -> Self {
        Self::Decimal(decimal.to_bits())
    }

    pub(super) fn kind(self) -> Type {
        match self {
            Self::Int(_) | Self::Big(_) => Type::Integer,
            Self::Decimal(_) => Type::Decimal,
            Self::False | Self::True => Type::Boolean,
            Self::Str(_) => Type::String,
            Self::Identifier(_) => Type::Identifier,
            Self::Block(_) => Type::Block,
            Self::List(_) => Type::List,
            Self::Function(_) | Self::Builtin(_) => Type::Function,
            Self::Constructor(_) => Type::Constructor,
            Self::Object(_) => Type::Object,
            Self::ListMarker | Self::CurryMarker => Type::Marker,
        }
    }

    #[inline(always)]
    pub(super) fn is_marker(self) -> bool {
        matches!(self, Self::ListMarker | Self::CurryMarker)
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Int(_) | Self::Big(_) | Self::Decimal(_))
    }

    /// Clause `builtin-convert-bool`: all is true but false, 0 and 0.0.
    pub(super) fn is_truthy(self) -> bool {
        match self {
            Self::False | Self::Int(0) => false,
            Self::Decimal(bits) => f64::from_bits(bits) != 0.0,
            _ => true,
        }
    }

    /// The TypeError for this value standing where `wanted` is needed.
    #[cold]
    pub(super) fn is_not(self, wanted: &str) -> Stop {
        Kind::TYPE.error(format!("expected {wanted}, found {}", self.kind().with_article()))
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl Type {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Integer => "Integer",
            Self::Decimal => "Decimal",
            Self::Boolean => "Boolean",
            Self::String => "String",
            Self::Identifier => "Identifier",
            Self::Block => "Block",
            Self::List => "List",
            Self::Function => "Function",
            Self::Constructor => "Constructor",
            Self::Object => "Object",
            Self::Marker => "Marker",
        }
    }

    fn with_article(self) -> String {
        let name = self.name();
        format!("{} {name}", if name.starts_with(['I', 'O']) { "an" } else { "a" })
    }
}
