//! Interned path segments. A run never adds one, since only the text can name a new Cell.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A path segment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Name(u32);

/// The names that the machine itself uses, in the order of the constants below.
const FIXED: [&str; 9] = ["", "_", "_self", "value", "next", "key", "color", "left", "right"];

impl Name {
    /// A name that no Cell has.
    pub(super) const UNUSED: Self = Self(0);
    pub(super) const UNDERSCORE: Self = Self(1);
    pub(super) const SELF: Self = Self(2);
    pub(super) const VALUE: Self = Self(3);
    pub(super) const NEXT: Self = Self(4);
    pub(super) const KEY: Self = Self(5);
    pub(super) const COLOR: Self = Self(6);
    pub(super) const LEFT: Self = Self(7);
    pub(super) const RIGHT: Self = Self(8);

    pub(super) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The names after the fixed ones.
pub(super) struct Names<'a>(IndexSet<Cow<'a, str>, FxBuildHasher>);

impl<'a> Names<'a> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self(IndexSet::with_capacity_and_hasher(capacity, FxBuildHasher))
    }

    pub(super) fn intern(&mut self, text: Cow<'a, str>) -> Name {
        fixed(&text).unwrap_or_else(|| Name::at(FIXED.len() + self.0.insert_full(text).0))
    }

    pub(super) fn find(&self, text: &str) -> Option<Name> {
        fixed(text).or_else(|| Some(Name::at(FIXED.len() + self.0.get_index_of(text)?)))
    }

    pub(super) fn text(&self, name: Name) -> &str {
        FIXED.get(name.index()).copied().unwrap_or_else(|| &self.0[name.index() - FIXED.len()])
    }

    pub(super) fn count(&self) -> usize {
        FIXED.len() + self.0.len()
    }
}

fn fixed(text: &str) -> Option<Name> {
    FIXED.iter().position(|fixed| *fixed == text).map(Name::at)
}
