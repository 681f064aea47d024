//! The linked lists of 1.1: Nil, or a CellRef to a Cell with the children `value` and `next`.

use crate::Ending;
use crate::soma::Flow;
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::machine::Machine;
use crate::soma::names::Name;
use crate::soma::value::Value;

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// A new Cell with these children, as a Block would build it in its Register.
    pub(super) fn node<const N: usize>(&mut self, fields: [(Name, Value); N]) -> CellId {
        self.charge(2 * (N + 1));
        let node = self.heap.cell(E::PARENT);
        for (name, value) in fields {
            let child = self.heap.cell(value);
            self.heap.adopt(node, name, child);
        }
        node
    }

    /// The payloads of a node's children, or `None` for Nil. `what` names the container.
    pub(super) fn fields<const N: usize>(
        &mut self,
        container: Value,
        names: [Name; N],
        what: &str,
    ) -> Flow<Option<[Value; N]>> {
        if container == Value::Nil {
            return Ok(None);
        }
        self.charge(N);
        let mut fields = [Value::Void; N];
        for (field, name) in fields.iter_mut().zip(names) {
            let Some(child) = container.referent().and_then(|node| self.heap.child(node, name))
            else {
                return Err(self.misused(what, container));
            };
            *field = self.heap[child].value;
            self.observe_holder(child);
            if O && matches!(name, Name::NEXT | Name::LEFT | Name::RIGHT) {
                self.observe_link(*field);
            }
        }
        Ok(Some(fields))
    }

    /// Refuses a walk of more nodes than there are Cells: it has met a cycle.
    pub(super) fn check_walk(&mut self, nodes: usize, container: Value) -> Flow {
        if nodes > self.heap.cells.count() {
            return Err(self.misused("a container that ends", container));
        }
        Ok(())
    }

    /// How much of a malformed node a word looks at, and when, is open.
    #[cold]
    fn misused(&mut self, wanted: &str, found: Value) -> Box<Ending> {
        if let Value::Ref(_) = found {
            self.touch("library-misuse");
        }
        self.mistyped(wanted, found)
    }

    /// Observes a Void that a word's documented definition would write to its Register.
    pub(super) fn observe_held(&mut self, value: Value) {
        if value == Value::Void {
            self.touch("void-write");
        }
    }

    /// A list's values, head first.
    pub(super) fn items(&mut self, list: Value) -> Flow<Vec<Value>> {
        let mut items = Vec::new();
        let mut rest = list;
        while let Some([item, next]) = self.fields(rest, [Name::VALUE, Name::NEXT], "a list")? {
            items.push(item);
            rest = next;
            self.check_walk(items.len(), list)?;
        }
        Ok(items)
    }

    pub(super) fn cons(&mut self, item: Value, rest: Value) -> Value {
        self.observe_held(item);
        Value::reference(self.node([(Name::VALUE, item), (Name::NEXT, rest)]))
    }

    /// The list of `items`, last first, in front of `rest`.
    pub(super) fn cons_all(&mut self, items: impl Iterator<Item = Value>, rest: Value) -> Value {
        items.fold(rest, |rest, item| self.cons(item, rest))
    }

    /// Observes what leads from one node to another, and should be Nil or a CellRef.
    fn observe_link(&mut self, link: Value) {
        if !matches!(link, Value::Nil | Value::Ref(_)) {
            self.touch("library-misuse");
        }
    }

    /// Observes a tail that is taken on trust.
    fn observe_tail(&mut self, tail: Value) {
        let is_node = |node: CellId| self.heap.child(node, Name::NEXT).is_some();
        if O && tail != Value::Nil && !tail.referent().is_some_and(is_node) {
            self.touch("library-misuse");
        }
    }

    pub(super) fn list_cons(&mut self) -> Flow {
        self.apply(|machine, [item, rest]| {
            machine.observe_link(rest);
            Ok(machine.cons(item, rest))
        })
    }

    /// Takes the values down to the topmost Void.
    pub(super) fn list_from_al(&mut self) -> Flow {
        let al = &self.thread.al;
        let count = al.iter().rev().take_while(|&&value| value != Value::Void).count();
        self.observe_reach(count + 1);
        if count == self.thread.al.len() {
            return Err(self.underflow(count + 1));
        }
        // Refused before it is built, since one step could otherwise triple the heap.
        self.heap.check_cells(3 * count)?;
        let items = self.thread.al.split_off(self.thread.al.len() - count);
        let list = self.cons_all(items.into_iter().rev(), Value::Nil);
        self.apply(|_, [_void]| Ok(list))
    }

    pub(super) fn list_to_al(&mut self) -> Flow {
        let [list] = self.operands()?;
        let items = self.items(list)?;
        self.discard(1);
        self.push_all(&items)
    }

    pub(super) fn list_reverse(&mut self) -> Flow {
        self.apply(|machine, [list]| {
            let items = machine.items(list)?;
            Ok(machine.cons_all(items.into_iter(), Value::Nil))
        })
    }

    pub(super) fn list_append(&mut self) -> Flow {
        self.apply(|machine, [front, back]| {
            let items = machine.items(front)?;
            machine.observe_tail(back);
            Ok(machine.cons_all(items.into_iter().rev(), back))
        })
    }
}
