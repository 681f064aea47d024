//! Support for the faults in soma-1.0.toml. A scratch build has it as `crate::planted`.

use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::{mem, ptr};

use crate::cells::{CellId, Cells, Link, STORE};
use crate::datum::{Datum, Word};
use crate::machine::{Machine, Task};
use crate::syntax::{CodeId, Name, Path, Token};

/// A purpose, and two numbers for the place.
type Key = (&'static str, usize, usize);

/// The most children that a Cell keeps without a hash table.
const FEW_CHILDREN: usize = 8;

static DROP: Word = Word("drop", crate::stack::drop);

thread_local! {
    /// All that the faults remember during one run.
    static STATE: RefCell<BTreeMap<Key, Box<dyn Any>>> = RefCell::default();
}

pub fn reset() {
    STATE.with_borrow_mut(BTreeMap::clear);
}

pub fn put<T: Any>(key: Key, value: T) {
    STATE.with_borrow_mut(|state| state.insert(key, Box::new(value)));
}

/// What was put last, if it has this type.
pub fn get<T: Any + Clone>(key: Key) -> Option<T> {
    STATE.with_borrow(|state| state.get(&key)?.downcast_ref().cloned())
}

/// What is kept under the key, which is `value` the first time.
pub fn first<T: Any + Clone>(key: Key, value: T) -> T {
    let kept = get(key).unwrap_or(value);
    put(key, kept.clone());
    kept
}

pub fn number(key: Key) -> usize {
    get(key).unwrap_or(0)
}

/// Adds one to a counter, and gives it.
pub fn count(key: Key) -> usize {
    put(key, number(key) + 1);
    number(key)
}

/// FNV-1a.
pub fn hash(text: &str) -> usize {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, mix) as usize
}

/// The key for what one token of the program remembers.
pub fn site(purpose: &'static str, token: &Token) -> Key {
    (purpose, ptr::from_ref(token).addr(), 0)
}

/// The name of the built-in that a token is, or "".
pub fn word(token: &Token) -> &'static str {
    if let Token::BuiltIn(word) = token { word.0 } else { "" }
}

pub fn is_local(path: &Path) -> bool {
    path.first().starts_with('_')
}

/// The Cell at a Store path.
pub fn lookup(machine: &Machine, path: &Path) -> Option<CellId> {
    path.names().try_fold(STORE, |cell, name| machine.cells.child(cell, name))
}

/// Whether a Block, or one written inside it, writes a path with this first name.
fn writes(machine: &Machine, code: CodeId, name: &Name) -> bool {
    let mut pending = vec![code];
    while let Some(code) = pending.pop() {
        for token in &machine.program.code[code] {
            match token {
                Token::Write(path) if path.first() == name => return true,
                Token::Block(inner) | Token::RunBlock(inner) => pending.push(*inner),
                _ => {}
            }
        }
    }
    false
}

/// The Int that a hot loop has hoisted for this read.
pub fn hoisted(machine: &mut Machine, token: &Token) -> Option<Datum> {
    let Token::Read(path) = token else { return None };
    let (code, depth) = (machine.execution().code, machine.thread().executions.len() - 1);
    let is_round = matches!(machine.thread().tasks[..], [.., Task::Chain, Task::Tokens]);
    let is_hot = is_round && number(("rounds", machine.current, depth)) >= 100;
    if !is_hot || path.dotted || writes(machine, code, path.first()) {
        return None;
    }
    let value = machine.cells[lookup(machine, path)?].payload.clone();
    let key = ("hoisted", site("", token).1, number(("loop", machine.current, depth)));
    matches!(value, Datum::Int(_)).then(|| first(key, value))
}

/// How many values a token pops and pushes, if that is fixed.
fn effect(token: &Token) -> Option<(usize, usize)> {
    match (token, word(token)) {
        (Token::Literal(_) | Token::Block(_) | Token::Read(_), _) => Some((0, 1)),
        (Token::Write(_), _) | (_, "drop" | "print") => Some((1, 0)),
        (_, "+" | "-" | "*" | "/" | "==" | "<" | ">" | "concat") => Some((2, 1)),
        (_, "dup") => Some((1, 2)),
        (_, "swap") => Some((2, 2)),
        (_, "over") => Some((2, 3)),
        _ => None,
    }
}

/// Whether an AL of this depth runs out before the first token whose effect is not fixed.
pub fn underflows(tokens: &[Token], depth: usize) -> bool {
    let step = |depth: usize, (pops, pushes)| Some(depth.checked_sub(pops)? + pushes);
    tokens.iter().map_while(effect).try_fold(depth, step).is_none()
}

