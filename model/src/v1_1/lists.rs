//! Lists, of the group `containers`: Nil, or a CellRef to a node with `value` and `next`.

use super::callbacks::{Sequel, call, check_block, library_block};
use super::core::is_true;
use super::{paths, words};
use crate::answers::Answer;
use crate::datum::Datum;
use crate::machine::Machine;
use crate::stack::any_operands;
use crate::stop::{Step, Stop, require};

/// A CellRef to a new Cell with these children.
pub(super) fn node<const N: usize>(
    machine: &mut Machine,
    fields: [(&str, Datum); N],
) -> Step<Datum> {
    machine.spend(N)?;
    let node = machine.cells.create(Datum::Void);
    for (name, value) in fields {
        machine.cells.create_child(node, &name.into(), value);
    }
    if machine.reads(Answer::LibraryUsesTemp) {
        words::define(machine, "temp.node", Datum::Nil);
    }
    Ok(Datum::Ref(node, None))
}

/// The payload of a node's child. What is no such node is fatal.
pub(super) fn field(machine: &mut Machine, node: &Datum, name: &str) -> Step<Datum> {
    machine.spend(1)?;
    let &Datum::Ref(cell, _) = node else { return Err(Stop::Type) };
    let child =
        machine.cells.child(paths::through(machine, cell, name)?, name).ok_or(Stop::Type)?;
    Ok(machine.cells[child].payload.clone())
}

/// The elements of a list, head first.
fn elements(machine: &mut Machine, mut list: Datum) -> Step<Vec<Datum>> {
    let mut elements = Vec::new();
    while !matches!(list, Datum::Nil) {
        elements.push(field(machine, &list, "value")?);
        list = field(machine, &list, "next")?;
    }
    Ok(elements)
}

/// Pushes a list of new nodes for `elements`, which goes on with `tail`.
pub(super) fn push_list(machine: &mut Machine, elements: Vec<Datum>, tail: Datum) -> Step {
    let mut last_first = elements.into_iter().rev();
    let list = last_first
        .try_fold(tail, |next, value| node(machine, [("value", value), ("next", next)]))?;
    machine.push(list)
}

/// `list.new` and `dict.new`: an empty container is Nil.
pub(super) fn empty(machine: &mut Machine) -> Step {
    machine.push(Datum::Nil)
}

/// `value list >list.cons`. Ruling `cons-operand`: the list is not looked at.
pub(super) fn cons(machine: &mut Machine) -> Step {
    let [value, list] = any_operands(machine)?;
    let is_list = matches!(list, Datum::Nil | Datum::Ref(..));
    require(is_list || !machine.reads(Answer::ConsWantsList), Stop::Type)?;
    push_list(machine, vec![value], list)
}

/// `Void a b c >list.from_al` gives the list a, b, c.
pub(super) fn from_al(machine: &mut Machine) -> Step {
    write_loop(machine);
    let mut items = Vec::new();
    loop {
        match machine.pop()? {
            Datum::Void => break,
            item => items.push(item),
        }
    }
    items.reverse();
    push_list(machine, items, Datum::Nil)
}

/// `list >list.to_al` pushes the head first.
pub(super) fn to_al(machine: &mut Machine) -> Step {
    let items = list_operand(machine)?;
    machine.push_all(items)
}

pub(super) fn reverse(machine: &mut Machine) -> Step {
    let items = list_operand(machine)?;
    push_list(machine, items.into_iter().rev().collect(), Datum::Nil)
}

pub(super) fn length(machine: &mut Machine) -> Step {
    let count = list_operand(machine)?.len();
    machine.push(Datum::int(count))
}

fn list_operand(machine: &mut Machine) -> Step<Vec<Datum>> {
    let list = machine.pop()?;
    elements(machine, list)
}

/// `first second >list.append` copies the first and shares the second.
pub(super) fn append(machine: &mut Machine) -> Step {
    let [first, second] = machine.operands()?;
    let copied = elements(machine, first)?;
    push_list(machine, copied, second)
}

/// `list transform >list.map`. Ruling `map-order`: the Block is on top.
pub(super) fn map(machine: &mut Machine) -> Step {
    let [below, top] = machine.operands()?;
    let list_on_top = machine.reads(Answer::MapAsDocumented)
        || (machine.reads(Answer::MapInEitherOrder) && below.is_block());
    let (list, block) = if list_on_top { (top, below) } else { (below, top) };
    let pending = in_visit_order(elements(machine, list)?, machine, &Goal::Map);
    Traversal::start(machine, block, pending, Goal::Map)
}

/// Arranges elements so that popping them gives the order of visits. Rulings `map-visit` and
/// `filter-visit`: the last element is visited first.
fn in_visit_order(mut elements: Vec<Datum>, machine: &Machine, goal: &Goal) -> Vec<Datum> {
    let head_first = match goal {
        Goal::Map => Answer::MapVisitsHeadFirst,
        _ => Answer::FilterVisitsHeadFirst,
    };
    if machine.reads(head_first) {
        elements.reverse();
    }
    elements
}

