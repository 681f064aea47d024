//! The dicts of 1.1: persistent left-leaning red-black trees of Cells.

use std::cmp::Ordering;

use super::Word;
use crate::soma::Flow;
use crate::soma::dialect::Dialect;
use crate::soma::machine::Machine;
use crate::soma::names::Name;
use crate::soma::observe::Fate;
use crate::soma::value::Value;

/// A node, copied out of its Cells.
#[derive(Clone, Copy)]
struct Node {
    key: Value,
    value: Value,
    is_red: bool,
    left: Value,
    right: Value,
}

const FIELDS: [Name; 5] = [Name::KEY, Name::VALUE, Name::COLOR, Name::LEFT, Name::RIGHT];

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    fn load(&mut self, dict: Value) -> Flow<Option<Node>> {
        let fields = self.fields(dict, FIELDS, "a dict")?;
        Ok(fields.map(|[key, value, color, left, right]| Node {
            key,
            value,
            is_red: color == Value::True,
            left,
            right,
        }))
    }

    fn load_red(&mut self, dict: Value) -> Flow<Option<Node>> {
        Ok(self.load(dict)?.filter(|node| node.is_red))
    }

    fn save(&mut self, node: Node) -> Value {
        let values = [node.key, node.value, node.is_red.into(), node.left, node.right];
        let cell = self.node::<5>(std::array::from_fn(|index| (FIELDS[index], values[index])));
        Value::reference(cell)
    }

    /// Observes that the shape of a dict is open (ruling `dict-shape`).
    fn observe_rebuilt(&mut self, dict: Value) {
        if O && let Some(root) = dict.referent() {
            self.observer.set_fate(root, Fate::RebuiltDict);
        }
    }

    /// Walks towards `key`, and shows `passed` each node on the way. Returns the key's own node.
    fn descend(
        &mut self,
        key: Value,
        dict: Value,
        mut passed: impl FnMut(Node, Ordering),
    ) -> Flow<Option<Node>> {
        let mut subtree = dict;
        for depth in 1.. {
            let Some(node) = self.load(subtree)? else { break };
            let side = self.order_keys(key, node.key)?;
            subtree = match side {
                Ordering::Equal => return Ok(Some(node)),
                Ordering::Less => node.left,
                Ordering::Greater => node.right,
            };
            passed(node, side);
            self.check_walk(depth, dict)?;
        }
        Ok(None)
    }

    pub(super) fn look_up(&mut self, key: Value, dict: Value) -> Flow<Option<Value>> {
        Ok(self.descend(key, dict, |_, _| {})?.map(|node| node.value))
    }

    pub(super) fn dict_get(&mut self) -> Flow {
        self.apply(|machine, [key, dict]| {
            let value = machine.look_up(key, dict)?;
            value.ok_or_else(|| machine.refuse(Word::Get, "other", "finds no such key"))
        })
    }

    /// A new dict, which shares all that is off the way to `key`.
    pub(super) fn put(&mut self, key: Value, value: Value, dict: Value) -> Flow<Value> {
        let mut way = Vec::new();
        let found = self.descend(key, dict, |node, side| way.push((node, side)))?;
        let leaf = Node { key, value, is_red: true, left: Value::Nil, right: Value::Nil };
        let mut node = Node { value, ..found.unwrap_or(leaf) };
        while let Some((mut parent, side)) = way.pop() {
            *(if side.is_lt() { &mut parent.left } else { &mut parent.right }) = self.save(node);
            node = self.balance(parent)?;
        }
        let new = self.save(Node { is_red: false, ..node });
        if O && dict.referent().and_then(|root| self.observer.fate(root)) == Some(Fate::RebuiltDict)
        {
            self.observe_rebuilt(new);
        }
        Ok(new)
    }

    fn balance(&mut self, mut node: Node) -> Flow<Node> {
        if let (None, Some(right)) = (self.load_red(node.left)?, self.load_red(node.right)?) {
            let left = self.save(Node { is_red: true, right: right.left, ..node });
            node = Node { is_red: node.is_red, left, ..right };
        }
        if let Some(left) = self.load_red(node.left)?
            && self.load_red(left.left)?.is_some()
        {
            let right = self.save(Node { is_red: true, left: left.right, ..node });
            node = Node { is_red: node.is_red, right, ..left };
        }
        if let (Some(left), Some(right)) = (self.load_red(node.left)?, self.load_red(node.right)?) {
            let [left, right] =
                [left, right].map(|child| self.save(Node { is_red: false, ..child }));
            node = Node { is_red: true, left, right, ..node };
        }
        Ok(node)
    }

    /// The keys and values, in the order of the keys.
    pub(super) fn entries(&mut self, dict: Value) -> Flow<Vec<[Value; 2]>> {
        let (mut entries, mut above) = (Vec::new(), Vec::new());
        let mut subtree = dict;
        loop {
            while let Some(node) = self.load(subtree)? {
                above.push(node);
                subtree = node.left;
                self.check_walk(entries.len() + above.len(), dict)?;
            }
            let Some(node) = above.pop() else { return Ok(entries) };
            entries.push([node.key, node.value]);
            subtree = node.right;
        }
    }

    pub(super) fn dict_list(&mut self, part: fn([Value; 2]) -> Value) -> Flow {
        self.apply(|machine, [dict]| {
            let entries = machine.entries(dict)?;
            Ok(machine.cons_all(entries.into_iter().rev().map(part), Value::Nil))
        })
    }

    /// Rebuilds the tree from the other entries, as the documents describe.
    pub(super) fn dict_remove(&mut self) -> Flow {
        self.apply(|machine, [removed, dict]| {
            let mut kept = Vec::new();
            for [key, value] in machine.entries(dict)? {
                if machine.order_keys(key, removed)?.is_ne() {
                    kept.push([key, value]);
                }
            }
            let height = (kept.len() + 1).ilog2();
            let new = machine.build(&kept, height);
            // Up to three entries give one tree in any order.
            if kept.len() > 3 {
                machine.observe_rebuilt(new);
            }
            Ok(new)
        })
    }

    /// The tree that putting sorted entries one by one would give, without the garbage. It has
    /// `height` black nodes on each way down, and red ones only beside its right edge.
    fn build(&mut self, entries: &[[Value; 2]], height: u32) -> Value {
        let Some(below) = height.checked_sub(1) else { return Value::Nil };
        let full = (1 << below) - 1;
        let mut left = self.build(&entries[..full], below);
        let mut rest = &entries[full..];
        if rest.len() - 1 > 2 * full {
            left = self.join(left, &rest[..=full], true, below);
            rest = &rest[full + 1..];
        }
        self.join(left, rest, false, below)
    }

    /// The node of the first entry, between `left` and a tree of the others.
    fn join(&mut self, left: Value, entries: &[[Value; 2]], is_red: bool, below: u32) -> Value {
        let [key, value] = entries[0];
        let right = self.build(&entries[1..], below);
        self.save(Node { key, value, is_red, left, right })
    }
}
