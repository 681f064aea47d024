//! Reading off an outcome's graph what an expectation asks about.

use std::cell::OnceCell;

use crate::{
    cell_names::CellNames,
    expectation::Expectation,
    outcome::{Outcome, Value},
    pattern::{PartialState, Pattern},
};

/// How many Cells are searched for the name of a wrong CellRef's target.
const NAMED_CELLS: usize = 256;

impl Expectation {
    /// What `outcome` has in each place that this expectation names.
    pub fn project(&self, outcome: &Outcome) -> PartialState {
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
        let mut seen = PartialState::default();
        if let (Some(al), Some(wanted)) = (&outcome.al, &self.al) {
            seen.al = Some(al.iter().zip(0..).map(|(v, at)| describe(v, wanted.get(at))).collect());
        }
        if outcome.store.is_none() {
            return seen;
        }
        for (path, wanted) in &self.store {
            let payload = outcome.cell_at(path).map(|cell| &outcome.cells[cell].value);
            let found = payload.map_or(Pattern::Absent, |value| describe(value, Some(wanted)));
            seen.store.insert(path.clone(), found);
        }
        for (index, (first, second, _)) in self.cell_pairs().into_iter().enumerate() {
            let cells = outcome.cell_at(first).zip(outcome.cell_at(second));
            seen.pairs.insert(index, cells.map(|(first, second)| first == second));
        }
        seen
    }
}