/// `predicate list >list.filter` keeps the order.
pub(super) fn filter(machine: &mut Machine) -> Step {
    let [predicate, list] = machine.operands()?;
    let pending = in_visit_order(elements(machine, list)?, machine, &Goal::Filter);
    Traversal::start(machine, predicate, pending, Goal::Filter)
}

/// `folder initial list >list.fold` goes from head to tail. Ruling `fold-order`: the folder gets
/// the element above the accumulator.
pub(super) fn fold(machine: &mut Machine) -> Step {
    let [folder, initial, list] = machine.operands()?;
    let head_on_top = elements(machine, list)?.into_iter().rev().collect();
    Traversal::start(machine, folder, head_on_top, Goal::FoldList(initial))
}

/// `Void items… accumulator action >al.drain`. Ruling `drain-order`: the top item is first.
pub(super) fn drain(machine: &mut Machine) -> Step {
    let action = machine.pop()?;
    check_block(machine, &action)?;
    write_loop(machine);
    if machine.reads(Answer::DrainDeepestFirst)
        && let Some((_accumulator, beneath)) = machine.thread().al.split_last_mut()
    {
        let start = beneath.iter().rposition(Datum::is_void).map_or(0, |void| void + 1);
        beneath[start..].reverse();
        let count = beneath.len() - start;
        machine.spend(count)?;
    }
    drain_next(machine, action)
}

/// Ruling `drain-loop`: draining leaves the Store Cell `loop` alone.
fn write_loop(machine: &mut Machine) {
    if machine.reads(Answer::DrainWritesLoop) {
        words::define(machine, "loop", library_block());
    }
}

/// The action gets an item beneath the accumulator, and leaves the new accumulator.
pub(super) fn drain_next(machine: &mut Machine, action: Datum) -> Step {
    match machine.operands()? {
        [Datum::Void, accumulator] => machine.push(accumulator),
        arguments => call(machine, action.clone(), Vec::new(), arguments, Sequel::Drain { action }),
    }
}

/// A word that runs a Block for each entry of a container, part of the way through.
pub(crate) struct Traversal {
    block: Datum,
    /// The next entry is last. An entry of a dictionary is its key above its value.
    pending: Vec<Datum>,
    /// The elements of the resulting list, as they were found.
    kept: Vec<Datum>,
    goal: Goal,
}

/// What a traversal makes of the Block's results. A fold carries its accumulator.
pub(super) enum Goal {
    Map,
    Filter,
    FoldList(Datum),
    FoldDict(Datum),
}

impl Traversal {
    pub(super) fn start(
        machine: &mut Machine,
        block: Datum,
        pending: Vec<Datum>,
        goal: Goal,
    ) -> Step {
        check_block(machine, &block)?;
        Self { block, pending, kept: Vec::new(), goal }.visit_next(machine)
    }

    fn visit_next(mut self, machine: &mut Machine) -> Step {
        let Some(entry) = self.pending.pop() else { return self.finish(machine) };
        let arguments = match &self.goal {
            Goal::Map => vec![entry],
            Goal::Filter => {
                self.kept.push(entry.clone());
                vec![entry]
            }
            Goal::FoldList(accumulator) if machine.reads(Answer::FoldAccumulatorOnTop) => {
                vec![entry, accumulator.clone()]
            }
            Goal::FoldList(accumulator) => vec![accumulator.clone(), entry],
            Goal::FoldDict(accumulator) => {
                [Some(entry), self.pending.pop(), Some(accumulator.clone())]
                    .into_iter()
                    .flatten()
                    .collect()
            }
        };
        let state = Vec::from_iter(machine.reads(Answer::CallbackStateOnAl).then(library_block));
        call(machine, self.block.clone(), state, arguments, Sequel::Visit(self))
    }

    pub(super) fn take_result(mut self, machine: &mut Machine) -> Step {
        let result = machine.pop()?;
        match &mut self.goal {
            Goal::Map => self.kept.push(result),
            Goal::Filter if is_true(machine, &result)? => {}
            Goal::Filter => drop(self.kept.pop()),
            Goal::FoldList(accumulator) | Goal::FoldDict(accumulator) => *accumulator = result,
        }
        self.visit_next(machine)
    }

    fn finish(self, machine: &mut Machine) -> Step {
        match self.goal {
            Goal::FoldList(result) | Goal::FoldDict(result) => machine.push(result),
            Goal::Map | Goal::Filter => {
                let last_found_first = self.kept.into_iter().rev().collect();
                let head_first = in_visit_order(last_found_first, machine, &self.goal);
                push_list(machine, head_first, Datum::Nil)
            }
        }
    }
}
