//! Compiles a text to one flat array of ops, with each Block's body in line.

use std::borrow::Cow;
use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Flow;
use super::dialect::Dialect;
use super::heap::Heap;
use super::names::{Name, Names};
use super::observe::Record;
use super::syntax::{Kind, Scanner, Token};
use super::value::Value;
use super::words::Word;
use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Int(i32),
    /// Pushes one of [`Code::constants`].
    Literal(u32),
    /// The same, for a read of a predefined Cell that the program cannot change.
    Known(u32),
    /// Pushes the Block that follows, and goes on at this address.
    Block(u32),
    /// Runs the Block that follows, and goes on at this address.
    RunBlock(u32),
    End,
    Read(PathId),
    Ref(PathId),
    Write(PathId),
    Replace(PathId),
    Exec(PathId),
    Word(Word),
}

/// The address of the program. Before it stands a Block of two ops for each word, so that a word
/// can be a value like any other.
pub(super) const START: usize = 2 * Word::ALL.len();

/// Identifies a path of the text. Equal paths share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PathId(pub(super) u32);

impl PathId {
    /// For a path that the text does not spell.
    pub(super) const NONE: Self = Self(u32::MAX);
}

/// Where a path begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Head {
    Top(Name),
    Register,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Path<'a> {
    pub(super) id: PathId,
    pub(super) head: Head,
    pub(super) rest: &'a [Name],
    /// The word of which this path is the name.
    pub(super) word: Option<Word>,
}

struct StoredPath {
    head: Head,
    rest: Range<u32>,
    word: Option<Word>,
}

/// What the text does with paths that begin at one top-level name.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) read: bool,
    pub(super) referred: bool,
    pub(super) written: bool,
    /// Whether the run looks the name up, so that a predefined one needs its Cells.
    pub(super) is_looked_up: bool,
}

impl Usage {
    pub(super) fn is_named(self) -> bool {
        self.read || self.referred || self.written
    }
}

pub(super) struct Code<'a> {
    pub(super) source: &'a str,
    pub(super) ops: Vec<Op>,
    pub(super) constants: Vec<Value>,
    pub(super) names: Names<'a>,
    /// The span of each op from [`START`] on.
    spans: Vec<Range<u32>>,
    paths: IndexMap<Cow<'a, str>, StoredPath, FxBuildHasher>,
    segments: Vec<Name>,
    usages: Vec<Usage>,
    /// The addresses of the Blocks that are still open.
    open: Vec<usize>,
}

