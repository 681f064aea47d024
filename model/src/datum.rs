//! The values that a running program handles (1.0 §4).

use std::rc::Rc;

use num_bigint::BigInt;

use crate::cells::CellId;
use crate::machine::Machine;
use crate::stop::Step;
use crate::syntax::{CodeId, Path};

/// A value on the AL or in a Cell (1.0 §4.10).
#[derive(Clone)]
pub(crate) enum Datum {
    Int(Rc<BigInt>),
    Str(Rc<str>),
    Bool(bool),
    Nil,
    Void,
    Block(Block),
    Thing(Thing),
    /// A CellRef, with the path that it was taken by, which only `>FromPath` looks at.
    Ref(CellId, Option<Rc<Path>>),
}

impl Datum {
    pub(crate) fn int(number: impl Into<BigInt>) -> Self {
        Self::Int(Rc::new(number.into()))
    }

    pub(crate) fn str(text: &str) -> Self {
        Self::Str(text.into())
    }

    pub(crate) fn is_void(&self) -> bool {
        matches!(self, Self::Void)
    }

    pub(crate) fn is_block(&self) -> bool {
        matches!(self, Self::Block(_))
    }

    pub(crate) fn is_ref(&self) -> bool {
        matches!(self, Self::Ref(..))
    }

    /// The name of the value's type (1.0 §4.10).
    pub(crate) fn type_name(&self) -> &'static str {
        match self {
            Self::Int(_) => "Int",
            Self::Str(_) => "Str",
            Self::Bool(_) => "Bool",
            Self::Nil => "Nil",
            Self::Void => "Void",
            Self::Block(_) => "Block",
            Self::Thing(_) => "Thing",
            Self::Ref(..) => "CellRef",
        }
    }

    /// Roughly how many bytes the value takes.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Int(number) => number.bits() as usize / 8,
            Self::Str(text) => text.len(),
            _ => 0,
        }
    }
}

/// Something that can be executed: tokens in braces, or a word (1.0 introduction: "Builtins are
/// blocks").
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Block {
    Code(CodeId),
    Word(&'static Word),
}

/// An opaque object with an identity (1.0 §13).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thing {
    List(usize),
    Thread(usize),
}

/// A predefined word: its name, and the rule that transforms the machine (1.0 §15.8).
pub(crate) struct Word(pub(crate) &'static str, pub(crate) fn(&mut Machine) -> Step);

impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
