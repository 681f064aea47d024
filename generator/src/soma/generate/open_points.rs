//! The open points that a program may depend on.
//!
//! Two programs in five depend on none, so that any difference in them is a fault. The others take
//! only a few each, since an answer that is fatal hides all that follows it.

use crate::choices::Choices;

/// Each point with its weight and needs. It is named for one ruling.
const POINTS: &[(&str, usize, &[&str])] = &[
    ("ref-read", 10, &[]),
    ("ref-write", 10, &[]),
    ("alias-write", 10, &[]),
    ("register-root", 9, &[]),
    ("int-division", 9, &[]),
    ("int-width", 8, &[]),
    ("equality", 7, &[]),
    ("print-form", 5, &[]),
    ("string-order", 3, &[]),
    ("depth", 1, &[]),
    ("local-scope", 9, &["1.0"]),
    ("self-binding", 9, &["1.0", "_self"]),
    ("exec-path", 9, &["1.0"]),
    ("thread-result", 4, &["1.0"]),
    ("thing-words", 5, &["1.0", ">list"]),
    ("path-strings", 3, &["1.0"]),
    ("comments", 3, &["1.0"]),
    ("delete-alias", 4, &["1.0"]),
    ("choose-condition", 6, &["1.1"]),
    ("map-order", 12, &["1.1", ">list.map|>list.filter|>list.fold|>al.drain"]),
    ("void-write", 3, &["1.1"]),
    ("times-zero", 2, &["1.1", ">times"]),
    ("to-int", 2, &["1.1", ">toInt"]),
    ("escape-overlap", 3, &["1.1"]),
    ("line-ends", 4, &["1.1", ">readLine"]),
];

/// The further rulings that the snippets of a point touch.
const RELATED: &[(&str, &[&str])] = &[
    ("ref-read", &["ref-chain", "print-form"]),
    ("ref-write", &["ref-read", "ref-chain"]),
    ("alias-write", &["delete-alias", "ref-read", "ref-write", "ref-chain"]),
    ("int-division", &["divide-by-zero", "remainder-zero"]),
    ("print-form", &["print-void", "type-names", "debug-values", "print-line-end"]),
    ("register-root", &["alias-write", "ref-read", "ref-write", "local-scope"]),
    ("self-binding", &["local-scope"]),
    ("thread-result", &["thread-start"]),
    ("path-strings", &["path-choice"]),
    ("map-order", &["fold-order", "drain-order"]),
];

/// The open points of one program.
#[derive(Clone, Copy, Default)]
pub(super) struct OpenPoints {
    /// A bit for each row of [`POINTS`].
    rows: u32,
}

impl OpenPoints {
    pub(super) fn draw(allows: impl Fn(&[&str]) -> bool, choices: &mut Choices<'_>) -> Self {
        let mut open = Self::default();
        for _ in 0..if choices.chance(60) { choices.pick(&[1, 2, 2, 3, 3]) } else { 0 } {
            let weight = |it: &(_, usize, &[&str])| if allows(it.2) { it.1 } else { 0 };
            open.rows |= choices.weighted(POINTS, weight).map_or(0, |it| bit(it.0));
        }
        open
    }

    pub(super) fn contains(self, point: &str) -> bool {
        self.rows & bit(point) != 0
    }

    /// Whether the program may depend on `ruling`.
    pub(super) fn covers(self, ruling: &str) -> bool {
        is_point(ruling) && self.contains(ruling)
            || RELATED.iter().any(|it| it.1.contains(&ruling) && self.contains(it.0))
    }

    pub(super) fn len(self) -> usize {
        self.rows.count_ones() as usize
    }

    pub(super) fn is_empty(self) -> bool {
        self.rows == 0
    }
}

/// Whether `need` names an open point.
pub(super) fn is_point(need: &str) -> bool {
    POINTS.iter().any(|it| it.0 == need)
}

fn bit(point: &str) -> u32 {
    debug_assert!(is_point(point), "{point} is not an open point");
    POINTS.iter().position(|it| it.0 == point).map_or(0, |row| 1 << row)
}
