//! The Cells that a program starts with. Lexer §2.7.1: built-ins are just Blocks at Store paths.

use super::{core, debug, dicts, lists, stdlib};
use crate::answers::Answer;
use crate::cells::STORE;
use crate::datum::{Block, Datum, Word};
use crate::machine::Machine;
use crate::syntax::Token;
use crate::{arithmetic, comparison, equality, stack, text};

const CORE: &[Word] = &[
    Word("+", arithmetic::add),
    Word("-", arithmetic::subtract),
    Word("*", arithmetic::multiply),
    Word("/", arithmetic::divide),
    Word("%", arithmetic::remainder),
    Word("<", comparison::less),
    Word(">", comparison::greater),
    Word("==", equality::equal),
    Word("choose", core::choose),
    Word("chain", core::chain),
    Word("block", core::block),
    Word("noop", stack::noop),
    Word("dup", stack::dup),
    Word("drop", stack::drop),
    Word("swap", stack::swap),
    Word("over", stack::over),
    Word("concat", text::concat),
    Word("print", text::print),
    Word("readLine", core::read_line),
    Word("toString", core::to_string),
    Word("toInt", core::to_int),
    Word("isVoid", core::is_void),
    Word("isNil", core::is_nil),
];

const STDLIB: &[Word] = &[
    Word("not", stdlib::not),
    Word("and", stdlib::and),
    Word("or", stdlib::or),
    Word("=!", stdlib::not_equal),
    Word("=<", stdlib::at_most),
    Word("=>", stdlib::at_least),
    Word("rot", stack::rot),
    Word("inc", stdlib::increment),
    Word("dec", stdlib::decrement),
    Word("abs", stdlib::absolute),
    Word("min", stdlib::minimum),
    Word("max", stdlib::maximum),
    Word("^", stdlib::execute),
    Word("if", stdlib::when),
    Word("ifelse", stdlib::either),
    Word("times", stdlib::times),
    Word("while", stdlib::test_then_repeat),
    Word("do", stdlib::repeat_then_test),
];

const CONTAINERS: &[Word] = &[
    Word("list.new", lists::empty),
    Word("list.cons", lists::cons),
    Word("list.from_al", lists::from_al),
    Word("list.to_al", lists::to_al),
    Word("list.reverse", lists::reverse),
    Word("list.length", lists::length),
    Word("list.append", lists::append),
    Word("list.map", lists::map),
    Word("list.filter", lists::filter),
    Word("list.fold", lists::fold),
    Word("al.drain", lists::drain),
    Word("dict.new", lists::empty),
    Word("dict.has", dicts::has),
    Word("dict.get", dicts::get),
    Word("dict.get_or", dicts::get_or),
    Word("dict.put", dicts::put),
    Word("dict.remove", dicts::remove),
    Word("dict.size", dicts::size),
    Word("dict.keys", dicts::keys),
    Word("dict.values", dicts::values),
    Word("dict.fold", dicts::fold),
];

const DEBUG: &[Word] = &[
    Word("debug.al.dump", text::dump),
    Word("debug.type", debug::type_of),
    Word("debug.id", debug::identity),
    Word("debug.assert", debug::assert),
    Word("debug.error", debug::error),
];

const CONSTANTS: [(&str, Datum); 4] = [
    ("True", Datum::Bool(true)),
    ("False", Datum::Bool(false)),
    ("Nil", Datum::Nil),
    ("Void", Datum::Void),
];

pub(super) fn constant(name: &str) -> Option<Datum> {
    CONSTANTS.into_iter().find(|constant| constant.0 == name).map(|(_, value)| value)
}

/// Fills the Store. No program can reach a top-level name that it does not spell, so the others are
/// left out, which keeps a run cheap.
pub(crate) fn predefine(machine: &mut Machine) {
    let paths = machine.program.code.iter().flatten().filter_map(Token::path);
    let roots = machine.request.roots.iter().map(String::as_str);
    let mut spelled: Vec<&str> = paths.map(|path| &**path.first()).chain(roots).collect();
    spelled.sort_unstable();
    spelled.dedup();
    for name in spelled {
        if let Some(value) = constant(name)
            && !machine.reads(Answer::ConstantsAreLiterals)
        {
            define(machine, name, value);
        }
        let readings = machine.readings;
        for word in all().filter(|word| is_under(word.0, name) && !readings.lacks(word.0)) {
            define(machine, word.0, Datum::Block(Block::Word(word)));
        }
    }
}

/// Every word, whether it is present or not.
pub(super) fn all() -> impl Iterator<Item = &'static Word> {
    CORE.iter().chain(STDLIB).chain(CONTAINERS).chain(DEBUG)
}

fn is_under(path: &str, top_level: &str) -> bool {
    path.as_bytes().first() == top_level.as_bytes().first()
        && path.strip_prefix(top_level).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Writes a payload at a Store path.
pub(super) fn define(machine: &mut Machine, path: &str, value: Datum) {
    let cells = &mut machine.cells;
    let cell =
        path.split('.').fold(STORE, |cell, name| cells.child_or(cell, &name.into(), Datum::Void));
    cells[cell].payload = value;
}
