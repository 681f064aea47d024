//! Paths in SOMA 1.0: §5, §6 and the addendum. Locals are the children of a hidden Cell.

use super::V1_0;
use crate::Facet;
use crate::soma::Flow;
use crate::soma::clauses::Rule;
use crate::soma::code::{Head, Op, Path, START};
use crate::soma::dialect::{Dialect, PathRules};
use crate::soma::heap::CellId;
use crate::soma::machine::Machine;
use crate::soma::names::Name;
use crate::soma::observe::{Access, Fate, Resource};
use crate::soma::value::{CellRef, Value};
use crate::soma::words::Word;

impl PathRules for V1_0 {
    const PARENT: Value = Value::Nil;

    fn register_segments(path: &str) -> Option<usize> {
        path.starts_with('_').then_some(0)
    }

    /// A stored CellRef is not followed (ruling `ref-write`).
    #[inline(always)]
    fn below<const O: bool>(machine: &mut Machine<'_, Self, O>, cell: CellId) -> CellId {
        machine.observe_written(cell);
        cell
    }

    /// §6.2 and §6.7
    #[inline(always)]
    fn read<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<Value> {
        machine.observe_path(path, Access::Read);
        let Some(cell) = machine.find(path.head, path.rest) else {
            return Ok(machine.read_missing(path));
        };
        let value = machine.heap[cell].value;
        if O {
            machine.observe_reached(cell);
            machine.observe_read(value);
            // §17.12 settles what printing it at once shows, whatever the read gives.
            if matches!(value, Value::Ref(_)) && !machine.prints_next() {
                machine.touch("ref-read");
            }
        }
        Ok(value)
    }

    /// §6.3
    fn take_ref<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<Value> {
        machine.observe_path(path, Access::Read);
        machine.bind_self(path);
        let cell = match machine.find(path.head, path.rest) {
            Some(cell) => cell,
            None if path.head == Head::Register && path.rest == [Name::UNDERSCORE] => {
                machine.touch("register-root");
                machine.vivify(path.head, path.rest).0
            }
            None => {
                if path.word.is_some() {
                    machine.touch("builtin-value");
                }
                machine.pass(Rule::RefMissing);
                return Ok(Value::Void);
            }
        };
        machine.observe_reached(cell);
        machine.observe_local_ref(path);
        machine.pass(Rule::RefTaken);
        if O && machine.prints_next() {
            // By then, this could not be told from a stored CellRef that `>ToPath` has read.
            machine.touch_facet("ref-read", Facet::Output);
        }
        Ok(Value::Ref(CellRef::new(cell, path.id)))
    }

    /// §6.4 and addendum 4.1
    #[inline(always)]
    fn write<const O: bool>(
        machine: &mut Machine<'_, Self, O>,
        path: Path<'_>,
        value: Value,
    ) -> Flow {
        if let Value::Void = value {
            return Err(machine.refuse_void(path));
        }
        machine.observe_stored(path, value);
        let (cell, is_new) = machine.vivify(path.head, path.rest);
        machine.observe_written(cell);
        machine.pass(Rule::Write);
        machine.pass(if is_new { Rule::WriteCreates } else { Rule::WriteExisting });
        machine.heap[cell].value = value;
        Ok(())
    }

    /// §6.5 and §6.6. A CellRef makes an alias (§5.7, ruling `alias-write`).
    fn replace<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>, value: Value) {
        machine.observe_stored(path, value);
        let cell = match value {
            Value::Void => {
                let former = machine.unlink(path);
                return machine.observe_lost(former, Fate::Deleted);
            }
            Value::Ref(reference) => {
                machine.touch("alias-write");
                machine.pass(Rule::ReplaceWithRef);
                machine.has_aliases = true;
                machine.heap.charge(size_of::<Value>());
                reference.cell()
            }
            _ => machine.heap.cell(value),
        };
        let former = machine.link(path, cell);
        machine.pass(Rule::Replace);
        if former.is_none() {
            machine.pass(Rule::WriteCreates);
        }
        machine.observe_lost(former.filter(|&former| former != cell), Fate::Replaced);
    }

    /// Ruling `exec-path`
    #[inline(always)]
    fn target<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<usize> {
        if O && let (Head::Top(name), []) = (path.head, path.rest) {
            let text = machine.code.names.text(name);
            if Self::WORDS.iter().any(|entry| entry.name.eq_ignore_ascii_case(text)) {
                machine.touch("builtin-case");
            }
        }
        let Value::Block(block) = Self::read(machine, path)? else {
            let complaint = "is no built-in, and no path that holds a Block";
            return Err(machine.fail(Rule::ExecNonBlock, "not-executable", complaint));
        };
        machine.touch("exec-path");
        Ok(block)
    }
}