/// Removes `0 >+`, `0 >-`, `1 >*` and `1 >/`.
pub fn without_identities(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept = Vec::new();
    for token in tokens {
        let is_identity = match (kept.last(), word(&token)) {
            (Some(Token::Literal(Datum::Int(n))), "+" | "-") => **n == 0.into(),
            (Some(Token::Literal(Datum::Int(n))), "*" | "/") => **n == 1.into(),
            _ => false,
        };
        if is_identity { kept.truncate(kept.len() - 1) } else { kept.push(token) }
    }
    kept
}

/// Turns into `>drop` each payload write that `is_dead` accepts, given its path and its index.
fn without_writes(
    mut tokens: Vec<Token>,
    is_dead: impl Fn(&[Token], &Path, usize) -> bool,
) -> Vec<Token> {
    for at in 0..tokens.len() {
        if matches!(&tokens[at], Token::Write(path) if !path.dotted && is_dead(&tokens, path, at)) {
            tokens[at] = Token::BuiltIn(&DROP);
        }
    }
    tokens
}

/// Removes the writes to locals that the Block does nothing else with.
pub fn without_unread_locals(tokens: Vec<Token>) -> Vec<Token> {
    without_writes(tokens, |tokens, path, _| {
        let uses = |token: &Token| match token {
            Token::Write(other) if !other.dotted => false,
            _ => word(token) == "ToPath" || token.path().is_some_and(|p| p.first() == path.first()),
        };
        is_local(path) && !tokens.iter().any(uses)
    })
}

/// Removes a Store write when only literals and pure words lie before the next one to that path.
pub fn without_overwritten(tokens: Vec<Token>) -> Vec<Token> {
    without_writes(tokens, |tokens, path, at| {
        let is_pure = |t: &Token| effect(t).is_some() && t.path().is_none() && word(t) != "print";
        let next = tokens[at + 1..].iter().find(|token| !is_pure(token));
        !is_local(path) && matches!(next, Some(Token::Write(other)) if other == path)
    })
}

/// The key of a Block in the pool. It has no trailing dots.
pub fn block_key(tokens: &[Token]) -> Key {
    let spell = |token: &Token| {
        let text = match (token, token.path()) {
            (_, Some(path)) => path.names().cloned().collect::<Vec<_>>().join("."),
            (Token::Literal(Datum::Int(number)), _) => number.to_string(),
            (Token::Literal(Datum::Str(text)), _) => format!("{text:?}"),
            (Token::Literal(Datum::Bool(truth)), _) => truth.to_string(),
            (Token::Literal(value), _) => value.type_name().into(),
            (Token::Block(code) | Token::RunBlock(code), _) => code.to_string(),
            _ => word(token).into(),
        };
        format!("{:?} {text} ", mem::discriminant(token))
    };
    ("block", hash(&tokens.iter().map(spell).collect::<String>()), 0)
}

/// Empties a Cell, and gives its children.
fn free(cells: &mut Cells, cell: CellId) -> Vec<CellId> {
    let children = cells.children(cell).map(|(_, child)| child).collect();
    cells[cell].children.clear();
    cells[cell].payload = Datum::Nil;
    children
}

/// Empties the Register of the execution that ends, unless its Block seems to let a Cell escape.
pub fn recycle(machine: &mut Machine) {
    let (code, locals) = (machine.execution().code, machine.execution().locals);
    let escapes = |token: &Token| match token {
        Token::Read(path) => is_local(path) && path.dotted && path.parents.is_empty(),
        Token::Write(path) => is_local(path) && path.dotted,
        _ => word(token) == "ToPath",
    };
    if code != machine.program.main && !machine.program.code[code].iter().any(escapes) {
        let mut pending = Vec::from_iter(locals);
        while let Some(cell) = pending.pop() {
            pending.extend(free(&mut machine.cells, cell));
        }
    }
}

/// Frees the locals that CellRefs on the AL lead to, unless the Block may have made them aliases.
pub fn free_passed_locals(machine: &mut Machine) {
    let (code, Some(locals)) = (machine.execution().code, machine.execution().locals) else {
        return;
    };
    let aliases = |token: &Token| matches!(token, Token::Write(p) if p.dotted && is_local(p));
    if code != machine.program.main && !machine.program.code[code].iter().any(aliases) {
        for value in &machine.threads[machine.current].al {
            let &Datum::Ref(cell, _) = value else { continue };
            if machine.cells.children(locals).any(|(_, local)| local == cell) {
                free(&mut machine.cells, cell);
            }
        }
    }
}

/// What a collector's marking overlooks.
#[derive(Clone, Copy, PartialEq)]
pub enum Missed {
    Nothing,
    DeepCells,
    /// This collector frees only the Cells made since it last ran.
    AliasesInOldCells,
}

