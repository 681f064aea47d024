//! The two Stores of a difference, kept so that they can be drawn.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use somacheck_judge::{Expectation, Outcome, Part, Pattern, Value, Verdict};

use crate::text::{clip, unambiguous};

/// The most Cells on a side. Paths read better than a larger drawing.
const MAX_CELLS: usize = 8;

/// The Cells that were expected, and those that were found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct CellGraphs {
    pub(crate) expected: CellGraph,
    pub(crate) actual: CellGraph,
}

/// Cells, in the order in which a walk from the roots meets them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct CellGraph {
    /// Each name of the Store, and each CellRef on the AL, with an index into `cells`.
    pub(crate) roots: BTreeMap<String, usize>,
    pub(crate) cells: Vec<GraphCell>,
}

/// A Cell of a drawing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
pub(crate) struct GraphCell {
    /// Its payload, in the notation of case files.
    pub(crate) value: String,
    /// The Cell to which its payload refers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) target: Option<usize>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) children: BTreeMap<String, usize>,
}

impl CellGraphs {
    /// `None` unless the Stores differ, are small, and are more than names with values.
    pub(crate) fn of(
        expectation: &Expectation,
        outcome: &Outcome,
        verdict: &Verdict,
    ) -> Option<Self> {
        let is_of_store =
            verdict.mismatches.iter().any(|it| matches!(it.part, Part::Store | Part::Graph));
        // With an explanation, the mismatches are against the model's run, which is not kept.
        let oracle =
            expectation.graph.as_ref().filter(|_| is_of_store && verdict.explanation.is_none())?;
        let names = expectation.roots();
        let (expected, actual) = (CellGraph::of(oracle, &names)?, CellGraph::of(outcome, &names)?);
        let has_structure = expected.has_structure() || actual.has_structure();
        (has_structure && expected != actual).then_some(Self { expected, actual })
    }
}

impl CellGraph {
    fn of(outcome: &Outcome, names: &[String]) -> Option<Self> {
        let mut order = Vec::new();
        let number = |order: &mut Vec<usize>, cell: usize| {
            order.iter().position(|&met| met == cell).unwrap_or_else(|| {
                order.push(cell);
                order.len() - 1
            })
        };
        let target = |value: &Value| match value {
            Value::CellRef(cell) => Some(*cell),
            _ => None,
        };
        let named = outcome.store.as_ref()?.iter().filter(|(name, _)| names.contains(name));
        let held = outcome.al.iter().flatten().enumerate();
        let held = held.filter_map(|(place, value)| Some((format!("AL[{place}]"), target(value)?)));
        let roots: Vec<_> =
            named.map(|(name, &cell)| (unambiguous(name), cell)).chain(held).collect();
        if roots.len() > MAX_CELLS {
            return None;
        }
        let roots =
            roots.into_iter().map(|(name, cell)| (name, number(&mut order, cell))).collect();
        let mut cells = Vec::new();
        while let Some(&index) = order.get(cells.len()) {
            let cell = &outcome.cells[index];
            if order.len().max(cell.children.len()) > MAX_CELLS {
                return None;
            }
            let children = cell.children.iter();
            cells.push(GraphCell {
                value: clip(&Pattern::from(&cell.value).to_string(), 200),
                children: children
                    .map(|(name, &it)| (unambiguous(name), number(&mut order, it)))
                    .collect(),
                target: target(&cell.value).map(|it| number(&mut order, it)),
            });
        }
        Some(Self { roots, cells })
    }

    fn has_structure(&self) -> bool {
        self.roots.len() > self.cells.len()
            || self.cells.iter().any(|cell| cell.target.is_some() || !cell.children.is_empty())
    }
}
