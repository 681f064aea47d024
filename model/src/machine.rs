//! The configuration of the abstract machine, and its transition function (1.0 §15, 1.1 machine §8).

use std::collections::VecDeque;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::answers::Answer;
use crate::cells::{CellId, Cells};
use crate::choices::Choices;
use crate::datum::{Block, Datum, Word};
use crate::stop::{Step, Stop, require};
use crate::syntax::{CodeId, Path, Program, Token};
use crate::threads::{self, Thread, ThreadId};
use crate::{Edition, Request, arithmetic, failure, v1_0, v1_1};

/// A step that handles this many bytes counts as one step more.
const BYTES_PER_STEP: usize = 64;

/// How deep executions may nest under the bounded answer to `depth`.
const BOUNDED_DEPTH: usize = 256;

/// The whole state of a run (1.0 §15.2).
pub(crate) struct Machine<'a> {
    pub(crate) request: &'a Request<'a>,
    pub(crate) readings: &'a Choices,
    pub(crate) program: &'a Program,
    pub(crate) cells: Cells,
    /// The contents of each list Thing.
    pub(crate) lists: Vec<Vec<Datum>>,
    pub(crate) threads: Vec<Thread>,
    /// The thread that is taking a step.
    pub(crate) current: ThreadId,
    /// The other threads that can take one, in their order.
    pub(crate) ready: VecDeque<ThreadId>,
    pub(crate) stdin: &'a str,
    pub(crate) stdout: String,
    steps_left: u64,
    /// What this step has popped, top first.
    pub(crate) popped: Vec<Datum>,
    /// The word that this step applies, if any.
    pub(crate) word: Option<&'static Word>,
}

/// One execution of a Block: its IP (1.0 §15.9) and its Register (1.1 machine §3.1).
pub(crate) struct Execution {
    pub(crate) code: CodeId,
    ip: usize,
    /// The nameless Cell whose children are `_` and the other locals, made on first use.
    pub(crate) locals: Option<CellId>,
    /// The locals that a `>Choose` branch uses in place of its own, under one answer to
    /// `local-scope`.
    pub(crate) lent: Option<CellId>,
    /// The Block that the innermost `>Chain` was running when this execution began.
    pub(crate) chained: Option<CodeId>,
}

/// Something that a thread has yet to do.
pub(crate) enum Task {
    /// Go on with the innermost [`Execution`].
    Tokens,
    Word(&'static Word),
    /// Look at the AL after a round of a chain.
    Chain,
    /// Finish a `>result` that took this operand, and has waited for this thread.
    Collect(Datum, ThreadId),
    /// Go on with a library word after a Block that it ran.
    Library(Box<v1_1::Sequel>),
}

impl<'a> Machine<'a> {
    pub(crate) fn new(request: &'a Request<'a>, program: &'a Program) -> Self {
        let mut machine = Self {
            request,
            readings: request.readings.of(request.edition),
            program,
            cells: Cells::new(),
            lists: Vec::new(),
            threads: vec![Thread::default()],
            current: threads::MAIN,
            ready: VecDeque::new(),
            stdin: request.stdin,
            stdout: String::new(),
            steps_left: request.max_steps,
            popped: Vec::new(),
            word: None,
        };
        machine.enter(program.main);
        machine
    }

    /// Whether the run takes this answer to an open point, in place of the reference's.
    pub(crate) fn reads(&self, answer: Answer) -> bool {
        self.readings.has(answer)
    }

    pub(crate) fn thread(&mut self) -> &mut Thread {
        &mut self.threads[self.current]
    }

    /// Does one task of the current thread.
    pub(crate) fn step(&mut self, task: Task) -> Step {
        self.spend(1)?;
        self.popped.clear();
        self.word = None;
        let result = match task {
            Task::Tokens => self.next_token(),
            Task::Word(word) => self.apply(word),
            Task::Chain => self.chain_again(),
            Task::Collect(operand, thread) => {
                self.popped.push(operand);
                threads::collect(self, thread)
            }
            Task::Library(sequel) => v1_1::resume(self, *sequel),
        };
        result.inspect_err(|&stop| failure::settle_al(self, stop))
    }

    /// 1.0 §15.8: a word transforms the machine by its rule. Ruling `rebinding`: whatever else the
    /// program has overwritten.
    fn apply(&mut self, word: &'static Word) -> Step {
        if let Some(definition) = v1_1::rebound(self, word)? {
            return self.execute(Block::Code(definition));
        }
        self.word = Some(word);
        word.1(self)
    }

    /// 1.0 §15.9: execution proceeds until the Block ends, and the Block simply ends.
    fn next_token(&mut self) -> Step {
        let program = self.program;
        let execution = self.execution();
        let Some(token) = program.code[execution.code].get(execution.ip) else {
            self.thread().executions.pop();
            return Ok(());
        };
        execution.ip += 1;
        self.then(Task::Tokens);
        self.evaluate(token)
    }

    /// 1.0 §15.5 to §15.8, with errata 1 and 10.
    fn evaluate(&mut self, token: &Token) -> Step {
        match token {
            Token::Literal(Datum::Int(number)) => arithmetic::push_literal(self, number),
            Token::Literal(value) => self.push(value.clone()),
            Token::Block(code) => self.push(Datum::Block(Block::Code(*code))),
            Token::RunBlock(code) => self.execute(Block::Code(*code)),
            Token::Read(path) => self.read(path),
            Token::Write(path) => self.write(path),
            Token::Run(path) => self.run(path),
            Token::BuiltIn(word) => self.apply(word),
            Token::Invalid(stop) => Err(*stop),
        }
    }

