//! Paths for the Cells of an outcome, so that a graph can be told in a case's notation.

use std::collections::BTreeMap;

use crate::{
    outcome::{Outcome, Value},
    pattern::Pattern,
};

/// The shortest paths into an outcome's Store. A Cell's children are listed under its first alone.
#[derive(Default)]
pub(crate) struct CellNames {
    paths: Vec<(String, usize)>,
    /// For each Cell, the index of its first path.
    first: BTreeMap<usize, usize>,
}

impl CellNames {
    /// Finds up to `max` paths, breadth first.
    pub(crate) fn new(outcome: &Outcome, max: usize) -> Self {
        let roots = outcome.store.iter().flatten().take(max);
        let mut paths: Vec<_> = roots.map(|(name, &cell)| (name.clone(), cell)).collect();
        let mut first = BTreeMap::new();
        let mut next = 0;
        while let Some((path, index)) = paths.get(next).cloned() {
            let cell = &outcome.cells[index];
            if *first.entry(index).or_insert(next) == next {
                let children = cell.children.iter().take(max - paths.len());
                paths.extend(children.map(|(name, &child)| (format!("{path}.{name}"), child)));
            }
            next += 1;
        }
        Self { paths, first }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        self.paths.iter().map(|(path, cell)| (path.as_str(), *cell))
    }

    /// Pairs of paths that name one Cell.
    pub(crate) fn aliases(&self) -> Vec<Vec<String>> {
        let later = self.paths.iter().enumerate().filter(|(at, (_, cell))| self.first[cell] != *at);
        later
            .map(|(_, (path, cell))| vec![self.paths[self.first[cell]].0.clone(), path.clone()])
            .collect()
    }

    /// The narrowest pattern that `value` must match.
    pub(crate) fn pattern(&self, value: &Value) -> Pattern {
        match value {
            Value::Int(digits) => Pattern::Int(digits.clone()),
            Value::Str(text) => Pattern::Str(text.clone()),
            Value::Bool(truth) => Pattern::Bool(*truth),
            Value::Decimal(number) => Pattern::Decimal(*number),
            Value::Identifier(name) => Pattern::Identifier(name.clone()),
            Value::List(items) => Pattern::List(items.iter().map(|v| self.pattern(v)).collect()),
            Value::Bare(name) => Pattern::Type(name.to_string()),
            Value::Open(_) => Pattern::Any,
            Value::CellRef(cell) => match self.first.get(cell) {
                Some(&at) => Pattern::RefTo(self.paths[at].0.clone()),
                None => Pattern::Type("CellRef".to_owned()),
            },
        }
    }
}

impl From<&Value> for Pattern {
    /// The narrowest pattern that `value` matches, where its Cells have no names.
    fn from(value: &Value) -> Self {
        CellNames::default().pattern(value)
    }
}
