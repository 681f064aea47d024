//! Types, identities and names (1.0 §9.6 and §12), and their counterparts in `debug`.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Word;
use crate::soma::Flow;
use crate::soma::clauses::Rule;
use crate::soma::code::{Head, Path, PathId};
use crate::soma::dialect::Dialect;
use crate::soma::heap::{CellId, Heap};
use crate::soma::machine::Machine;
use crate::soma::names::Name;
use crate::soma::observe::{Fate, Record};
use crate::soma::v1_0::identifiers;
use crate::soma::value::{CellRef, Value};

/// The identities handed out so far. An address would not do: the heap uses one again.
#[derive(Default)]
pub(in crate::soma) struct Identities {
    given: FxHashMap<Owner, i64>,
    latest: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Cell(CellId),
    Thing(usize),
}

impl Identities {
    fn of(&mut self, owner: Owner) -> Value {
        let next = || {
            self.latest += 1;
            self.latest
        };
        Value::Id(*self.given.entry(owner).or_insert_with(next))
    }

    pub(in crate::soma) fn forget_garbage(&mut self, heap: &Heap) {
        self.given.retain(|owner, _| match *owner {
            Owner::Cell(cell) => heap.cells.survived(cell.index()),
            Owner::Thing(thing) => heap.things.survived(thing),
        });
    }
}

