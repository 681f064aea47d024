//! Compiled code: one array of ops for the program and all its modules.
//!
//! A word that calls something and then goes on, such as `while`, becomes several ops. So every
//! call returns to an address, and the machine never recurses.

use super::fault::Flow;
use super::heap::Heap;
use super::names::{Name, Names};
use super::number::{Arithmetic, Comparison};
use super::syntax::{Program, TokenKind, Word};
use super::value::Value;
use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Literal(Value),
    /// Pushes the code block that follows, which has this many ops with its `End`.
    Block(usize),
    /// Ends a code block, a module or the program.
    End,
    /// An identifier that a `Call` follows. The two may run as one.
    NameToCall(Name),
    /// An identifier that a `Def` follows, likewise.
    NameToDef(Name),
    Binary(Operator),
    Dup,
    Pop,
    Swap,
    Def,
    /// `.`, or one half of `:`, with the clause of that word.
    Call(CallWord),
    If,
    IfElse,
    Return,
    /// Calls a loop's condition. It follows `while` or `dowhile`.
    LoopTest,
    /// Calls the body, which returns to `LoopTest`, or ends the loop.
    LoopDecide,
    /// Calls the next condition, or the default body. It follows `switch`.
    SwitchTest,
    /// Calls a body, or goes back to `SwitchTest`.
    SwitchDecide,
    SwitchEnd,
    /// Ends the call that `,` began.
    FieldEnd,
    /// The second call of `;`.
    Method,
    /// A word too rare or too costly for its dispatch to matter.
    Word(Word),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CallWord {
    Once,
    Twice,
}

/// The operators that also work in place on a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Equal,
    Unequal,
    And,
    Or,
    Xor,
}

#[derive(Default)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    /// For each op, its token in the main program.
    pub(super) spans: Vec<Span>,
    /// The literals that live in the heap.
    pub(super) constants: Vec<Value>,
}

impl Code {
    /// Appends a program. Each op of a module gets the span at which it was `used`.
    pub(super) fn add(
        &mut self,
        program: Program,
        used: Option<Span>,
        names: &mut Names,
        heap: &mut Heap,
    ) -> Flow {
        let mut open = Vec::new();
        let mut span = used.unwrap_or_default();
        for token in program.tokens {
            span = used.unwrap_or(token.span);
            match token.kind {
                TokenKind::Int(int) => self.literal(heap.integer(int)?),
                TokenKind::Decimal(decimal) => self.literal(Value::decimal(decimal)),
                TokenKind::Str(text) => self.literal(heap.string(text)?),
                TokenKind::Bool(truth) => self.literal(truth.into()),
                TokenKind::Identifier(text) => self.literal(Value::Identifier(names.intern(&text))),
                TokenKind::Word(word) => self.word(word),
                TokenKind::Open => {
                    open.push(self.ops.len());
                    self.ops.push(Op::Block(0));
                }
                TokenKind::Close => {
                    if let Some(start) = open.pop() {
                        self.ops[start] = Op::Block(self.ops.len() - start);
                    }
                    self.ops.push(Op::End);
                }
            }
            self.spans.resize(self.ops.len(), span);
        }
        self.ops.push(Op::End);
        self.spans.push(span);
        Ok(())
    }

    /// The ops of the code block that begins at `start`.
    pub(super) fn block(&self, start: usize) -> &[Op] {
        match self.ops[start - 1] {
            Op::Block(length) => &self.ops[start..start + length],
            _ => &[],
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.ops) + size_of_val(&*self.spans)
    }

    fn literal(&mut self, value: Value) {
        if matches!(value, Value::Str(_) | Value::Big(_)) {
            self.constants.push(value);
        }
        self.ops.push(Op::Literal(value));
    }

    fn word(&mut self, word: Word) {
        let first = first_op(word);
        if let Some(last) = self.ops.last_mut()
            && let Op::Literal(Value::Identifier(name)) = *last
        {
            match first {
                Op::Call(_) => *last = Op::NameToCall(name),
                Op::Def => *last = Op::NameToDef(name),
                _ => {}
            }
        }
        self.ops.push(first);
        self.ops.extend_from_slice(match word {
            Word::DoubleCall => &[Op::Call(CallWord::Twice)],
            Word::While | Word::DoWhile => &[Op::LoopTest, Op::LoopDecide],
            Word::Switch => &[Op::SwitchTest, Op::SwitchDecide, Op::SwitchEnd],
            Word::FieldCall => &[Op::FieldEnd],
            Word::MethodCall => &[Op::Method],
            _ => &[],
        });
    }
}

fn first_op(word: Word) -> Op {
    let arithmetic = |operator| Op::Binary(Operator::Arithmetic(operator));
    let comparison = |operator| Op::Binary(Operator::Comparison(operator));
    match word {
        Word::Add => arithmetic(Arithmetic::Add),
        Word::Subtract => arithmetic(Arithmetic::Subtract),
        Word::Multiply => arithmetic(Arithmetic::Multiply),
        Word::Divide => arithmetic(Arithmetic::Divide),
        Word::Modulus => arithmetic(Arithmetic::Modulus),
        Word::ShiftLeft => arithmetic(Arithmetic::ShiftLeft),
        Word::ShiftRight => arithmetic(Arithmetic::ShiftRight),
        Word::Less => comparison(Comparison::Less),
        Word::LessOrEqual => comparison(Comparison::AtMost),
        Word::Greater => comparison(Comparison::Greater),
        Word::GreaterOrEqual => comparison(Comparison::AtLeast),
        Word::Equal => Op::Binary(Operator::Equal),
        Word::Unequal => Op::Binary(Operator::Unequal),
        Word::And => Op::Binary(Operator::And),
        Word::Or => Op::Binary(Operator::Or),
        Word::Xor => Op::Binary(Operator::Xor),
        Word::Dup => Op::Dup,
        Word::Pop => Op::Pop,
        Word::Swap => Op::Swap,
        Word::Def => Op::Def,
        Word::Call => Op::Call(CallWord::Once),
        Word::DoubleCall => Op::Call(CallWord::Twice),
        Word::If => Op::If,
        Word::IfElse => Op::IfElse,
        Word::Return => Op::Return,
        _ => Op::Word(word),
    }
}
