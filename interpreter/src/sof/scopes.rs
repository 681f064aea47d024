//! The nametables of running functions. Scope is dynamic (clause `scope-outer`), so a lookup by
//! the text walks every one of them; here it costs the same at any depth.

use super::heap::Heap;
use super::names::Name;
use super::value::Value;

/// A binding in the nametable of a plain function.
struct Local {
    name: Name,
    value: Value,
    /// What [`Lookup::innermost`] was before this binding hid it.
    hidden: usize,
}

/// An Object that serves as the nametable of a running constructor or method.
struct Receiver {
    table: usize,
    /// How many locals are further out.
    locals: usize,
    /// Counts up from 1 over all receivers of the run.
    serial: u64,
}

/// What is known of one name.
#[derive(Clone, Copy)]
struct Lookup {
    /// One past the index of its innermost local, or 0.
    innermost: usize,
    /// Receivers up to this serial have been searched for it, with the result in `holder`.
    searched: u64,
    /// One past the index of the innermost of them that has it as a field, or 0.
    holder: usize,
}

impl Lookup {
    /// No Object has had such a field, so no receiver needs searching.
    const UNBOUND: Self = Self { innermost: 0, searched: u64::MAX, holder: 0 };
}

/// A place between two nametables.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    locals: usize,
    receivers: usize,
}

#[derive(Default)]
pub(super) struct Scopes {
    locals: Vec<Local>,
    receivers: Vec<Receiver>,
    by_name: Vec<Lookup>,
    serial: u64,
}

impl Scopes {
    /// Makes room for the names that have been interned.
    pub(super) fn admit_names(&mut self, count: usize) {
        self.by_name.resize(count, Lookup::UNBOUND);
    }

    #[inline(always)]
    pub(super) fn level(&self) -> Level {
        Level { locals: self.locals.len(), receivers: self.receivers.len() }
    }

    #[inline(always)]
    pub(super) fn local_count(&self) -> usize {
        self.locals.len()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.locals) + size_of_val(&*self.receivers)
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Value> {
        let receivers = self.receivers.iter().map(|receiver| Value::Object(receiver.table));
        self.locals.iter().map(|local| local.value).chain(receivers)
    }

    pub(super) fn enter_object(&mut self, table: usize) {
        self.serial += 1;
        self.receivers.push(Receiver { table, locals: self.locals.len(), serial: self.serial });
    }

    /// The nametable of the innermost receiver, which the caller knows to exist.
    pub(super) fn receiver(&self) -> usize {
        self.receivers[self.receivers.len() - 1].table
    }

    /// Drops every nametable above `level`.
    #[inline(always)]
    pub(super) fn leave(&mut self, level: Level) {
        for local in &self.locals[level.locals..] {
            self.by_name[local.name.0].innermost = local.hidden;
        }
        self.locals.truncate(level.locals);
        self.receivers.truncate(level.receivers);
    }

    /// Binds a name in the plain nametable that begins at `level`, and tells whether it is new.
    #[inline(always)]
    pub(super) fn bind(&mut self, level: Level, name: Name, value: Value) -> bool {
        let innermost = &mut self.by_name[name.0].innermost;
        if *innermost > level.locals {
            self.locals[*innermost - 1].value = value;
            return false;
        }
        self.locals.push(Local { name, value, hidden: *innermost });
        *innermost = self.locals.len();
        true
    }

    /// Notes a new field of the innermost receiver. Unless it is `fresh` from its constructor, the
    /// same Object may be a receiver further out as well.
    pub(super) fn add_field(&mut self, name: Name, fresh: bool) {
        let unaffected =
            self.receivers.last().filter(|_| fresh).map_or(0, |receiver| receiver.serial - 1);
        let searched = &mut self.by_name[name.0].searched;
        *searched = unaffected.min(*searched);
    }

    /// The innermost binding of `name` above `level`.
    #[inline(always)]
    pub(super) fn find(&mut self, heap: &Heap, level: Level, name: Name) -> Option<Value> {
        let innermost = self.by_name[name.0].innermost;
        if self.receivers.len() > level.receivers {
            let holder = self.innermost_holder(heap, name);
            if holder > level.receivers && self.receivers[holder - 1].locals >= innermost {
                return heap.binding(self.receivers[holder - 1].table, name);
            }
        }
        (innermost > level.locals).then(|| self.locals[innermost - 1].value)
    }

    /// One past the index of the innermost receiver that has the field `name`, or 0.
    fn innermost_holder(&mut self, heap: &Heap, name: Name) -> usize {
        let lookup = &mut self.by_name[name.0];
        if lookup.searched == u64::MAX {
            return 0;
        }
        let found = self.receivers.iter().enumerate().rev().find_map(|(index, receiver)| {
            if receiver.serial <= lookup.searched && lookup.holder <= index + 1 {
                return Some(lookup.holder);
            }
            heap.binding(receiver.table, name).map(|_| index + 1)
        });
        lookup.searched = self.serial;
        lookup.holder = found.unwrap_or(0);
        lookup.holder
    }
}
