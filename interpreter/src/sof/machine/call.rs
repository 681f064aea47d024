//! Calling values: arguments, currying, and making functions.

use num_traits::{Signed, ToPrimitive};

use super::Machine;
use super::frame::FrameKind;
use crate::sof::builtin::Context;
use crate::sof::code::{Op, Operator};
use crate::sof::fault::{Flow, Kind};
use crate::sof::heap::{Body, Function};
use crate::sof::syntax::Word;
use crate::sof::value::Value;

/// What a call needs to know of a Function, a Constructor or a built-in.
#[derive(Clone, Copy)]
pub(super) struct Callee {
    pub(super) body: Body,
    arity: usize,
    pub(super) globals: usize,
    /// The function whose stored arguments go above those on the stack.
    pub(super) curried: Option<usize>,
}

impl<const ON: bool> Machine<'_, ON> {
    /// Calls a value as `.` does. Code that it starts returns to the next op.
    #[inline(always)]
    pub(super) fn call(&mut self, value: Value) -> Flow {
        match value {
            Value::Block(start) => self.call_block(start),
            _ => self.call_other(value),
        }
    }

    fn call_other(&mut self, value: Value) -> Flow {
        if let Some(callee) = self.callee(value) {
            return self.call_function(callee);
        }
        let ruling = match value {
            Value::Identifier(name) => {
                self.log.mark("call-identifier");
                let found = self.look_up(name)?;
                return self.stack.push(found);
            }
            Value::Str(_) => None,
            Value::True | Value::False => Some("call-boolean"),
            Value::List(_) | Value::Object(_) => Some("call-container"),
            _ => Some("call-number"),
        };
        self.log.mark("call-primitive");
        ruling.into_iter().for_each(|ruling| self.log.touch(ruling));
        self.stack.push(value)
    }

    #[inline(always)]
    pub(super) fn callee(&self, value: Value) -> Option<Callee> {
        match value {
            Value::Function(index) | Value::Constructor(index) => {
                let Function { body, arity, globals, ref stored } = self.heap.functions[index];
                Some(Callee {
                    body,
                    arity,
                    globals,
                    curried: (!stored.is_empty()).then_some(index),
                })
            }
            Value::Builtin(builtin) => {
                let globals = self.frame.globals;
                Some(Callee {
                    body: Body::Builtin(builtin),
                    arity: builtin.arity(),
                    globals,
                    curried: None,
                })
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn call_function(&mut self, callee: Callee) -> Flow {
        self.note_call(callee);
        if let (Body::Function(start), None) = (callee.body, callee.curried)
            && let Some(floor) = self.stack.start_of_unmarked(callee.arity)
        {
            self.note_reach(callee.arity);
            return self.enter(FrameKind::Function, callee.globals, floor, start);
        }
        self.call_with_arguments_moved(callee)
    }

    #[inline(always)]
    pub(super) fn note_call(&mut self, callee: Callee) {
        self.log.mark("call-function");
        self.log.touch_if("marker-fate", || self.dropped_marker && callee.arity > 0);
        if ON && self.would_meet_spent_marker(callee.arity) {
            self.log.touch("curry-marker-fate");
        }
        self.log.touch_if("field-callable", || {
            self.frame.kind == FrameKind::Field
                && callee.arity > self.stack.height() - self.stack.floor
        });
        if ON && callee.globals != self.frame.globals && !matches!(callee.body, Body::Builtin(_)) {
            self.log.mark("module-globals");
        }
    }

    /// Wherever a `|` that stayed has got to, it is not above the top of the stack.
    pub(super) fn lower_spent_marker(&mut self) {
        if let Some(Some(height)) = self.spent_markers.get_mut(self.outer_frames.len()) {
            *height = self.stack.height().min(*height);
        }
    }

    /// Ruling `curry-marker-fate`: whether a call would meet a `|` that currying had left in place.
    fn would_meet_spent_marker(&self, arity: usize) -> bool {
        let Some(&Some(height)) = self.spent_markers.get(self.outer_frames.len()) else {
            return false;
        };
        let above = self.stack.values().get(height..).unwrap_or_default().iter().rev();
        let mut taken = above.filter(|value| **value != Value::ListMarker).take(arity);
        taken.clone().count() < arity && taken.all(|value| *value != Value::CurryMarker)
    }

    #[inline(never)]
    fn call_with_arguments_moved(&mut self, callee: Callee) -> Flow {
        match self.gather_arguments(callee)? {
            0 => self.start(callee, None),
            missing => self.curry(callee, missing),
        }
    }

    /// Fills `arguments`, and returns how many are missing because a currying marker came first.
    pub(super) fn gather_arguments(&mut self, callee: Callee) -> Flow<usize> {
        self.arguments.clear();
        while self.arguments.len() < callee.arity {
            match self.take()? {
                Value::CurryMarker => break,
                Value::ListMarker => {
                    self.log.mark("stack-marker");
                    self.dropped_marker = true;
                }
                argument => self.arguments.push(argument),
            }
        }
        self.stack.forget_popped();
        let missing = callee.arity - self.arguments.len();
        self.arguments.reverse();
        if let Some(function) = callee.curried {
            self.log.mark("curry-call");
            self.arguments.extend(&self.heap.functions[function].stored);
        }
        self.budget.spend(self.arguments.len() / 2);
        Ok(missing)
    }

    fn curry(&mut self, callee: Callee, arity: usize) -> Flow {
        self.log.mark("curry-create");
        let stored: Box<[Value]> = self.arguments.as_slice().into();
        if ON {
            stored.iter().for_each(|value| self.note_copy(*value));
            self.spent_markers.resize(self.outer_frames.len(), None);
            self.spent_markers.push(Some(self.stack.height()));
        }
        let index = self.heap.function(Function {
            body: callee.body,
            arity,
            stored,
            globals: callee.globals,
        });
        self.note_growth();
        self.stack.push(Value::Function(index))
    }

    /// Runs a callee on `arguments`, as a method if it has a `receiver`.
    pub(super) fn start(&mut self, callee: Callee, receiver: Option<usize>) -> Flow {
        let (kind, start, table) = match callee.body {
            Body::Builtin(builtin) => {
                let bound = if ON { self.bound_ahead() } else { None };
                let mut context =
                    Context::new(&mut self.heap, &self.names, &mut self.log, &mut self.library);
                context.bound = bound;
                let result = context.run(builtin, &self.arguments)?;
                self.budget.spend(context.work);
                self.note_growth();
                return self.stack.push(result);
            }
            Body::Constructor(start) => {
                self.log.mark("object-new");
                (FrameKind::Constructor, start, Some(self.heap.table()))
            }
            Body::Function(start) if receiver.is_some() => (FrameKind::Method, start, receiver),
            Body::Function(start) => (FrameKind::Function, start, None),
        };
        self.enter(kind, callee.globals, self.stack.height(), start)?;
        table.into_iter().for_each(|table| self.scopes.enter_object(table));
        self.arguments.iter().try_for_each(|argument| self.stack.push(*argument))
    }

    /// The Number with which the next two ops compare the top value, if that is what they do.
    fn bound_ahead(&self) -> Option<f64> {
        match self.code.ops[self.next..] {
            [Op::Literal(bound), Op::Binary(Operator::Comparison(_)), ..] => {
                self.heap.float(bound).ok()
            }
            _ => None,
        }
    }

    /// `function` and `constructor`.
    pub(super) fn make_function(&mut self, word: Word) -> Flow {
        let constructs = word == Word::Constructor;
        self.log.mark(if constructs { "object-constructor" } else { "function-create" });
        let (code, count) = self.pop_two()?;
        let Value::Block(start) = code else { return Err(code.is_not("a code block")) };
        let count = self.heap.int(count)?;
        if count.is_negative() {
            self.log.touch("negative-arity");
            return Err(Kind::TYPE.error("the number of arguments is negative"));
        }
        let arity = count.to_usize().unwrap_or(usize::MAX);
        let body = if constructs { Body::Constructor(start) } else { Body::Function(start) };
        let index = self.heap.function(Function {
            body,
            arity,
            stored: Box::default(),
            globals: self.frame.globals,
        });
        self.stack.push(if constructs { Value::Constructor(index) } else { Value::Function(index) })
    }
}
