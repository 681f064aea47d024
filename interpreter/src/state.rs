//! A machine's final state, copied out in a form that all the languages share.

/// The AL and the part of the Store that was asked for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The main thread's AL (SOF: its stack), top first.
    pub al: Vec<Value>,
    /// Top-level names (SOF: globals), sorted, each with an index into `cells`.
    pub store: Vec<(String, usize)>,
    /// Every Cell that `al` and `store` reach.
    pub cells: Vec<Cell>,
}

/// A Cell. For SOF, a binding, which has no children.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// The payload.
    pub value: Value,
    /// The children, sorted by name, each with an index into [`State::cells`].
    pub children: Vec<(String, usize)>,
}

/// A value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An integer, in decimal.
    Int(String),
    /// A string.
    Str(String),
    /// A Boolean.
    Bool(bool),
    /// A reference to a Cell, as an index into [`State::cells`].
    CellRef(usize),
    /// A SOF decimal.
    Decimal(f64),
    /// A SOF identifier.
    Identifier(String),
    /// A SOF list. Lists nested more than 32 deep are cut off as `Bare("List")`.
    List(Vec<Value>),
    /// A value that shows nothing but its type, such as `Nil`, `Void`, `Block` or `Function`.
    Bare(&'static str),
    /// A value that the text leaves to the implementation, and that is therefore never compared.
    Open(Box<Value>),
}
