//! Interned identifiers. Only the text of a program or a module adds one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// An identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Name(pub(super) usize);

#[derive(Default)]
pub(super) struct Names {
    texts: Vec<Rc<str>>,
    by_text: FxHashMap<Rc<str>, Name>,
}

impl Names {
    pub(super) fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let (name, text) = (Name(self.count()), Rc::<str>::from(text));
            self.texts.push(Rc::clone(&text));
            self.by_text.insert(text, name);
            name
        })
    }

    pub(super) fn find(&self, text: &str) -> Option<Name> {
        self.by_text.get(text).copied()
    }

    pub(super) fn text(&self, name: Name) -> &str {
        &self.texts[name.0]
    }

    pub(super) fn count(&self) -> usize {
        self.texts.len()
    }
}
