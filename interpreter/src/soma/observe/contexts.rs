//! Coverage in context. Clauses alone are soon all covered, so each step counts together with what
//! an optimiser would act on: its neighbours, how hot it is, the history of its Cell, and sizes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::route::{Route, route};
use crate::Ending;
use crate::soma::Flow;
use crate::soma::code::{Head, Op, Path, PathId};
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::machine::{Frame, Machine};
use crate::soma::value::Value;

/// The most siblings that are counted.
const MAX_SIBLINGS: usize = 300;

/// What a context is about. It keeps the hashes of different sorts apart.
#[derive(Clone, Copy)]
enum Sort {
    Neighbours,
    Heat,
    NewType,
    NewValue,
    Return,
    Crossing,
    Failure,
    HotFailure,
    CellHistory,
    SiteChange,
    PathChange,
    Age,
    Children,
    Siblings,
    AlDepth,
    CallDepth,
    StringLength,
    Work,
    Output,
}

#[derive(Default)]
pub(in crate::soma) struct Contexts {
    seen: FxHashSet<u32>,
    /// By address.
    sites: Vec<Site>,
    cells: FxHashMap<CellId, History>,
    paths: FxHashMap<PathId, Sight>,
    /// The latest change to any Cell: its kind of access, and its path.
    change: Option<(usize, PathId)>,
    /// Counts writes and executions, which are what allocates.
    clock: usize,
    /// The kind of the previous op.
    previous: usize,
    /// The address of the current op, and the fuel before it.
    current: (usize, i64),
}

#[derive(Clone, Copy, Default)]
struct Site {
    runs: usize,
    /// The type on top of the AL when it last ran.
    operand: usize,
    /// The two values on top then, and for how many runs each has stayed the same.
    values: [(Option<Value>, usize); 2],
    sight: Option<Sight>,
}

/// What a path led to.
type Sight = Option<(CellId, Value)>;

#[derive(Clone, Copy)]
struct History {
    /// The kinds of the last two accesses, the latest first.
    accesses: [usize; 2],
    path: PathId,
    time: usize,
    has_lost_child: bool,
}

impl Contexts {
    pub(in crate::soma) fn new(ops: usize) -> Self {
        Self { sites: vec![Site::default(); ops], ..Self::default() }
    }

    pub(super) fn finish(self) -> Vec<u32> {
        self.seen.into_iter().collect()
    }

