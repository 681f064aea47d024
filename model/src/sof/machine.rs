//! The configuration of the abstract machine, and its transition function.

use std::mem;

use super::answers::Answer;
use super::choices::Choices;
use super::control::{self, Loop, Switch};
use super::datum::{Datum, ListId};
use super::modules::{self, MAIN, Modules};
use super::scopes::Scopes;
use super::stack::{self, Marker, Stack};
use super::stop::{Step, Stop, require};
use super::syntax::{CodeId, Program, Token, Word};
use super::{Request, calls, integer, io, lexer, library, objects, operators, random, text};

/// A step that handles this many bytes counts as one step more.
const BYTES_PER_STEP: usize = 64;

/// How many tasks may be pending under the bounded answer to `depth`. A call takes one or two.
const BOUNDED_DEPTH: usize = 4000;

/// The whole state of a run.
pub(super) struct Machine<'a> {
    pub(super) request: &'a Request<'a>,
    pub(super) choices: &'a Choices,
    pub(super) program: Program,
    pub(super) stack: Stack,
    pub(super) scopes: Scopes,
    /// What is left to do, the next thing last.
    pub(super) tasks: Vec<Task>,
    /// The elements of each List.
    pub(super) lists: Vec<Vec<Datum>>,
    pub(super) modules: Modules,
    pub(super) stdin: &'a str,
    pub(super) stdout: String,
    /// How many random words have been drawn.
    pub(super) draws: u64,
    steps_left: u64,
}

/// Something that the machine has yet to do.
pub(super) enum Task {
    /// Run this code, from the token with this index.
    Tokens(CodeId, usize),
    /// End the innermost scope, as its code has ended.
    Leave,
    /// The second call of `:`.
    Call,
    /// The second call of `;`.
    Method,
    Loop(Loop),
    Switch(Switch),
    /// Call a value so many times, for a Church numeral.
    Repeat(Datum, u64),
    /// Bring the result of a redefined `random:01` between these two Numbers.
    Scale(Datum, Datum),
}

impl<'a> Machine<'a> {
    pub(super) fn new(request: &'a Request<'a>) -> Self {
        let choices = request.readings.sof();
        let mut program = Program::default();
        let main = lexer::parse(request.source, MAIN, &mut program, choices);
        Self {
            request,
            choices,
            program,
            stack: Stack::default(),
            scopes: Scopes::new(),
            tasks: vec![Task::Tokens(main, 0)],
            lists: vec![Vec::new()],
            modules: Modules::new(),
            stdin: request.stdin,
            stdout: String::new(),
            draws: 0,
            steps_left: request.max_steps,
        }
    }

    /// Whether the run takes this answer to an open point, in place of the reference's.
    pub(super) fn reads(&self, answer: Answer) -> bool {
        self.choices.has(answer)
    }

    /// `program-halt`
    pub(super) fn run(&mut self) -> Step {
        while let Some(task) = self.tasks.pop() {
            self.spend(1)?;
            self.stack.begin_step();
            self.stack.commit();
            self.step(task)?;
        }
        Ok(())
    }

    fn step(&mut self, task: Task) -> Step {
        match task {
            Task::Tokens(code, index) => {
                let Some(token) = self.program.code[code].tokens.get(index).cloned() else {
                    return Ok(());
                };
                self.then(Task::Tokens(code, index + 1));
                self.evaluate(token, code)
            }
            Task::Leave => calls::leave(self, None),
            Task::Call => calls::call_top(self),
            Task::Method => objects::second_call(self),
            Task::Loop(round) => control::resume_loop(self, round),
            Task::Switch(switch) => control::resume_switch(self, switch),
            Task::Repeat(callable, times) => control::repeat(self, callable, times),
            Task::Scale(start, end) => random::scale_top(self, &start, &end),
        }
    }

    /// `literal-push`
    fn evaluate(&mut self, token: Token, code: CodeId) -> Step {
        let value = match token {
            Token::Int(number) => {
                self.spend_bytes((number.bits() / 8) as usize)?;
                Datum::Int(integer::fit(number, self.choices)?)
            }
            Token::Decimal(number) => Datum::Decimal(number.fit(self.choices)?),
            Token::Bool(truth) => Datum::Bool(truth),
            Token::Str(text) => Datum::Str(text),
            Token::Identifier(name) => Datum::Identifier(name),
            Token::Block(code) => Datum::Block(code),
            Token::Word(word) => return self.apply(word, code),
            Token::Invalid(stop) => return Err(stop),
        };
        self.push(value)
    }

    /// Applies a word that is written in `code`.
    fn apply(&mut self, word: Word, code: CodeId) -> Step {
        match word {
            Word::Def | Word::GlobalDef => {
                let [value, name] = self.operands()?;
                let define = if word == Word::Def { Scopes::define } else { Scopes::define_global };
                define(&mut self.scopes, name.as_name()?, value);
                Ok(())
            }
            Word::Use => modules::import(self, code),
            Word::Export => modules::export(self),
            Word::Dexport => modules::define_and_export(self),
            Word::Dup => stack::dup(self),
            // `stack-pop`
            Word::Pop => self.pop().map(mem::drop),
            Word::Swap => stack::swap(self),
            Word::Rot => stack::rot(self),
            Word::Over => stack::over(self),
            Word::ListMarker => self.mark(Marker::List),
            Word::CurryMarker => self.mark(Marker::Curry),
            Word::List => stack::list(self),
            Word::Write => io::write(self, ""),
            Word::WriteLine => io::write(self, "\n"),
            Word::Input => io::input(self),
            Word::InputLine => io::input_line(self),
            Word::Describe | Word::Describes => io::describe(self),
            Word::If => control::when(self),
            Word::IfElse => control::either(self),
            Word::While => control::start_loop(self, false),
            Word::DoWhile => control::start_loop(self, true),
            Word::Switch => control::switch(self),
            Word::Assert => control::assert(self),
            Word::Function => calls::create(self, false),
            Word::Constructor => calls::create(self, true),
            Word::Return => calls::return_early(self, true),
            Word::ReturnNothing => calls::return_early(self, false),
            Word::Call => calls::call_top(self),
            Word::CallTwice => calls::call_twice(self),
            Word::Field => objects::field(self),
            Word::Method => objects::method(self),
            Word::NativeCall => library::native_call(self),
            Word::Binary(operator) => operators::binary(self, operator),
            Word::Not => operators::not(self),
            Word::Cat => text::cat(self),
        }
    }

    /// Makes `task` the next one.
    pub(super) fn then(&mut self, task: Task) {
        self.tasks.push(task);
    }

    /// Goes on with the first token of `code`. Ruling `depth`.
    pub(super) fn start(&mut self, code: CodeId) -> Step {
        let too_deep = self.reads(Answer::DepthBounded) && self.tasks.len() >= BOUNDED_DEPTH;
        require(!too_deep, Stop::Other)?;
        self.then(Task::Tokens(code, 0));
        Ok(())
    }

    pub(super) fn new_list(&mut self, elements: Vec<Datum>) -> Step<ListId> {
        self.spend(elements.len() / 2)?;
        self.lists.push(elements);
        Ok(self.lists.len() - 1)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Step {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Stop::Limit)?;
        Ok(())
    }

    /// Pays for reading or writing this many bytes.
    pub(super) fn spend_bytes(&mut self, bytes: usize) -> Step {
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Pays for work on every pair of bytes from two numbers, as in long multiplication.
    pub(super) fn spend_product(&mut self, left: usize, right: usize) -> Step {
        self.spend_bytes(left + right + left.saturating_mul(right) / BYTES_PER_STEP)
    }
}