    pub(crate) fn read(&mut self, path: &Rc<Path>) -> Step {
        self.spend_bytes(path.size())?;
        let value = match (self.request.edition, path.dotted) {
            (Edition::V1_0, false) => v1_0::payload(self, path)?,
            (Edition::V1_0, true) => v1_0::reference(self, path)?,
            (Edition::V1_1, false) => v1_1::payload(self, path)?,
            (Edition::V1_1, true) => v1_1::reference(self, path)?,
        };
        self.push(value)
    }

    /// 1.0 errata 1.3: a write consumes the top of the AL.
    fn write(&mut self, path: &Path) -> Step {
        self.spend_bytes(path.size())?;
        let value = self.pop()?;
        match self.request.edition {
            Edition::V1_0 => v1_0::write(self, path, value),
            Edition::V1_1 => v1_1::write(self, path, value),
        }
    }

    /// 1.1 machine §5.4, and 1.0's ruling `exec-path`: read the value and execute it.
    fn run(&mut self, path: &Path) -> Step {
        self.spend_bytes(path.size())?;
        let value = match self.request.edition {
            Edition::V1_0 => v1_0::payload(self, path)?,
            Edition::V1_1 => v1_1::payload(self, path)?,
        };
        self.execute_value(value)
    }

    /// 1.1 errors E5 and E6: only a Block can be executed.
    pub(crate) fn execute_value(&mut self, value: Datum) -> Step {
        match value {
            Datum::Block(block) => self.execute(block),
            _ => Err(Stop::NotExecutable),
        }
    }

    /// Makes `block` the next thing that the current thread does.
    pub(crate) fn execute(&mut self, block: Block) -> Step {
        let too_deep = self.thread().executions.len() > BOUNDED_DEPTH;
        require(!(too_deep && self.reads(Answer::DepthBounded)), Stop::Other)?;
        match block {
            Block::Code(code) => self.enter(code),
            Block::Word(word) => self.then(Task::Word(word)),
        }
        Ok(())
    }

    /// 1.0 §15.9: a new IP points to the first token. The Register starts empty.
    fn enter(&mut self, code: CodeId) {
        let thread = self.thread();
        let chained = match thread.tasks.last() {
            Some(Task::Chain) => Some(code),
            _ => thread.executions.last().and_then(|outer| outer.chained),
        };
        thread.executions.push(Execution { code, ip: 0, locals: None, lent: None, chained });
        self.then(Task::Tokens);
    }

    /// The innermost execution of the current thread.
    pub(crate) fn execution(&mut self) -> &mut Execution {
        self.thread().executions.last_mut().expect("tokens are evaluated within an execution")
    }

    /// Puts `task` ahead of what the current thread has yet to do.
    pub(crate) fn then(&mut self, task: Task) {
        self.thread().tasks.push(task);
    }

    /// 1.0 §10.5 step 3: one round of a chain.
    pub(crate) fn chain(&mut self, block: Block) -> Step {
        self.then(Task::Chain);
        self.execute(block)
    }

    /// 1.0 §10.5 steps 4 and 5: if the new top is a Block, repeat; otherwise stop.
    fn chain_again(&mut self) -> Step {
        let top = self.thread().al.last().cloned();
        match top.and_then(|top| self.runnable(&top)) {
            Some(next) => self.pop().and_then(|_| self.chain(next)),
            None => Ok(()),
        }
    }

    /// The Block that a word which runs one takes this value for. Ruling `self-binding`: no CellRef
    /// stands for a Block.
    pub(crate) fn runnable(&self, value: &Datum) -> Option<Block> {
        match *value {
            Datum::Block(block) => Some(block),
            // In 1.0, only the CellRef in `_self` was taken by no path.
            Datum::Ref(cell, None) if self.reads(Answer::SelfRefRuns) => {
                let Datum::Block(block) = self.cells[cell].payload else { return None };
                Some(block)
            }
            _ => None,
        }
    }

    /// Pushes a value. It cannot fail, but most rules end with it.
    pub(crate) fn push(&mut self, value: Datum) -> Step {
        self.push_all([value])
    }

    /// Pushes values, the last on top.
    pub(crate) fn push_all(&mut self, values: impl IntoIterator<Item = Datum>) -> Step {
        self.thread().al.extend(values);
        Ok(())
    }

    /// 1.0 §7.3: reading from an empty AL is fatal.
    pub(crate) fn pop(&mut self) -> Step<Datum> {
        let value = self.thread().al.pop().ok_or(Stop::Underflow)?;
        self.popped.push(value.clone());
        Ok(value)
    }

    /// Pops `N` operands, and gives them in the order in which they were pushed.
    pub(crate) fn operands<const N: usize>(&mut self) -> Step<[Datum; N]> {
        let mut operands = [const { Datum::Void }; N];
        for operand in operands.iter_mut().rev() {
            *operand = self.pop()?;
        }
        Ok(operands)
    }

    /// 1.0 §9.2: arithmetic on anything but integers is an error.
    pub(crate) fn int_operands(&mut self) -> Step<(Rc<BigInt>, Rc<BigInt>)> {
        let [a, b] = self.operands()?;
        self.spend_bytes(a.size() + b.size() + a.size() * b.size() / BYTES_PER_STEP)?;
        match (a, b) {
            (Datum::Int(a), Datum::Int(b)) => Ok((a, b)),
            _ => Err(Stop::Type),
        }
    }

    /// Takes steps from the budget.
    pub(crate) fn spend(&mut self, steps: usize) -> Step {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Stop::Limit)?;
        Ok(())
    }

    /// Pays for work on large data, so that the budget bounds both time and memory.
    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Step {
        self.spend(bytes / BYTES_PER_STEP)
    }
}
