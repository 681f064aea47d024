//! Paths in SOMA 1.1, by the rules of §5 of its text on errors and values.

use super::{V1_1, words};
use crate::Ending;
use crate::soma::Flow;
use crate::soma::clauses::Rule;
use crate::soma::code::{Head, Path, START};
use crate::soma::dialect::PathRules;
use crate::soma::heap::CellId;
use crate::soma::machine::Machine;
use crate::soma::observe::{Access, Fate, Resource};
use crate::soma::value::Value;
use crate::soma::words::Word;

impl PathRules for V1_1 {
    const PARENT: Value = Value::Void;

    fn register_segments(path: &str) -> Option<usize> {
        path.starts_with('_').then_some(1)
    }

    /// A path goes through a held CellRef, one hop for each segment (§4.6, ruling `ref-chain`).
    #[inline(always)]
    fn below<const O: bool>(machine: &mut Machine<'_, Self, O>, cell: CellId) -> CellId {
        let Some(referent) = machine.heap[cell].value.referent() else { return cell };
        if O {
            machine.pass(Rule::ThroughRef);
            if machine.heap.children(cell).next().is_some() {
                machine.touch("ref-chain");
            }
            if machine.observer.fate(referent) == Some(Fate::RebuiltDict) {
                machine.touch("dict-shape");
            }
            machine.observe_passed(cell, referent);
        }
        referent
    }

    /// R1 and R2
    #[inline(always)]
    fn read<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<Value> {
        let Some(cell) = machine.resolve(path) else {
            return Err(machine.undefined(Rule::ReadMissing));
        };
        let value = machine.heap[cell].value;
        if O {
            if cell.index() < machine.predefined {
                machine.observe_predefined_read(value);
                machine.observe_namespace(path, value);
            } else {
                machine.observe_read(value);
            }
            if let Value::Ref(_) = value {
                machine.touch("ref-read");
            }
        }
        Ok(value)
    }

    /// R3 and R4
    fn take_ref<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<Value> {
        let cell = match machine.resolve(path) {
            Some(cell) => cell,
            None if is_root(path) => machine.vivify(path.head, path.rest).0,
            None => {
                machine.touch("ref-missing");
                return Err(machine.undefined(Rule::RefMissing));
            }
        };
        if O && cell.index() < machine.predefined {
            machine.observe_predefined_ref(path, cell);
        }
        machine.pass(Rule::RefTaken);
        Ok(Value::reference(cell))
    }

    /// W1 and C1, with the rulings `void-write` and `ref-write`
    #[inline(always)]
    fn write<const O: bool>(
        machine: &mut Machine<'_, Self, O>,
        path: Path<'_>,
        value: Value,
    ) -> Flow {
        machine.observe_path(path, Access::Write);
        let (mut cell, is_new) = machine.vivify(path.head, path.rest);
        if let Some(referent) = machine.heap[cell].value.referent() {
            machine.touch(if is_root(path) { "register-root" } else { "ref-write" });
            if let Value::Ref(_) = value {
                machine.touch("ref-write");
                machine.observe_holder(cell);
            } else {
                machine.observe_passed(cell, referent);
                cell = referent;
            }
        }
        if O {
            machine.observe_write(cell, is_new, value);
        }
        machine.heap[cell].value = value;
        Ok(())
    }

    /// W3 and W4
    fn replace<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>, value: Value) {
        machine.observe_path(path, Access::Write);
        let former = if value == Value::Void {
            machine.unlink(path)
        } else {
            machine.pass(Rule::Replace);
            let cell = machine.heap.cell(value);
            if O && matches!(value, Value::Ref(_)) {
                machine.observer.set_fate(cell, Fate::Holder);
            }
            machine.link(path, cell)
        };
        if !O {
            return;
        }
        if let Some(former) = former {
            machine.observe_override(former);
        }
        if let Value::Ref(_) = value {
            machine.pass(Rule::ReplaceWithRef);
            if is_root(path) {
                machine.pass(Rule::RegisterAlias);
            }
        }
    }

    /// E5 and E6
    #[inline(always)]
    fn target<const O: bool>(machine: &mut Machine<'_, Self, O>, path: Path<'_>) -> Flow<usize> {
        let Some(cell) = machine.resolve(path) else {
            return Err(machine.undefined(Rule::ExecMissing));
        };
        let value = machine.heap[cell].value;
        if let Value::Ref(_) = value {
            machine.touch("ref-read");
        }
        machine.executable(value)
    }
}

