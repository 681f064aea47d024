//! Reads, writes and searches paths in the simulator's Store and locals.

use super::super::rejection::{Rejected, Result, require};
use super::super::value::Value;
use super::Simulator;
use super::cells::STORE;

impl Simulator {
    /// What the token `path` pushes. `printed` says that `>print` comes next.
    pub(super) fn read(&mut self, path: &str, printed: bool) -> Result<Value> {
        let (names, dotted) = undot(path);
        if self.is_1_0 && names.starts_with('_') && !self.may_borrow(names) {
            self.check_ruling("local-scope", self.another_execution_wrote(names))?;
        }
        let cell = self.parent(names, false)?.and_then(|(at, name)| self.cells.child(at, name));
        let Some(mut cell) = cell else {
            self.check_ruling("register-root", names == "_")?;
            if path == "_." {
                return Ok(Value::Ref(self.child_or_new(self.frame.locals, "_")));
            }
            return require(self.is_1_0).map(|()| Value::Void);
        };
        if let Some(target) = self.cells.referent(cell).filter(|_| !self.is_1_0 && names == "_") {
            self.check_ruling("register-root", true)?;
            cell = target;
        }
        match self.cells.referent(cell) {
            _ if dotted => Ok(Value::Ref(cell)),
            Some(target) if printed && self.is_1_0 => Ok(self.cells.payloads[target].clone()),
            Some(target) => self.check_holder("ref-read").map(|()| Value::Ref(target)),
            None => Ok(self.cells.payloads[cell].clone()),
        }
    }

    /// Whether `names` is in a Register that the program may pass to another Block.
    fn may_borrow(&self, names: &str) -> bool {
        names.split('.').next() == Some("_") && self.open.contains("register-root")
    }

    /// Checks a use of a Cell that holds a CellRef. In SOMA 1.1 an alias is such a Cell.
    pub(super) fn check_holder(&self, point: &str) -> Result {
        self.check_ruling(point, self.is_1_0 || !self.open.contains("alias-write"))
    }

    pub(super) fn write(&mut self, path: &str, value: Value) -> Result {
        let (names, dotted) = undot(path);
        if self.is_1_0 && names.starts_with('_') {
            self.local_writes.push((names.into(), self.frame.locals));
        }
        let deletes = dotted && value == Value::Void;
        let Some((parent, name)) = self.parent(names, !deletes)? else { return Ok(()) };
        if dotted {
            let is_ref = matches!(value, Value::Ref(_));
            self.check_ruling("register-root", names == "_" && !is_ref)?;
            self.check_ruling("alias-write", self.is_1_0 && is_ref && !self.may_borrow(names))?;
            return self.replace(parent, name, value);
        }
        if value == Value::Void {
            require(!self.is_1_0)?;
            self.check_ruling("void-write", true)?;
        }
        let mut cell = self.child_or_new(parent, name);
        if let Some(target) = self.cells.referent(cell) {
            if names == "_" {
                self.check_ruling("register-root", true)
            } else {
                self.check_holder("ref-write")
            }?;
            if !self.is_1_0 && !matches!(value, Value::Ref(_)) {
                cell = target;
            }
        }
        self.cells.payloads[cell] = value;
        Ok(())
    }

    fn replace(&mut self, parent: usize, name: &str, value: Value) -> Result {
        self.cells.unlink(parent, name);
        let child = match value {
            Value::Void => return Ok(()),
            Value::Ref(target) if self.is_1_0 => target,
            payload => self.cells.add(payload),
        };
        self.cells.link(parent, name, child);
        Ok(())
    }

    /// The Cell under which the last segment of `names` stands, and that segment.
    fn parent<'p>(&mut self, names: &'p str, create: bool) -> Result<Option<(usize, &'p str)>> {
        let mut segments = names.split('.');
        let mut name = segments.next().ok_or(Rejected)?;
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
    fn beneath(&self, cell: usize) -> Result<usize> {
        let Some(target) = self.cells.referent(cell) else { return Ok(cell) };
        if self.is_1_0 {
            return self.check_holder("ref-write").map(|()| cell);
        }
        let hides_children = self.cells.children(cell).next().is_some();
        if hides_children || self.cells.referent(target).is_some() {
            self.check_holder("ref-write")?;
        }
        Ok(target)
    }

    fn child_or_new(&mut self, parent: usize, name: &str) -> usize {
        self.cells.child(parent, name).unwrap_or_else(|| {
            let child = self.cells.add(self.parent_payload());
            self.cells.link(parent, name, child)
        })
    }

    fn parent_payload(&self) -> Value {
        if self.is_1_0 { Value::Nil } else { Value::Void }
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
    pub(super) fn path_of(&self, mut cell: usize) -> Result<Value> {
        let mut names = Vec::new();
        while cell != STORE {
            let mut links = self.cells.links.iter().filter(|link| link.child == cell);
            let Some(link) = links.next() else { return Ok(Value::Void) };
            if links.next().is_some() || link.name.starts_with('_') || names.len() > 99 {
                return self.check_ruling("path-strings", true).map(|()| Value::Unknown);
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
