//! Coverage in context. Clauses alone are soon all covered, so each op counts together with its
//! operands, the calls and controls around it, and the history of the name that it uses.

use std::hash::{BuildHasher, Hash};
use std::mem::{Discriminant, discriminant, take};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Machine;
use super::frame::FrameKind;
use crate::Ending;
use crate::sof::code::{Op, Operator};
use crate::sof::names::Name;
use crate::sof::syntax::Word;
use crate::sof::value::{Type, Value};

/// An op without its operand, hashed.
type Kind = u64;

#[derive(Default)]
pub(super) struct Contexts {
    seen: FxHashSet<u32>,
    /// Those of the current op, which count once it has succeeded.
    pending: Vec<u32>,
    /// What the current op would count as if it failed.
    at_risk: Vec<u32>,
    sites: FxHashMap<usize, Site>,
    writes: FxHashMap<Name, Write>,
    /// The names that were written since a frame last ended.
    unfinished: Vec<Name>,
    /// The module names that have been used.
    used: FxHashSet<String>,
    /// The previous op, the kind of its frame, and how many frames were further out.
    previous: (Kind, Option<FrameKind>, usize),
}

#[derive(Default)]
struct Site {
    runs: usize,
    /// What its latest lookup found.
    found: Option<(Source, Value)>,
    /// What it ran on last, as an inline cache would keep it: a type, and an Object's field names.
    operands: [Option<(Type, usize, u64)>; 3],
}

/// How a name was last bound.
#[derive(Clone, Copy)]
struct Write {
    op: Kind,
    frame: FrameKind,
    /// The op by which a frame ended next.
    exit: Option<Kind>,
    /// The order of size of the number of local bindings then.
    crowd: u32,
    /// How many times it has been exported since it was defined.
    exports: usize,
}

/// The nametable that has a name.
#[derive(Clone, Copy, PartialEq, Hash)]
enum Source {
    Own,
    Caller,
    Global,
    Nowhere,
}

/// What an op can tell of a value without reading its content.
#[derive(Clone, Copy, Hash)]
struct Shape {
    kind: Type,
    is_curried: bool,
    /// Whether it is a function of another module, or a built-in.
    is_foreign: bool,
}

impl Contexts {
    pub(super) fn finish(mut self, ending: &Ending) -> Vec<u32> {
        match ending {
            Ending::Fatal(fault) => {
                self.seen.extend(self.at_risk.iter().map(|risk| number((risk, fault.kind))));
            }
            _ => self.seen.extend(self.pending),
        }
        self.seen.into_iter().collect()
    }

    fn note(&mut self, parts: impl Hash) {
        self.pending.push(number(parts));
    }

    fn note_history(&mut self, parts: impl Hash) {
        self.pending.push(number(parts) | 1);
    }

    /// The op at `address` is about to run.
    pub(super) fn before<const ON: bool>(&mut self, machine: &mut Machine<'_, ON>, address: usize) {
        self.seen.extend(self.pending.drain(..));
        self.at_risk.clear();
        let op = machine.code.ops[address];
        self.follow_frames(machine, kind(op));
        let Some(count) = operand_count(op) else { return };
        let operands: Vec<_> = machine.stack.operands().take(count).collect();
        let site = self.sites.entry(address).or_default();
        site.runs += 1;
        let (runs, (block, outer_block)) = (site.runs, machine.waiting_in_blocks());
        let (frame, role) = (machine.frame.kind, role(machine, block));
        self.note(("frame", kind(op), frame));
        self.note(("role", kind(op), role));
        self.note(("heat", kind(op), runs.ilog(8)));
        self.at_risk.extend([number(("frame", frame, role)), number((kind(op), operands.len()))]);
        self.operands(machine, op, &operands);
        self.variety(machine, address, &operands);
        if let (Op::Word(Word::Use), &[Value::Str(index)]) = (op, &operands[..]) {
            let name = &machine.heap.strings[index];
            let is_again = !self.used.insert(name.to_string());
            let is_main = machine.outer_frames.is_empty();
            self.note_history(("use", name.matches('.').count(), is_again, is_main, frame));
        }
        if matches!(op, Op::Return | Op::Word(Word::ReturnNothing | Word::ReturnZero)) {
            let outer = self::role(machine, outer_block);
            let caller = self::role(machine, Some(machine.waiting_for_frame()));
            let has_leftovers = machine.stack.height() > machine.stack.floor + count;
            self.note(("return through", kind(op), role, outer));
            self.note(("return to", kind(op), frame, role, has_leftovers));
            self.note(("return into", kind(op), frame, caller, machine.is_abroad()));
        }
        let name = match op {
            Op::Binary(_) => operands.get(1),
            Op::Dup | Op::Pop | Op::Swap | Op::Return => None,
            _ => operands.first(),
        };
        if let Some(&Value::Identifier(name)) = name {
            self.name(machine, address, name);
        }
        self.note(("height", machine.stack.height().max(1).ilog(4)));
    }

