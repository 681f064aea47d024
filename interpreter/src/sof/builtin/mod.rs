//! The functions of the prelude and of the library `math`.

mod convert;
mod format;
mod math;
mod random;

use super::fault::Flow;
use super::heap::Heap;
use super::log::Log;
use super::names::Names;
use super::text::{Text, has_settled_form};
use super::value::Value;

/// A built-in function. It is as wide as the other payloads of a [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub(super) enum Builtin {
    Format0,
    Format1,
    Format2,
    Format3,
    Format4,
    Format5,
    Format6,
    Format7,
    Format8,
    Format9,
    ToBool,
    ToFloat,
    ToInt,
    ToString,
    ToCallable,
    RandomUnit,
    RandomInt,
    RandomFloat,
    Abs,
    Sin,
    Cos,
    Tan,
    Exp,
    Ln,
    Log,
    Hypot,
}

impl Builtin {
    pub(super) const PRELUDE: [(&str, Self); 18] = [
        ("convert:bool", Self::ToBool),
        ("convert:float", Self::ToFloat),
        ("convert:int", Self::ToInt),
        ("convert:string", Self::ToString),
        ("convert:callable", Self::ToCallable),
        ("random:01", Self::RandomUnit),
        ("random:int", Self::RandomInt),
        ("random:float", Self::RandomFloat),
        ("fmt'0", Self::Format0),
        ("fmt'1", Self::Format1),
        ("fmt'2", Self::Format2),
        ("fmt'3", Self::Format3),
        ("fmt'4", Self::Format4),
        ("fmt'5", Self::Format5),
        ("fmt'6", Self::Format6),
        ("fmt'7", Self::Format7),
        ("fmt'8", Self::Format8),
        ("fmt'9", Self::Format9),
    ];

    pub(super) const MATH: [(&str, Self); 8] = [
        ("abs", Self::Abs),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("log", Self::Log),
        ("hypot", Self::Hypot),
    ];

    pub(super) fn in_prelude(name: &str) -> Option<Self> {
        Self::PRELUDE.iter().find(|(text, _)| *text == name).map(|(_, builtin)| *builtin)
    }

    /// Ruling `extra-builtins`: whether another prelude may well define `name`.
    pub(super) fn is_likely_extra(name: &str) -> bool {
        matches!(name, "pair" | "convert:decimal" | "random:decimal")
            || name.starts_with("fmt'")
            || Self::in_math(name)
    }

    pub(super) fn in_math(name: &str) -> bool {
        Self::MATH.iter().any(|(text, _)| *text == name)
    }

    pub(super) fn arity(self) -> usize {
        match self {
            Self::RandomUnit => 0,
            Self::RandomInt | Self::RandomFloat | Self::Log | Self::Hypot => 2,
            _ if self as u64 <= Self::Format9 as u64 => self as usize + 1,
            _ => 1,
        }
    }

    pub(super) fn note_feature<const ON: bool>(self, log: &mut Log<ON>) {
        match self {
            Self::ToBool => log.feature("convert-bool"),
            Self::ToFloat => log.feature("convert-float"),
            Self::ToCallable => log.feature("convert-callable"),
            Self::RandomFloat => log.feature("random-float"),
            _ => {}
        }
    }
}

/// What the built-ins keep from one call to the next.
#[derive(Default)]
pub(super) struct Library {
    random: random::Generator,
    /// One bit for each built-in whose name the program bound (ruling `rebinding`).
    rebound: u64,
}

impl Library {
    pub(super) fn note_rebound(&mut self, builtin: Builtin) {
        self.rebound |= 1 << builtin as u64;
    }
}

/// What one call of a built-in works with.
pub(super) struct Context<'a, const ON: bool> {
    heap: &'a mut Heap,
    names: &'a Names,
    log: &'a mut Log<ON>,
    library: &'a mut Library,
    /// The work done, in steps.
    pub(super) work: usize,
    /// For the observer: the Number with which the result is compared at once, and then dropped.
    pub(super) bound: Option<f64>,
}

impl<'a, const ON: bool> Context<'a, ON> {
    pub(super) fn new(
        heap: &'a mut Heap,
        names: &'a Names,
        log: &'a mut Log<ON>,
        library: &'a mut Library,
    ) -> Self {
        Self { heap, names, log, library, work: 0, bound: None }
    }

    /// Runs a built-in on as many `arguments` as its arity, lowest first.
    pub(super) fn run(&mut self, builtin: Builtin, arguments: &[Value]) -> Flow<Value> {
        builtin.note_feature(self.log);
        self.log.touch_if("rebinding", || self.library.rebound & !(1 << builtin as u64) != 0);
        match builtin {
            Builtin::ToBool => {
                self.log.mark("builtin-convert-bool");
                Ok(arguments[0].is_truthy().into())
            }
            Builtin::ToFloat => self.convert_float(arguments[0]),
            Builtin::ToInt => self.convert_int(arguments[0]),
            Builtin::ToString => self.convert_string(arguments[0]),
            Builtin::ToCallable => self.convert_callable(arguments[0]),
            Builtin::RandomUnit => Ok(self.random_unit()),
            Builtin::RandomInt => self.random_int(arguments[0], arguments[1]),
            Builtin::RandomFloat => self.random_float(arguments[0], arguments[1]),
            Builtin::Abs => self.abs(arguments[0]),
            Builtin::Sin => self.unary("math-sin", f64::sin, 0.0, arguments[0]),
            Builtin::Cos => self.unary("math-cos", f64::cos, 0.0, arguments[0]),
            Builtin::Tan => self.unary("math-tan", f64::tan, 0.0, arguments[0]),
            Builtin::Exp => self.unary("math-exp", f64::exp, 0.0, arguments[0]),
            Builtin::Ln => self.unary("math-ln", f64::ln, 1.0, arguments[0]),
            Builtin::Log => self.binary("math-log", |base, number| number.log(base), arguments),
            Builtin::Hypot => self.binary("math-hypot", f64::hypot, arguments),
            _ => self.format(arguments[0], &arguments[1..]),
        }
    }

    fn text(&mut self, value: Value) -> Flow<String> {
        self.log.touch_if("print-form", || !has_settled_form(value));
        let text = Text::of(value, self.heap, self.names)?;
        self.work += text.work(value);
        Ok(text.text)
    }

    /// An argument that the text types as Float.
    fn float(&mut self, value: Value) -> Flow<f64> {
        self.log.touch_if("integer-for-float", || matches!(value, Value::Int(_) | Value::Big(_)));
        self.heap.float(value)
    }
}
