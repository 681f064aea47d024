//! Dictionaries, of the group `containers`: persistent left-leaning red-black trees of Cells.

use std::cmp::Ordering;

use super::lists::{self, Goal, Traversal};
use crate::answers::Answer;
use crate::comparison::order;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stack::any_operands;
use crate::stop::{Step, Stop};

/// The children of a node. A tree is Nil, or a CellRef to such a node.
struct Node {
    key: Datum,
    value: Datum,
    red: bool,
    left: Datum,
    right: Datum,
}

impl Node {
    fn load(machine: &mut Machine, tree: &Datum) -> Step<Option<Self>> {
        if matches!(tree, Datum::Nil) {
            return Ok(None);
        }
        let mut field = |name| lists::field(machine, tree, name);
        let red = matches!(field("color")?, Datum::Bool(true));
        let (key, value) = (field("key")?, field("value")?);
        Ok(Some(Self { key, value, red, left: field("left")?, right: field("right")? }))
    }

    fn load_red(machine: &mut Machine, tree: &Datum) -> Step<Option<Self>> {
        Ok(Self::load(machine, tree)?.filter(|node| node.red))
    }

    /// Makes new Cells: no word changes a dictionary that exists.
    fn save(self, machine: &mut Machine) -> Step<Datum> {
        let Self { key, value, red, left, right } = self;
        let color = Datum::Bool(red);
        lists::node(
            machine,
            [("key", key), ("value", value), ("color", color), ("left", left), ("right", right)],
        )
    }

    /// The three cases that follow an insertion: rotate left, rotate right, flip colours.
    fn balance(mut self, machine: &mut Machine) -> Step<Self> {
        if let (None, Some(right)) = self.red_children(machine)? {
            let red = self.red;
            let left = Self { red: true, right: right.left, ..self }.save(machine)?;
            self = Self { red, left, ..right };
        }
        if let Some(left) = Self::load_red(machine, &self.left)?
            && Self::load_red(machine, &left.left)?.is_some()
        {
            let red = self.red;
            let right = Self { red: true, left: left.right, ..self }.save(machine)?;
            self = Self { red, right, ..left };
        }
        if let (Some(left), Some(right)) = self.red_children(machine)? {
            self.left = Self { red: false, ..left }.save(machine)?;
            self.right = Self { red: false, ..right }.save(machine)?;
            self.red = true;
        }
        Ok(self)
    }

    fn red_children(&self, machine: &mut Machine) -> Step<(Option<Self>, Option<Self>)> {
        Ok((Self::load_red(machine, &self.left)?, Self::load_red(machine, &self.right)?))
    }
}

/// The way from the root to where a key belongs.
struct Search {
    /// Each node passed, with the side on which the key lies.
    passed: Vec<(Node, Ordering)>,
    found: Option<Node>,
}

fn search(machine: &mut Machine, mut tree: Datum, key: &Datum) -> Step<Search> {
    let mut passed = Vec::new();
    while let Some(node) = Node::load(machine, &tree)? {
        let side = order(machine, key, &node.key)?;
        tree = match side {
            Ordering::Less => node.left.clone(),
            Ordering::Greater => node.right.clone(),
            Ordering::Equal => return Ok(Search { passed, found: Some(node) }),
        };
        passed.push((node, side));
    }
    Ok(Search { passed, found: None })
}

/// A new node is red, and the root is made black.
fn insert(machine: &mut Machine, tree: Datum, key: Datum, value: Datum) -> Step<Datum> {
    let Search { passed, found } = search(machine, tree, &key)?;
    let mut node = match found {
        Some(existing) => Node { value, ..existing },
        None => Node { key, value, red: true, left: Datum::Nil, right: Datum::Nil },
    };
    for (mut parent, side) in passed.into_iter().rev() {
        let child = if side.is_lt() { &mut parent.left } else { &mut parent.right };
        *child = node.save(machine)?;
        node =
            if machine.reads(Answer::DictUnbalanced) { parent } else { parent.balance(machine)? };
    }
    Node { red: false, ..node }.save(machine)
}

