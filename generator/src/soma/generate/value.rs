//! The types of values, as the words ask for them.

pub(super) use somacheck_interpreter::Value;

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

impl Type {
    pub(super) fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) => Self::Int,
            Value::Str(_) => Self::Str,
            Value::Bool(_) => Self::Bool,
            Value::CellRef(_) => Self::Ref,
            Value::Bare("Nil") => Self::Nil,
            Value::Bare("Void") => Self::Void,
            Value::Bare("Block") => Self::Block,
            _ => Self::Other,
        }
    }
}
