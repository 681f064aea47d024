//! How values are printed and shown (ruling `print-form`).

use super::Word;
use crate::soma::code::{Head, PathId};
use crate::soma::dialect::Dialect;
use crate::soma::machine::Machine;
use crate::soma::names::Name;
use crate::soma::observe::{Access, Resource};
use crate::soma::value::{CellRef, Value};
use crate::soma::{Flow, exceeded, quote};
use crate::{Ending, Facet, Limit};

/// How many values or names a trace or a dump shows.
const SHOWN: usize = 8;

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// `>print` (1.0 §9.5). A CellRef shows the payload of its Cell (§17.12).
    pub(super) fn print(&mut self) -> Flow {
        let [mut value] = self.operands()?;
        if let Value::Ref(reference) = value {
            if O {
                E::observe_printed_ref(self, reference);
            }
            value = self.heap[reference.cell()].value;
        }
        if O {
            self.observe_printed(value);
        }
        self.line.clear();
        match value {
            Value::Str(index) => self.line.push_str(&self.heap.strings[index]),
            Value::TypeName(kind) => self.line.push_str(kind.name()),
            Value::Int(narrow) => self.line.push_str(itoa::Buffer::new().format(narrow)),
            Value::Big(index) => self.line = self.decimal(index),
            _ => self.line = self.describe(value),
        }
        self.emit_line()?;
        self.discard(1);
        Ok(())
    }

    fn observe_printed(&mut self, value: Value) {
        E::observe_printed(self, value);
        let (ruling, is_comparable) = match value {
            Value::Int(_) | Value::Big(_) | Value::Str(_) => return,
            Value::True | Value::False | Value::Nil | Value::Void => ("print-form", true),
            Value::TypeName(_) => ("type-names", true),
            Value::Id(_) => (E::IDENTITY_RULING, false),
            Value::Block(_) | Value::Ref(_) | Value::List(_) => ("print-form", false),
            Value::Thread(_) => {
                self.plain(value);
                ("print-form", false)
            }
        };
        self.touch_facet(ruling, Facet::Output);
        if !is_comparable {
            self.observer.end_comparable_output();
        }
    }

    fn emit_line(&mut self) -> Flow {
        self.line.push('\n');
        self.charge_bytes(self.line.len());
        if O {
            self.observer.printed += self.line.len();
            self.observe_access(Resource::Output, Access::Write);
        }
        self.host.write(&self.line).map_err(|_| exceeded(Limit::Host))
    }

    /// `>dump` and `>debug.al.dump`
    pub(super) fn dump(&mut self) -> Flow {
        self.touch_facet("print-form", Facet::Output);
        self.observer.end_comparable_output();
        self.charge(self.top.len() / 16);
        let named = self.top.iter().enumerate().filter_map(|(index, cell)| {
            let cell = cell.filter(|cell| cell.index() >= self.predefined)?;
            let name = quote(self.code.names.text(Name::at(index)));
            Some(format!("{name} = {}", self.describe(self.heap[cell].value)))
        });
        self.line = format!("AL: [{}]  Store: {{{}}}", self.describe_al(), abridge(named));
        self.emit_line()
    }

    /// `>debug.error`, and a `>debug.assert` that fails.
    pub(super) fn raise(&mut self, word: Word, message: Value) -> Box<Ending> {
        let message = match message {
            Value::Str(index) => quote(&self.heap.strings[index]),
            _ => self.describe(message),
        };
        self.refuse(word, "other", &format!("stops the program with {message}"))
    }

    /// The top few values of the AL, top first.
    pub(in crate::soma) fn describe_al(&self) -> String {
        abridge(self.thread.al.iter().rev().map(|&value| self.describe(value)))
    }

    /// A value as a case file writes it, cut short if it is long.
    fn describe(&self, value: Value) -> String {
        match value {
            Value::Int(narrow) | Value::Id(narrow) => narrow.to_string(),
            Value::Big(index) => match &self.heap.integers[index] {
                wide if wide.bits() <= 256 => wide.to_string(),
                wide => format!("an Int of {} bits", wide.bits()),
            },
            Value::Str(index) => {
                let quoted = quote(&self.heap.strings[index]);
                format!("({})", &quoted[1..quoted.len() - 1])
            }
            Value::TypeName(kind) => format!("({})", kind.name()),
            Value::True => "True".to_owned(),
            Value::False => "False".to_owned(),
            _ => value.kind().name().to_owned(),
        }
    }

    /// Observes that a CellRef is followed, which reads the name that it was taken by.
    pub(in crate::soma) fn observe_followed(&mut self, reference: CellRef) {
        if O && reference.path() != PathId::NONE
            && let Head::Top(name) = self.code.path(reference.path()).head
        {
            self.observe_access(Resource::Store(name), Access::Read);
        }
    }
}

fn abridge(mut items: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
