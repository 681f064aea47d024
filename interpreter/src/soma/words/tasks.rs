//! The library words that run Blocks and go on afterwards. Their state is in a task, and never
//! on the AL (ruling `loop-state`).

use super::Word;
use crate::Facet;
use crate::soma::Flow;
use crate::soma::code::Op;
use crate::soma::dialect::Dialect;
use crate::soma::machine::{Machine, Resume};
use crate::soma::value::Value;

/// A library word in progress.
pub(in crate::soma) struct Task {
    stage: Stage,
    /// The operand that it runs for each round.
    body: Value,
    /// The condition of a loop, the list being built, or the message of an assertion.
    held: Value,
    /// What is still to be visited, last first.
    items: Vec<Value>,
    /// Observer: whether it had more than one item to visit.
    had_several: bool,
    /// Observer: where on the AL this word or one around it may keep its state.
    floor: Option<usize>,
    /// Observer: the length that the running Block should leave.
    expected: usize,
}

/// What a task does next.
#[derive(Clone, Copy)]
enum Stage {
    Times(i64),
    LoopBody,
    LoopTest,
    LoopVerdict,
    Map,
    MapResult,
    Filter,
    /// With the count of effects before the Block began.
    FilterVerdict(u64),
    Fold,
    DictFold,
    Drain,
    Assert,
    AssertVerdict,
}

/// A Block that a task runs, with the number of values that it takes and leaves.
struct Call {
    block: usize,
    takes: usize,
    leaves: usize,
}

impl Task {
    fn new(stage: Stage, body: Value, held: Value, items: Vec<Value>) -> Self {
        Self { stage, body, held, had_several: items.len() > 1, items, floor: None, expected: 0 }
    }

    /// Whether it is a `>list.filter` that could visit in another order (ruling `map-order`).
    pub(in crate::soma) fn filters_several(&self) -> bool {
        self.had_several && matches!(self.stage, Stage::FilterVerdict(_))
    }

    /// Whether the word may keep state on the AL while its present Block runs. The printed
    /// definitions keep none during the body of a loop, or of `>al.drain`.
    fn may_keep_state(&self) -> bool {
        !matches!(self.stage, Stage::Times(_) | Stage::LoopTest | Stage::Drain)
    }

    pub(in crate::soma) fn roots(&self) -> impl Iterator<Item = Value> {
        [self.body, self.held].into_iter().chain(self.items.iter().copied())
    }

    pub(in crate::soma) fn bytes(&self) -> usize {
        size_of::<Self>() + self.items.capacity() * size_of::<Value>()
    }
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// `count body >times`
    pub(super) fn times(&mut self) -> Flow {
        let [count, body] = self.operands()?;
        let count = match self.plain(count) {
            Value::Int(count) => count,
            Value::Big(_) if self.is_negative(count) => 0,
            Value::Big(_) => i64::MAX,
            _ => {
                // The printed definition runs the Block once before it looks at the count.
                self.touch_facet("times-zero", Facet::Output);
                self.touch_facet("times-zero", Facet::Store);
                return Err(self.mistyped("an Int beneath its Block", count));
            }
        };
        if count < 1 {
            self.touch("times-zero");
        }
        self.start::<2>(Task::new(Stage::Times(count), body, Value::Nil, Vec::new()), None)
    }

    /// `test body >while`
    pub(super) fn repeat_while(&mut self) -> Flow {
        let [test, body] = self.operands()?;
        self.start::<2>(Task::new(Stage::LoopTest, body, test, Vec::new()), None)
    }

    /// `body test >do`
    pub(super) fn repeat_do(&mut self) -> Flow {
        let [body, test] = self.operands()?;
        self.start::<2>(Task::new(Stage::LoopBody, body, test, Vec::new()), None)
    }

    /// `list body >list.map`, last item first (ruling `map-order`)
    pub(super) fn list_map(&mut self) -> Flow {
        let [list, body] = self.operands()?;
        self.touch("map-order");
        let items = self.items(list)?;
        self.start::<2>(Task::new(Stage::Map, body, Value::Nil, items), None)
    }

