//! Checks the invariants of Void and Nil after every step, by comparing the graph of Cells
//! before and after it. That takes time in proportion to the graph, so it is for fuzzing.

use std::collections::BTreeMap;

use super::Edition;
use super::code::{Code, Head, Op};
use super::dialect::Dialect;
use super::machine::Machine;
use super::names::Name;
use super::run::load;
use super::value::Value;
use super::words::Word;
use crate::{Ending, Host, Job};

/// What one thread can reach. Cells and names are numbers.
#[derive(Clone, Debug, Default, PartialEq)]
struct Picture {
    al: Vec<Value>,
    top: BTreeMap<usize, usize>,
    cells: BTreeMap<usize, (Value, BTreeMap<usize, usize>)>,
}

/// What a step claims to do to the graph.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Read,
    /// Of a payload, with this value.
    Write(Value),
    /// Replacement or deletion, with this value.
    Replace(Value),
    FailedWrite,
    Other,
}

pub(super) fn check<E: Dialect>(job: &Job<'_>, host: &mut dyn Host) -> Result<(), String> {
    let mut code = Code::new(job.source);
    let (heap, observer, Ok(())) = load::<E>(&mut code, job) else { return Ok(()) };
    let mut machine = Machine::<E, false>::new(&code, heap, observer, job, host);
    machine.slice = 1;
    loop {
        let (before, address) = (picture(&machine), machine.thread.here.next as usize);
        let outcome = machine.take_turn();
        let ending = outcome.as_ref().err().map(|ending| &**ending);
        let effect = effect(&code, code.ops[address], before.al.last().copied(), ending);
        if let Err(broken) = verify(E::EDITION, effect, &before, &picture(&machine)) {
            let span = code.span(machine.thread.here.token());
            return Err(format!("{broken}, at bytes {}..{}", span.start, span.end));
        }
        if machine.pass_turn(outcome).is_some() {
            return Ok(());
        }
    }
}

fn effect(code: &Code<'_>, op: Op, operand: Option<Value>, ending: Option<&Ending>) -> Effect {
    match (op, operand, ending) {
        (_, _, Some(Ending::Limit(_))) => Effect::Other,
        (Op::Write(_) | Op::Replace(_), _, Some(_)) => Effect::FailedWrite,
        (Op::Write(_), Some(value), None) => Effect::Write(value),
        (Op::Replace(_), Some(value), None) => Effect::Replace(value),
        // `_.` and `_self.` make their Cell (rulings `register-root` and `self-binding`).
        (Op::Ref(path), ..)
            if code.path(path).head == Head::Register
                && matches!(code.path(path).rest, [] | [Name::UNDERSCORE | Name::SELF]) =>
        {
            Effect::Other
        }
        (Op::Word(Word::ToPath), _, None) if !code.source.contains('_') => Effect::Read,
        (Op::Read(_) | Op::Ref(_) | Op::Known(_) | Op::Exec(_), ..) => Effect::Read,
        _ => Effect::Other,
    }
}

fn picture<E: Dialect>(machine: &Machine<'_, E, false>) -> Picture {
    let numbered = |(name, cell): (Name, super::heap::CellId)| (name.index(), cell.index());
    let held = machine.thread.roots().filter_map(Value::referent);
    let mut pending: Vec<_> = machine.top_cells().map(|(_, cell)| cell).chain(held).collect();
    let mut cells = BTreeMap::new();
    while let Some(id) = pending.pop() {
        let (payload, children) = (machine.heap[id].value, || machine.heap.children(id));
        cells.entry(id.index()).or_insert_with(|| {
            pending.extend(children().map(|(_, child)| child).chain(payload.referent()));
            (payload, children().map(numbered).collect())
        });
    }
    Picture {
        al: machine.thread.al.clone(),
        top: machine.top_cells().map(numbered).collect(),
        cells,
    }
}

/// Returns the invariant that a step broke.
fn verify(
    edition: Edition,
    effect: Effect,
    before: &Picture,
    after: &Picture,
) -> Result<(), &'static str> {
    let require = |holds: bool, broken| if holds { Ok(()) } else { Err(broken) };
    let holds_void = after.cells.values().any(|(payload, _)| *payload == Value::Void);
    require(edition == Edition::V1_1 || !holds_void, "a Cell holds Void")?;
    match effect {
        Effect::Read => {
            let is_old = |(id, cell)| before.cells.get(id) == Some(cell);
            require(
                before.top == after.top && after.cells.iter().all(is_old),
                "a read changed the Cells",
            )
        }
        Effect::FailedWrite => require(before == after, "a failed write left a change"),
        Effect::Write(value) | Effect::Replace(value) => {
            let parent = if edition == Edition::V1_0 { Value::Nil } else { Value::Void };
            let may_create = effect != Effect::Replace(Value::Void);
            let mut overwritten = 0;
            for (id, (payload, children)) in &after.cells {
                let Some((old_payload, old_children)) = before.cells.get(id) else {
                    require(may_create, "a deletion created a Cell")?;
                    let (due, broken) = if children.is_empty() {
                        (value, "a new Cell does not hold the value written")
                    } else {
                        (parent, "a new parent holds the wrong payload")
                    };
                    require(*payload == due, broken)?;
                    continue;
                };
                overwritten += usize::from(payload != old_payload);
                let keeps_children =
                    old_children.iter().all(|(name, child)| children.get(name) == Some(child));
                require(
                    keeps_children || effect == Effect::Replace(value),
                    "a payload write changed a child",
                )?;
            }
            require(
                overwritten <= usize::from(effect == Effect::Write(value)),
                "a write changed another payload",
            )
        }
        Effect::Other => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Value::{Int, Nil, Void};

    /// A Store with one name, whose Cells form a chain with these payloads.
    fn chain(payloads: &[Value]) -> Picture {
        let children =
            |id: usize| (id + 1 < payloads.len()).then_some((0, id + 1)).into_iter().collect();
        let cells =
            payloads.iter().enumerate().map(|(id, &value)| (id, (value, children(id)))).collect();
        Picture {
            al: Vec::new(),
            top: payloads.first().map(|_| (0, 0)).into_iter().collect(),
            cells,
        }
    }

    #[test]
    fn each_broken_invariant_is_named() {
        use Edition::{V1_0, V1_1};
        let (write, delete) = (Effect::Write(Int(1)), Effect::Replace(Void));
        let cases: [(_, _, &[_], &[_], _); 9] = [
            (V1_0, Effect::Other, &[], &[Void], "a Cell holds Void"),
            (V1_1, Effect::Read, &[], &[Void], "a read changed the Cells"),
            (V1_0, Effect::FailedWrite, &[], &[Nil], "a failed write left a change"),
            (V1_0, delete, &[], &[Nil], "a deletion created a Cell"),
            (V1_0, write, &[], &[Nil], "a new Cell does not hold the value written"),
            (V1_0, write, &[], &[Int(1), Int(1)], "a new parent holds the wrong payload"),
            (V1_1, write, &[], &[Nil, Int(1)], "a new parent holds the wrong payload"),
            (V1_0, write, &[Nil, Nil], &[Int(1)], "a payload write changed a child"),
            (V1_0, write, &[Nil, Nil], &[Int(1), Int(1)], "a write changed another payload"),
        ];
        for (edition, effect, before, after, broken) in cases {
            assert_eq!(verify(edition, effect, &chain(before), &chain(after)), Err(broken));
        }
    }
}
