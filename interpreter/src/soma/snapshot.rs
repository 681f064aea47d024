//! Copies the final state out of the heap, within the limit on memory.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;
use super::heap::{CellId, Heap};
use super::machine::Machine;
use super::names::{Name, Names};
use super::observe::Fate;
use super::value::Value;
use super::{Flow, exceeded};
use crate::{Limit, Snapshot, State, state};

/// What a value or a name, and each byte of its text, counts as. A caller will convert and
/// serialise the copy, so these are well above what the copy itself takes.
const ITEM_COST: usize = 112;
const BYTE_COST: usize = 8;

struct Copier<'a> {
    heap: &'a Heap,
    names: &'a Names<'a>,
    /// The Cells met so far, in the order of their numbers.
    cells: Vec<CellId>,
    numbers: FxHashMap<CellId, usize>,
    /// Wide integers are slow to spell, and one may be met many times.
    decimals: FxHashMap<usize, String>,
    /// The bytes that the copy may still take. It spells out what the heap shares.
    room: usize,
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// The top level of the Store.
    pub(super) fn top_cells(&self) -> impl Iterator<Item = (Name, CellId)> {
        self.top.iter().enumerate().filter_map(|(index, &cell)| Some((Name::at(index), cell?)))
    }

    /// The top-level names that a job asks for, or else those that the program wrote.
    pub(super) fn wanted_roots(&self, wanted: Snapshot<'_>) -> Vec<(Name, CellId)> {
        let Snapshot::Roots(roots) = wanted else {
            return self.top_cells().filter(|&(name, _)| self.code.usage(name).written).collect();
        };
        let mut names: Vec<Name> =
            roots.iter().filter_map(|root| self.code.names.find(root)).collect();
        names.sort_unstable_by_key(|name| name.index());
        names.dedup();
        names.into_iter().filter_map(|name| Some((name, self.top[name.index()]?))).collect()
    }

    pub(super) fn snapshot(&self, wanted: Snapshot<'_>) -> Flow<Option<State>> {
        if let Snapshot::Nothing = wanted {
            return Ok(None);
        }
        let mut copier = Copier {
            heap: &self.heap,
            names: &self.code.names,
            cells: Vec::new(),
            numbers: FxHashMap::default(),
            decimals: FxHashMap::default(),
            room: self.limits.memory,
        };
        let store = copier.named(self.wanted_roots(wanted))?;
        let al =
            self.thread.al.iter().rev().map(|&value| copier.value(value)).collect::<Flow<_>>()?;
        let mut cells = Vec::new();
        while let Some(&cell) = copier.cells.get(cells.len()) {
            let value = copier.value(self.heap[cell].value)?;
            let children = copier.named(self.heap.children(cell).collect())?;
            cells.push(state::Cell { value, children });
        }
        let mut state = State { al, store, cells };
        if O {
            self.open_replaced_cells(&copier.cells, &mut state);
        }
        Ok(Some(state))
    }

    /// What a CellRef to a replaced Cell shows is never compared (ruling `delete-alias`).
    fn open_replaced_cells(&self, ids: &[CellId], state: &mut State) {
        let is_replaced = |&number: &usize| self.observer.fate(ids[number]) == Some(Fate::Replaced);
        let mut replaced: FxHashSet<usize> = (0..ids.len()).filter(is_replaced).collect();
        if replaced.is_empty() {
            return;
        }
        for (_, named) in state.cells.iter().flat_map(|cell| &cell.children).chain(&state.store) {
            replaced.remove(named);
        }
        for number in replaced {
            let value = &mut state.cells[number].value;
            *value = open(std::mem::replace(value, state::Value::Bare("Nil")));
        }
    }
}

impl Copier<'_> {
    fn number(&mut self, cell: CellId) -> usize {
        *self.numbers.entry(cell).or_insert_with(|| {
            self.cells.push(cell);
            self.cells.len() - 1
        })
    }

    fn reserve(&mut self, bytes: usize) -> Flow {
        let left = self.room.checked_sub(ITEM_COST + bytes * BYTE_COST);
        self.room = left.ok_or_else(|| exceeded(Limit::Memory))?;
        Ok(())
    }

    fn named(&mut self, mut cells: Vec<(Name, CellId)>) -> Flow<Vec<(String, usize)>> {
        let names = self.names;
        cells.sort_unstable_by_key(|&(name, _)| names.text(name));
        let copy = |(name, cell)| {
            self.reserve(names.text(name).len())?;
            Ok((names.text(name).to_owned(), self.number(cell)))
        };
        cells.into_iter().map(copy).collect()
    }

    fn value(&mut self, value: Value) -> Flow<state::Value> {
        let heap = self.heap;
        self.reserve(match value {
            Value::Str(index) => heap.strings[index].len(),
            // More than its digits, because spelling them is slow.
            Value::Big(index) => heap.integers[index].bits() as usize,
            _ => 0,
        })?;
        Ok(match value {
            Value::True | Value::False => state::Value::Bool(value == Value::True),
            Value::Int(narrow) => state::Value::Int(narrow.to_string()),
            Value::Big(index) => {
                let spell = || heap.integers[index].to_string();
                state::Value::Int(self.decimals.entry(index).or_insert_with(spell).clone())
            }
            Value::Str(index) => state::Value::Str(heap.strings[index].to_string()),
            Value::TypeName(kind) => state::Value::Str(kind.name().to_owned()),
            Value::Ref(reference) => state::Value::CellRef(self.number(reference.cell())),
            Value::Id(id) => open(state::Value::Int(id.to_string())),
            Value::Thread(_) => open(state::Value::Bare("Thing")),
            _ => state::Value::Bare(value.kind().name()),
        })
    }
}

fn open(value: state::Value) -> state::Value {
    match value {
        state::Value::Open(_) => value,
        _ => state::Value::Open(Box::new(value)),
    }
}
