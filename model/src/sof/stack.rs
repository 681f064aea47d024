//! The stack, its markers, and the words that only rearrange it.

use std::array;

use super::answers::Answer;
use super::datum::Datum;
use super::machine::Machine;
use super::objects;
use super::stop::{Step, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    /// `list-marker`
    List,
    /// `curry-marker`
    Curry,
}

enum Entry {
    Value(Datum),
    Marker(Marker),
}

#[derive(Default)]
pub(super) struct Stack {
    entries: Vec<Entry>,
    /// How many markers on top this step's results go beneath (ruling `marker-fate`).
    passed: usize,
    /// The older values that this token has popped, top first (ruling `fatal-al`).
    taken: Vec<Datum>,
    /// How many of the top values this token has pushed.
    fresh: usize,
}

impl Stack {
    pub(super) fn height(&self) -> usize {
        self.entries.len()
    }

    /// From here on, results go on the very top.
    pub(super) fn begin_step(&mut self) {
        self.passed = 0;
    }

    /// Makes this the state that a failing step leaves.
    pub(super) fn commit(&mut self) {
        self.taken.clear();
        self.fresh = 0;
    }

    pub(super) fn truncate(&mut self, height: usize) {
        self.entries.truncate(height);
        self.begin_step();
        self.commit();
    }

    /// The values, top first.
    pub(super) fn values(&self) -> impl Iterator<Item = &Datum> {
        self.entries.iter().rev().filter_map(|entry| match entry {
            Entry::Value(value) => Some(value),
            Entry::Marker(_) => None,
        })
    }

    /// The values as they were at the last commit, top first.
    pub(super) fn committed_values(&self) -> impl Iterator<Item = &Datum> {
        self.taken.iter().chain(self.values().skip(self.fresh))
    }
}

impl Machine<'_> {
    pub(super) fn push(&mut self, value: Datum) -> Step {
        self.spend(self.stack.passed / 2)?;
        let stack = &mut self.stack;
        stack.entries.insert(stack.entries.len() - stack.passed, Entry::Value(value));
        stack.fresh += 1;
        Ok(())
    }

    pub(super) fn push_all(&mut self, values: impl IntoIterator<Item = Datum>) -> Step {
        values.into_iter().try_for_each(|value| self.push(value))
    }

    pub(super) fn mark(&mut self, marker: Marker) -> Step {
        self.stack.entries.push(Entry::Marker(marker));
        Ok(())
    }

    /// `error-delimiter`: the entries that the innermost scope may touch, top first.
    fn reachable(&self) -> impl Iterator<Item = &Entry> {
        self.stack.entries.iter().skip(self.scopes.innermost.floor).rev()
    }

    /// `stack-marker`: takes the top value, looking past markers. Ruling `marker-fate`.
    pub(super) fn pop(&mut self) -> Step<Datum> {
        let found = self.reachable().enumerate().find_map(|(markers, entry)| match entry {
            Entry::Value(value) => Some((markers, value.clone())),
            Entry::Marker(_) => None,
        });
        let (markers, value) = found.ok_or(Stop::StackAccess)?;
        self.spend(markers / 2)?;
        let (stack, place) = (&mut self.stack, markers + 1);
        if self.choices.has_any(&[Answer::MarkerBeneath, Answer::MarkerAbove]) {
            stack.entries.remove(stack.entries.len() - place);
            stack.passed = if self.choices.has(Answer::MarkerAbove) { markers } else { 0 };
        } else {
            stack.entries.truncate(stack.entries.len() - place);
        }
        match stack.fresh.checked_sub(1) {
            Some(fresh) => stack.fresh = fresh,
            None => stack.taken.push(value.clone()),
        }
        Ok(value)
    }

    /// Pops a word's operands, and gives them lowest first.
    pub(super) fn operands<const N: usize>(&mut self) -> Step<[Datum; N]> {
        let mut operands = array::from_fn(|_| Datum::Bool(false));
        for operand in operands.iter_mut().rev() {
            *operand = self.pop()?;
        }
        Ok(operands)
    }

    /// Pops so many values, and gives them lowest first.
    pub(super) fn pop_many(&mut self, count: usize) -> Step<Vec<Datum>> {
        self.spend(count / 2)?;
        let mut values = (0..count).map(|_| self.pop()).collect::<Step<Vec<_>>>()?;
        values.reverse();
        Ok(values)
    }

    /// Counts the values from the top down to `marker`, but no more than `most`. It is an error if
    /// the stack ends first.
    pub(super) fn count_down_to(&mut self, marker: Marker, most: usize) -> Step<usize> {
        let (mut values, mut seen) = (0, 0);
        let mut entries = self.reachable();
        while values < most {
            match entries.next().ok_or(Stop::StackAccess)? {
                Entry::Value(_) => values += 1,
                Entry::Marker(other) if *other == marker => break,
                Entry::Marker(_) => {}
            }
            seen += 1;
        }
        drop(entries);
        self.spend(seen / 4)?;
        Ok(values)
    }

    /// Removes the nearest `marker`, which only other markers may lie above.
    pub(super) fn unmark(&mut self, marker: Marker) -> Step {
        let is_it = |entry: &Entry| matches!(entry, Entry::Marker(other) if *other == marker);
        let above = self.reachable().position(is_it).ok_or(Stop::StackAccess)?;
        let stack = &mut self.stack;
        stack.entries.remove(stack.entries.len() - above - 1);
        stack.passed = stack.passed.min(above);
        Ok(())
    }

    /// Ruling `marker-fate`: drops the `|` that lie on top, unless markers stay.
    fn drop_curry_markers(&mut self) {
        while !self.choices.has_any(&[Answer::MarkerBeneath, Answer::MarkerAbove])
            && matches!(self.reachable().next(), Some(Entry::Marker(Marker::Curry)))
        {
            self.stack.entries.pop();
        }
    }
}

/// `stack-dup`
pub(super) fn dup(machine: &mut Machine) -> Step {
    let value = machine.pop()?;
    let copy = duplicate(machine, &value)?;
    machine.push_all([value, copy])
}

/// `stack-swap`
pub(super) fn swap(machine: &mut Machine) -> Step {
    let [lower, upper] = machine.operands()?;
    machine.push_all([upper, lower])
}

/// Ruling `stack-words`.
pub(super) fn rot(machine: &mut Machine) -> Step {
    let mut values = machine.operands::<3>()?;
    values.rotate_left(if machine.reads(Answer::StackWordsRotDown) { 2 } else { 1 });
    machine.push_all(values)
}

/// Ruling `stack-words`.
pub(super) fn over(machine: &mut Machine) -> Step {
    let [lower, upper] = machine.operands()?;
    let copy = duplicate(machine, &lower)?;
    machine.push_all([lower, upper, copy])
}

/// Ruling `dup-object`.
fn duplicate(machine: &mut Machine, value: &Datum) -> Step<Datum> {
    let copies = machine.choices.has_any(&[Answer::DupCopies, Answer::ObjectsAreValues]);
    if copies { objects::copy(machine, value) } else { Ok(value.clone()) }
}

/// `list-create`
pub(super) fn list(machine: &mut Machine) -> Step {
    let count = machine.count_down_to(Marker::List, usize::MAX)?;
    let elements = machine.pop_many(count)?;
    machine.drop_curry_markers();
    machine.unmark(Marker::List)?;
    let list = machine.new_list(elements)?;
    machine.push(Datum::List(list))
}
