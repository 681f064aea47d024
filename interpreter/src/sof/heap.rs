//! What does not fit a [`Value`], and the collector that frees it, cycles included.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use super::fault::{Flow, exceeded};
use super::names::Name;
use super::value::Value;
use crate::arena::{Arena, Object};
use crate::{Limit, Limits};

/// One binding's share of a hash table, spare room included.
const BINDING_BYTES: usize = 64;

/// The least that is allocated between two collections: about what a core's cache holds.
const NURSERY: usize = 256 << 10;

/// A Function or a Constructor.
pub(super) struct Function {
    pub(super) body: Body,
    /// How many arguments it still takes.
    pub(super) arity: usize,
    /// The arguments that currying stored, lowest first.
    pub(super) stored: Box<[Value]>,
    /// The global nametable in force where it was made.
    pub(super) globals: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Body {
    /// The address of a Function's first op.
    Function(usize),
    /// The address of a Constructor's first op.
    Constructor(usize),
    Builtin(Builtin),
}

/// The nametable of an Object, or the globals or the exports of a module.
#[derive(Default)]
pub(super) struct Table {
    pub(super) bindings: FxHashMap<Name, Value>,
    pub(super) sharing: Sharing,
}

/// Ruling `dup-object`: what would have become of an Object if it were copied and not shared.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Sharing {
    /// There would be no copy.
    #[default]
    Single,
    /// One lookup would have made a copy, and only another can reach the original.
    Fetched,
    /// That copy has changed since, and the original has not.
    Diverged,
    /// There would be copies that a program can reach with no lookup.
    Many,
}

/// Bytes and bindings, the two things that the collector bounds.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) bytes: usize,
    pub(super) bindings: usize,
}

pub(super) struct Heap {
    pub(super) strings: Arena<Box<str>>,
    pub(super) integers: Arena<BigInt>,
    pub(super) lists: Arena<Box<[Value]>>,
    pub(super) functions: Arena<Function>,
    pub(super) tables: Arena<Table>,
    pub(super) limits: Limits,
    /// What the arenas hold, garbage included.
    used: Usage,
    /// The usage past which a collection is due.
    due: Usage,
}

