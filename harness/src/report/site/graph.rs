//! Two Stores as small drawings. Names stand at the left, and each step leads one column right.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::layout::line;
use crate::results::{CellGraph, CellGraphs};

/// Sizes in pixels.
const COLUMN: usize = 132;
const ROW: usize = 52;
const BOX: [usize; 2] = [76, 26];
/// The room for the names at the left, and for a loop at the top.
const MARGIN: [usize; 2] = [84, 28];
/// The most characters in a label. The whole is in its tooltip.
const LABEL: usize = 9;

/// A Cell, where the walk from the roots first meets it.
#[derive(Clone)]
struct Place {
    path: String,
    column: usize,
    row: usize,
}

/// A name or a child that leads to a Cell, or with no label, a CellRef.
struct Edge<'a> {
    from: Option<usize>,
    label: Option<&'a str>,
    to: usize,
}

struct Drawing<'a> {
    graph: &'a CellGraph,
    places: Vec<Option<Place>>,
    /// The roots come first.
    edges: Vec<Edge<'a>>,
}

pub(super) fn side_by_side(graphs: &CellGraphs) -> Markup {
    let [expected, actual] = [&graphs.expected, &graphs.actual].map(Drawing::new);
    html! {
        div.graphs {
            figure.expected { figcaption { "− expected" } (expected.svg(&actual.facts())) }
            figure.actual { figcaption { "+ actual" } (actual.svg(&expected.facts())) }
        }
    }
}

