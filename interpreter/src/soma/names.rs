//! Interned path segments. A run never adds one, since only the text can name a new Cell.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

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

pub(super) struct Names<'a> {
    texts: Vec<Cow<'a, str>>,
    by_text: FxHashMap<Cow<'a, str>, Name>,
}

impl<'a> Names<'a> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        let by_text = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        Self { texts: Vec::with_capacity(capacity), by_text }
    }

    pub(super) fn intern(&mut self, text: Cow<'a, str>) -> Name {
        self.find(&text).unwrap_or_else(|| {
            let name = Name::at(self.count());
            self.texts.push(text.clone());
            self.by_text.insert(text, name);
            name
        })
    }

    pub(super) fn find(&self, text: &str) -> Option<Name> {
        let fixed = || FIXED.iter().position(|fixed| *fixed == text).map(Name::at);
        self.by_text.get(text).copied().or_else(fixed)
    }

    pub(super) fn text(&self, name: Name) -> &str {
        match FIXED.get(name.index()) {
            Some(text) => text,
            None => &self.texts[name.index() - FIXED.len()],
        }
    }

    pub(super) fn count(&self) -> usize {
        FIXED.len() + self.texts.len()
    }
}
