//! Nametables, and the scopes that put them on the stack.

use std::collections::{BTreeMap, BTreeSet};
use std::{iter, mem};

use super::answers::Answer;
use super::datum::Datum;
use super::machine::{Machine, Task};
use super::modules::{MAIN, ModuleId};
use super::stop::{Step, Stop};
use super::syntax::Name;
use super::{objects, prelude};

pub(super) type Nametable = BTreeMap<Name, Datum>;

/// An index into [`Scopes::tables`].
pub(super) type TableId = usize;

/// The main program's global nametable.
pub(super) const MAIN_GLOBALS: TableId = 0;

/// A lookup that passes this many nametables counts as one step more.
const TABLES_PER_STEP: usize = 16;

/// A nametable on the stack.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) kind: Kind,
    /// The local nametable.
    pub(super) table: TableId,
    pub(super) globals: TableId,
    /// The module whose top level is running.
    pub(super) module: ModuleId,
    /// The height of the stack beneath which its code cannot reach.
    pub(super) floor: usize,
    /// How many tasks were pending when it began.
    pub(super) tasks: usize,
}

/// What opened a scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The main program, or `use`.
    Module,
    Function,
    /// A function whose nametable is an Object.
    Method,
    Constructor,
    /// A callable that runs on an Object's nametable, behind a delimiter.
    Field,
    /// The same, on its caller's stack.
    SharedField,
}

pub(super) struct Scopes {
    pub(super) innermost: Scope,
    /// The others, outermost first.
    outer: Vec<Scope>,
    /// Global and local nametables, and the fields of Objects.
    pub(super) tables: Vec<Nametable>,
    /// Those of functions that have ended.
    spare: Vec<TableId>,
    /// Every name that was ever bound other than globally. Any other needs no walk down the stack,
    /// which would make recursion take time in the square of its depth.
    local_names: BTreeSet<Name>,
}

impl Scopes {
    pub(super) fn new() -> Self {
        let (table, globals) = (MAIN_GLOBALS, MAIN_GLOBALS);
        Self {
            innermost: Scope {
                kind: Kind::Module,
                table,
                globals,
                module: MAIN,
                floor: 0,
                tasks: 0,
            },
            outer: Vec::new(),
            tables: vec![Nametable::new()],
            spare: Vec::new(),
            local_names: BTreeSet::new(),
        }
    }

    pub(super) fn new_table(&mut self) -> TableId {
        self.spare.pop().unwrap_or_else(|| {
            self.tables.push(Nametable::new());
            self.tables.len() - 1
        })
    }

    /// Innermost first.
    pub(super) fn all(&self) -> impl Iterator<Item = &Scope> {
        iter::once(&self.innermost).chain(self.outer.iter().rev())
    }

    /// `name-def`
    pub(super) fn define(&mut self, name: Name, value: Datum) {
        if self.innermost.kind != Kind::Module {
            self.local_names.insert(name);
        }
        self.tables[self.innermost.table].insert(name, value);
    }

    /// `name-globaldef`
    pub(super) fn define_global(&mut self, name: Name, value: Datum) {
        self.tables[self.innermost.globals].insert(name, value);
    }

    /// Ends the innermost scope and gives it, unless it is the main program's. `scope-local`: a
    /// function's nametable ends with it.
    pub(super) fn close(&mut self) -> Option<Scope> {
        let scope = mem::replace(&mut self.innermost, self.outer.pop()?);
        if scope.kind == Kind::Function {
            self.tables[scope.table].clear();
            self.spare.push(scope.table);
        }
        Some(scope)
    }
}

impl Machine<'_> {
    /// Puts a nametable on top of the stack, until the tasks that are added from now on are done.
    pub(super) fn open(&mut self, kind: Kind, table: TableId) -> &mut Scope {
        let outer = self.scopes.innermost;
        let shares_stack = kind == Kind::SharedField
            || (kind == Kind::Module && self.reads(Answer::ModulesShareStack));
        let floor = if shares_stack { outer.floor } else { self.stack.height() };
        self.scopes.innermost = Scope { kind, table, floor, tasks: self.tasks.len(), ..outer };
        self.scopes.outer.push(outer);
        self.stack.begin_step();
        self.then(Task::Leave);
        &mut self.scopes.innermost
    }

    /// `scope-outer`: the nametables from the top down, then the global one. `module-own-table`:
    /// nothing beneath a module's is seen.
    pub(super) fn look_up(&mut self, name: Name) -> Step<Datum> {
        let scopes = &self.scopes;
        let (mut found, mut passed) = (None, 0);
        if scopes.local_names.contains(&name) {
            let locals = scopes.all().take_while(|scope| scope.kind != Kind::Module);
            found =
                locals.inspect(|_| passed += 1).find_map(|it| scopes.tables[it.table].get(&name));
        }
        let found = found.or_else(|| scopes.tables[scopes.innermost.globals].get(&name)).cloned();
        self.spend(passed / TABLES_PER_STEP)?;
        match found {
            Some(value) => objects::fetch(self, &value),
            // `builtin-prelude`: each global nametable starts with these, so they need no copying.
            None => prelude::find(&self.program.names[name], self.choices)
                .map(|builtin| builtin.function().into())
                .ok_or(Stop::Name),
        }
    }
}
