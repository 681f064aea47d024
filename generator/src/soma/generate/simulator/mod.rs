//! An approximate SOMA machine that runs a program while it is being written.
//!
//! It knows enough to tell which tokens would run next without an error. It is not an oracle, so a
//! mistake here makes programs fail earlier but never causes a false finding.

mod cells;
mod paths;
mod words;

use std::ops::Range;
use std::rc::Rc;

use super::open_points::OpenPoints;
use super::rejection::{Rejected, Result, require};
use super::script::{Kind, Script};
use super::value::Value;
use cells::Cells;

/// The most steps for the tokens that are simulated together.
const FUEL: usize = 1500;
/// The most executions that the simulator nests.
const DEPTH: usize = 24;

/// One execution of a Block.
#[derive(Clone)]
struct Frame {
    /// The Cell whose children are this execution's locals.
    locals: usize,
    block: Option<Range<usize>>,
    depth: usize,
}

/// The state that the program has built so far.
#[derive(Clone)]
pub(super) struct Simulator {
    is_1_0: bool,
    open: OpenPoints,
    /// Bottom first.
    pub(super) al: Vec<Value>,
    cells: Cells,
    frame: Frame,
    /// Each write to a local, with the execution that made it.
    local_writes: Vec<(Rc<str>, usize)>,
    /// The running thread; the main one is 0.
    thread: usize,
    /// Top-level names, and the output, that belong to the spawned thread that used them.
    claims: Vec<(Rc<str>, usize)>,
    /// Numbers threads and Things.
    serial: usize,
    lines_read: usize,
    fuel: usize,
}

impl Simulator {
    pub(super) fn new(is_1_0: bool, open: OpenPoints) -> Self {
        let mut cells = Cells::default();
        let frame = Frame { locals: cells.add(Value::Nil), block: None, depth: 0 };
        Self {
            is_1_0,
            open,
            al: Vec::new(),
            cells,
            frame,
            local_writes: Vec::new(),
            thread: 0,
            claims: Vec::new(),
            serial: 0,
            lines_read: 0,
            fuel: FUEL,
        }
    }

    /// Runs `tokens`, whose braces must balance.
    pub(super) fn simulate(&mut self, script: &Script, tokens: Range<usize>) -> Result {
        self.fuel = FUEL;
        self.run(script, tokens)
    }

    /// Begins an execution, with no locals. `block` is `None` while it is still being written.
    pub(super) fn enter(&mut self, block: Option<Range<usize>>) {
        let locals = self.cells.add(Value::Nil);
        self.frame = Frame { locals, block, depth: self.frame.depth + 1 };
    }

    /// Moves to a new thread, and returns the AL of the one that it leaves.
    pub(super) fn spawn(&mut self) -> Vec<Value> {
        self.serial += 1;
        self.thread = self.serial;
        std::mem::take(&mut self.al)
    }

    fn run(&mut self, script: &Script, tokens: Range<usize>) -> Result {
        let mut at = tokens.start;
        while at < tokens.end {
            self.spend_fuel()?;
            let (text, kind) = script.get(at);
            at += 1;
            match *kind {
                Kind::Literal(ref value) => self.al.push(value.clone()),
                Kind::Name => {
                    let printed = at < tokens.end && script.get(at).0 == ">print";
                    self.name(script, text, printed)?;
                }
                Kind::Open { end } if text == "{" => {
                    self.al.push(Value::Block(at..end));
                    at = end + 1;
                }
                Kind::Open { end } => {
                    self.check_ruling("exec-path", self.is_1_0)?;
                    self.execute(script, &Value::Block(at..end))?;
                    at = end + 1;
                }
                Kind::Close => return Err(Rejected),
                Kind::Skip { end, leaves, ref value } => {
                    self.claim_output()?;
                    self.al.extend(std::iter::repeat_n(value.clone(), leaves));
                    at = end;
                }
            }
        }
        Ok(())
    }

    fn name(&mut self, script: &Script, text: &str, printed: bool) -> Result {
        if let Some(word) = text.strip_prefix('>') {
            return self.word(script, word);
        }
        if let Some(path) = text.strip_prefix('!') {
            let value = self.pop()?;
            return self.write(path, value);
        }
        let value = match text {
            "_self" => self.running_block(),
            path => self.read(path, printed)?,
        };
        self.al.push(value);
        Ok(())
    }

    fn running_block(&self) -> Value {
        self.frame.block.clone().map_or(Value::Unknown, Value::Block)
    }

    fn execute(&mut self, script: &Script, block: &Value) -> Result {
        let Value::Block(tokens) = block else { return Err(Rejected) };
        self.spend_fuel()?;
        require(self.frame.depth < DEPTH)?;
        let outer = self.frame.clone();
        self.enter(Some(tokens.clone()));
        let result = self.run(script, tokens.clone());
        self.frame = outer;
        result
    }

    fn spend_fuel(&mut self) -> Result {
        self.fuel = self.fuel.checked_sub(1).ok_or(Rejected)?;
        Ok(())
    }

    fn pop(&mut self) -> Result<Value> {
        self.al.pop().ok_or(Rejected)
    }

    /// Rejects a step that `point` decides, unless the program may depend on that point.
    fn check_ruling(&self, point: &str, decides: bool) -> Result {
        require(!decides || self.open.contains(point))
    }

    /// Reserves `name` for the spawned thread that uses it, so that the schedule cannot matter.
    fn claim(&mut self, name: &str) -> Result {
        match self.claims.iter().find(|(claimed, _)| **claimed == *name) {
            Some(&(_, owner)) => require(owner == self.thread),
            None if self.thread == 0 => Ok(()),
            None => {
                self.claims.push((name.into(), self.thread));
                Ok(())
            }
        }
    }

    fn claim_output(&mut self) -> Result {
        self.claim(">print")
    }
}
