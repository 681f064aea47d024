//! A rough SOMA machine that follows a program while it is written.
//!
//! It knows enough to tell which tokens would run well next. It judges nothing, so a mistake here
//! costs some depth and never a false finding.

mod cells;
mod words;

use std::ops::Range;
use std::rc::Rc;

use super::script::{Kind, Script};
use cells::Cells;

/// The most tokens that the sketch follows in one move.
const FUEL: usize = 1500;
/// The most executions that the sketch nests.
const DEPTH: usize = 24;

/// A value, as far as the sketch knows it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Int(i64),
    Str(Rc<str>),
    Bool(bool),
    Nil,
    Void,
    Block(Range<usize>),
    Ref(usize),
    Thing(usize),
    /// A thread's identifier, with the length of its final AL.
    Thread(usize),
    /// What `>type` or `>id` gives, which may only be compared with its like.
    Label(&'static str, usize),
    Unknown,
}

/// The types that words ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Str,
    Bool,
    Nil,
    Void,
    Block,
    Ref,
    Other,
}

impl Value {
    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Str(_) => Type::Str,
            Self::Bool(_) => Type::Bool,
            Self::Nil => Type::Nil,
            Self::Void => Type::Void,
            Self::Block(_) => Type::Block,
            Self::Ref(_) => Type::Ref,
            _ => Type::Other,
        }
    }
}

/// The tokens would fail, lean on a ruling or run too long.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unfit;

/// The result of following some tokens.
pub(super) type Fit<T = ()> = Result<T, Unfit>;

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
pub(super) struct Sketch {
    first_edition: bool,
    daring: bool,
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

impl Sketch {
    pub(super) fn new(first_edition: bool, daring: bool) -> Self {
        let mut cells = Cells::default();
        let frame = Frame { locals: cells.add(Value::Nil), block: None, depth: 0 };
        Self {
            first_edition,
            daring,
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

    /// Follows `tokens`, whose braces must balance.
    pub(super) fn follow(&mut self, script: &Script, tokens: Range<usize>) -> Fit {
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

    fn run(&mut self, script: &Script, tokens: Range<usize>) -> Fit {
        let mut at = tokens.start;
        while at < tokens.end {
            self.burn()?;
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
                    self.lean_if(self.first_edition)?;
                    self.execute(script, &Value::Block(at..end))?;
                    at = end + 1;
                }
                Kind::Close => return Err(Unfit),
                Kind::Shortcut { end, leaves } => {
                    self.claim_output()?;
                    self.al.extend(std::iter::repeat_n(Value::Unknown, leaves));
                    at = end;
                }
            }
        }
        Ok(())
    }

    fn name(&mut self, script: &Script, text: &str, printed: bool) -> Fit {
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

    fn execute(&mut self, script: &Script, block: &Value) -> Fit {
        let Value::Block(tokens) = block else { return Err(Unfit) };
        self.burn()?;
        require(self.frame.depth < DEPTH)?;
        let outer = self.frame.clone();
        self.enter(Some(tokens.clone()));
        let result = self.run(script, tokens.clone());
        self.frame = outer;
        result
    }

    fn burn(&mut self) -> Fit {
        self.fuel = self.fuel.checked_sub(1).ok_or(Unfit)?;
        Ok(())
    }

    fn pop(&mut self) -> Fit<Value> {
        self.al.pop().ok_or(Unfit)
    }

    /// Refuses to go on where a ruling decides, unless the program may lean on rulings.
    fn lean_if(&self, a_ruling_decides: bool) -> Fit {
        require(self.daring || !a_ruling_decides)
    }

    /// Keeps the result free of the schedule: no other thread may use what a spawned one has used.
    fn claim(&mut self, name: &str) -> Fit {
        match self.claims.iter().find(|(claimed, _)| **claimed == *name) {
            Some(&(_, owner)) => require(owner == self.thread),
            None if self.thread == 0 => Ok(()),
            None => {
                self.claims.push((name.into(), self.thread));
                Ok(())
            }
        }
    }

    fn claim_output(&mut self) -> Fit {
        self.claim(">print")
    }
}

/// Fails unless `condition` holds.
pub(super) fn require(condition: bool) -> Fit {
    if condition { Ok(()) } else { Err(Unfit) }
}
