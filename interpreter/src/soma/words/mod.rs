//! The predefined words. Each edition's table gives some of them a name and a clause.

mod arithmetic;
mod compare;
mod dicts;
mod lists;
mod logic;
mod output;
mod reflect;
mod strings;
mod tasks;
mod things;

pub(super) use reflect::Identities;
pub(super) use tasks::Task;

use super::Flow;
use super::dialect::Dialect;
use super::machine::Machine;
use super::value::Value;
use arithmetic::Operator;

macro_rules! words {
    ($($word:ident)*) => {
        /// What a predefined word does, whatever an edition calls it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Word { $($word),* }

        impl Word {
            pub(super) const ALL: &[Self] = &[$(Self::$word),*];
        }
    };
}

words! {
    Add Subtract Multiply Divide Remainder Increment Decrement Absolute
    Equal NotEqual Less Greater AtMost AtLeast Min Max
    Dup Drop Swap Over Rot Noop
    Not And Or IsVoid IsNil
    Branch Select If IfElse Execute Chain Block Times While Do
    Print Dump ReadLine Concat ToString ToInt
    Type Id ToPath FromPath Thread Result List Push Pop Length
    Empty Cons FromAl ToAl Reverse Map Count Fold Append Filter Drain
    EmptyDict Has Get GetOr Put Remove Size Keys Values DictFold
    DebugType DebugId Assert Error
}

/// A row of an edition's word table.
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) word: Word,
    pub(super) clause: &'static str,
    /// The optional feature that the word belongs to.
    pub(super) feature: Option<&'static str>,
}

impl Entry {
    pub(super) const fn new(name: &'static str, word: Word, clause: &'static str) -> Self {
        Self { name, word, clause, feature: None }
    }

    pub(super) const fn of(self, feature: &'static str) -> Self {
        Self { feature: Some(feature), ..self }
    }
}

impl Word {
    pub(super) fn named<E: Dialect>(name: &str) -> Option<Self> {
        // Most names differ in their first byte, which is quicker to compare.
        let first = name.bytes().next();
        let mut candidates = E::WORDS.iter().filter(|entry| entry.name.bytes().next() == first);
        candidates.find(|entry| entry.name == name).map(|entry| entry.word)
    }

