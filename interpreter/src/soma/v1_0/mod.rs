//! What is particular to SOMA 1.0.

pub(super) mod identifiers;
mod lexer;
mod paths;

use super::clauses::Rule;
use super::code::{Code, Op, START};
use super::dialect::{Dialect, Lexer};
use super::machine::Machine;
use super::observe::Observer;
use super::value::{CellRef, Value};
use super::words::{Entry, Word};
use crate::{Ending, Facet, Job, Snapshot, State};

pub(super) struct V1_0;

/// How long the tokens before a syntax error are run to see whether they end.
const REHEARSAL_STEPS: u64 = 1_000_000;

impl Dialect for V1_0 {
    const WORDS: &'static [Entry] = &[
        Entry::new("+", Word::Add, "9.2-add"),
        Entry::new("-", Word::Subtract, "9.2-subtract"),
        Entry::new("*", Word::Multiply, "9.2-multiply"),
        Entry::new("/", Word::Divide, "9.2-divide"),
        Entry::new("==", Word::Equal, "9.3-equal"),
        Entry::new("<", Word::Less, "9.3-less"),
        Entry::new(">", Word::Greater, "9.3-greater"),
        Entry::new("dup", Word::Dup, "9.4-dup"),
        Entry::new("drop", Word::Drop, "9.4-drop"),
        Entry::new("swap", Word::Swap, "9.4-swap"),
        Entry::new("over", Word::Over, "9.4-over"),
        Entry::new("print", Word::Print, "9.5-print"),
        Entry::new("dump", Word::Dump, "9.5-dump"),
        Entry::new("type", Word::Type, "9.6-type"),
        Entry::new("id", Word::Id, "9.6-id"),
        Entry::new("noop", Word::Noop, "9.7"),
        Entry::new("Choose", Word::Branch, "10.4"),
        Entry::new("Chain", Word::Chain, "10.5"),
        Entry::new("thread", Word::Thread, "11.2"),
        Entry::new("result", Word::Result, "11.7"),
        Entry::new("ToPath", Word::ToPath, "12.3"),
        Entry::new("FromPath", Word::FromPath, "12.4"),
        Entry::new("list", Word::List, "13.3").of("list"),
        Entry::new("push", Word::Push, "13.7").of("push"),
        Entry::new("pop", Word::Pop, "13.7").of("pop"),
        Entry::new("len", Word::Length, "13.7").of("len"),
        Entry::new("concat", Word::Concat, "intro-concat").of("concat"),
    ];
    const IDENTITY_RULING: &'static str = "id-values";
    const CHAIN_POPS_NON_BLOCK: bool = true;
    /// §14.6 tests a Str against Void. Nil has no such exception to §9.3.
    const COMPARED_WITH_ANY: &'static [Value] = &[Value::Void];

    /// Marks and blanks, then digits, then letters.
    fn caseless_rank(byte: u8) -> impl Ord {
        (byte.is_ascii_alphanumeric(), byte.to_ascii_lowercase())
    }

    /// A built-in is never overridden (§9.1).
    fn link(code: &mut Code<'_>) {
        for address in START..code.ops.len() {
            if let Op::Exec(path) = code.ops[address]
                && let Some(word) = code.path(path).word
            {
                code.ops[address] = Op::Word(word);
            }
        }
    }

    /// Built-ins are no Cells (ruling `builtin-names`).
    fn is_predefined(_name: &str) -> bool {
        false
    }

    fn observe_word<const O: bool>(machine: &mut Machine<'_, Self, O>, word: Word) {
        if let (Word::Divide, [.., Value::Int(_) | Value::Big(_) | Value::Id(_), Value::Int(0)]) =
            (word, &*machine.thread.al)
        {
            machine.touch("divide-by-zero");
        }
    }

    fn observe_printed_ref<const O: bool>(machine: &mut Machine<'_, Self, O>, reference: CellRef) {
        // §17.12 settles what shows for a CellRef that comes straight from a Cell.
        let previous = (machine.thread.here.next as usize).checked_sub(2);
        let previous = previous.map(|address| machine.code.ops[address]);
        if !matches!(previous, Some(Op::Read(_) | Op::Word(Word::ToPath))) {
            machine.touch_facet("ref-read", Facet::Output);
        }
        machine.observe_followed(reference);
        machine.observe_reached(reference.cell());
    }

    fn observe_printed<const O: bool>(machine: &mut Machine<'_, Self, O>, value: Value) {
        if matches!(value, Value::Str(index) if machine.heap.strings[index].ends_with('\n')) {
            machine.touch_facet("print-line-end", Facet::Output);
        }
    }

    fn observe_ending<const O: bool>(machine: &mut Machine<'_, Self, O>, ending: &Ending) {
        let threads = || std::iter::once(&machine.thread).chain(machine.scheduler.others());
        if matches!(ending, Ending::Limit(_)) && threads().any(|thread| thread.number != 0) {
            machine.touch("thread-schedule");
        }
        if matches!(ending, Ending::Fatal(fault) if fault.clause != Rule::WriteVoid.clause(Self::EDITION))
        {
            machine.observer.observe_fatal_al();
        }
        observe_unknown_words(machine, ending);
    }

    /// Where the built-ins stand in the Store, their names have Cells (ruling `builtin-value`).
    fn observe_store(
        observer: &mut Observer,
        code: &Code<'_>,
        wanted: Snapshot<'_>,
        state: &State,
    ) {
        let is_missing = |name: &str| {
            Word::named::<Self>(name).is_some() && state.store.iter().all(|(root, _)| root != name)
        };
        let any_is_missing = match wanted {
            Snapshot::Roots(roots) => roots.iter().any(|root| is_missing(root)),
            _ => (code.top_names())
                .any(|(name, usage)| usage.is_named() && is_missing(code.names.text(name))),
        };
        if any_is_missing {
            observer.record.touch_facet("builtin-value", Facet::Store);
        }
    }

    fn observe_syntax_error(
        observer: &mut Observer,
        job: &Job<'_>,
        prefix: impl FnOnce(&Job<'_>) -> (Ending, Observer),
    ) {
        let mut job = Job { trace: false, ..job.clone() };
        job.limits.steps = job.limits.steps.min(REHEARSAL_STEPS);
        let (ending, seen) = prefix(&job);
        seen.effect_facets().for_each(|facet| observer.record.touch_facet("syntax-first", facet));
        if let Ending::Limit(_) = ending {
            observer.record.touch("syntax-first");
        } else if seen.record.has_open_course() {
            // Under another answer the same tokens might have gone on to do either.
            for facet in [Facet::Output, Facet::Store] {
                observer.record.touch_facet("syntax-first", facet);
            }
        }
    }
}

/// Observes optional words and `>path`. An implementation without them may reject the whole
/// program at once, so their mere presence counts. Where the main thread fails at a `>path`, all
/// agree on the status, and only what came before it is open.
fn observe_unknown_words<const O: bool>(machine: &mut Machine<'_, V1_0, O>, ending: &Ending) {
    let ops = &machine.code.ops;
    for entry in V1_0::WORDS {
        if let Some(feature) = entry.feature
            && ops[START..].contains(&Op::Word(entry.word))
        {
            machine.observer.record.use_feature(feature);
        }
    }
    let is_exec = |op: &Op| matches!(op, Op::Exec(_));
    if matches!(ending, Ending::Fatal(_)) && is_exec(&ops[machine.thread.here.token()]) {
        machine.observer.effect_facets().for_each(|facet| machine.touch_facet("exec-path", facet));
    } else if ops[START..].iter().any(is_exec) {
        machine.touch("exec-path");
    }
}