/// The keys and values, in the order of the keys.
fn entries(machine: &mut Machine, mut tree: Datum) -> Step<Vec<(Datum, Datum)>> {
    let (mut entries, mut ancestors) = (Vec::new(), Vec::new());
    loop {
        while let Some(node) = Node::load(machine, &tree)? {
            tree = node.left.clone();
            ancestors.push(node);
        }
        let Some(node) = ancestors.pop() else { return Ok(entries) };
        entries.push((node.key, node.value));
        tree = node.right;
    }
}

/// The keys and values: each node's own, then those to its left, then those to its right.
fn entries_in_pre_order(machine: &mut Machine, tree: Datum) -> Step<Vec<(Datum, Datum)>> {
    let (mut entries, mut pending) = (Vec::new(), vec![tree]);
    while let Some(tree) = pending.pop() {
        if let Some(node) = Node::load(machine, &tree)? {
            entries.push((node.key, node.value));
            pending.extend([node.right, node.left]);
        }
    }
    Ok(entries)
}

fn dict_operand(machine: &mut Machine) -> Step<Vec<(Datum, Datum)>> {
    let dict = machine.pop()?;
    entries(machine, dict)
}

/// `key dict >dict.has`
pub(super) fn has(machine: &mut Machine) -> Step {
    let [key, dict] = machine.operands()?;
    let present = search(machine, dict, &key)?.found.is_some();
    machine.push(Datum::Bool(present))
}

/// `key dict >dict.get` is fatal if the key is missing.
pub(super) fn get(machine: &mut Machine) -> Step {
    let [key, dict] = machine.operands()?;
    let node = search(machine, dict, &key)?.found.ok_or(Stop::Other)?;
    machine.push(node.value)
}

/// `key default dict >dict.get_or`
pub(super) fn get_or(machine: &mut Machine) -> Step {
    let [key, default, dict] = any_operands(machine)?;
    let found = search(machine, dict, &key)?.found;
    machine.push(found.map_or(default, |node| node.value))
}

/// `key value dict >dict.put`
pub(super) fn put(machine: &mut Machine) -> Step {
    let [key, value, dict] = any_operands(machine)?;
    let updated = insert(machine, dict, key, value)?;
    machine.push(updated)
}

/// `key dict >dict.remove` rebuilds the tree from the other entries.
/// Ruling `dict-shape`: by rising key.
pub(super) fn remove(machine: &mut Machine) -> Step {
    let [unwanted, dict] = machine.operands()?;
    let mut all = if machine.reads(Answer::DictRebuiltInPreOrder) {
        entries_in_pre_order(machine, dict)?
    } else {
        entries(machine, dict)?
    };
    if machine.reads(Answer::DictRebuiltFalling) {
        all.reverse();
    }
    let mut rebuilt = Datum::Nil;
    for (key, value) in all {
        if order(machine, &key, &unwanted)?.is_ne() {
            rebuilt = insert(machine, rebuilt, key, value)?;
        }
    }
    machine.push(rebuilt)
}

pub(super) fn size(machine: &mut Machine) -> Step {
    let count = dict_operand(machine)?.len();
    machine.push(Datum::int(count))
}

pub(super) fn keys(machine: &mut Machine) -> Step {
    let keys = dict_operand(machine)?.into_iter().map(|(key, _)| key).collect();
    lists::push_list(machine, keys, Datum::Nil)
}

pub(super) fn values(machine: &mut Machine) -> Step {
    let values = dict_operand(machine)?.into_iter().map(|(_, value)| value).collect();
    lists::push_list(machine, values, Datum::Nil)
}

/// `folder initial dict >dict.fold` gives the folder a key, its value and the accumulator.
pub(super) fn fold(machine: &mut Machine) -> Step {
    let [folder, initial, dict] = machine.operands()?;
    let last_first = entries(machine, dict)?.into_iter().rev();
    let pending = last_first.flat_map(|(key, value)| [value, key]).collect();
    Traversal::start(machine, folder, pending, Goal::FoldDict(initial))
}