/// Whether a path is `_` alone.
fn is_root(path: Path<'_>) -> bool {
    path.head == Head::Register && path.rest.is_empty()
}

impl<const O: bool> Machine<'_, V1_1, O> {
    /// The Cell that a path reads. `_` alone follows a held CellRef (ruling `register-root`).
    #[inline(always)]
    fn resolve(&mut self, path: Path<'_>) -> Option<CellId> {
        self.observe_path(path, Access::Read);
        let found = self.find(path.head, path.rest);
        if !is_root(path) {
            return found.inspect(|&cell| self.observe_holder(cell));
        }
        let referent = found.and_then(|root| self.heap[root].value.referent());
        if found.is_none() || referent.is_some() {
            self.touch("register-root");
        }
        referent.inspect(|&referent| self.observe_hop(referent)).or(found)
    }

    #[cold]
    fn undefined(&mut self, rule: Rule) -> Box<Ending> {
        self.fail(rule, "undefined-path", "names a path that does not exist")
    }

    #[inline(always)]
    fn observe_path(&mut self, path: Path<'_>, access: Access) {
        if !O {
            return;
        }
        let Head::Top(name) = path.head else {
            self.pass(Rule::Local);
            if is_root(path) {
                self.pass(Rule::RegisterRoot);
            }
            return;
        };
        self.observe_access(Resource::Store(name), access);
    }

    /// Observes the use of a parent such as `dict`, which is there only with a word beneath it.
    fn observe_namespace(&mut self, path: Path<'_>, payload: Value) {
        let (Head::Top(name), Value::Void) = (path.head, payload) else { return };
        let segments =
            || std::iter::once(&name).chain(path.rest).map(|&name| self.code.names.text(name));
        let is_beneath = |word: &str| word.split('.').take(1 + path.rest.len()).eq(segments());
        if let Some(entry) = words::WORDS.iter().find(|entry| is_beneath(entry.name)) {
            self.observer.record.use_feature_of::<V1_1>(entry.word);
        }
    }

    fn observe_predefined_ref(&mut self, path: Path<'_>, cell: CellId) {
        let payload = self.heap[cell].value;
        if let Value::Block(address @ ..START) = payload {
            self.observer.record.use_feature_of::<V1_1>(Word::ALL[address / 2]);
        }
        self.observe_namespace(path, payload);
        let is_predefined = |(_, child): (_, CellId)| child.index() < self.predefined;
        if self.heap.children(cell).any(is_predefined) {
            // It shows what the library keeps there, which may include private helpers.
            self.touch("library-names");
        }
    }

    /// Observes that a held CellRef is followed to `referent`, and no further.
    #[inline(always)]
    pub(super) fn observe_hop(&mut self, referent: CellId) {
        if O && matches!(self.heap[referent].value, Value::Ref(_)) {
            self.touch("ref-chain");
        }
    }

    /// The same, where `holder` might be the referent itself, which would spare a hop.
    #[inline(always)]
    fn observe_passed(&mut self, holder: CellId, referent: CellId) {
        self.observe_hop(referent);
        if O && matches!(self.heap[referent].value, Value::Ref(_)) {
            self.observe_holder(holder);
        }
    }

    fn observe_write(&mut self, cell: CellId, is_new: bool, value: Value) {
        self.pass(Rule::Write);
        if !is_new {
            self.pass(Rule::WriteExisting);
        }
        if value == Value::Void {
            self.pass(Rule::WriteVoid);
            self.touch("void-write");
        }
        self.observe_override(cell);
    }

    fn observe_override(&mut self, cell: CellId) {
        if cell.index() < self.predefined {
            self.pass(Rule::Override);
            self.observer.has_overrides = true;
            // A library word that is still running may go on with the new definition.
            if !self.thread.tasks.is_empty() {
                self.touch("rebinding");
            }
        }
    }
}
