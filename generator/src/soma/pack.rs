//! Several programs as one, for a command that is slow to start.

use std::collections::{BTreeSet, VecDeque};
use std::fmt::Write;

use somacheck_interpreter::soma::Edition;
use somacheck_interpreter::{Snapshot, State, Value};
use somacheck_judge::FeatureId;

use super::reference::{is_settled, run_reference};
use super::tokens::{Class, classify, parts, split};
use crate::token::join;

/// The most Cells that are shown of one program.
const MAX_CELLS: usize = 64;
/// Holds a CellRef while its Cells are shown.
const HOLDER: &str = "held";
/// Above this many values on the AL, a run of Ints and Strs is printed by a loop.
const LONG_RUN: usize = 12;

/// `source`, and then code that empties the AL and the Store, and prints them if it `shows`. `None`
/// unless all of that halts and depends on no ruling.
pub(super) fn seal(
    edition: Edition,
    features: &[FeatureId],
    source: &str,
    shows: bool,
) -> Option<String> {
    let run = run_reference(edition, source, Snapshot::Written, &[]);
    let state = run.state.as_ref().filter(|_| is_settled(&run))?;
    let has_is_nil = features.iter().any(|id| id == "isNil");
    let mut sealer =
        Sealer { edition, has_is_nil, state, code: String::new(), shown: BTreeSet::new() };
    if shows {
        sealer.show_al();
        state.store.iter().for_each(|(name, cell)| sealer.show_cells(name.clone(), *cell));
    } else {
        sealer.code = ">drop ".repeat(state.al.len());
    }

    let mut names: BTreeSet<_> = run.observation.roots.iter().cloned().collect();
    for path in written_paths(edition, source) {
        let root = path.split('.').next().unwrap_or_default();
        if root.starts_with('_') {
            names.extend((edition == Edition::V1_0).then(|| root.to_owned()));
        } else if shows {
            sealer.show_absence(&path);
        }
    }
    names.extend(sealer.code.contains(HOLDER).then(|| HOLDER.to_owned()));
    let deletions: String = names.iter().map(|name| format!("Void !{name}. ")).collect();
    // In SOMA 1.1 a Block gives it a Register of its own.
    let (open, close) = if edition == Edition::V1_0 { ("", "\n") } else { (">{ ", "\n} ") };
    let sealed = format!("{open}{source}{close}{}{deletions}", sealer.code);
    let check = run_reference(edition, &sealed, Snapshot::Written, &[]);
    let is_clean = check.state.as_ref().is_some_and(|it| it.al.is_empty() && it.store.is_empty());
    (is_clean && is_settled(&check)).then(|| sealed.trim_end().to_owned())
}

/// The sealed program at `index` of a pack.
///
/// A SOMA 1.0 local gets a new name, as another program's use of it would touch `local-scope`.
pub(super) fn part(edition: Edition, sealed: &str, index: usize) -> String {
    let mut tokens = split(edition, sealed);
    for token in tokens
        .iter_mut()
        .filter(|it| edition == Edition::V1_0 && classify(edition, &it.text) == Class::Name)
    {
        let (prefix, segments, _) = parts(&token.text);
        if segments[0].starts_with('_') && !["_", "_self"].contains(&segments[0]) {
            token.text.insert_str(prefix.len() + segments[0].len(), &format!("_{index}"));
        }
    }
    join(&tokens)
}

fn written_paths(edition: Edition, source: &str) -> BTreeSet<String> {
    let tokens = split(edition, source);
    tokens
        .iter()
        .filter(|it| it.text.starts_with('!'))
        .map(|it| parts(&it.text).1.join("."))
        .collect()
}

struct Sealer<'a> {
    edition: Edition,
    has_is_nil: bool,
    state: &'a State,
    code: String,
    shown: BTreeSet<usize>,
}