    /// Notes a frame that the previous op opened or closed.
    fn follow_frames<const ON: bool>(&mut self, machine: &Machine<'_, ON>, op: Kind) {
        let (frame, depth) = (machine.frame.kind, machine.outer_frames.len());
        let (by, from, before) = std::mem::replace(&mut self.previous, (op, Some(frame), depth));
        if depth > before {
            let arguments = machine.stack.height() - machine.stack.floor;
            self.note(("entry", by, frame, machine.is_abroad()));
            self.note(("nesting", from, frame, machine.is_abroad()));
            self.note(("arguments", frame, (arguments + 1).ilog2()));
            self.note(("depth", frame, depth.ilog(3)));
        } else if depth < before {
            for name in take(&mut self.unfinished) {
                self.writes.entry(name).and_modify(|write| write.exit = Some(by));
            }
        }
    }

    fn operands<const ON: bool>(&mut self, machine: &Machine<'_, ON>, op: Op, values: &[Value]) {
        let heap = &machine.heap;
        for (place, &value) in values.iter().enumerate() {
            let callee = machine.callee(value);
            let shape = Shape {
                kind: value.kind(),
                is_curried: callee.is_some_and(|it| it.curried.is_some()),
                is_foreign: callee.is_some_and(|it| it.globals != machine.frame.globals),
            };
            self.note(("operand", kind(op), place, shape));
            self.at_risk.push(number((kind(op), place, shape.kind)));
            let size = match value {
                Value::Str(index) => heap.strings[index].len(),
                Value::List(index) => heap.lists[index].len(),
                Value::Object(index) => heap.tables[index].bindings.len(),
                _ => 0,
            };
            self.note(("size", shape.kind, (size + 1).ilog2()));
        }
        if let Some(Value::Builtin(builtin)) = values.first().filter(|_| matches!(op, Op::Call(_)))
        {
            for (place, value) in machine.stack.operands().take(builtin.arity() + 1).enumerate() {
                self.note(("built-in", builtin, place, value.kind()));
                self.at_risk.push(number((builtin, place, value.kind())));
            }
        }
        if let (Op::Binary(_), &[right, left]) = (op, values) {
            let sign = |value| heap.order(value, Value::Int(0)).ok();
            self.note(("order", kind(op), left.kind(), right.kind(), heap.order(left, right).ok()));
            self.note(("signs", kind(op), sign(left), sign(right)));
        }
        let near = machine.stack.values().iter().rev().take(values.len() + 1);
        for (place, marker) in near.enumerate().filter(|(_, it)| it.is_marker()) {
            self.note(("marker", kind(op), place, discriminant(marker)));
        }
    }

    /// Notes an operand that is of another sort than when the op at `address` last ran.
    fn variety<const ON: bool>(
        &mut self,
        machine: &Machine<'_, ON>,
        address: usize,
        values: &[Value],
    ) {
        let op = kind(machine.code.ops[address]);
        for (place, &value) in values.iter().enumerate() {
            let (size, layout) = match value {
                Value::Object(index) => {
                    let names = machine.heap.tables[index].bindings.keys();
                    (names.len(), names.fold(0, |all, name| all ^ FxBuildHasher.hash_one(name)))
                }
                _ => (0, 0),
            };
            let now = (value.kind(), size, layout);
            let before = self.sites.entry(address).or_default().operands[place].replace(now);
            if let Some(before) = before.filter(|&before| before != now) {
                self.note_history(("variety", op, place, before.0 == now.0, before.1 == now.1));
            }
        }
    }

