//! The text form of values (ruling `print-form`).

use std::fmt::Write;

use super::fault::Flow;
use super::heap::Heap;
use super::names::Names;
use super::syntax::decimal_literal;
use super::value::Value;

#[derive(Default)]
pub(super) struct Text {
    pub(super) text: String,
    /// Where the first text begins that is never compared, if any does.
    pub(super) comparable: Option<usize>,
}

/// Whether the text of the language settles how `value` prints.
pub(super) fn has_settled_form(value: Value) -> bool {
    matches!(value, Value::Int(_) | Value::Big(_) | Value::Str(_))
}

impl Text {
    /// The text of `value`. Lists share their parts, so it can be far longer than the heap is large.
    pub(super) fn of(value: Value, heap: &Heap, names: &Names) -> Flow<Self> {
        let mut out = Self::default();
        let mut open_lists = Vec::new();
        let mut next = Some(value);
        loop {
            match next {
                Some(Value::List(index)) => {
                    out.text.push('[');
                    open_lists.push(heap.lists[index].iter());
                }
                Some(value) => out.add_atom(value, heap, names),
                None => {
                    out.text.push(']');
                    open_lists.pop();
                }
            }
            heap.allow_string(out.text.len())?;
            let Some(elements) = open_lists.last_mut() else { return Ok(out) };
            next = elements.next().copied();
            out.text.push(' ');
        }
    }

    /// The steps that it took to make this text of `value`.
    pub(super) fn work(&self, value: Value) -> usize {
        if matches!(value, Value::Big(_) | Value::List(_)) {
            self.text.len()
        } else {
            self.text.len() / 64
        }
    }

    fn add_atom(&mut self, value: Value, heap: &Heap, names: &Names) {
        let text = &mut self.text;
        // Writing to a String cannot fail.
        _ = match value {
            Value::Int(small) => write!(text, "{small}"),
            Value::Big(index) => write!(text, "{}", heap.integers[index]),
            Value::Decimal(bits) => text.write_str(&decimal_text(f64::from_bits(bits))),
            Value::True | Value::False => write!(text, "{}", value.is_truthy()),
            Value::Str(index) => text.write_str(&heap.strings[index]),
            Value::Identifier(name) => text.write_str(names.text(name)),
            _ => {
                self.comparable.get_or_insert(text.len());
                write!(text, "<{}>", value.kind().name())
            }
        };
    }
}

pub(super) fn decimal_text(decimal: f64) -> String {
    match decimal {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        _ => decimal_literal(decimal),
    }
}