impl Heap {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            strings: Arena::default(),
            integers: Arena::default(),
            lists: Arena::default(),
            functions: Arena::default(),
            tables: Arena::default(),
            limits,
            used: Usage::default(),
            due: Usage { bytes: NURSERY.min(limits.memory), bindings: limits.cells },
        }
    }

    pub(super) fn string(&mut self, text: impl Into<Box<str>>) -> Flow<Value> {
        let text = text.into();
        self.allow_string(text.len())?;
        Ok(Value::Str(add(&mut self.strings, &mut self.used, text)))
    }

    pub(super) fn allow_string(&self, bytes: usize) -> Flow {
        if bytes > self.limits.string { Err(exceeded(Limit::String)) } else { Ok(()) }
    }

    pub(super) fn integer(&mut self, int: BigInt) -> Flow<Value> {
        self.allow_bits(int.bits())?;
        Ok(match int.to_i64() {
            Some(small) => Value::Int(small),
            None => Value::Big(add(&mut self.integers, &mut self.used, int)),
        })
    }

    pub(super) fn allow_bits(&self, bits: u64) -> Flow {
        if bits > self.limits.int_bits { Err(exceeded(Limit::IntBits)) } else { Ok(()) }
    }

    pub(super) fn list(&mut self, elements: Box<[Value]>) -> Value {
        Value::List(add(&mut self.lists, &mut self.used, elements))
    }

    pub(super) fn function(&mut self, function: Function) -> usize {
        add(&mut self.functions, &mut self.used, function)
    }

    pub(super) fn table(&mut self) -> usize {
        add(&mut self.tables, &mut self.used, Table::default())
    }

    #[inline(always)]
    pub(super) fn binding(&self, table: usize, name: Name) -> Option<Value> {
        self.tables[table].bindings.get(&name).copied()
    }

    /// Binds a name, and tells whether it is new to the table.
    #[inline(always)]
    pub(super) fn bind(&mut self, table: usize, name: Name, value: Value) -> bool {
        let bindings = &mut self.tables[table].bindings;
        if let Some(bound) = bindings.get_mut(&name) {
            *bound = value;
            return false;
        }
        bindings.insert(name, value);
        self.used.bytes += BINDING_BYTES;
        self.used.bindings += 1;
        true
    }

    /// Whether to collect, given what the machine holds `outside` the heap.
    #[inline]
    pub(super) fn is_due(&self, outside: Usage) -> bool {
        self.used.bytes + outside.bytes > self.due.bytes || self.has_many_bindings(outside.bindings)
    }

    #[inline(always)]
    pub(super) fn has_many_bindings(&self, outside: usize) -> bool {
        self.used.bindings + outside > self.due.bindings
    }

    /// Whether only a collection can tell that the limits hold.
    pub(super) fn may_pass_limits(&self, outside: Usage) -> bool {
        self.used.bytes + outside.bytes > self.limits.memory
            || self.used.bindings + outside.bindings > self.limits.cells
    }

    /// Frees all that `roots` do not reach, checks the limits on what is left, and returns its bytes.
    pub(super) fn collect(
        &mut self,
        roots: impl Iterator<Item = Value>,
        outside: Usage,
    ) -> Flow<usize> {
        let bindings = self.mark_from(roots);
        let swept = [
            sweep(&mut self.strings),
            sweep(&mut self.integers),
            sweep(&mut self.lists),
            sweep(&mut self.functions),
            sweep(&mut self.tables),
        ];
        self.used = Usage { bytes: swept.iter().map(|(live, _)| live).sum(), bindings };
        let (bytes, bindings) = (self.used.bytes + outside.bytes, bindings + outside.bindings);
        if bindings > self.limits.cells {
            return Err(exceeded(Limit::Cells));
        }
        if bytes > self.limits.memory {
            return Err(exceeded(Limit::Memory));
        }
        let slots: usize = swept.iter().map(|(_, slots)| slots).sum();
        let relaxed = bytes + NURSERY.max(bytes).max(slots / 2);
        // Close to a limit, a quarter more is allowed, or every step would need a collection.
        self.due.bytes = relaxed.min(self.limits.memory.max(bytes + bytes / 4));
        self.due.bindings = self.limits.cells.max(bindings + bindings / 4);
        Ok(bytes)
    }

    /// Marks all that `roots` reach, and counts the bindings among it.
    fn mark_from(&mut self, roots: impl Iterator<Item = Value>) -> usize {
        self.strings.clear_marks();
        self.integers.clear_marks();
        self.lists.clear_marks();
        self.functions.clear_marks();
        self.tables.clear_marks();
        let mut bindings = 0;
        let mut pending = Vec::new();
        for root in roots {
            pending.push(root);
            while let Some(value) = pending.pop() {
                match value {
                    Value::Str(index) => _ = self.strings.mark(index),
                    Value::Big(index) => _ = self.integers.mark(index),
                    Value::List(index) if self.lists.mark(index) => {
                        pending.extend(&self.lists[index])
                    }
                    Value::Function(index) | Value::Constructor(index)
                        if self.functions.mark(index) =>
                    {
                        pending.extend(&self.functions[index].stored);
                    }
                    Value::Object(index) if self.tables.mark(index) => {
                        bindings += self.tables[index].bindings.len();
                        pending.extend(self.tables[index].bindings.values());
                    }
                    _ => {}
                }
            }
        }
        bindings
    }
}

fn add<T: Object>(arena: &mut Arena<T>, used: &mut Usage, object: T) -> usize {
    used.bytes += size_of::<T>() + object.owned_bytes();
    arena.add(object)
}

/// Sweeps an arena, and returns the bytes that live on and the bytes of all its slots.
fn sweep<T: Object>(arena: &mut Arena<T>) -> (usize, usize) {
    (arena.sweep() + arena.used_bytes(), arena.total_bytes())
}

impl Object for Function {
    fn release(&mut self) {
        self.stored.release();
    }

    fn owned_bytes(&self) -> usize {
        self.stored.owned_bytes()
    }
}

impl Object for Table {
    fn release(&mut self) {
        *self = Self::default();
    }

    fn owned_bytes(&self) -> usize {
        (self.bindings.len() + 1) * BINDING_BYTES
    }
}