    /// `test list >list.filter`, last item first
    pub(super) fn list_filter(&mut self) -> Flow {
        let [test, list] = self.operands()?;
        let items = self.items(list)?;
        self.start::<2>(Task::new(Stage::Filter, test, Value::Nil, items), None)
    }

    /// `body first list >list.fold`, with each item above the result so far (ruling `fold-order`)
    pub(super) fn list_fold(&mut self) -> Flow {
        let [body, first, list] = self.operands()?;
        let mut items = self.items(list)?;
        items.reverse();
        if O && !items.is_empty() && !self.is_commutative(body) {
            self.touch("fold-order");
        }
        self.start::<3>(Task::new(Stage::Fold, body, Value::Nil, items), Some(first))
    }

    /// Whether the order of its two operands surely means nothing to a value that is run.
    fn is_commutative(&self, body: Value) -> bool {
        let Value::Block(block) = body else { return true };
        matches!(self.code.ops[block..], [Op::Word(Word::Add | Word::Multiply), Op::End, ..])
    }

    /// `body first dict >dict.fold`
    pub(super) fn dict_fold(&mut self) -> Flow {
        let [body, first, dict] = self.operands()?;
        let items = self.entries(dict)?.into_iter().flatten().rev().collect();
        self.start::<3>(Task::new(Stage::DictFold, body, Value::Nil, items), Some(first))
    }

    /// `Void items… first body >al.drain`, top item first (ruling `drain-order`)
    pub(super) fn drain(&mut self) -> Flow {
        let [top, _, body] = self.operands()?;
        if O && top != Value::Void
            && !matches!(self.thread.al[..], [.., Value::Void, _, _, _])
            && !self.is_commutative(body)
        {
            self.touch("drain-order");
        }
        self.start::<1>(Task::new(Stage::Drain, body, Value::Nil, Vec::new()), None)
    }

    /// `test message >debug.assert`
    pub(super) fn assert(&mut self) -> Flow {
        let [test, message] = self.operands()?;
        if !matches!(message, Value::Str(_)) {
            self.touch("library-misuse");
        }
        self.start::<2>(Task::new(Stage::Assert, test, message, Vec::new()), None)
    }

    /// Replaces a word's `N` operands by `first`, if there is one, and begins its task.
    fn start<const N: usize>(&mut self, task: Task, first: Option<Value>) -> Flow {
        let operands: [Value; N] = self.operands()?;
        self.suspend(Resume::Task)?;
        self.heap.charge(task.bytes());
        self.discard(N);
        let beneath = self.thread.al.len();
        self.thread.al.extend(first);
        match self.advance(task) {
            Ok(true) => {}
            Ok(false) => _ = self.thread.frames.pop(),
            Err(ending) => {
                self.thread.al.truncate(beneath);
                self.thread.al.extend(operands);
                return Err(ending);
            }
        }
        Ok(())
    }

    /// Observer: how much of the AL lies beneath the state that a running word may keep there.
    pub(in crate::soma) fn state_floor(&self) -> Option<usize> {
        self.thread.tasks.last()?.floor
    }

    /// Goes on after a task's Block has ended. Tells whether the task runs another.
    #[inline(never)]
    pub(in crate::soma) fn resume_task(&mut self) -> Flow<bool> {
        let Some(task) = self.thread.tasks.pop() else { return Ok(false) };
        if O && self.thread.al.len() != task.expected {
            if task.may_keep_state() {
                self.touch("loop-state");
            } else if let Stage::Drain = task.stage {
                self.touch("drain-order");
            }
        }
        self.advance(task)
    }

