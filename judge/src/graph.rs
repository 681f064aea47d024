//! Comparing two Cell graphs up to numbering, sharing and cycles included.

use std::collections::VecDeque;

use crate::{
    outcome::{Outcome, Value},
    pattern::Pattern,
    text::unambiguous,
};

/// What `expected` has, and what `actual` has in its place.
type Difference = [String; 2];

/// The difference nearest to the AL and to `roots`, in the parts that both outcomes show.
pub(crate) fn first_difference(
    expected: &Outcome,
    actual: &Outcome,
    roots: &[String],
) -> Option<Difference> {
    let mut walk = Walk {
        expected,
        actual,
        places: Vec::new(),
        queue: VecDeque::new(),
        partners: [vec![None; expected.cells.len()], vec![None; actual.cells.len()]],
    };
    walk.start(roots).and_then(|()| walk.finish()).err()
}

/// A step from another place, or from the outside. Paths are spelt out only for a difference.
struct Place<'a> {
    from: Option<usize>,
    step: Step<'a>,
}

enum Step<'a> {
    Al(usize),
    Name(&'a str),
    ThroughRef,
}

struct Walk<'a> {
    expected: &'a Outcome,
    actual: &'a Outcome,
    places: Vec<Place<'a>>,
    /// Pairs of Cells that must correspond, with the place where they were met.
    queue: VecDeque<([usize; 2], usize)>,
    /// For each Cell of each side, its counterpart and the place where they first met.
    partners: [Vec<Option<(usize, usize)>>; 2],
}

impl<'a> Walk<'a> {
    fn place(&mut self, from: Option<usize>, step: Step<'a>) -> usize {
        self.places.push(Place { from, step });
        self.places.len() - 1
    }

    fn spell(&self, place: usize) -> String {
        let route = std::iter::successors(Some(place), |&at| self.places[at].from);
        let mut steps: Vec<_> = route
            .map(|at| match (&self.places[at].step, self.places[at].from) {
                (Step::Al(index), _) => format!("AL[{index}]"),
                (Step::Name(name), None) => unambiguous(name),
                (Step::Name(name), Some(_)) => format!(".{}", unambiguous(name)),
                (Step::ThroughRef, _) => "→".to_owned(),
            })
            .collect();
        steps.reverse();
        steps.concat()
    }

    fn start(&mut self, roots: &'a [String]) -> Result<(), Difference> {
        if let (Some(expected), Some(actual)) = (&self.expected.store, &self.actual.store) {
            for root in roots {
                self.meet(None, root, [expected.get(root), actual.get(root)])?;
            }
        }
        if let (Some(expected), Some(actual)) = (&self.expected.al, &self.actual.al) {
            if expected.len() != actual.len() {
                return Err([expected, actual].map(|al| format!("an AL of {} values", al.len())));
            }
            for (index, pair) in expected.iter().zip(actual).enumerate() {
                let place = self.place(None, Step::Al(index));
                self.compare_values(pair.into(), place)?;
            }
        }
        Ok(())
    }

    fn meet(
        &mut self,
        from: Option<usize>,
        name: &'a str,
        cells: [Option<&usize>; 2],
    ) -> Result<(), Difference> {
        let place = self.place(from, Step::Name(name));
        match cells {
            [Some(&expected), Some(&actual)] => self.queue.push_back(([expected, actual], place)),
            [None, None] => {}
            _ => {
                let state = |cell: Option<_>| if cell.is_some() { "exists" } else { "is absent" };
                return Err(cells.map(|cell| format!("{} {}", self.spell(place), state(cell))));
            }
        }
        Ok(())
    }

    fn compare_values(&mut self, values: [&Value; 2], place: usize) -> Result<(), Difference> {
        if let [Value::CellRef(expected), Value::CellRef(actual)] = values {
            let target = self.place(Some(place), Step::ThroughRef);
            self.queue.push_back(([*expected, *actual], target));
        } else if values[0] != values[1] {
            let [expected, actual] = values.map(Pattern::from);
            if !expected.admits(&actual) {
                return Err([expected, actual].map(|p| format!("{} = {p}", self.spell(place))));
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Difference> {
        while let Some(([ours, theirs], place)) = self.queue.pop_front() {
            let (expected, actual) = (&self.expected.cells[ours], &self.actual.cells[theirs]);
            if matches!(expected.value, Value::Open(_)) || self.pair([ours, theirs], place)? {
                continue;
            }
            self.compare_values([&expected.value, &actual.value], place)?;
            let excess = actual.children.keys().filter(|n| !expected.children.contains_key(*n));
            for name in expected.children.keys().chain(excess) {
                self.meet(
                    Some(place),
                    name,
                    [expected.children.get(name), actual.children.get(name)],
                )?;
            }
        }
        Ok(())
    }

    /// Makes two Cells counterparts, and tells whether they already were.
    fn pair(&mut self, [ours, theirs]: [usize; 2], place: usize) -> Result<bool, Difference> {
        let (first, relations) = match (self.partners[0][ours], self.partners[1][theirs]) {
            (Some((partner, _)), _) if partner == theirs => return Ok(true),
            (Some((_, first)), _) => (first, ["one Cell", "two Cells"]),
            (None, Some((_, first))) => (first, ["two Cells", "one Cell"]),
            (None, None) => {
                self.partners[0][ours] = Some((theirs, place));
                self.partners[1][theirs] = Some((ours, place));
                return Ok(false);
            }
        };
        Err(relations
            .map(|are| format!("{} and {} are {are}", self.spell(first), self.spell(place))))
    }
}
