//! Values as the simulator knows them, and their types.

use std::{ops::Range, rc::Rc};

/// A value, as far as the simulator knows it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Int(i64),
    Str(Rc<str>),
    Bool(bool),
    Nil,
    Void,
    Block(Range<usize>),
    Ref(usize),
    Thing(usize),
    /// A thread's identifier, with its final AL.
    Thread(Rc<[Value]>),
    /// What `>type` or `>id` gives. It may only be compared with a label of the same kind.
    Label(&'static str, usize),
    /// An Int that can be printed or stored, but not computed with.
    UnknownInt,
    Unknown,
}

/// The types that words ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Str,
    Bool,
    Nil,
    Void,
    Block,
    Ref,
    Other,
}

impl Value {
    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Str(_) => Type::Str,
            Self::Bool(_) => Type::Bool,
            Self::Nil => Type::Nil,
            Self::Void => Type::Void,
            Self::Block(_) => Type::Block,
            Self::Ref(_) => Type::Ref,
            _ => Type::Other,
        }
    }
}