    /// The op at `address` looks `name` up or binds it.
    fn name<const ON: bool>(&mut self, machine: &mut Machine<'_, ON>, address: usize, name: Name) {
        let (op, frame) = (machine.code.ops[address], machine.frame.kind);
        let value = machine.find(name);
        let source = match machine.scopes.find(&machine.heap, machine.modules.level, name) {
            Some(_) if machine.is_local(name) => Source::Own,
            Some(_) => Source::Caller,
            None => value.map_or(Source::Nowhere, |_| Source::Global),
        };
        // In place, the operator makes no difference to the name.
        let access = if matches!(op, Op::Binary(_)) { 0 } else { kind(op) };
        self.note(("scope", access, frame, source, machine.is_abroad()));
        let write = self.writes.get(&name).copied();
        self.at_risk.push(number((access, frame, source, write.map(|it| it.frame))));
        let is_definition = matches!(op, Op::Def | Op::Word(Word::GlobalDef | Word::Dexport));
        if !is_definition {
            let how = write.map(|it| (it.op, it.frame, it.exit));
            self.note_history(("written", access, source, how));
            let (site, found) =
                (self.sites.entry(address).or_default(), value.map(|it| (source, it)));
            let (runs, before) = (site.runs, std::mem::replace(&mut site.found, found));
            if let Some((before, _)) = before.filter(|_| before != found) {
                self.note_history(("changed", access, before, source, runs.ilog(8)));
                let by = write.map(|it| (it.op, it.frame));
                self.note_history(("changed by", value.map(Value::kind), by, runs.ilog(4)));
            }
            if let Some(Write { frame: from, exit, crowd, exports, .. }) = write {
                self.note_history(("crowd", frame, source, from, exit.is_some(), crowd));
                self.note_history(("exported", access, value.map(Value::kind), exports.min(3)));
            }
        }
        if is_definition || matches!(op, Op::Binary(_) | Op::Word(Word::Export)) {
            let exports = match op {
                Op::Word(Word::Export) => write.map_or(0, |it| it.exports) + 1,
                _ => usize::from(matches!(op, Op::Word(Word::Dexport))),
            };
            let crowd = (machine.scopes.local_count() + 1).ilog2();
            self.writes.insert(name, Write { op: access, frame, exit: None, crowd, exports });
            self.unfinished.push(name);
            self.note(("names", self.writes.len().ilog2()));
        }
    }
}

/// An even number for a context.
fn number(parts: impl Hash) -> u32 {
    (FxBuildHasher.hash_one(parts).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32 & !1
}

fn kind(op: Op) -> Kind {
    let detail = match op {
        Op::Binary(Operator::Arithmetic(operator)) => FxBuildHasher.hash_one((1, operator as u8)),
        Op::Binary(Operator::Comparison(operator)) => FxBuildHasher.hash_one((2, operator as u8)),
        Op::Binary(operator) => FxBuildHasher.hash_one((3, discriminant(&operator))),
        Op::Word(word) => FxBuildHasher.hash_one((4, word)),
        Op::Call(word) => word as u64,
        _ => 0,
    };
    FxBuildHasher.hash_one((discriminant(&op), detail))
}

/// How many operands `op` looks at, or `None` if it does the same wherever it runs.
fn operand_count(op: Op) -> Option<usize> {
    use Word::{Constructor, Dexport, DoWhile, FieldCall, Function, GlobalDef, While};
    Some(match op {
        Op::Literal(_) | Op::Block(_) | Op::NameToCall(_) | Op::NameToDef(_) => return None,
        Op::End | Op::LoopTest | Op::SwitchEnd | Op::FieldEnd => 0,
        Op::Word(Word::ListStart | Word::Curry | Word::Input | Word::InputLn) => 0,
        Op::Word(Word::ReturnNothing | Word::ReturnZero) => 0,
        Op::IfElse => 3,
        Op::Binary(_) | Op::Def | Op::If | Op::SwitchTest => 2,
        Op::Word(GlobalDef | Dexport | While | DoWhile | Function | Constructor | FieldCall) => 2,
        _ => 1,
    })
}

/// The op of a loop, a `switch` or a `,` that waits at `address` for a call to end.
fn role<const ON: bool>(
    machine: &Machine<'_, ON>,
    address: Option<usize>,
) -> Option<Option<Discriminant<Op>>> {
    let op = machine.code.ops[address?];
    let waits = matches!(
        op,
        Op::LoopTest | Op::LoopDecide | Op::SwitchDecide | Op::SwitchEnd | Op::FieldEnd
    );
    Some(waits.then(|| discriminant(&op)))
}
