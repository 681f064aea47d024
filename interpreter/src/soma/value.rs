//! Values: two machine words, copied freely. Whatever is larger lives in the heap.

use super::code::PathId;
use super::heap::CellId;

/// A value. Every payload is one 64-bit scalar, so that the compiler keeps a value in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Void,
    Nil,
    False,
    True,
    Int(i64),
    /// An integer that does not fit `Int`.
    Big(usize),
    Str(usize),
    /// A Block, as the address of its first op.
    Block(usize),
    Ref(CellRef),
    List(usize),
    /// A thread identifier, whose form §11.3 leaves open.
    Thread(usize),
    /// An Int from `>id`, kept apart so that the observer sees where it is used.
    Id(i64),
    /// A Str from `>type`, likewise.
    TypeName(Type),
}

impl Value {
    pub(super) fn kind(self) -> Type {
        match self {
            Self::Void => Type::Void,
            Self::Nil => Type::Nil,
            Self::False | Self::True => Type::Bool,
            Self::Int(_) | Self::Big(_) | Self::Id(_) => Type::Int,
            Self::Str(_) | Self::TypeName(_) => Type::Str,
            Self::Block(_) => Type::Block,
            Self::Ref(_) => Type::CellRef,
            Self::List(_) | Self::Thread(_) => Type::Thing,
        }
    }

    /// The value that `True`, `False`, `Nil` or `Void` names.
    pub(super) fn constant(name: &str) -> Option<Self> {
        match name {
            "True" => Some(Self::True),
            "False" => Some(Self::False),
            "Nil" => Some(Self::Nil),
            "Void" => Some(Self::Void),
            _ => None,
        }
    }

    /// A CellRef that no path token took.
    pub(super) fn reference(cell: CellId) -> Self {
        Self::Ref(CellRef::new(cell, PathId::NONE))
    }

    /// The Cell that this value refers to, if it is a CellRef.
    pub(super) fn referent(self) -> Option<CellId> {
        match self {
            Self::Ref(reference) => Some(reference.cell()),
            _ => None,
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

/// A Cell, and the path by which the reference was taken (ruling `path-choice`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CellRef(u64);

impl CellRef {
    pub(super) fn new(cell: CellId, path: PathId) -> Self {
        Self(u64::from(path.0) << 32 | cell.index() as u64)
    }

    pub(super) fn cell(self) -> CellId {
        CellId::at(self.0 as u32 as usize)
    }

    pub(super) fn path(self) -> PathId {
        PathId((self.0 >> 32) as u32)
    }
}

/// The types of 1.0 §4.10.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub(super) enum Type {
    Int,
    Str,
    Bool,
    Nil,
    Void,
    Block,
    Thing,
    CellRef,
}

impl Type {
    pub(super) fn name(self) -> &'static str {
        ["Int", "Str", "Bool", "Nil", "Void", "Block", "Thing", "CellRef"][self as usize]
    }

    /// The name as a sentence uses it.
    pub(super) fn with_article(self) -> String {
        match self {
            Self::Nil | Self::Void => self.name().to_owned(),
            Self::Int => "an Int".to_owned(),
            _ => format!("a {}", self.name()),
        }
    }
}
