//! The sketch's Store and locals.

use std::rc::Rc;

use super::{Fit, Sketch, Unfit, Value, require};

/// The Cell whose children are the Store's top-level names.
const STORE: usize = 0;

/// Two flat tables, which are cheap to copy when a move may have to be taken back.
#[derive(Clone)]
pub(super) struct Cells {
    payloads: Vec<Value>,
    links: Vec<Link>,
}

#[derive(Clone)]
struct Link {
    parent: usize,
    name: Rc<str>,
    child: usize,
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

    fn children(&self, parent: usize) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(move |link| link.parent == parent)
    }

    fn child(&self, parent: usize, name: &str) -> Option<usize> {
        self.children(parent).find(|link| *link.name == *name).map(|link| link.child)
    }

    fn unlink(&mut self, parent: usize, name: &str) {
        self.links.retain(|link| link.parent != parent || *link.name != *name);
    }

    fn link(&mut self, parent: usize, name: &str, child: usize) -> usize {
        self.links.push(Link { parent, name: name.into(), child });
        child
    }

    fn referent(&self, cell: usize) -> Option<usize> {
        match self.payloads[cell] {
            Value::Ref(target) => Some(target),
            _ => None,
        }
    }
}

impl Sketch {
    /// What the token `path` pushes. `printed` says that `>print` comes next.
    pub(super) fn read(&mut self, path: &str, printed: bool) -> Fit<Value> {
        let (names, dotted) = undot(path);
        if self.first_edition && names.starts_with('_') {
            self.lean_if(self.another_execution_wrote(names))?;
        }
        let cell = self.parent(names, false)?.and_then(|(at, name)| self.cells.child(at, name));
        let Some(cell) = cell else {
            if path == "_." {
                self.write("_", self.parent_payload())?;
                return self.lean_if(true).and_then(|()| self.read(path, printed));
            }
            return require(self.first_edition).map(|()| Value::Void);
        };
        match self.cells.referent(cell) {
            _ if dotted => Ok(Value::Ref(cell)),
            Some(target) if printed && self.first_edition => {
                Ok(self.cells.payloads[target].clone())
            }
            held => self.lean_if(held.is_some()).map(|()| self.cells.payloads[cell].clone()),
        }
    }

    pub(super) fn write(&mut self, path: &str, value: Value) -> Fit {
        let (names, dotted) = undot(path);
        if self.first_edition && names.starts_with('_') {
            self.local_writes.push((names.into(), self.frame.locals));
        }
        let deletes = dotted && value == Value::Void;
        let Some((parent, name)) = self.parent(names, !deletes)? else { return Ok(()) };
        if dotted {
            self.lean_if(names == "_" && !matches!(value, Value::Ref(_)))?;
            return self.replace(parent, name, value);
        }
        if value == Value::Void {
            require(!self.first_edition)?;
            self.lean_if(true)?;
        }
        let mut cell = self.child_or_new(parent, name);
        if let Some(target) = self.cells.referent(cell) {
            self.lean_if(true)?;
            if !self.first_edition && !matches!(value, Value::Ref(_)) {
                cell = target;
            }
        }
        self.cells.payloads[cell] = value;
        Ok(())
    }

    fn replace(&mut self, parent: usize, name: &str, value: Value) -> Fit {
        self.cells.unlink(parent, name);
        let child = match value {
            Value::Void => return Ok(()),
            Value::Ref(target) if self.first_edition => self.lean_if(true).map(|()| target)?,
            payload => self.cells.add(payload),
        };
        self.cells.link(parent, name, child);
        Ok(())
    }

    /// The Cell under which the last segment of `names` stands, and that segment.
    fn parent<'p>(&mut self, names: &'p str, create: bool) -> Fit<Option<(usize, &'p str)>> {
        let mut segments = names.split('.');
        let mut name = segments.next().ok_or(Unfit)?;
        let mut at = if name.starts_with('_') { self.frame.locals } else { STORE };
        if at == STORE {
            self.claim(name)?;
        }
        for next in segments {
            let cell = match self.cells.child(at, name) {
                Some(cell) => cell,
                None if create => self.child_or_new(at, name),
                None => return Ok(None),
            };
            at = self.beneath(cell)?;
            name = next;
        }
        Ok(Some((at, name)))
    }

    /// The Cell in which a path goes on below `cell`.
    fn beneath(&self, cell: usize) -> Fit<usize> {
        let Some(target) = self.cells.referent(cell) else { return Ok(cell) };
        if self.first_edition {
            return self.lean_if(true).map(|()| cell);
        }
        let hides_children = self.cells.children(cell).next().is_some();
        self.lean_if(hides_children || self.cells.referent(target).is_some()).map(|()| target)
    }

    fn child_or_new(&mut self, parent: usize, name: &str) -> usize {
        self.cells.child(parent, name).unwrap_or_else(|| {
            let child = self.cells.add(self.parent_payload());
            self.cells.link(parent, name, child)
        })
    }

    fn parent_payload(&self) -> Value {
        if self.first_edition { Value::Nil } else { Value::Void }
    }

    /// Whether reading the local `names` could tell fresh locals from shared ones.
    fn another_execution_wrote(&self, names: &str) -> bool {
        let root = names.split('.').next();
        let writes = self.local_writes.iter().rev();
        writes
            .take_while(|(path, by)| *by != self.frame.locals || **path != *names)
            .any(|(path, by)| *by != self.frame.locals && path.split('.').next() == root)
    }

    /// A path to a Cell that exists and whose payload suits `wanted`, if a short search finds one.
    /// `choose(n)` picks one of `n`.
    pub(in super::super) fn find_path(
        &self,
        mut choose: impl FnMut(usize) -> usize,
        wanted: impl Fn(&Value) -> bool,
    ) -> Option<String> {
        let mut path = String::new();
        for _ in 0..4 {
            path.clear();
            let has_locals = self.cells.children(self.frame.locals).next().is_some();
            let mut at = if has_locals && choose(2) == 1 { self.frame.locals } else { STORE };
            for _ in 0..8 {
                let count = self.cells.children(at).count();
                let Some(link) = self.cells.children(at).nth(choose(count)) else { break };
                path.push_str(&link.name);
                at = self.beneath(link.child).unwrap_or(link.child);
                let is_leaf = self.cells.children(at).next().is_none();
                if wanted(&self.cells.payloads[link.child]) && (is_leaf || choose(3) == 0) {
                    return Some(path);
                }
                path.push('.');
            }
        }
        None
    }

    /// What `>FromPath` gives for `cell`.
    pub(super) fn path_of(&self, mut cell: usize) -> Fit<Value> {
        let mut names = Vec::new();
        while cell != STORE {
            let mut links = self.cells.links.iter().filter(|link| link.child == cell);
            let Some(link) = links.next() else { return Ok(Value::Void) };
            if links.next().is_some() || link.name.starts_with('_') || names.len() > 99 {
                return self.lean_if(true).map(|()| Value::Unknown);
            }
            names.insert(0, &*link.name);
            cell = link.parent;
        }
        Ok(Value::Str(names.join(".").into()))
    }
}

fn undot(path: &str) -> (&str, bool) {
    path.strip_suffix('.').map_or((path, false), |names| (names, true))
}
