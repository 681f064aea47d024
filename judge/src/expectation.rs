//! What a run must show, whether a case states it or an oracle did it.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    annotations::{Annotations, Facet, Touch},
    cell_names::CellNames,
    id::RulingId,
    outcome::{Outcome, Status, Value},
    pattern::Pattern,
};

/// How many Cells an expectation drawn from a run lists by path. Its `graph` covers the rest.
const LISTED_CELLS: usize = 48;

/// What a run must show. A part that is absent or empty is not compared.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Expectation {
    /// How it must end.
    pub ending: Ending,
    /// The kind of fatal error, which only a strict judgement compares.
    pub error_kind: Option<String>,
    /// What it must print.
    pub stdout: Option<Stdout>,
    /// The whole AL, top first.
    pub al: Option<Vec<Pattern>>,
    /// Dotted paths, each with its payload.
    pub store: BTreeMap<String, Pattern>,
    /// Groups of paths that name one Cell.
    pub same_cell: Vec<Vec<String>>,
    /// Groups of paths that each name a Cell of their own.
    pub distinct_cells: Vec<Vec<String>>,
    /// An outcome whose AL and Store must be matched whole, up to the numbering of Cells.
    pub graph: Option<Box<Outcome>>,
    /// The open points on which it rests. A mismatch in a part that one affects is no fault.
    pub open: Vec<Touch>,
    /// The crashes, limits and time-outs that a listed answer to a ruling leads to.
    pub fair_stops: Vec<(Status, RulingId)>,
}

/// How a run must end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// With a normal halt.
    #[default]
    Halt,
    /// With a fatal error.
    Fatal,
    /// With either, as the text allows both.
    Either,
    /// Never.
    Endless,
}

/// What a run must print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stdout {
    /// All of the output.
    Exactly(String),
    /// The start of the output.
    StartsWith(String),
}

impl Stdout {
    /// The text, be it all of the output or its start.
    pub fn text(&self) -> &str {
        let (Self::Exactly(text) | Self::StartsWith(text)) = self;
        text
    }
}

impl Expectation {
    /// All that an oracle did, with what `annotations` leave open. `None` unless the oracle halted
    /// or was fatal.
    pub fn of_oracle(outcome: &Outcome, annotations: &Annotations) -> Option<Self> {
        let ending = match outcome.status {
            Status::Halt => Ending::Halt,
            Status::Fatal => Ending::Fatal,
            _ => return None,
        };
        let stdout = outcome.stdout.as_ref().filter(|_| !outcome.stdout_ends_in_report);
        let stdout = stdout.map(|text| match annotations.comparable_output {
            Some(length) => Stdout::StartsWith(text[..text.floor_char_boundary(length)].to_owned()),
            None => Stdout::Exactly(text.clone()),
        });
        let names = CellNames::new(outcome, LISTED_CELLS);
        let pattern = |value: &Value| names.pattern(value);
        let is_absent = |root: &&String| outcome.store.is_some() && outcome.cell_at(root).is_none();
        let absent = annotations.roots.iter().filter(is_absent);
        let present =
            names.iter().map(|(path, cell)| (path.into(), pattern(&outcome.cells[cell].value)));
        let graph = (outcome.al.is_some() || outcome.store.is_some()).then(|| Outcome {
            al: outcome.al.clone(),
            store: outcome.store.clone(),
            cells: outcome.cells.clone(),
            ..Outcome::new(outcome.status)
        });
        Some(Self {
            ending,
            error_kind: outcome.error_kind.clone(),
            stdout,
            al: outcome.al.as_ref().map(|al| al.iter().map(pattern).collect()),
            store: absent.map(|root| (root.clone(), Pattern::Absent)).chain(present).collect(),
            same_cell: names.aliases(),
            graph: graph.map(Box::new),
            open: annotations.touches.clone(),
            ..Self::default()
        })
    }

    /// What every fair answer to its open points gives.
    #[must_use]
    pub fn required(&self) -> Self {
        let mut required = Self { open: Vec::new(), ..self.clone() };
        self.open.iter().for_each(|touch| required.forget(touch.facet));
        required
    }

    /// Stops comparing what `facet` stands for. For the whole, any halt or fatal error will do.
    pub fn forget(&mut self, facet: Facet) {
        match facet {
            Facet::Whole => *self = Self { ending: Ending::Either, ..Self::default() },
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

    /// The expectation without its `graph`, and with the children that `actual` has in excess
    /// listed as absent. That reads better in a case file, and may no longer tell `actual` apart.
    #[must_use]
    pub fn by_paths(&self, actual: &Outcome) -> Self {
        let mut by_paths = Self { graph: None, ..self.clone() };
        let Some(graph) = self.graph.as_ref().filter(|graph| graph.store.is_some()) else {
            return by_paths;
        };
        for (path, _) in CellNames::new(actual, LISTED_CELLS).iter() {
            let parent = path.rsplit_once('.').and_then(|(parent, _)| self.store.get(parent));
            let is_listed = parent.is_some_and(|p| !matches!(p, Pattern::Any | Pattern::Absent));
            if is_listed && graph.cell_at(path).is_none() {
                by_paths.store.insert(path.to_owned(), Pattern::Absent);
            }
        }
        by_paths
    }

    /// Whether another answer at `touch` could change something that is compared.
    pub fn depends_on(&self, touch: &Touch) -> bool {
        self.compares(touch.facet)
    }

    /// Whether it states anything of `facet`.
    pub fn compares(&self, facet: Facet) -> bool {
        let graph = self.graph.as_deref();
        match facet {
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
    pub fn concerns_state(&self) -> bool {
        self.al.is_some() || self.names_cells() || self.graph.is_some()
    }

    /// Each pair of paths whose identity is compared, and whether they must name one Cell.
    pub fn cell_pairs(&self) -> Vec<(&str, &str, bool)> {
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
    pub fn roots(&self) -> Vec<String> {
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