    #[inline(always)]
    fn advance(&mut self, mut task: Task) -> Flow<bool> {
        let Some(Call { block, takes, leaves }) = self.next_call(&mut task)? else {
            self.observe_unrun(task.body);
            return Ok(false);
        };
        if O {
            let beneath = self.thread.al.len().saturating_sub(takes);
            task.floor = if task.may_keep_state() { Some(beneath) } else { self.state_floor() };
            task.expected = beneath + leaves;
        }
        self.thread.tasks.push(task);
        self.enter(block);
        Ok(true)
    }

    #[inline(always)]
    fn next_call(&mut self, task: &mut Task) -> Flow<Option<Call>> {
        let (stage, block, takes, leaves) = match task.stage {
            Stage::Times(..=0) => return Ok(None),
            Stage::Times(left) => (Stage::Times(left - 1), task.body, 0, 0),
            Stage::LoopTest => (Stage::LoopVerdict, task.held, 0, 1),
            Stage::LoopVerdict if !self.loop_verdict(task.body)? => return Ok(None),
            Stage::LoopVerdict | Stage::LoopBody => (Stage::LoopTest, task.body, 0, 0),
            Stage::Assert => (Stage::AssertVerdict, task.body, 0, 1),
            Stage::AssertVerdict if self.verdict()? => return Ok(None),
            Stage::AssertVerdict => return Err(self.raise(Word::Assert, task.held)),
            _ => match self.next_items(task)? {
                Some((stage, takes)) => (stage, task.body, takes, 1),
                None => return Ok(None),
            },
        };
        task.stage = stage;
        Ok(Some(Call { block: self.block_operand(block)?, takes, leaves }))
    }

    /// Pops a condition.
    #[inline(always)]
    fn verdict(&mut self) -> Flow<bool> {
        let condition = self.pop()?;
        Ok(self.truth(condition))
    }

    /// The same, but it leaves the condition where it is if `body` then fails to run.
    #[inline(always)]
    fn loop_verdict(&mut self, body: Value) -> Flow<bool> {
        let [condition] = self.operands()?;
        if self.truth(condition) {
            self.block_operand(body)?;
        }
        self.verdict()
    }

    /// For a container word, puts its Block's next operands on the AL, and returns their number.
    fn next_items(&mut self, task: &mut Task) -> Flow<Option<(Stage, usize)>> {
        self.keep_result(task)?;
        let next = match (task.stage, task.items.as_slice()) {
            (Stage::Map | Stage::MapResult, &[.., item]) => {
                task.items.pop();
                self.push(item).map(|()| (Stage::MapResult, 1))
            }
            (Stage::Filter | Stage::FilterVerdict(_), &[.., item]) => {
                self.push(item).map(|()| (Stage::FilterVerdict(self.observer.effects), 1))
            }
            (Stage::Fold, &[.., item]) => {
                task.items.pop();
                self.push(item).map(|()| (Stage::Fold, 2))
            }
            (Stage::DictFold, &[.., value, key]) => {
                task.items.truncate(task.items.len() - 2);
                let so_far = self.pop()?;
                self.push_all(&[key, value, so_far]).map(|()| (Stage::DictFold, 3))
            }
            (Stage::Drain, _) if self.operands::<2>()?[0] != Value::Void => Ok((Stage::Drain, 2)),
            (Stage::Drain, _) => return self.apply(|_, [_void, result]| Ok(result)).map(|()| None),
            (Stage::Fold | Stage::DictFold, _) => return Ok(None),
            _ => return self.push(task.held).map(|()| None),
        };
        next.map(Some)
    }

    /// Adds what the last round gave to the list that `>list.map` or `>list.filter` builds.
    fn keep_result(&mut self, task: &mut Task) -> Flow {
        let kept = match task.stage {
            Stage::MapResult => Some(self.pop()?),
            Stage::FilterVerdict(effects_before) => {
                if task.had_several && self.observer.effects != effects_before {
                    self.touch("map-order");
                }
                let item = task.items.pop();
                if self.verdict()? { item } else { None }
            }
            _ => None,
        };
        if let Some(item) = kept {
            task.held = self.cons(item, task.held);
        }
        Ok(())
    }
}