    fn note<const N: usize>(&mut self, sort: Sort, parts: [usize; N]) {
        let mix = |hash: u64, part: usize| {
            (hash.rotate_left(23) ^ part as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let has_history = matches!(
            sort,
            Sort::Return | Sort::SiteChange | Sort::PathChange | Sort::Age | Sort::Siblings
        );
        let hash = (parts.into_iter().fold(mix(1, sort as usize), mix) >> 32) as u32;
        self.seen.insert(hash & !1 | u32::from(has_history));
    }

    pub(super) fn before<E: Dialect, const O: bool>(&mut self, machine: &Machine<'_, E, O>) {
        let (address, al) = (machine.thread.here.next as usize, &machine.thread.al);
        let (kind, top) = (kind_at(machine, address), al.last().copied());
        let operand = top.map_or(0, |value| 1 + value.kind() as usize);
        let site = &mut self.sites[address];
        site.runs += 1;
        let (runs, old_operand) = (site.runs, std::mem::replace(&mut site.operand, operand));
        let (previous, op) =
            (std::mem::replace(&mut self.previous, kind), machine.code.ops[address]);
        self.current = (address, machine.fuel);
        self.clock += usize::from(matches!(op, Op::End | Op::Write(_) | Op::Replace(_)));
        if runs == 1 {
            self.note(Sort::Neighbours, [previous, kind]);
        } else if runs.is_power_of_two() {
            self.note(Sort::Heat, [kind, scale(runs)]);
        }
        if let Op::Word(_) = op {
            if runs > 1 && operand != old_operand {
                self.note(Sort::NewType, [kind, operand, scale(runs) / 2]);
            }
            for (place, value) in [top, al.iter().nth_back(1).copied()].into_iter().enumerate() {
                let (old, streak) = &mut self.sites[address].values[place];
                let stable = std::mem::replace(streak, if *old == value { *streak + 1 } else { 0 });
                if std::mem::replace(old, value) != value && stable >= 3 {
                    self.note(Sort::NewValue, [kind, place, scale(stable)]);
                }
            }
            if let Some(Value::Str(text)) = top {
                self.note(Sort::StringLength, [kind, bits(machine.heap.strings[text].len())]);
            }
        }
        if op == Op::End && (runs <= 2 || runs.is_power_of_two()) {
            // What a tail call, an inliner or a pool of Registers has to get right.
            let count = |register| machine.heap.children(register).take(MAX_SIBLINGS).count();
            let locals = |frame: &Frame| frame.register.map_or(0, |it| bits(count(it)));
            let caller = machine.thread.frames.last();
            let onward = caller.map_or([0; 3], |it| {
                [kind_at(machine, it.next as usize), locals(it).min(1), it.next as usize - 1]
            });
            let by = kind_at(machine, onward[2]);
            self.note(
                Sort::Return,
                [0, by, onward[0], onward[1], usize::from(matches!(top, Some(Value::Block(_))))],
            );
            self.note(Sort::Return, [1, by, locals(&machine.thread.here), onward[1], scale(runs)]);
            self.note(
                Sort::Return,
                [
                    2,
                    by,
                    kind_at(machine, address.saturating_sub(1)),
                    scale(machine.thread.here.depth as usize),
                ],
            );
        }
        if al.len() >= 8 && (al.len() + 1).is_power_of_two() | al.len().is_power_of_two() {
            self.note(Sort::AlDepth, [kind, al.len()]);
        }
        let depth = machine.thread.here.depth as usize;
        if depth >= 4 && depth.is_power_of_two() {
            self.note(Sort::CallDepth, [kind, depth]);
        }
        let (access, path) = match op {
            Op::Read(path) => (0, path),
            Op::Ref(path) => (1, path),
            Op::Exec(path) => (2, path),
            Op::Write(path) => (WRITE, path),
            Op::Replace(path) => (if top == Some(Value::Void) { DELETE } else { WRITE + 1 }, path),
            _ => return,
        };
        self.access(machine, access, machine.code.path(path));
    }

    fn access<E: Dialect, const O: bool>(
        &mut self,
        machine: &Machine<'_, E, O>,
        access: usize,
        path: Path<'_>,
    ) {
        let Route { cell, parent, passes_reference } = route(machine, path);
        let shape = 4 * path.rest.len().min(2)
            + 2 * usize::from(path.head == Head::Register)
            + usize::from(passes_reference);
        let shape =
            shape + 12 * usize::from(cell.is_some_and(|cell| cell.index() < machine.predefined));
        let sight = cell.map(|cell| (cell, machine.heap[cell].value));
        let site = &mut self.sites[self.current.0];
        let (runs, at_site) = (site.runs, site.sight.replace(sight));
        let cause = self.change.map_or(0, |(access, by)| 2 * access + usize::from(by == path.id));
        if let Some(change) = at_site.and_then(|old| difference(old, sight)) {
            self.note(Sort::SiteChange, [access, shape, change, cause, scale(runs) / 2]);
        }
        if let Some(change) =
            self.paths.insert(path.id, sight).and_then(|old| difference(old, sight))
        {
            self.note(Sort::PathChange, [access, shape, change, cause]);
        }
        if access >= WRITE {
            self.change = Some((access, path.id));
        }
        let fresh = History {
            accesses: [DELETE + 1; 2],
            path: path.id,
            time: self.clock,
            has_lost_child: false,
        };
        if let Some(cell) = cell {
            let history = self.cells.entry(cell).or_insert(fresh);
            let old = *history;
            *history = History {
                accesses: [access, old.accesses[0]],
                has_lost_child: old.has_lost_child,
                ..fresh
            };
            let [last, earlier] = old.accesses;
            self.note(
                Sort::CellHistory,
                [access, shape, last, earlier, usize::from(old.path == path.id)],
            );
            if self.clock - old.time >= 16 {
                // How it was held meanwhile shows in how it was last used, and by whom.
                let place = [
                    usize::from(old.path == path.id),
                    machine.thread.here.depth.min(2) as usize,
                    machine.thread.number.min(1),
                ];
                self.note(
                    Sort::Age,
                    [
                        access,
                        shape,
                        last,
                        place[0],
                        place[1],
                        place[2],
                        scale(self.clock - old.time),
                    ],
                );
            }
        }
        if let Some(cell) = cell.filter(|_| runs == 1 && access >= WRITE) {
            let children = machine.heap.children(cell).take(MAX_SIBLINGS).count();
            self.note(Sort::Children, [access, bits(children)]);
        }
        if let Some(parent) = parent.filter(|_| runs == 1) {
            let history = self.cells.entry(parent).or_insert(fresh);
            history.has_lost_child |= access == DELETE;
            let (has_lost, siblings) =
                (history.has_lost_child, machine.heap.children(parent).take(MAX_SIBLINGS).count());
            self.note(
                Sort::Siblings,
                [
                    access,
                    shape % 4,
                    usize::from(cell.is_some()),
                    usize::from(has_lost),
                    bits(siblings),
                ],
            );
        }
    }

    pub(super) fn after<E: Dialect, const O: bool>(
        &mut self,
        machine: &Machine<'_, E, O>,
        result: &Flow,
    ) {
        let ((address, fuel), kind) = (self.current, self.previous);
        if let Err(Ending::Fatal(fault)) = result.as_ref().map_err(Box::as_ref) {
            // A peephole may take the failing op together with either neighbour.
            let error = fault.kind.len();
            self.note(Sort::Failure, [0, kind_at(machine, address.saturating_sub(1)), kind, error]);
            self.note(Sort::Failure, [1, kind_at(machine, address + 1), kind, error]);
            self.note(Sort::HotFailure, [kind, error, scale(self.sites[address].runs) / 2]);
            self.note(Sort::Output, [0, scale(machine.observer.printed)]);
        } else if let Op::Word(_) = machine.code.ops[address] {
            if let (Some(Value::Int(operand)), Some(Value::Int(result))) =
                (self.sites[address].values[1].0, machine.thread.al.last())
            {
                let digits =
                    [operand, *result].map(|int| bits(int.unsigned_abs() as usize).div_ceil(4));
                if digits[0] != digits[1] {
                    self.note(
                        Sort::Crossing,
                        [kind, digits[0], digits[1], usize::from(*result < 0)],
                    );
                }
            }
            if fuel - machine.fuel > 1 {
                self.note(Sort::Work, [kind, bits((fuel - machine.fuel) as usize)]);
            }
            if machine.observer.printed >= 64 && self.sites[address].runs == 1 {
                self.note(Sort::Output, [1, bits(machine.observer.printed)]);
            }
        }
    }
}

/// The kinds of access from this one on change a Cell.
const WRITE: usize = 3;
const DELETE: usize = 5;

fn bits(count: usize) -> usize {
    (usize::BITS - count.leading_zeros()) as usize
}

/// One more for each factor of four.
fn scale(count: usize) -> usize {
    bits(count) / 2
}

/// A number for what an op does. The literals 0 and 1 have their own, as an optimiser knows them.
fn kind_at<E: Dialect, const O: bool>(machine: &Machine<'_, E, O>, address: usize) -> usize {
    let is_local = |path| usize::from(machine.code.path(path).head == Head::Register);
    match machine.code.ops.get(address).copied().unwrap_or(Op::End) {
        Op::Int(int) => usize::try_from(int).map_or(2, |int| int.min(2)),
        Op::Literal(index) | Op::Known(index) => {
            3 + machine.code.constants[index as usize].kind() as usize
        }
        Op::Block(_) => 12,
        Op::RunBlock(_) => 13,
        Op::End => 14,
        Op::Read(path) => 16 + is_local(path),
        Op::Ref(path) => 18 + is_local(path),
        Op::Exec(path) => 20 + is_local(path),
        Op::Write(path) => 22 + is_local(path),
        Op::Replace(path) => 24 + is_local(path),
        Op::Word(word) => 26 + word as usize,
    }
}

/// A number for the way in which a path now leads to something else, if it does.
fn difference(old: Sight, new: Sight) -> Option<usize> {
    match (old, new) {
        (None, Some(_)) => Some(0),
        (Some(_), None) => Some(1),
        (Some((_, old)), Some((_, new))) if old.kind() != new.kind() => Some(2),
        (Some(old), Some(new)) if old.1 != new.1 => Some(3 + usize::from(old.0 == new.0)),
        _ => None,
    }
}
