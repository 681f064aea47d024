//! What a run leaves behind, in the shape of the adapter protocol.

use std::collections::BTreeMap;

use crate::cells::{CellId, Cells, STORE};
use crate::datum::Datum;
use crate::machine::Machine;
use crate::threads::MAIN;

/// The most text in an outcome. Values that share their text in the machine do not share it here.
const MAX_BYTES: usize = 1 << 26;

/// The end of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// How the main thread ended.
    pub status: Status,
    /// What the program printed.
    pub stdout: String,
    /// The main thread's AL, top first. Empty after [`Status::Limit`], as are the Cells.
    pub al: Vec<Value>,
    /// The requested top-level names that exist, each with its index in `cells`.
    pub store: Vec<(String, usize)>,
    /// The Cells that `al` and `store` lead to.
    pub cells: Vec<Cell>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Normally.
    Halt,
    /// By a fatal error of this kind, as the adapter protocol spells it.
    Fatal(&'static str),
    /// At a bound on steps, output or size.
    Limit,
}

/// A Cell of the final state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Its payload.
    pub value: Value,
    /// Its children in the order of their names, each with its index in [`Outcome::cells`].
    pub children: Vec<(String, usize)>,
}

/// A value of the final state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// An integer, in decimal.
    Int(String),
    /// A string.
    Str(String),
    /// True or False.
    Bool(bool),
    /// Nil.
    Nil,
    /// Void.
    Void,
    /// Any Block.
    Block,
    /// Any Thing.
    Thing,
    /// A reference to the Cell with this index in [`Outcome::cells`].
    CellRef(usize),
}

pub(crate) fn observe(machine: Machine, status: Status) -> Outcome {
    let state = if status == Status::Limit { None } else { final_state(&machine, status) };
    let limit = Outcome {
        status: Status::Limit,
        stdout: "".into(),
        al: vec![],
        store: vec![],
        cells: vec![],
    };
    Outcome { stdout: machine.stdout, ..state.unwrap_or(limit) }
}

/// `None` if the state is too large to report.
fn final_state(machine: &Machine, status: Status) -> Option<Outcome> {
    let mut copier = Copier {
        graph: &machine.cells,
        numbers: BTreeMap::new(),
        found: Vec::new(),
        bytes_left: MAX_BYTES,
    };
    let top_first = machine.threads[MAIN].al.iter().rev();
    let al = top_first.map(|value| copier.value(value)).collect::<Option<_>>()?;
    let roots = machine.cells.children(STORE);
    let wanted =
        roots.filter(|(name, _)| machine.request.roots.iter().any(|root| **root == ***name));
    let store = wanted.map(|(name, cell)| copier.edge(name, cell)).collect::<Option<_>>()?;
    let mut cells = Vec::new();
    while let Some(&cell) = copier.found.get(cells.len()) {
        cells.push(copier.cell(cell)?);
    }
    Some(Outcome { status, stdout: String::new(), al, store, cells })
}

/// Numbers Cells in the order in which it meets them.
struct Copier<'a> {
    graph: &'a Cells,
    numbers: BTreeMap<CellId, usize>,
    found: Vec<CellId>,
    bytes_left: usize,
}

impl Copier<'_> {
    fn number(&mut self, cell: CellId) -> usize {
        *self.numbers.entry(cell).or_insert_with(|| {
            self.found.push(cell);
            self.found.len() - 1
        })
    }

    fn edge(&mut self, name: &str, cell: CellId) -> Option<(String, usize)> {
        self.bytes_left = self.bytes_left.checked_sub(name.len())?;
        Some((name.to_owned(), self.number(cell)))
    }

    fn cell(&mut self, cell: CellId) -> Option<Cell> {
        let graph = self.graph;
        let value = self.value(&graph[cell].payload)?;
        let edges = graph.children(cell).map(|(name, child)| self.edge(name, child));
        Some(Cell { value, children: edges.collect::<Option<_>>()? })
    }

    fn value(&mut self, value: &Datum) -> Option<Value> {
        // Writing an integer in decimal takes time in the square of its size.
        let cost = match value {
            Datum::Int(_) => value.size() + value.size().pow(2) / 1024,
            _ => value.size(),
        };
        self.bytes_left = self.bytes_left.checked_sub(cost)?;
        Some(match value {
            Datum::Int(number) => Value::Int(number.to_string()),
            Datum::Str(text) => Value::Str(text.to_string()),
            Datum::Bool(truth) => Value::Bool(*truth),
            Datum::Nil => Value::Nil,
            Datum::Void => Value::Void,
            Datum::Block(_) => Value::Block,
            Datum::Thing(_) => Value::Thing,
            Datum::Ref(cell, _) => Value::CellRef(self.number(*cell)),
        })
    }
}
