//! A final state, told in the terms of the expectation that it is held against.

use std::{cell::OnceCell, collections::BTreeMap};

use super::CellNames;
use crate::{
    case::{Expectation, Pattern},
    outcome::{Outcome, Value},
};

/// How many Cells are searched for the name of a wrong CellRef's target.
const NAMED_CELLS: usize = 256;

/// The answers to an expectation's questions. One that is missing was not observed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Seen {
    pub(crate) al: Option<Vec<Pattern>>,
    pub(crate) store: BTreeMap<String, Pattern>,
    /// By index into [`Expectation::cell_pairs`]: whether they are one Cell, if both exist.
    pub(crate) pairs: BTreeMap<usize, Option<bool>>,
}

impl Seen {
    /// Reads the answers off an outcome's graph.
    pub(crate) fn project(outcome: &Outcome, expectation: &Expectation) -> Self {
        let names = OnceCell::new();
        let describe = |value: &Value, wanted: Option<&Pattern>| match (value, wanted) {
            (Value::CellRef(_), Some(Pattern::RefTo(_))) if outcome.store.is_none() => {
                Pattern::Unseen
            }
            (Value::CellRef(cell), Some(Pattern::RefTo(path)))
                if outcome.cell_at(path) == Some(*cell) =>
            {
                Pattern::RefTo(path.clone())
            }
            (Value::CellRef(_), Some(Pattern::Type(name))) if name == "CellRef" => {
                Pattern::Type(name.clone())
            }
            (Value::CellRef(_), _) => {
                names.get_or_init(|| CellNames::new(outcome, NAMED_CELLS)).pattern(value)
            }
            (Value::Open(value), _) => CellNames::default().pattern(value),
            _ => CellNames::default().pattern(value),
        };
        let mut seen = Self::default();
        if let (Some(al), Some(wanted)) = (&outcome.al, &expectation.al) {
            seen.al = Some(al.iter().zip(0..).map(|(v, at)| describe(v, wanted.get(at))).collect());
        }
        if outcome.store.is_none() {
            return seen;
        }
        for (path, wanted) in &expectation.store {
            let payload = outcome.cell_at(path).map(|cell| &outcome.cells[cell].value);
            let found = payload.map_or(Pattern::Absent, |value| describe(value, Some(wanted)));
            seen.store.insert(path.clone(), found);
        }
        for (index, (first, second, _)) in expectation.cell_pairs().into_iter().enumerate() {
            let cells = outcome.cell_at(first).zip(outcome.cell_at(second));
            seen.pairs.insert(index, cells.map(|(first, second)| first == second));
        }
        seen
    }
}
