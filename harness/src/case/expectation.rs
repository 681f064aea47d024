//! What a run must show, whether a case states it or the reference did it.

use std::collections::{BTreeMap, BTreeSet};

use somacheck_interpreter::{Facet, Observation, Touch};

use super::Pattern;
use crate::{
    outcome::{Outcome, Status, Value},
    verdict::{self, CellNames},
};

/// How many Cells an expectation drawn from a run lists by path. Its `graph` covers the rest.
const LISTED_CELLS: usize = 48;

/// What a run must show. A part that is absent or empty is not compared.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Expectation {
    pub(crate) ending: Expected,
    /// The kind of fatal error, compared only under `--strict`.
    pub(crate) error_kind: Option<String>,
    pub(crate) stdout: Option<Stdout>,
    /// The whole AL, top first.
    pub(crate) al: Option<Vec<Pattern>>,
    pub(crate) store: BTreeMap<String, Pattern>,
    /// Groups of paths that name one Cell.
    pub(crate) same_cell: Vec<Vec<String>>,
    /// Groups of paths that each name a Cell of their own.
    pub(crate) distinct_cells: Vec<Vec<String>>,
    /// An outcome whose AL and Store must be matched whole, up to the numbering of Cells.
    pub(crate) graph: Option<Box<Outcome>>,
}

/// How a run must end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Expected {
    #[default]
    Halt,
    Fatal,
    /// The text allows both.
    Either,
    Endless,
}

/// What a run must print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stdout {
    Exactly(String),
    StartsWith(String),
}

impl Stdout {
    pub(crate) fn text(&self) -> &str {
        let (Self::Exactly(text) | Self::StartsWith(text)) = self;
        text
    }
}

impl Expectation {
    /// All that the reference did, for a differential test. `None` if it reached a limit.
    pub(crate) fn of_reference(outcome: &Outcome, observation: &Observation) -> Option<Self> {
        let ending = match outcome.status {
            Status::Halt => Expected::Halt,
            Status::Fatal => Expected::Fatal,
            _ => return None,
        };
        let stdout = outcome.stdout.as_ref().map(|text| match observation.comparable_output {
            Some(length) => Stdout::StartsWith(text[..length.min(text.len())].to_owned()),
            None => Stdout::Exactly(text.clone()),
        });
        let names = CellNames::new(outcome, LISTED_CELLS);
        let pattern = |value: &Value| names.pattern(value);
        let absent = observation.roots.iter().map(|root| (root.clone(), Pattern::Absent));
        let present =
            names.iter().map(|(path, cell)| (path.into(), pattern(&outcome.cells[cell].value)));
        Some(Self {
            ending,
            error_kind: outcome.error_kind.clone(),
            stdout,
            al: outcome.al.as_ref().map(|al| al.iter().map(pattern).collect()),
            store: (absent.filter(|(root, _)| outcome.cell_at(root).is_none()))
                .chain(present)
                .collect(),
            same_cell: names.aliases(),
            distinct_cells: Vec::new(),
            graph: Some(Box::new(Outcome { stdout: None, message: None, ..outcome.clone() })),
        })
    }

    /// Stops comparing one part. `Facet::Whole` is no part, and changes nothing.
    pub(crate) fn forget(&mut self, facet: Facet) {
        match facet {
            Facet::Whole => {}
            Facet::Output => self.stdout = None,
            Facet::Al => {
                self.al = None;
                self.graph.iter_mut().for_each(|graph| graph.al = None);
            }
            Facet::Store => {
                self.store.clear();
                self.same_cell.clear();
                self.distinct_cells.clear();
                self.graph.iter_mut().for_each(|graph| graph.store = None);
            }
        }
    }

    /// Makes the expectation fit to read in a case file: it loses its `graph` if paths, with
    /// those that `actual` has in excess listed as absent, are enough to tell `actual` apart.
    pub(crate) fn prefer_paths(&mut self, actual: &Outcome) {
        let Some(graph) = self.graph.take() else { return };
        if graph.store.is_some() {
            let roots = self.roots();
            for (path, _) in CellNames::new(actual, LISTED_CELLS).iter() {
                let is_wanted = roots.iter().any(|root| root == root_of(path));
                let parent = path.rsplit_once('.').and_then(|(parent, _)| self.store.get(parent));
                let parent_is_exact =
                    parent.is_some_and(|p| !matches!(p, Pattern::Any | Pattern::Absent));
                if is_wanted && parent_is_exact && graph.cell_at(path).is_none() {
                    self.store.insert(path.to_owned(), Pattern::Absent);
                }
            }
        }
        if verdict::compare(self, actual, false).mismatches.is_empty() {
            self.graph = Some(graph);
        }
    }

    /// Whether another answer at `touch` could change something that is compared.
    pub(crate) fn depends_on(&self, touch: &Touch) -> bool {
        let graph = self.graph.as_deref();
        match touch.facet {
            Facet::Whole => true,
            Facet::Output => self.stdout.is_some(),
            Facet::Al => self.al.is_some() || graph.is_some_and(|graph| graph.al.is_some()),
            Facet::Store => self.names_cells() || graph.is_some_and(|graph| graph.store.is_some()),
        }
    }

    fn names_cells(&self) -> bool {
        !(self.store.is_empty() && self.same_cell.is_empty() && self.distinct_cells.is_empty())
    }

    /// Whether anything but the ending and the output is compared.
    pub(crate) fn concerns_state(&self) -> bool {
        self.al.is_some() || self.names_cells() || self.graph.is_some()
    }

    /// Each pair of paths whose identity is compared, and whether they must name one Cell.
    pub(crate) fn cell_pairs(&self) -> Vec<(&str, &str, bool)> {
        let mut pairs = Vec::new();
        for group in &self.same_cell {
            pairs.extend(group.windows(2).map(|pair| (&*pair[0], &*pair[1], true)));
        }
        for group in &self.distinct_cells {
            for (index, first) in group.iter().enumerate() {
                pairs.extend(group[index + 1..].iter().map(|other| (&**first, &**other, false)));
            }
        }
        pairs
    }

    /// The top-level names that an implementation must report.
    pub(crate) fn roots(&self) -> Vec<String> {
        let patterns = self.al.iter().flatten().chain(self.store.values());
        let targets = patterns.filter_map(|pattern| match pattern {
            Pattern::RefTo(path) => Some(path),
            _ => None,
        });
        let grouped = self.same_cell.iter().chain(&self.distinct_cells).flatten();
        let in_graph = self.graph.iter().flat_map(|graph| &graph.store).flat_map(BTreeMap::keys);
        let paths = self.store.keys().chain(targets).chain(grouped).chain(in_graph);
        let roots: BTreeSet<_> = paths.map(|path| root_of(path)).collect();
        roots.into_iter().map(str::to_owned).collect()
    }
}

fn root_of(path: &str) -> &str {
    path.split_once('.').map_or(path, |(root, _)| root)
}
