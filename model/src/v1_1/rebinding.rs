//! The late answers to `rebinding`, under which a word is built from others.
//!
//! A word follows its own rule until the program overwrites something that it is built from. So
//! these answers leave every other ruling as it is. A loop may meet the overwrite halfway, so it
//! runs its definition as soon as any Block of the program could make one.

use super::words;
use crate::answers::Answer;
use crate::cells::STORE;
use crate::choices::Choices;
use crate::datum::{Block, Datum, Word};
use crate::machine::Machine;
use crate::stop::Step;
use crate::syntax::{CodeId, Path, Program, Token};

const IN_CORE: &[(&str, &str)] = &[(">", ">swap ><"), ("==", ">=! >not")];

const BEYOND_CORE: &[(&str, &str)] = &[
    ("not", "False True >choose"),
    ("and", "False >choose"),
    ("or", "True >swap >choose"),
    ("=!", ">over >over >swap >< >rot >rot >< >or"),
    ("=<", ">swap >< >not"),
    ("=>", ">< >not"),
    ("inc", "1 >+"),
    ("dec", "1 >-"),
    ("abs", ">dup 0 >< { 0 >swap >- } { } >choose >^"),
    ("min", ">over >over >< { >drop } { >swap >drop } >choose >^"),
    ("max", ">over >over >> { >drop } { >swap >drop } >choose >^"),
    ("if", "{ } >choose >^"),
    ("ifelse", ">choose >^"),
    (
        "times",
        "{ !_.b !_.n >_.b _.n 1 >- !_.m _.m _.b >block 0 _.m ><
           { } { >drop >drop >drop Nil } >choose >^ } >chain >drop",
    ),
    (
        "while",
        "{ !_.b !_.c _.c _.b >block >_.c
           { !_.l !_.b !_.c >_.b _.c _.b _.l } { >drop >drop >drop Nil } >choose >^ } >chain >drop",
    ),
    (
        "do",
        "{ !_.c !_.b >_.b _.b _.c >block >_.c
           { } { >drop >drop >drop Nil } >choose >^ } >chain >drop",
    ),
];

const LOOPS: [&str; 3] = ["times", "while", "do"];

/// Adds the definitions that these readings have. `read` parses one into the program.
pub(super) fn add_definitions(
    program: &mut Program,
    readings: &Choices,
    mut read: impl FnMut(&mut Program, &'static str) -> CodeId,
) {
    let under = |answer, definitions| if readings.has(answer) { definitions } else { &[][..] };
    let in_core = under(Answer::LateBindingInCore, IN_CORE);
    let first_added = program.code.len();
    if readings.has(Answer::LateBinding) {
        let blocks = program.code.iter().enumerate().filter(|&(code, _)| code != program.main);
        let written = blocks.flat_map(|(_, tokens)| tokens).filter_map(|token| match token {
            Token::Write(path) if path.parents.is_empty() => Some(path.last.clone()),
            _ => None,
        });
        program.written_in_blocks = written.collect();
    }
    for &(name, source) in in_core.iter().chain(under(Answer::LateBinding, BEYOND_CORE)) {
        let code = read(program, source);
        program.definitions.push((name, code));
    }
    // An absent word has no Cell, and those that are built from it still work.
    for token in program.code[first_added..].iter_mut().flatten() {
        if let Token::Run(path) = token
            && readings.lacks(path.first())
            && let Some(word) = words::all().find(|word| path.is(word.0))
        {
            *token = Token::BuiltIn(word);
        }
    }
}

/// The definition to run in place of a word's rule, if something in it has been overwritten.
pub(crate) fn rebound(machine: &mut Machine, word: &Word) -> Step<Option<CodeId>> {
    let program = machine.program;
    let Some(definition) = program.definition(word.0) else { return Ok(None) };
    let mut pending = vec![definition];
    while let Some(code) = pending.pop() {
        machine.spend(1)?;
        for token in &program.code[code] {
            if let Token::Block(inner) = token {
                pending.push(*inner);
            }
            let Some(name) = token.path().map(Path::first) else { continue };
            let may_change = || LOOPS.contains(&word.0) && program.written_in_blocks.contains(name);
            if **name != *"_" && (!is_untouched(machine, name) || may_change()) {
                return Ok(Some(definition));
            }
            pending.extend(program.definition(name));
        }
    }
    Ok(None)
}

/// Whether a predefined Cell has the payload that it started with.
fn is_untouched(machine: &Machine, name: &str) -> bool {
    let Some(cell) = machine.cells.child(STORE, name) else { return false };
    match (&machine.cells[cell].payload, words::constant(name)) {
        (Datum::Block(Block::Word(word)), None) => word.0 == name,
        (Datum::Bool(held), Some(Datum::Bool(truth))) => *held == truth,
        (held, constant) => matches!((held, constant), (Datum::Nil, Some(Datum::Nil))),
    }
}
