//! Entering and leaving code blocks, functions and modules.

use super::Machine;
use crate::sof::code::Op;
use crate::sof::fault::{Flow, exceeded};
use crate::sof::scopes::Level;
use crate::sof::syntax::Word;
use crate::sof::value::Value;
use crate::{Ending, Limit};

/// Ruling `depth`: every implementation nests this many calls.
const SHALLOW: usize = 200;

/// A running function or module: what the text calls a function delimiter.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) kind: FrameKind,
    /// The global nametable in force.
    pub(super) globals: usize,
    /// Where its own nametable begins.
    pub(super) level: Level,
    /// How many controls are further out.
    pub(super) controls: usize,
    /// How many code blocks are further out.
    blocks: usize,
    /// The delimiter of the frame further out.
    outer_floor: usize,
    resume: BlockReturn,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum FrameKind {
    /// The program or a module, whose nametable is the global one.
    Module,
    Function,
    Constructor,
    Method,
    /// What `,` runs.
    Field,
}

/// Where to go on when a call ends.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockReturn {
    address: usize,
    nesting: usize,
}

impl Frame {
    pub(super) fn main(globals: usize) -> Self {
        let (level, resume) = Default::default();
        Self {
            kind: FrameKind::Module,
            globals,
            level,
            controls: 0,
            blocks: 0,
            outer_floor: 0,
            resume,
        }
    }
}

impl<const ON: bool> Machine<'_, ON> {
    #[inline(always)]
    pub(super) fn call_block(&mut self, start: usize) -> Flow {
        self.log.mark("call-block");
        let resume = self.begin_call();
        // In tail position the block's own `End` does all that the next op would.
        if !matches!(self.code.ops[self.next], Op::End) {
            self.check_depth()?;
            self.blocks.push(resume);
        }
        self.next = start;
        Ok(())
    }

    /// Opens a frame whose delimiter is at `floor`, and jumps to `start`.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        kind: FrameKind,
        globals: usize,
        floor: usize,
        start: usize,
    ) -> Flow {
        self.check_depth()?;
        let frame = Frame {
            kind,
            globals,
            level: self.scopes.level(),
            controls: self.controls.len(),
            blocks: self.blocks.len(),
            outer_floor: std::mem::replace(&mut self.stack.floor, floor),
            resume: self.begin_call(),
        };
        self.outer_frames.push(std::mem::replace(&mut self.frame, frame));
        if ON {
            self.spent_markers.truncate(self.outer_frames.len());
        }
        self.next = start;
        Ok(())
    }

    #[inline(always)]
    fn begin_call(&mut self) -> BlockReturn {
        let resume = BlockReturn { address: self.next, nesting: self.nesting };
        if ON {
            self.nesting += 1;
            self.log.touch_if("depth", || self.nesting > SHALLOW);
        }
        resume
    }

    #[inline(always)]
    fn check_depth(&self) -> Flow {
        let depth = self.outer_frames.len() + self.blocks.len();
        if depth >= self.heap.limits.depth { Err(exceeded(Limit::Depth)) } else { Ok(()) }
    }

    #[inline(always)]
    fn resume(&mut self, at: BlockReturn) {
        self.next = at.address;
        if ON {
            self.nesting = at.nesting;
        }
    }

    #[inline(always)]
    pub(super) fn end_of_code(&mut self) -> Flow {
        if self.blocks.len() > self.frame.blocks
            && let Some(resume) = self.blocks.pop()
        {
            self.resume(resume);
            return Ok(());
        }
        if self.frame.kind != FrameKind::Module {
            self.log.mark("function-end");
        }
        self.leave(None)
    }

    #[inline(always)]
    pub(super) fn return_value(&mut self) -> Flow {
        self.note_return("function-return");
        let result = self.pop()?;
        self.leave_function(Some(result))
    }

    pub(super) fn return_nothing(&mut self) -> Flow {
        self.note_return("function-return-nothing");
        if ON && !self.leaves_next() {
            self.log.touch("return-nothing");
        }
        self.leave_function(None)
    }

    /// Clause `function-return`: what `,` runs is no function, so it is left on the way.
    #[inline(always)]
    fn leave_function(&mut self, result: Option<Value>) -> Flow {
        while self.frame.kind == FrameKind::Field {
            self.leave(None)?;
        }
        self.log.touch_if("constructor-return", || {
            self.frame.kind == FrameKind::Constructor && result.is_some()
        });
        self.log.touch_if("top-level-return", || self.frame.kind == FrameKind::Module);
        self.leave(result)
    }

    /// Ruling `return-nothing`: whether the function would end all the same if the word that is
    /// running were an identifier, as its end or the other word comes next.
    fn leaves_next(&self) -> bool {
        match self.code.ops[self.next] {
            Op::End => self.blocks.len() == self.frame.blocks,
            next => {
                matches!(next, Op::Word(Word::ReturnNothing | Word::ReturnZero))
                    && next != self.code.ops[self.next - 1]
            }
        }
    }

    /// The addresses to which the two innermost code blocks of this frame return.
    pub(super) fn waiting_in_blocks(&self) -> (Option<usize>, Option<usize>) {
        let mut addresses = self.blocks[self.frame.blocks..].iter().rev().map(|it| it.address);
        (addresses.next(), addresses.next())
    }

    /// The address to which this frame returns.
    pub(super) fn waiting_for_frame(&self) -> usize {
        self.frame.resume.address
    }

    #[inline(always)]
    fn note_return(&mut self, clause: &'static str) {
        self.log.mark(clause);
        self.log.touch_if("top-level-return", || self.frame.kind == FrameKind::Module);
        self.log.touch_if("field-callable", || self.frame.kind == FrameKind::Field);
    }

    /// Closes the innermost frame, with every block and loop inside it.
    pub(super) fn leave(&mut self, mut result: Option<Value>) -> Flow {
        let Some(outer) = self.outer_frames.pop() else {
            result.map_or(Ok(()), |value| self.stack.push(value))?;
            return Err(Box::new(Ending::Halt));
        };
        let frame = std::mem::replace(&mut self.frame, outer);
        match frame.kind {
            FrameKind::Constructor => result = Some(Value::Object(self.scopes.receiver())),
            FrameKind::Module => self.finish_module(result.take().is_some()),
            _ => {}
        }
        self.stack.truncate(self.stack.floor);
        self.stack.floor = frame.outer_floor;
        self.scopes.leave(frame.level);
        self.blocks.truncate(frame.blocks);
        self.controls.truncate(frame.controls);
        self.resume(frame.resume);
        result.map_or(Ok(()), |value| self.stack.push(value))
    }
}
