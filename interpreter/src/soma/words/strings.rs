//! Words that make Strs, or read them.

use super::Word;
use super::arithmetic::quadratic_cost;
use crate::Limit;
use crate::soma::dialect::Dialect;
use crate::soma::machine::Machine;
use crate::soma::value::Value;
use crate::soma::{Flow, exceeded};

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// The index of a Str operand's text.
    #[inline(always)]
    pub(super) fn text_operand(&mut self, operand: Value) -> Flow<usize> {
        if let Value::Str(index) = operand {
            return Ok(index);
        }
        match self.plain(operand) {
            Value::Str(index) => Ok(index),
            _ => Err(self.mistyped("a Str", operand)),
        }
    }

    pub(super) fn concat(&mut self) -> Flow {
        self.apply(|machine, [a, b]| {
            let (a, b) = (machine.text_operand(a)?, machine.text_operand(b)?);
            let (joined, copied) = machine.heap.concat(a, b)?;
            machine.charge_bytes(copied);
            Ok(joined)
        })
    }

    pub(super) fn int_to_string(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            let text = match machine.plain(operand) {
                Value::Int(narrow) => itoa::Buffer::new().format(narrow).to_owned(),
                Value::Big(index) => machine.decimal(index),
                _ => {
                    machine.touch("to-string");
                    return Err(machine.mistyped("an Int", operand));
                }
            };
            machine.heap.string(text)
        })
    }

    /// The digits of a wide integer.
    pub(super) fn decimal(&mut self, index: usize) -> String {
        let bits = self.heap.integers[index].bits();
        self.charge(quadratic_cost(bits, bits));
        self.heap.integers[index].to_string()
    }

    /// `>toInt` (ruling `to-int`)
    pub(super) fn string_to_int(&mut self) -> Flow {
        self.apply(|machine, [operand]| {
            if !matches!(operand, Value::Str(_)) {
                machine.touch("to-int");
            }
            let index = machine.text_operand(operand)?;
            let text = machine.heap.strings[index].to_owned();
            let result = machine.heap.parse_integer(&text)?;
            if O && is_numeral_open(&text, result) {
                machine.touch("to-int");
            }
            machine.charge(text.len() / 16);

            if let Value::Big(index) = result {
                let bits = machine.heap.integers[index].bits();
                machine.charge(quadratic_cost(bits, bits));
            }
            machine.observe_width(result);
            Ok(result)
        })
    }

    pub(super) fn read_line(&mut self) -> Flow {
        let Some(mut line) = self.host.read_line().map_err(|_| exceeded(Limit::Host))? else {
            self.touch("end-of-input");
            return Err(self.refuse(Word::ReadLine, "other", "finds no input left"));
        };
        if O {
            self.observer.effects += 1;
            if line.ends_with('\n') {
                self.touch("line-ends");
            }
        }
        let end = ["\r\n", "\n"].into_iter().find(|end| line.ends_with(end)).unwrap_or("");
        line.truncate(line.len() - end.len());
        self.charge_bytes(line.len());
        let line = self.heap.string(line)?;
        self.push(line)
    }
}

/// Whether another answer reads `text` differently: it has a `+`, or only begins like an Int.
fn is_numeral_open(text: &str, result: Value) -> bool {
    if result != Value::Nil {
        return text.starts_with('+');
    }
    let text = text.trim_start();
    text.strip_prefix(['+', '-']).unwrap_or(text).starts_with(char::is_numeric)
}