impl Sealer<'_> {
    /// Code that takes `value` off the AL, and prints what no ruling leaves open about it.
    fn printer(&self, value: &Value) -> &'static str {
        let is_1_0 = self.edition == Edition::V1_0;
        match value {
            Value::Int(_) | Value::Str(_) => ">print",
            Value::Bool(_) if is_1_0 => "{ 1 } { 0 } >Choose >print",
            Value::Bool(_) => "1 0 >choose >print",
            Value::Bare("Nil") if is_1_0 => ">type Nil >type >== { 1 } { 0 } >Choose >print",
            Value::Bare("Void") if is_1_0 => ">type Void >type >== { 1 } { 0 } >Choose >print",
            Value::Bare("Nil") if self.has_is_nil => ">isNil 1 0 >choose >print",
            _ if is_1_0 => ">drop",
            _ => ">isVoid 1 0 >choose >print",
        }
    }

    fn say(&mut self, code: std::fmt::Arguments<'_>) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.code, "{code} ");
    }

    fn show_al(&mut self) {
        let printers: Vec<_> =
            self.state.al.iter().map(|value| (value, self.printer(value))).collect();
        let is_held = |value: &Value| matches!(value, Value::CellRef(_));
        for run in printers.chunk_by(|a, b| a.1 == b.1 && !is_held(a.0) && !is_held(b.0)) {
            let (count, (value, printer)) = (run.len(), run[0]);
            match (value, self.edition) {
                (&Value::CellRef(cell), Edition::V1_1) => {
                    self.say(format_args!("!{HOLDER}."));
                    self.show_children(HOLDER.to_owned(), cell);
                }
                _ if count <= LONG_RUN => (0..count).for_each(|_| self.say(format_args!("{printer}"))),
                (_, Edition::V1_0) => self.say(format_args!(
                    "{count} !{HOLDER}.n {{ {printer} {HOLDER}.n 1 >- >dup !{HOLDER}.n 0 >> {{ {HOLDER} }} {{ Nil }} >Choose }} >dup !{HOLDER} >Chain >drop"
                )),
                (_, Edition::V1_1) => self.say(format_args!(
                    "{count} !{HOLDER}. {{ {printer} {HOLDER} 1 >- >dup !{HOLDER} 0 >> >block Nil >choose }} >chain >drop"
                )),
            }
        }
    }

    fn show_cells(&mut self, path: String, cell: usize) {
        self.walk(VecDeque::from([(path, cell)]));
    }

    /// For a path that holds a CellRef to `cell`, and so leads to its children alone.
    fn show_children(&mut self, path: String, cell: usize) {
        self.walk(self.children(&path, cell).collect());
    }

    fn children(&self, path: &str, cell: usize) -> impl Iterator<Item = (String, usize)> {
        self.state.cells[cell]
            .children
            .iter()
            .map(move |(name, child)| (format!("{path}.{name}"), *child))
    }

    fn walk(&mut self, mut pending: VecDeque<(String, usize)>) {
        while let Some((path, cell)) = pending.pop_front().filter(|_| self.shown.len() < MAX_CELLS)
        {
            let is_new = self.shown.insert(cell);
            let parent = match &self.state.cells[cell].value {
                &Value::CellRef(target) if self.edition == Edition::V1_1 => target,
                Value::CellRef(_) | Value::Open(_) => continue,
                value => {
                    self.say(format_args!("{path} {}", self.printer(value)));
                    cell
                }
            };
            if is_new && !matches!(self.state.cells[parent].value, Value::CellRef(_)) {
                pending.extend(self.children(&path, parent));
            }
        }
    }

    /// Shows that a path which was written is gone. In SOMA 1.1 a read would fail, but a write below
    /// it leaves it Void.
    fn show_absence(&mut self, path: &str) {
        let mut children = &self.state.store;
        for name in path.split('.') {
            let Some(&(_, cell)) = children.iter().find(|(other, _)| other == name) else {
                let printer = self.printer(&Value::Bare("Void"));
                return match self.edition {
                    Edition::V1_0 => self.say(format_args!("{path} {printer}")),
                    Edition::V1_1 => self.say(format_args!("0 !{path}.z {path} {printer}")),
                };
            };
            if matches!(self.state.cells[cell].value, Value::CellRef(_) | Value::Open(_)) {
                return;
            }
            children = &self.state.cells[cell].children;
        }
    }
}
