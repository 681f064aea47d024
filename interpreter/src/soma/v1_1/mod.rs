//! What is particular to SOMA 1.1. Words and constants are Cells of the Store like any other.

mod lexer;
mod paths;
mod words;

use super::clauses::Rule;
use super::code::{Code, Head, Op, PathId, START};
use super::dialect::{Dialect, Lexer};
use super::machine::Machine;
use super::names::Name;
use super::observe::Observer;
use super::value::{CellRef, Type, Value};
use super::words::{Entry, Task, Word};
use crate::{Ending, Facet, Snapshot, State};

pub(super) struct V1_1;

/// The top-level names beneath which words stand.
const NAMESPACES: [&str; 4] = ["list", "dict", "al", "debug"];

/// The top-level names under which the printed definitions keep their own values.
const SCRATCH_NAMES: [&str; 2] = ["temp", "loop"];

impl Dialect for V1_1 {
    const WORDS: &'static [Entry] = words::WORDS;
    const IDENTITY_RULING: &'static str = "debug-values";
    const CHAIN_POPS_NON_BLOCK: bool = false;
    const COMPARED_WITH_ANY: &'static [Value] = &[Value::Nil, Value::Void];

    fn caseless_rank(byte: u8) -> impl Ord {
        byte.to_ascii_lowercase()
    }

    /// A predefined Cell can change only through a write or a CellRef that begins at its
    /// top-level name. Where the text has neither, a token that names it needs no lookup.
    fn link(code: &mut Code<'_>) {
        for address in START..code.ops.len() {
            let op = code.ops[address];
            let (Op::Read(path)
            | Op::Ref(path)
            | Op::Write(path)
            | Op::Replace(path)
            | Op::Exec(path)) = op
            else {
                continue;
            };
            let Head::Top(name) = code.path(path).head else { continue };
            match (op, code.path(path).word, fixed_value(code, path, name)) {
                (Op::Exec(_), Some(word), Some(_)) => code.ops[address] = Op::Word(word),
                (Op::Read(_), _, Some(value)) => {
                    code.ops[address] = Op::Known(code.constant(value))
                }
                _ => code.usage_mut(name).is_looked_up = true,
            }
        }
        install_names(code);
    }

    fn is_predefined(name: &str) -> bool {
        Value::constant(name).is_some()
            || NAMESPACES.contains(&name)
            || Word::named::<Self>(name).is_some()
    }

    fn install<const O: bool>(machine: &mut Machine<'_, Self, O>) {
        let code = machine.code;
        for (name, _) in code.top_names().filter(|(_, usage)| usage.is_looked_up) {
            for (rest, value) in predefined_beneath(code.names.text(name)) {
                let rest: Vec<Name> = rest.filter_map(|part| code.names.find(part)).collect();
                let cell = machine.plant(name, &rest);
                machine.heap[cell].value = value;
            }
        }
    }

    fn observe_word<const O: bool>(machine: &mut Machine<'_, Self, O>, word: Word) {
        machine.pass(Rule::ExecPath);
        if machine.observer.has_overrides && !words::is_primitive(word) {
            machine.touch("rebinding");
        }
        if machine
            .thread
            .al
            .iter()
            .rev()
            .take(words::register_writes(word))
            .any(|&value| value == Value::Void)
        {
            machine.touch("void-write");
        }
        if let [.., a, b] = machine.thread.al[..] {
            match word {
                Word::Concat if a.kind() != Type::Str || b.kind() != Type::Str => {
                    machine.touch("concat-operands");
                }
                Word::Remainder if a.kind() == Type::Int && b == Value::Int(0) => {
                    machine.touch("remainder-zero");
                }
                _ => {}
            }
        }
        let code = machine.code;
        let is_used =
            |text| code.names.find(text).is_some_and(|name| code.usage(name).is_looked_up);
        // The first run of a word decides, since the text does not change.
        if !machine.observer.record.has_run(word)
            && SCRATCH_NAMES.into_iter().any(|name| is_used(name) && words::may_write(word, name))
        {
            machine.touch("library-names");
        }
    }

    fn observe_printed_ref<const O: bool>(machine: &mut Machine<'_, Self, O>, reference: CellRef) {
        machine.touch_facet("print-form", Facet::Output);
        machine.observe_hop(reference.cell());
    }

    fn observe_printed<const O: bool>(machine: &mut Machine<'_, Self, O>, value: Value) {
        if value == Value::Void {
            machine.touch("print-void");
        }
    }

    /// Only a failed read is sure to leave the AL as it was (R2).
    fn observe_ending<const O: bool>(machine: &mut Machine<'_, Self, O>, ending: &Ending) {
        let Ending::Fatal(fault) = ending else { return };
        if fault.clause != Rule::ReadMissing.clause(Self::EDITION) {
            machine.observer.observe_fatal_al();
        } else if machine.state_floor().is_some() {
            machine.touch_facet("loop-state", Facet::Al);
        }
        if machine.thread.tasks.iter().any(Task::filters_several) {
            // From the other end, other elements would have been visited before the error.
            for facet in [Facet::Output, Facet::Al, Facet::Store] {
                machine.touch_facet("map-order", facet);
            }
        }
    }

    fn observe_store(observer: &mut Observer, _: &Code<'_>, wanted: Snapshot<'_>, state: &State) {
        // A namespace such as `list` shows what the library keeps there, private helpers too.
        let is_namespace =
            |name: &str| predefined_beneath(name).any(|(mut rest, _)| rest.next().is_some());
        if state.store.iter().any(|(name, _)| is_namespace(name)) {
            observer.record.touch_facet("library-names", Facet::Store);
        }
        let Snapshot::Roots(roots) = wanted else { return };
        let ran = || Word::ALL.iter().filter(|&&word| observer.record.has_run(word));
        if roots.iter().any(|root| ran().any(|&word| words::may_write(word, root))) {
            observer.record.touch_facet("library-names", Facet::Store);
        }
    }
}

/// The value of a predefined path, if the program cannot change it.
fn fixed_value(code: &Code<'_>, path: PathId, head: Name) -> Option<Value> {
    let (path, usage) = (code.path(path), code.usage(head));
    if usage.written || usage.referred {
        return None;
    }
    let constant = || Value::constant(code.names.text(head)).filter(|_| path.rest.is_empty());
    path.word.map(Word::as_value).or_else(constant)
}

/// Each predefined path that begins at a top-level name: its further segments, and its value.
fn predefined_beneath(top: &str) -> impl Iterator<Item = (std::str::Split<'static, char>, Value)> {
    let constants = ["True", "False", "Nil", "Void"]
        .into_iter()
        .filter_map(|name| Some((name, Value::constant(name)?)));
    let words = words::WORDS.iter().map(|entry| (entry.name, entry.word.as_value()));
    let all = V1_1::is_predefined(top).then(|| constants.chain(words));
    all.into_iter().flatten().filter_map(move |(name, value)| {
        let mut segments = name.split('.');
        (segments.next() == Some(top)).then_some((segments, value))
    })
}

/// Interns the names of the words beneath each namespace that needs its Cells.
fn install_names(code: &mut Code<'_>) {
    for namespace in NAMESPACES {
        if code.names.find(namespace).is_some_and(|name| code.usage(name).is_looked_up) {
            for part in predefined_beneath(namespace).flat_map(|(rest, _)| rest) {
                code.names.intern(part.into());
            }
        }
    }
}