impl<'a> Drawing<'a> {
    /// An edge to no Cell, which only a damaged file has, is left out.
    fn new(graph: &'a CellGraph) -> Self {
        let root = |(name, &to): (&'a String, _)| Edge { from: None, label: Some(name), to };
        let mut pending: Vec<_> = graph.roots.iter().map(root).collect();
        let mut drawing = Self { graph, places: vec![None; graph.cells.len()], edges: Vec::new() };
        for column in 0.. {
            let mut free_row = 0;
            for (index, edge) in std::mem::take(&mut pending).into_iter().enumerate() {
                let Some(cell) = graph.cells.get(edge.to) else { continue };
                if drawing.places[edge.to].is_none() {
                    let row = edge.from.map_or(index, |from| drawing.place(from).row).max(free_row);
                    drawing.places[edge.to] =
                        Some(Place { path: drawing.path(&edge), column, row });
                    free_row = row + 1;
                    let children =
                        cell.children.iter().map(|(name, &to)| (Some(name.as_str()), to));
                    let onward = children.chain(cell.target.map(|to| (None, to)));
                    pending.extend(onward.map(|(label, to)| Edge {
                        from: Some(edge.to),
                        label,
                        to,
                    }));
                }
                drawing.edges.push(edge);
            }
            if pending.is_empty() {
                break;
            }
        }
        drawing
    }

    fn place(&self, cell: usize) -> &Place {
        self.places[cell].as_ref().expect("each end of an edge was met")
    }

    fn path(&self, edge: &Edge<'_>) -> String {
        let start = edge.from.map_or("", |from| &self.place(from).path);
        let dot = if start.is_empty() { "" } else { "." };
        edge.label.map_or_else(|| format!("{start}→"), |label| format!("{start}{dot}{label}"))
    }

    fn cells(&self) -> impl Iterator<Item = (&Place, &str)> {
        let places = self.places.iter().zip(&self.graph.cells);
        places.filter_map(|(place, cell)| Some((place.as_ref()?, cell.value.as_str())))
    }

    fn edge_fact(&self, edge: &Edge<'_>) -> String {
        format!("{} leads to the Cell {}", self.path(edge), self.place(edge.to).path)
    }

    /// What it shows, in words. What the other side lacks is drawn in colour.
    fn facts(&self) -> BTreeSet<String> {
        let cells = self.cells().map(|(place, value)| cell_fact(place, value));
        cells.chain(self.edges.iter().map(|edge| self.edge_fact(edge))).collect()
    }

    fn svg(&self, other: &BTreeSet<String>) -> Markup {
        let extent =
            |of: fn(&Place) -> usize| self.cells().map(|(it, _)| of(it)).max().unwrap_or(0);
        let rows = extent(|it| it.row).max(self.graph.roots.len().saturating_sub(1));
        let width = MARGIN[0] + extent(|it| it.column) * COLUMN + BOX[0] + 48;
        let height = MARGIN[1] + rows * ROW + BOX[1] + 28;
        let own: Vec<_> = self.facts().difference(other).map(|it| line(it)).collect();
        let label = if own.is_empty() {
            "Nothing that the other side lacks".to_owned()
        } else {
            own.join("; ")
        };
        html! {
            svg viewBox={ "0 0 " (width) " " (height) } width=(width) role="img" aria-label=(label) {
                @for (index, edge) in self.edges.iter().enumerate() {
                    g.edge.odd[!other.contains(&self.edge_fact(edge))].reference[edge.label.is_none()] {
                        (self.arrow(edge, index))
                    }
                }
                @for (place, value) in self.cells() {
                    @let [x, y] = corner(place);
                    g.cell.odd[!other.contains(&cell_fact(place, value))] {
                        rect x=(x) y=(y) width=(BOX[0]) height=(BOX[1]) rx="5" {}
                        (text([x + BOX[0] / 2, y + 17], "middle", value))
                    }
                }
            }
        }
    }

    /// `index` is the row of a root's name.
    fn arrow(&self, edge: &Edge<'_>, index: usize) -> Markup {
        let ([width, height], to) = (BOX, self.place(edge.to));
        let ([x, y], label) = (corner(to), edge.label.unwrap_or_default());
        let (left, right) = ([x, y + height / 2], [x + width, y + height - 4]);
        let (curve, anchor, at) = match edge
            .from
            .map(|from| (self.place(from), corner(self.place(from))))
        {
            None => {
                let start = [MARGIN[0] - 24, MARGIN[1] + index * ROW + height / 2];
                ([start, start, start, left], "end", [start[0] - 4, start[1] + 4])
            }
            Some((from, [fx, fy])) if from.column < to.column => {
                let (start, middle) = ([fx + width, fy + height / 2], (fx + width + x) / 2);
                ([start, [middle, start[1]], [middle, left[1]], left], "end", [x - 10, left[1] - 6])
            }
            Some(_) if edge.from == Some(edge.to) => {
                let curve = [[x + 52, y], [x + 62, y - 26], [x + 14, y - 26], [x + 24, y]];
                (curve, "start", [x + 58, y - 10])
            }
            Some((from, [fx, fy])) if from.column == to.column => {
                let (start, out) = ([fx + width, fy + height / 2], x + width + 34);
                (
                    [start, [out, start[1]], [out, right[1]], right],
                    "start",
                    [out - 6, (fy + y + height) / 2 + 4],
                )
            }
            // An edge back to an earlier column passes below.
            Some((_, [fx, fy])) => {
                let (start, end, low) = (
                    [fx + width / 2, fy + height],
                    [x + width / 2, y + height],
                    fy.max(y) + height + 24,
                );
                (
                    [start, [start[0], low], [end[0], low], end],
                    "middle",
                    [(start[0] + end[0]) / 2, low - 9],
                )
            }
        };
        let [a, b, c, end] = curve.map(|[x, y]| format!("{x} {y}"));
        let [dx, dy] = [0, 1].map(|axis| curve[3][axis] as f64 - curve[2][axis] as f64);
        let turn = format!("translate({end}) rotate({:.0})", dy.atan2(dx).to_degrees());
        html! {
            path d={ "M" (a) "C" (b) " " (c) " " (end) } {}
            polygon points="0,0 -7,-3.5 -7,3.5" transform=(turn) {}
            (text(at, anchor, label))
        }
    }
}

fn cell_fact(place: &Place, value: &str) -> String {
    format!("{} holds {value}", place.path)
}

fn corner(place: &Place) -> [usize; 2] {
    [MARGIN[0] + place.column * COLUMN, MARGIN[1] + place.row * ROW]
}

fn text([x, y]: [usize; 2], anchor: &str, whole: &str) -> Markup {
    let whole = line(whole);
    let is_long = whole.chars().count() > LABEL;
    html! {
        text x=(x) y=(y) text-anchor=(anchor) {
            @if is_long { title { (whole) } (whole.chars().take(LABEL - 1).collect::<String>()) "…" }
            @else { (whole) }
        }
    }
}