    pub(super) fn entry<E: Dialect>(self) -> Option<&'static Entry> {
        E::WORDS.iter().find(|entry| entry.word == self)
    }

    /// The Block that runs this word.
    pub(super) fn as_value(self) -> Value {
        Value::Block(2 * self as usize)
    }
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// Runs a word. Those that inner loops are made of stand here, to be inlined.
    #[inline(always)]
    pub(super) fn word(&mut self, word: Word) -> Flow {
        if O {
            E::observe_word(self, word);
            self.observer.record.pass_word::<E>(word);
        }
        match word {
            Word::Add => self.arithmetic(Operator::Add),
            Word::Subtract => self.arithmetic(Operator::Subtract),
            Word::Multiply => self.arithmetic(Operator::Multiply),
            Word::Divide => self.arithmetic(Operator::Divide),
            Word::Remainder => self.arithmetic(Operator::Remainder),
            Word::Increment => self.add_constant(1),
            Word::Decrement => self.add_constant(-1),
            Word::Equal => self.apply(|m, [a, b]| m.equal(a, b).map(Value::from)),
            Word::Less => self.apply(|m, [a, b]| Ok(m.order(a, b)?.is_lt().into())),
            Word::Greater => self.apply(|m, [a, b]| Ok(m.order(a, b)?.is_gt().into())),
            Word::Dup => self.operands().and_then(|[top]| self.push(top)),
            Word::Drop => self.pop().map(|_| ()),
            Word::Swap => self.rotate_top::<2>(),
            Word::Over => self.operands().and_then(|[second, _]| self.push(second)),
            Word::Branch => self.branch(),
            Word::Select => {
                self.apply(|m, [test, yes, no]| Ok(if m.truth(test) { yes } else { no }))
            }
            Word::IfElse => self.if_else(),
            Word::Execute => self.operands().and_then(|[block]| self.execute(1, block)),
            Word::Block => self.own_block(),
            _ => self.rarer_word(word),
        }
    }

    #[inline(never)]
    fn rarer_word(&mut self, word: Word) -> Flow {
        match word {
            Word::Absolute => self.absolute(),
            Word::NotEqual => self.apply(|m, [a, b]| Ok((!m.equal(a, b)?).into())),
            Word::AtMost => self.apply(|m, [a, b]| Ok(m.order(a, b)?.is_le().into())),
            Word::AtLeast => self.apply(|m, [a, b]| Ok(m.order(a, b)?.is_ge().into())),
            Word::Min => self.extreme(std::cmp::Ordering::Less),
            Word::Max => self.extreme(std::cmp::Ordering::Greater),
            Word::Rot => self.rotate_top::<3>(),
            Word::Not => self.apply(|m, [a]| Ok((!m.truth(a)).into())),
            Word::And => self.connect(false),
            Word::Or => self.connect(true),
            Word::IsVoid => self.apply(|_, [a]| Ok((a == Value::Void).into())),
            Word::IsNil => self.apply(|_, [a]| Ok((a == Value::Nil).into())),
            Word::If => self.if_then(),
            Word::Chain => self.chain(),
            Word::Times => self.times(),
            Word::While => self.repeat_while(),
            Word::Do => self.repeat_do(),
            Word::Print => self.print(),
            Word::Dump => self.dump(),
            Word::ReadLine => self.read_line(),
            Word::Concat => self.concat(),
            Word::ToString => self.int_to_string(),
            Word::ToInt => self.string_to_int(),
            Word::Type => self.type_name(),
            Word::Id => self.identity(),
            Word::ToPath => self.read_named_path(),
            Word::FromPath => self.name_of_cell(),
            Word::Thread => self.spawn(),
            Word::Result => self.result(),
            Word::List => self.new_thing(),
            Word::Push => self.push_item(),
            Word::Pop => self.pop_item(),
            Word::Length => self.count_items(),
            Word::DebugType => self.debug_type(),
            Word::DebugId => self.debug_identity(),
            Word::Assert => self.assert(),
            Word::Error => self.operands().and_then(|[message]| Err(self.raise(word, message))),
            _ => self.container_word(word),
        }
    }

    fn container_word(&mut self, word: Word) -> Flow {
        match word {
            Word::Empty | Word::EmptyDict => self.push(Value::Nil),
            Word::Cons => self.list_cons(),
            Word::FromAl => self.list_from_al(),
            Word::ToAl => self.list_to_al(),
            Word::Reverse => self.list_reverse(),
            Word::Map => self.list_map(),
            Word::Count => self.apply(|m, [list]| Ok(Value::Int(m.items(list)?.len() as i64))),
            Word::Fold => self.list_fold(),
            Word::Append => self.list_append(),
            Word::Filter => self.list_filter(),
            Word::Drain => self.drain(),
            Word::Has => self.apply(|m, [key, dict]| Ok(m.look_up(key, dict)?.is_some().into())),
            Word::Get => self.dict_get(),
            Word::GetOr => self.apply(|m, [key, or, dict]| Ok(m.look_up(key, dict)?.unwrap_or(or))),
            Word::Put => self.apply(|m, [key, value, dict]| m.put(key, value, dict)),
            Word::Remove => self.dict_remove(),
            Word::Size => self.apply(|m, [dict]| Ok(Value::Int(m.entries(dict)?.len() as i64))),
            Word::Keys => self.dict_list(|[key, _]| key),
            Word::Values => self.dict_list(|[_, value]| value),
            Word::DictFold => self.dict_fold(),
            // Only `>noop` is left.
            _ => Ok(()),
        }
    }

    /// Brings the deepest of the top `N` values to the top.
    #[inline(always)]
    fn rotate_top<const N: usize>(&mut self) -> Flow {
        let operands: [Value; N] = self.operands()?;
        if let Some(top) = self.thread.al.last_chunk_mut::<N>() {
            *top = std::array::from_fn(|index| operands[(index + 1) % N]);
        }
        Ok(())
    }
}