impl<'a> Code<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        // Sized so that a small program never grows them.
        let tokens = (source.len() / 2).min(512) + 1;
        let mut ops = Vec::with_capacity(START + tokens);
        ops.extend(Word::ALL.iter().flat_map(|&word| [Op::Word(word), Op::End]));
        Self {
            source,
            ops,
            constants: Vec::new(),
            names: Names::with_capacity(14),
            spans: Vec::with_capacity(tokens),
            paths: IndexMap::with_capacity_and_hasher(14, FxBuildHasher),
            segments: Vec::with_capacity(16),
            usages: Vec::new(),
            open: Vec::new(),
        }
    }

    /// Compiles the text. After an error, the code is that of the complete tokens before it.
    pub(super) fn compile<E: Dialect>(
        &mut self,
        scanner: &mut Scanner<'a>,
        heap: &mut Heap,
    ) -> Flow {
        let outcome = self.translate::<E>(scanner, heap);
        if let Some(&outermost) = self.open.first() {
            self.ops.truncate(outermost);
            self.spans.truncate(outermost - START);
        }
        self.emit(Op::End, Span { start: self.source.len(), end: self.source.len() });
        outcome
    }

    fn translate<E: Dialect>(&mut self, scanner: &mut Scanner<'a>, heap: &mut Heap) -> Flow {
        while let Some(Token { kind, text, span }) = scanner.next::<E>()? {
            let op = match kind {
                Kind::Int => self.integer(&text, heap, &mut scanner.record)?,
                Kind::Str => Op::Literal(self.constant(heap.string(text.into_owned())?)),
                Kind::Constant => {
                    Op::Literal(self.constant(Value::constant(&text).unwrap_or(Value::Void)))
                }
                Kind::Open => self.open_block(Op::Block(0)),
                Kind::ExecOpen => self.open_block(Op::RunBlock(0)),
                Kind::Close => self.close_block(),
                Kind::Read => Op::Read(self.used::<E>(text, |usage| usage.read = true)),
                Kind::Ref => Op::Ref(self.used::<E>(text, |usage| usage.referred = true)),
                Kind::Write => Op::Write(self.used::<E>(text, |usage| usage.written = true)),
                Kind::Replace => Op::Replace(self.used::<E>(text, |usage| usage.written = true)),
                Kind::Exec => Op::Exec(self.used::<E>(text, |_| {})),
            };
            self.emit(op, span);
        }
        Ok(())
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.ops.push(op);
        self.spans.push(span.start as u32..span.end as u32);
    }

    fn integer(&mut self, text: &str, heap: &mut Heap, record: &mut Record) -> Flow<Op> {
        if let Ok(small) = text.parse() {
            return Ok(Op::Int(small));
        }
        record.touch("int-width");
        Ok(Op::Literal(self.constant(heap.parse_integer(text)?)))
    }

    pub(super) fn constant(&mut self, value: Value) -> u32 {
        self.constants.push(value);
        self.constants.len() as u32 - 1
    }

    fn open_block(&mut self, op: Op) -> Op {
        self.open.push(self.ops.len());
        op
    }

    fn close_block(&mut self) -> Op {
        let after = self.ops.len() as u32 + 1;
        if let Some(opening) = self.open.pop()
            && let Op::Block(next) | Op::RunBlock(next) = &mut self.ops[opening]
        {
            *next = after;
        }
        Op::End
    }

    fn used<E: Dialect>(&mut self, text: Cow<'a, str>, note: impl FnOnce(&mut Usage)) -> PathId {
        let id = self.find_path(&text).unwrap_or_else(|| self.add_path::<E>(text));
        if let Head::Top(name) = self.path(id).head {
            note(self.usage_mut(name));
        }
        id
    }

    fn add_path<E: Dialect>(&mut self, text: Cow<'a, str>) -> PathId {
        let first = self.segments.len();
        match &text {
            Cow::Borrowed(text) => self.add_segments(text.split(['.']).map(Cow::Borrowed)),
            Cow::Owned(text) => {
                self.add_segments(text.split(['.']).map(|part| part.to_owned().into()))
            }
        }
        let (head, skipped) = self.head_of::<E>(self.segments[first], &text);
        let rest = (first + skipped) as u32..self.segments.len() as u32;
        let word = Word::named::<E>(&text);
        PathId(self.paths.insert_full(text, StoredPath { head, rest, word }).0 as u32)
    }

    fn add_segments(&mut self, segments: impl Iterator<Item = Cow<'a, str>>) {
        self.segments.extend(segments.map(|segment| self.names.intern(segment)));
    }

    /// The head of the path `text`, whose first name is `first`, and how many segments it covers.
    pub(super) fn head_of<E: Dialect>(&self, first: Name, text: &str) -> (Head, usize) {
        E::register_segments(text).map_or((Head::Top(first), 1), |count| (Head::Register, count))
    }

    pub(super) fn find_path(&self, text: &str) -> Option<PathId> {
        self.paths.get_index_of(text).map(|index| PathId(index as u32))
    }

    #[inline(always)]
    pub(super) fn path(&self, id: PathId) -> Path<'_> {
        let StoredPath { head, ref rest, word } = self.paths[id.0 as usize];
        Path { id, head, rest: &self.segments[rest.start as usize..rest.end as usize], word }
    }

    pub(super) fn usage(&self, name: Name) -> Usage {
        self.usages.get(name.index()).copied().unwrap_or_default()
    }

    pub(super) fn usage_mut(&mut self, name: Name) -> &mut Usage {
        if self.usages.len() <= name.index() {
            self.usages.resize(self.names.count().max(32), Usage::default());
        }
        &mut self.usages[name.index()]
    }

    /// Each name that may begin a Store path, with what the text does with it.
    pub(super) fn top_names(&self) -> impl Iterator<Item = (Name, Usage)> {
        self.usages.iter().enumerate().map(|(index, &usage)| (Name::at(index), usage))
    }

    /// The span of the op at `address`, which is in the program.
    pub(super) fn span(&self, address: usize) -> Span {
        let span = &self.spans[address - START];
        Span { start: span.start as usize, end: span.end as usize }
    }
}