impl<const O: bool> Machine<'_, V1_0, O> {
    /// What a path with no Cell reads as.
    #[inline(never)]
    fn read_missing(&mut self, path: Path<'_>) -> Value {
        let here = self.thread.here;
        if path.head == Head::Register && path.rest == [Name::SELF] && here.block as usize != START
        {
            return Value::Block(here.block as usize);
        }
        if path.word.is_some() {
            self.touch("builtin-value");
        } else if path.head == Head::Register && path.rest == [Name::UNDERSCORE] {
            self.touch("register-root");
        }
        if let Some(
            word @ (Word::Print
            | Word::Add
            | Word::Subtract
            | Word::Multiply
            | Word::Divide
            | Word::Less
            | Word::Equal),
        ) = path.word
        {
            return word.as_value();
        }
        self.pass(Rule::ReadMissing);
        Value::Void
    }

    fn prints_next(&self) -> bool {
        self.code.ops[self.thread.here.next as usize] == Op::Word(Word::Print)
    }

    /// Gives `_self` a Cell (Errata 5), which only a CellRef to it needs.
    fn bind_self(&mut self, path: Path<'_>) {
        if path.head != Head::Register || path.rest != [Name::SELF] {
            return;
        }
        let block = self.thread.here.block as usize;
        if block != START
            && let (cell, true) = self.vivify(path.head, path.rest)
        {
            self.heap[cell].value = Value::Block(block);
        }
    }

    #[cold]
    fn refuse_void(&mut self, path: Path<'_>) -> Box<crate::Ending> {
        if path.head == Head::Register {
            self.pass(Rule::Local);
        }
        self.fail(
            Rule::WriteVoid,
            "void-write",
            "cannot store Void; a trailing dot deletes the Cell",
        )
    }

    #[inline(always)]
    fn observe_path(&mut self, path: Path<'_>, access: Access) {
        match path.head {
            _ if !O => {}
            Head::Top(name) => self.observe_access(Resource::Store(name), access),
            Head::Register => self.observe_local(path, access),
        }
    }

    fn observe_local(&mut self, path: Path<'_>, access: Access) {
        let (name, here) = (path.rest[0], self.thread.here);
        self.pass(Rule::Local);
        if name == Name::SELF && access == Access::Read {
            self.pass(Rule::OwnBlock);
            self.observer.record.use_feature("self");
            // Errata 5, read literally, binds a CellRef, and that changes every use.
            self.touch("self-binding");
        }
        self.observe_access(Resource::Local(name), access);
        let scopes = &mut self.observer.scopes;
        let is_open = match access {
            Access::Read => {
                let first = here.register.and_then(|locals| self.heap.child(locals, name));
                scopes.sees_others(path, here.execution, first.is_some())
                    || scopes.sees_other_spelling(path, &self.code.names)
            }
            Access::Write => scopes.write(path, here.execution) || name == Name::SELF,
        };
        if is_open {
            self.touch("local-scope");
        }
    }

    #[inline(always)]
    fn observe_stored(&mut self, path: Path<'_>, value: Value) {
        if !O {
            return;
        }
        self.observe_path(path, Access::Write);
        if let Value::Ref(_) = value {
            self.observe_local_ref(path);
        }

        if let Head::Top(name) = path.head
            && Word::named::<V1_0>(self.code.names.text(name)).is_some()
        {
            self.touch("builtin-names");
            if value != Value::Void && !path.rest.is_empty() && self.top[name.index()].is_none() {
                // The parent that this creates might have been there, and hold the built-in.
                self.touch("builtin-value");
            }
        }
    }

    /// Observes a CellRef that is taken or stored by a path, which may be local.
    fn observe_local_ref(&mut self, path: Path<'_>) {
        if O && path.head == Head::Register && self.observer.scopes.refer(path) {
            self.touch("local-scope");
        }
    }

    /// Observes a write to a Cell or a path below it, which might follow a CellRef that it holds.
    #[inline(always)]
    fn observe_written(&mut self, cell: CellId) {
        if O && matches!(self.heap[cell].value, Value::Ref(_)) {
            self.touch("ref-write");
        }
        self.observe_reached(cell);
    }

    /// Observes the use of a Cell, which another reading may have removed everywhere.
    #[inline(always)]
    pub(super) fn observe_reached(&mut self, cell: CellId) {
        if O && self.observer.fate(cell).is_some() {
            self.touch("delete-alias");
        }
    }

    /// Observes that a Cell lost a name, and with it its subtree (§5.8).
    fn observe_lost(&mut self, cell: Option<CellId>, fate: Fate) {
        let mut pending: Vec<CellId> = cell.filter(|_| O).into_iter().collect();
        while let Some(cell) = pending.pop() {
            if self.observer.set_fate(cell, fate) {
                pending.extend(self.heap.children(cell).map(|(_, child)| child));
            }
        }
    }
}
