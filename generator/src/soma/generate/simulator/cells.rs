//! The simulator's Store and locals.

use std::rc::Rc;

use super::super::value::Value;

/// The Cell whose children are the Store's top-level names.
pub(super) const STORE: usize = 0;

/// Two flat tables, which are cheap to copy when a snippet may have to be rolled back.
#[derive(Clone)]
pub(super) struct Cells {
    pub(super) payloads: Vec<Value>,
    pub(super) links: Vec<Link>,
}

#[derive(Clone)]
pub(super) struct Link {
    pub(super) parent: usize,
    pub(super) name: Rc<str>,
    pub(super) child: usize,
}

impl Default for Cells {
    fn default() -> Self {
        Self { payloads: vec![Value::Nil], links: Vec::new() }
    }
}

impl Cells {
    pub(super) fn add(&mut self, payload: Value) -> usize {
        self.payloads.push(payload);
        self.payloads.len() - 1
    }

    pub(super) fn children(&self, parent: usize) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(move |link| link.parent == parent)
    }

    pub(super) fn child(&self, parent: usize, name: &str) -> Option<usize> {
        self.children(parent).find(|link| *link.name == *name).map(|link| link.child)
    }

    pub(super) fn unlink(&mut self, parent: usize, name: &str) {
        self.links.retain(|link| link.parent != parent || *link.name != *name);
    }

    pub(super) fn link(&mut self, parent: usize, name: &str, child: usize) -> usize {
        self.links.push(Link { parent, name: name.into(), child });
        child
    }

    pub(super) fn referent(&self, cell: usize) -> Option<usize> {
        match self.payloads[cell] {
            Value::Ref(target) => Some(target),
            _ => None,
        }
    }
}
