//! Chooses paths from few names, so that reads and writes often meet.

use somacheck_interpreter::State;

use super::builder::Builder;
use super::value::{Type, Value};

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Identifiers of both editions. Neighbours are ones that a careless implementation confuses.
#[rustfmt::skip]
const UNUSUAL_NAMES: [&str; 26] = [
    "a", "A", "ab", "a_", "a_b", "a1", "a01", "é", "É", "café", "ß", "ss", "ﬁ", "fi", "東京", "한", "𝑥",
    "x٣", "a·b", "nil", "true", "Nile", "Trueish", "Voids", "constructor", "self",
];

/// Names that only SOMA 1.1 allows, or that differ only there (lexer §2.9).
#[rustfmt::skip]
const NAMES_1_1: [&str; 22] = [
    "a-b", "a>b", "a!b", "a>", "a!", "+a", "-a", "--", "#a", "a:b", "a,b", "@", "a;b", "\"a\"", "[a]",
    "a)b", "-)", "a\\b", "😀", "e\u{301}", "é", "٣",
];

/// Names that are special at the top level only.
const CHILD_NAMES: [&str; 6] = ["_x", "_", "print", "dup", "value", "__proto__"];

impl Builder<'_> {
    fn name(&mut self) -> &'static str {
        if !self.config.unusual_names || self.choices.chance(35) {
            return self.choices.pick(&NAMES);
        }
        let pool: &[_] = if self.config.is_1_0() || self.choices.chance(50) {
            &UNUSUAL_NAMES
        } else {
            &NAMES_1_1
        };
        self.choices.pick(pool)
    }

    /// A name for a child Cell.
    pub(super) fn child_name(&mut self) -> &'static str {
        if self.config.unusual_names && self.choices.chance(15) {
            return self.choices.pick(&CHILD_NAMES);
        }
        self.name()
    }

    /// A random path, which may happen to exist.
    pub(super) fn new_path(&mut self) -> String {
        let local = self.config.locals && self.choices.chance(40);
        let mut path = match (local, self.config.is_1_0()) {
            (false, _) => self.name().to_owned(),
            (true, true) => self.choices.pick(&["_a", "_b", "_a", "_x1"]).to_owned(),
            (true, false) if self.choices.chance(12) => return "_".to_owned(),
            (true, false) => format!("_.{}", self.name()),
        };
        for _ in 0..self.choices.pick(&[0, 0, 0, 1, 1, 1, 2, 3]) {
            path.push('.');
            path.push_str(self.child_name());
        }
        path
    }

    /// A path that exists, with a payload whose type suits `wanted`, if a short search finds one.
    pub(super) fn live_path(&mut self, wanted: impl Fn(Type) -> bool) -> Option<String> {
        let (state, local) = (self.state()?.clone(), self.some_local());
        if let Some((name, state)) = local
            && let Some(&Value::CellRef(cell)) = state.al.first()
            && let Some(path) = self.descend(&state, &[(name, cell)], &wanted)
        {
            return Some(path);
        }
        (0..4).find_map(|_| self.descend(&state, &state.store, &wanted))
    }

    /// Walks down at random from one of `names`.
    fn descend<'s>(
        &mut self,
        state: &'s State,
        mut names: &'s [(String, usize)],
        wanted: impl Fn(Type) -> bool,
    ) -> Option<String> {
        let mut path = String::new();
        for _ in 0..8 {
            let (name, cell) = names.get(self.choices.below(names.len()))?;
            let cell = &state.cells[*cell];
            path.push_str(name);
            names = match cell.value {
                Value::CellRef(target) if !self.config.is_1_0() => &state.cells[target].children,
                _ => &cell.children,
            };
            if wanted(Type::of(&cell.value)) && (names.is_empty() || self.choices.chance(33)) {
                return Some(path);
            }
            path.push('.');
        }
        None
    }

    /// A path that exists, but no loop's counter and no saved result. Under another answer a change
    /// through a CellRef could keep the loop from ending.
    pub(super) fn live_cell(&mut self) -> Option<String> {
        let is_reserved = |path: &str| matches!(path.trim_end_matches(char::is_numeric), "i" | "o");
        self.live_path(|_| true).filter(|path| !is_reserved(path))
    }

    /// A path at, above, below or beside one that the program has used.
    pub(super) fn path(&mut self) -> String {
        let known = match self.choices.below(8) {
            0 | 1 => None,
            2..5 => self.live_cell(),
            _ => self.used_path(),
        };
        let path = match known {
            Some(path) => self.near(path),
            None => self.new_path(),
        };
        self.used_paths.push(path.clone());
        path
    }

    /// A path that the program has used, and most often a recent one.
    pub(super) fn used_path(&mut self) -> Option<String> {
        let reach = if self.choices.chance(50) { 2 } else { usize::MAX };
        let back = self.choices.below(self.used_paths.len().min(reach));
        self.used_paths.iter().nth_back(back).cloned()
    }

    fn near(&mut self, mut path: String) -> String {
        let step = self.choices.below(10);
        if let (5..8, Some(dot)) = (step, path.rfind('.')) {
            path.truncate(dot);
        }
        if step >= 7 {
            path.push('.');
            path.push_str(self.child_name());
        }
        if self.config.unusual_names && self.choices.chance(12) {
            return lookalike(&path);
        }
        path
    }

    /// A top-level Store name for a snippet's own use, which no other snippet writes.
    pub(super) fn scratch(&self, stem: &str) -> String {
        match self.nesting() {
            0 => stem.to_owned(),
            nesting => format!("{stem}{nesting}"),
        }
    }
}

/// A different path that case folding or Unicode normalisation would confuse with `path`.
fn lookalike(path: &str) -> String {
    let pairs =
        [("ﬁ", "fi"), ("ß", "ss"), ("e\u{301}", "é"), ("é", "É"), ("a1", "a01"), ("a", "A")];
    let pair = pairs.iter().find(|(from, _)| path.contains(from));
    pair.map_or_else(|| path.to_owned(), |(from, to)| path.replacen(from, to, 1))
}
