//! Programs. Code blocks refer to each other by index, so nesting costs no recursion.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;

use super::answers::Answer;
use super::choices::Choices;
use super::decimal::Decimal;
use super::modules::ModuleId;
use super::stop::Stop;

/// An index into [`Program::code`].
pub(super) type CodeId = usize;

/// An identifier, as an index into [`Program::names`].
pub(super) type Name = usize;

/// All the source that a run has loaded.
#[derive(Default)]
pub(super) struct Program {
    pub(super) code: Vec<Code>,
    pub(super) names: Vec<Rc<str>>,
    numbers: BTreeMap<Rc<str>, Name>,
}

/// The tokens of a file or of a code block.
pub(super) struct Code {
    pub(super) tokens: Vec<Token>,
    /// The module whose source holds them.
    pub(super) module: ModuleId,
}

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    Int(Rc<BigInt>),
    Decimal(Decimal),
    Bool(bool),
    Str(Rc<str>),
    Identifier(Name),
    Block(CodeId),
    Word(Word),
    /// Stands for source that could not be read.
    Invalid(Stop),
}

/// A primitive token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Def,
    GlobalDef,
    Dexport,
    Use,
    Export,
    Dup,
    Pop,
    Swap,
    Rot,
    Over,
    Write,
    WriteLine,
    Input,
    InputLine,
    If,
    IfElse,
    While,
    DoWhile,
    Switch,
    Function,
    Constructor,
    Return,
    ReturnNothing,
    Binary(Operator),
    Not,
    Cat,
    Call,
    CallTwice,
    Field,
    Method,
    NativeCall,
    ListMarker,
    List,
    CurryMarker,
    Describe,
    Describes,
    Assert,
}

/// A word that has an in-place form (`inplace-update`).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Arithmetic(Arithmetic),
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulus,
}

impl Program {
    pub(super) fn add(&mut self, tokens: Vec<Token>, module: ModuleId) -> CodeId {
        self.code.push(Code { tokens, module });
        self.code.len() - 1
    }

    pub(super) fn intern(&mut self, text: &str) -> Name {
        self.name(text).unwrap_or_else(|| {
            let (text, name) = (Rc::<str>::from(text), self.names.len());
            self.names.push(text.clone());
            self.numbers.insert(text, name);
            name
        })
    }

    /// The identifier with this text, if the run has met it.
    pub(super) fn name(&self, text: &str) -> Option<Name> {
        self.numbers.get(text).copied()
    }
}

impl Word {
    /// `source-program`. Rulings `stack-words` and `return-nothing`.
    pub(super) fn spelt(text: &str, choices: &Choices) -> Option<Self> {
        let arithmetic = |operation| Self::Binary(Operator::Arithmetic(operation));
        let stack_words = choices.has_any(&[Answer::StackWords, Answer::StackWordsRotDown]);
        Some(match text {
            "def" => Self::Def,
            "globaldef" => Self::GlobalDef,
            "dexport" => Self::Dexport,
            "use" => Self::Use,
            "export" => Self::Export,
            "dup" => Self::Dup,
            "pop" => Self::Pop,
            "swap" => Self::Swap,
            "rot" if stack_words => Self::Rot,
            "over" if stack_words => Self::Over,
            "write" => Self::Write,
            "writeln" => Self::WriteLine,
            "input" => Self::Input,
            "inputln" => Self::InputLine,
            "if" => Self::If,
            "ifelse" => Self::IfElse,
            "while" => Self::While,
            "dowhile" => Self::DoWhile,
            "switch" => Self::Switch,
            "function" => Self::Function,
            "constructor" => Self::Constructor,
            "return" => Self::Return,
            "return:0" if !choices.has(Answer::NoReturnZero) => Self::ReturnNothing,
            "return:nothing" if !choices.has(Answer::NoReturnNothing) => Self::ReturnNothing,
            "+" => arithmetic(Arithmetic::Add),
            "-" => arithmetic(Arithmetic::Subtract),
            "*" => arithmetic(Arithmetic::Multiply),
            "/" => arithmetic(Arithmetic::Divide),
            "%" => arithmetic(Arithmetic::Modulus),
            "<<" => Self::Binary(Operator::ShiftLeft),
            ">>" => Self::Binary(Operator::ShiftRight),
            "<" => Self::Binary(Operator::Less),
            ">" => Self::Binary(Operator::Greater),
            "<=" => Self::Binary(Operator::AtMost),
            ">=" => Self::Binary(Operator::AtLeast),
            "=" => Self::Binary(Operator::Equal),
            "/=" => Self::Binary(Operator::Unequal),
            "and" => Self::Binary(Operator::And),
            "or" => Self::Binary(Operator::Or),
            "xor" => Self::Binary(Operator::Xor),
            "not" => Self::Not,
            "cat" => Self::Cat,
            "." => Self::Call,
            ":" => Self::CallTwice,
            "," => Self::Field,
            ";" => Self::Method,
            "nativecall" => Self::NativeCall,
            "[" => Self::ListMarker,
            "]" => Self::List,
            "|" => Self::CurryMarker,
            "describe" => Self::Describe,
            "describes" => Self::Describes,
            "assert" => Self::Assert,
            _ => return None,
        })
    }
}
