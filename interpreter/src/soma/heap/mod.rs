//! Everything that does not fit a value: Cells, strings, wide integers and Things.

mod cell;
mod collect;
mod strings;

use std::ops::{Index, IndexMut};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::arena::{Arena, OVERHEAD, Object};
pub(super) use cell::{Cell, CellId};

use super::value::Value;
use super::{Flow, exceeded};
use crate::growth::Growth;
use crate::{Limit, Limits};

pub(super) struct Heap {
    pub(super) cells: Arena<Cell>,
    overflows: Arena<cell::Overflow>,
    pub(super) strings: strings::Strings,
    pub(super) integers: Arena<BigInt>,
    pub(super) things: Arena<Thing>,

    pub(super) growth: Growth,
    limits: Limits,
    /// The bytes outside the arenas' slots that were live at the last collection, or came since.
    loose_bytes: usize,
    due: collect::Thresholds,
}

/// A list, or a thread as its identifier shows it.
#[derive(Default)]
pub(super) struct Thing {
    /// A list's items, or the final AL of a thread, bottom first.
    pub(super) values: Vec<Value>,
    pub(super) is_running: bool,
    pub(super) has_failed: bool,
}

impl Heap {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            cells: Arena::default(),
            overflows: Arena::default(),
            strings: Default::default(),
            integers: Arena::default(),
            things: Arena::default(),

            growth: Growth::new(limits.growth),
            limits,
            loose_bytes: 0,
            due: collect::Thresholds::first(&limits),
        }
    }

    /// Refuses to make so many Cells that are all reachable.
    pub(super) fn check_cells(&self, count: usize) -> Flow {
        if count > self.limits.cells { Err(exceeded(Limit::Cells)) } else { Ok(()) }
    }

    /// Counts bytes that were allocated outside the arenas towards the next collection.
    pub(super) fn charge(&mut self, bytes: usize) {
        self.loose_bytes += bytes;
    }

    pub(super) fn check_string(&self, length: usize) -> Flow {
        if length > self.limits.string { Err(exceeded(Limit::String)) } else { Ok(()) }
    }

    pub(super) fn string(&mut self, text: String) -> Flow<Value> {
        self.check_string(text.len())?;
        Ok(self.unchecked_string(text.into_boxed_str()))
    }

    /// A string so short that no limit concerns it.
    pub(super) fn unchecked_string(&mut self, text: Box<str>) -> Value {
        self.charge(text.owned_bytes());
        Value::Str(self.strings.add(text))
    }

    /// Joins two Strs, and returns the bytes that it copied too.
    pub(super) fn concat(&mut self, front: usize, back: usize) -> Flow<(Value, usize)> {
        self.check_string(self.strings[front].len() + self.strings[back].len())?;
        let (index, copied) = self.strings.join(front, back);
        self.charge(copied + OVERHEAD);
        Ok((Value::Str(index), copied))
    }

    /// Refuses an integer of so many bits, unless a machine word holds it.
    pub(super) fn check_integer(&self, bits: u64) -> Flow {
        if bits > self.limits.int_bits.max(64) { Err(exceeded(Limit::IntBits)) } else { Ok(()) }
    }

    pub(super) fn integer(&mut self, integer: BigInt) -> Flow<Value> {
        if let Some(small) = integer.to_i64() {
            return Ok(Value::Int(small));
        }
        self.check_integer(integer.bits())?;
        self.charge(integer.owned_bytes());
        Ok(Value::Big(self.integers.add(integer)))
    }

    /// The integer that `text` spells as `[+-]?[0-9]+`, or Nil for any other text.
    pub(super) fn parse_integer(&mut self, text: &str) -> Flow<Value> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Value::Nil);
        }
        if let Ok(small) = text.parse() {
            return Ok(Value::Int(small));
        }
        // Parsing takes quadratic time, so refuse first what is surely too wide.
        let digits = digits.trim_start_matches('0');
        self.check_integer((digits.len() as u64 - 1) * 3)?;
        let magnitude: BigInt = digits.parse().unwrap_or_default();
        self.integer(if text.starts_with('-') { -magnitude } else { magnitude })
    }
}

impl Index<CellId> for Heap {
    type Output = Cell;

    fn index(&self, cell: CellId) -> &Cell {
        &self.cells[cell.index()]
    }
}

impl IndexMut<CellId> for Heap {
    fn index_mut(&mut self, cell: CellId) -> &mut Cell {
        &mut self.cells[cell.index()]
    }
}

impl Object for Thing {
    fn release(&mut self) {
        *self = Self::default();
    }

    fn owned_bytes(&self) -> usize {
        OVERHEAD + self.values.capacity() * size_of::<Value>()
    }
}