/// How a search of the Store came to a Cell.
struct Route {
    parent: Option<CellId>,
    name: Name,
    /// Whether it came there by another edge too.
    is_shared: bool,
}

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// `>type`
    pub(super) fn type_name(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            if let Value::Thread(_) = operand {
                machine.plain(operand);
            }
            Ok(Value::TypeName(operand.kind()))
        })
    }

    pub(super) fn debug_type(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            if let Value::Nil | Value::Void | Value::Ref(_) = operand {
                machine.touch("debug-values");
            }
            Ok(machine.heap.unchecked_string(operand.kind().name().into()))
        })
    }

    /// `>id`
    pub(super) fn identity(&mut self) -> Flow {
        self.apply(|machine, [operand]| match machine.plain(operand) {
            Value::Ref(reference) => {
                if O && machine.observer.fate(reference.cell()) == Some(Fate::Deleted) {
                    machine.touch("delete-alias");
                }
                Ok(machine.identities.of(Owner::Cell(reference.cell())))
            }
            Value::List(thing) | Value::Thread(thing) => {
                machine.pass(Rule::ThingIdentity);
                Ok(machine.identities.of(Owner::Thing(thing)))
            }
            _ => Err(machine.mistyped("a CellRef or a Thing", operand)),
        })
    }

    /// `>debug.id`. Only Cells have identities; any other value gives 0.
    pub(super) fn debug_identity(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            let Some(cell) = operand.referent() else {
                machine.touch("debug-values");
                return Ok(Value::Id(0));
            };
            Ok(machine.identities.of(Owner::Cell(cell)))
        })
    }

    /// `>ToPath` (§12.3, ruling `path-strings`)
    pub(super) fn read_named_path(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            let index = machine.text_operand(operand)?;
            let text = machine.heap.strings[index].to_owned();
            machine.charge(text.len() / 16);
            let undotted = text.strip_suffix('.');
            let mut notes = Record::default();
            let parsed = identifiers::path(undotted.unwrap_or(&text), &mut notes);
            if O {
                machine.observer.record.adopt_touches(&notes);
            }
            if parsed.is_ok() && (undotted.is_some() || text.starts_with('_')) {
                machine.touch("path-strings");
            }
            match parsed {
                Ok(path) => machine.read_text(&path, undotted.is_some()),
                Err(_) => Err(machine.refuse(Word::ToPath, "other", "was given a malformed path")),
            }
        })
    }

    fn read_text(&mut self, text: &str, is_dotted: bool) -> Flow<Value> {
        let code = self.code;
        let names: Vec<Name> =
            text.split('.').map(|part| code.names.find(part).unwrap_or_default()).collect();
        let (head, covered) = code.head_of::<E>(names[0], text);
        let id = code.find_path(text).unwrap_or(PathId::NONE);
        let path = Path { id, head, rest: &names[covered..], word: Word::named::<E>(text) };
        if is_dotted { E::take_ref(self, path) } else { E::read(self, path) }
    }

    /// `>FromPath` (§12.4, ruling `path-choice`)
    pub(super) fn name_of_cell(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            let Value::Ref(reference) = operand else {
                return Err(machine.mistyped("a CellRef", operand));
            };
            machine.observe_followed(reference);
            let Some(names) = machine.choose_name(reference) else {
                machine.pass(Rule::Unnamed);
                return Ok(Value::Void);
            };
            if O && machine.observer.fate(reference.cell()).is_some() {
                machine.touch("delete-alias");
            }
            let texts: Vec<&str> =
                names.iter().map(|&name| machine.code.names.text(name)).collect();
            let length = texts.iter().map(|text| text.len() + 1).sum::<usize>() - 1;
            machine.heap.check_string(length)?;
            machine.charge_bytes(length);
            machine.heap.string(texts.join("."))
        })
    }

    fn choose_name(&mut self, reference: CellRef) -> Option<Vec<Name>> {
        let cell = reference.cell();
        let taken = (reference.path() != PathId::NONE).then(|| self.code.path(reference.path()));
        let holding = taken.filter(|&path| self.names_cell(path, cell)).map(|path| {
            let head = if let Head::Top(name) = path.head { Some(name) } else { None };
            head.into_iter().chain(path.rest.iter().copied()).collect()
        });
        if taken.is_some_and(|path| path.head == Head::Register) {
            self.touch("path-choice");
        }
        // With no alias, a Cell has no name but the one that it was taken by.
        if taken.is_some() && (!self.has_aliases || (holding.is_some() && !O)) {
            return holding;
        }
        if O && self
            .thread
            .here
            .register
            .is_some_and(|locals| self.survey(Some(locals)).contains_key(&cell))
        {
            self.touch("path-choice");
        }
        let routes = self.survey(None);
        self.charge(if holding.is_some() { 0 } else { routes.len() });
        let route = || std::iter::successors(routes.get(&cell), |step| routes.get(&step.parent?));
        let mut shortest: Vec<Name> = route().map(|step| step.name).collect();
        shortest.reverse();
        if route().any(|step| step.is_shared) || (holding.is_none() && !shortest.is_empty()) {
            self.touch("path-choice");
        }
        holding.or((!shortest.is_empty()).then_some(shortest))
    }

    fn names_cell(&mut self, path: Path<'_>, cell: CellId) -> bool {
        self.charge(path.rest.len() / 8);
        let head = *self.head(path.head);
        head.and_then(|head| path.rest.iter().try_fold(head, |at, &name| self.heap.child(at, name)))
            == Some(cell)
    }

    /// The first route to each Cell beneath `root`, or else in the Store: breadth first, and in
    /// the order of the names.
    fn survey(&self, root: Option<CellId>) -> FxHashMap<CellId, Route> {
        let mut routes = FxHashMap::<CellId, Route>::default();
        let mut pending = VecDeque::from([root]);
        while let Some(parent) = pending.pop_front() {
            let mut children: Vec<(Name, CellId)> = match parent {
                Some(parent) => self.heap.children(parent).collect(),
                None => self.top_cells().collect(),
            };
            children.sort_unstable_by_key(|&(name, _)| self.code.names.text(name));
            for (name, child) in children {
                match routes.entry(child) {
                    Entry::Occupied(mut known) => known.get_mut().is_shared = true,
                    Entry::Vacant(new) => {
                        new.insert(Route { parent, name, is_shared: false });
                        pending.push_back(Some(child));
                    }
                }
            }
        }
        routes
    }
}
