//! Entering and leaving Blocks. Frames live on the heap, and a tail call takes none.

use super::Machine;
use crate::soma::clauses::Rule;
use crate::soma::code::{Op, START};
use crate::soma::dialect::Dialect;
use crate::soma::heap::CellId;
use crate::soma::value::Value;
use crate::soma::{Flow, exceeded};
use crate::{Ending, Limit};

/// One execution of a Block.
#[derive(Clone, Copy)]
pub(in crate::soma) struct Frame {
    /// The address of the next op.
    pub(in crate::soma) next: u32,
    /// The innermost Block of the program's own.
    pub(in crate::soma) block: u32,
    /// While a word runs as a value, the address of the token that ran it.
    pub(super) site: u32,
    /// Created by the first use.
    pub(in crate::soma) register: Option<CellId>,
    /// Observer: how many executions enclose this one, tail calls included.
    pub(in crate::soma) depth: u32,
    /// Observer: a number that no other execution has.
    pub(in crate::soma) execution: u32,

    /// For a suspended frame, what happens when the Block above it ends.
    pub(super) resume: Resume,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::soma) enum Resume {
    Code,
    Chain,
    /// The thread's topmost task goes on.
    Task,
}

/// The depth that every implementation must reach (ruling `depth`).
const REQUIRED_DEPTH: u32 = 200;

impl Frame {
    pub(super) const PROGRAM: Self = Self {
        next: START as u32,
        block: START as u32,
        site: START as u32,
        register: None,
        depth: 0,
        execution: 0,

        resume: Resume::Code,
    };

    /// The address of the program's token that is running.
    pub(in crate::soma) fn token(&self) -> usize {
        if self.next as usize > START { self.next as usize - 1 } else { self.site as usize }
    }
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// Runs a Block once.
    #[inline(always)]
    pub(in crate::soma) fn call(&mut self, block: usize) -> Flow {
        if !self.is_at_tail() {
            self.suspend(Resume::Code)?;
        }
        self.enter(block);
        Ok(())
    }

    #[inline(always)]
    fn is_at_tail(&self) -> bool {
        matches!(self.ops[self.thread.here.next as usize], Op::End)
    }

    /// Saves the current execution, to go on with it as `resume` says.
    #[inline(always)]
    pub(in crate::soma) fn suspend(&mut self, resume: Resume) -> Flow {
        if self.thread.frames.len() >= self.scheduler.depth_left {
            return Err(exceeded(Limit::Depth));
        }
        self.thread.frames.push(Frame { resume, ..self.thread.here });
        Ok(())
    }

    /// Begins an execution in place of the current one, with a fresh Register.
    #[inline(always)]
    pub(in crate::soma) fn enter(&mut self, block: usize) {
        let here = &mut self.thread.here;
        if block < START {
            here.site = here.token() as u32;
        } else {
            here.block = block as u32;
        }
        (here.next, here.register) = (block as u32, None);
        if O && block >= START {
            self.observe_entry();
        }
    }

    fn observe_entry(&mut self) {
        let here = &mut self.thread.here;
        here.depth = here.depth.saturating_add(1);
        here.execution = self.observer.begin_execution();

        if here.depth > REQUIRED_DEPTH {
            self.touch("depth");
        }
        self.pass(Rule::BlockRuns);
    }

    #[inline(always)]
    pub(super) fn end_block(&mut self) -> Flow {
        let Some(&caller) = self.thread.frames.last() else { return Err(halted()) };
        self.thread.here = caller;
        let goes_on = match caller.resume {
            Resume::Code => false,
            Resume::Chain => self.next_round(),
            Resume::Task => self.resume_task()?,
        };
        if !goes_on {
            self.thread.frames.pop();
        }
        Ok(())
    }

    /// `>Chain` (1.0 §10.5) and `>chain`.
    pub(in crate::soma) fn chain(&mut self) -> Flow {
        if O && self.thread.al.is_empty() && !E::CHAIN_POPS_NON_BLOCK {
            self.touch("chain-non-block");
        }
        let [first] = self.operands()?;
        let Value::Block(block) = first else {
            self.touch("chain-non-block");
            self.discard(usize::from(E::CHAIN_POPS_NON_BLOCK));
            return Ok(());
        };
        // A chain that ends a round of another needs no frame: both would stop at the same value.
        let outer = self.thread.frames.last().map(|caller| caller.resume);
        if !(self.is_at_tail() && outer == Some(Resume::Chain)) {
            self.suspend(Resume::Chain)?;
        }
        self.begin_round(block);
        Ok(())
    }

    /// Tells whether the chain goes on. What stops it stays on the AL.
    #[inline(always)]
    fn next_round(&mut self) -> bool {
        self.observe_reach(1);
        let top = self.thread.al.last().copied();
        let Some(Value::Block(block)) = top else {
            self.pass(if top.is_some() { Rule::ChainStops } else { Rule::ChainEmpties });
            return false;
        };
        self.pass(Rule::ChainRepeats);
        self.begin_round(block);
        true
    }

    #[inline(always)]
    fn begin_round(&mut self, block: usize) {
        self.discard(1);
        self.enter(block);
    }
}

#[cold]
fn halted() -> Box<Ending> {
    Box::new(Ending::Halt)
}