/// Marks and sweeps, if `period` Cells have been made since the last time.
pub fn collect(machine: &mut Machine, period: usize, missed: Missed) {
    let (made, old) = (number(("made", 0, 0)), number(("old", 0, 0)));
    if made < old + period {
        return;
    }
    put(("old", 0, 0), made);
    let mut roots = vec![Datum::Ref(STORE, None)];
    roots.extend(machine.lists.iter().flatten().cloned());
    for thread in &machine.threads {
        let registers = thread.executions.iter().filter_map(|execution| execution.locals);
        roots.extend(registers.map(|cell| Datum::Ref(cell, None)).chain(thread.al.clone()));
    }
    let mut pending: VecDeque<_> = roots.into_iter().map(|root| (root, 0)).collect();
    let mut marked = vec![false; made];
    while let Some((value, depth)) = pending.pop_front() {
        let Datum::Ref(cell, _) = value else { continue };
        if (missed == Missed::DeepCells && depth > 256) || mem::replace(&mut marked[cell.0], true) {
            continue;
        }
        pending.push_back((machine.cells[cell].payload.clone(), depth + 1));
        for (_, child) in machine.cells.children(cell) {
            if child.0 < old || number(("unremembered", cell.0, child.0)) == 0 {
                pending.push_back((Datum::Ref(child, None), depth + 1));
            }
        }
    }
    let start = if missed == Missed::AliasesInOldCells { old } else { 0 };
    for cell in (start..made).filter(|&cell| !marked[cell]) {
        free(&mut machine.cells, CellId(cell));
    }
}

/// Keeps a tombstone for a name that is about to leave a hash table.
pub fn bury(cells: &Cells, parent: CellId, name: &Name) {
    let children = &cells[parent].children;
    if let Some(&link) = children.get(name).filter(|_| children.len() > FEW_CHILDREN) {
        let mut dead: Vec<(Name, Link)> = get(("dead", parent.0, 0)).unwrap_or_default();
        dead.push((name.clone(), link));
        put(("dead", parent.0, 0), dead);
    }
}

/// Grows a table whose used slots have reached a power of two, and copies its tombstones as live.
pub fn grow(cells: &mut Cells, parent: CellId) {
    let Some(mut dead) = get::<Vec<(Name, Link)>>(("dead", parent.0, 0)) else { return };
    let children = &mut cells[parent].children;
    dead.retain(|(name, _)| !children.contains_key(name));
    if (children.len() + dead.len()).is_power_of_two() {
        children.extend(dead.drain(..));
    }
    put(("dead", parent.0, 0), dead);
}

/// Loses the names whose linear probe passes the slot of a name that is about to be deleted.
pub fn cut_probes(cells: &mut Cells, parent: CellId, deleted: &Name) {
    let children = &mut cells[parent].children;
    if children.len() <= FEW_CHILDREN {
        return;
    }
    let mut names: Vec<Name> = children.keys().cloned().collect();
    names.sort_by_key(|name| children[name].serial);
    let size = (names.len() * 4 / 3).next_power_of_two();
    let mut slots = vec![None; size];
    for name in &names {
        let mut at = hash(name) % size;
        while let Some(other) = slots[at] {
            if other == deleted {
                children.remove(name);
            }
            at = (at + 1) % size;
        }
        slots[at] = Some(name);
    }
}

/// Adds a line to the output by way of a buffer, which a long line goes round.
pub fn write_buffered(stdout: &mut String, text: &str) {
    const SIZE: usize = 1024;
    let flushed = number(("flushed", 0, 0));
    if text.len() >= SIZE {
        stdout.insert_str(flushed, text);
        return put(("flushed", 0, 0), flushed + text.len());
    }
    if stdout.len() - flushed + text.len() >= SIZE {
        put(("flushed", 0, 0), stdout.len());
    }
    stdout.push_str(text);
}

/// Joins `a`, the text of `left`, and `b`. A long result shares a buffer with what is made from it.
pub fn append(left: &Datum, a: &str, b: &str) -> Datum {
    let key = |text: &Rc<str>| ("tail", text.as_ptr().addr(), 0);
    let mut joined = format!("{a}{b}");
    if let Datum::Str(left) = left
        && let Some((_, tail)) = get::<(Rc<str>, String)>(key(left))
    {
        let tail = tail + b;
        joined = format!("{a}{}", String::from_utf8_lossy(&tail.as_bytes()[..b.len()]));
        put(key(left), (left.clone(), tail));
    }
    let joined: Rc<str> = joined.into();
    if joined.len() >= 64 {
        put(key(&joined), (joined.clone(), String::new()));
    }
    Datum::Str(joined)
}
