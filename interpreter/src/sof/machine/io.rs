//! Input, output and `cat`.

use super::Machine;
use crate::sof::fault::{Flow, Kind, exceeded};
use crate::sof::text::{Text, has_settled_form};
use crate::sof::value::Value;
use crate::{Facet, Limit};

/// Line separators of Unicode that do not end a line of input (ruling `input-line-ends`).
const RARE_LINE_ENDS: [char; 5] = ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

#[derive(Default)]
pub(super) struct Input {
    /// The latest line from the host.
    line: String,
    /// How much of it has been read.
    read: usize,
    /// Whether the latest read was of a word.
    after_word: bool,
}

impl Input {
    fn rest(&self) -> &str {
        &self.line[self.read..]
    }
}

impl<const ON: bool> Machine<'_, ON> {
    fn text(&mut self, value: Value, facet: Facet) -> Flow<Text> {
        if !has_settled_form(value) {
            self.log.touch_facet("print-form", facet);
        }
        let text = Text::of(value, &self.heap, &self.names)?;
        self.budget.spend(text.work(value));
        Ok(text)
    }

    pub(super) fn write(&mut self, clause: &'static str, end: &str) -> Flow {
        self.log.mark(clause);
        let value = self.pop()?;
        if ON {
            self.lower_spent_marker();
        }
        let Text { mut text, comparable } = self.text(value, Facet::Output)?;
        text.push_str(end);
        self.log.output(text.len(), comparable);
        self.host.write(&text).map_err(|_| exceeded(Limit::Host))
    }

    pub(super) fn cat(&mut self) -> Flow {
        let (left, right) = self.pop_two()?;
        let (left, right) = (self.as_string(left)?, self.as_string(right)?);
        let parts = [&*self.heap.strings[left], &*self.heap.strings[right]];
        let length = parts[0].len() + parts[1].len();
        self.heap.allow_string(length)?;
        self.budget.spend(length / 64);
        let joined = self.heap.string(parts.concat())?;
        self.stack.push(joined)
    }

    /// The index of a String with the text of `value`. One that is a String is not copied.
    fn as_string(&mut self, value: Value) -> Flow<usize> {
        if let Value::Str(index) = value {
            return Ok(index);
        }
        let text = self.text(value, Facet::Whole)?.text;
        let string = self.heap.string(text)?;
        self.as_string(string)
    }

    /// Makes sure that some input is left to read.
    fn await_input(&mut self, clause: &'static str) -> Flow {
        if self.input.rest().is_empty() {
            let Some(line) = self.host.read_line().map_err(|_| exceeded(Limit::Host))? else {
                self.log.touch("end-of-input");
                return Err(Kind::other(clause).error("the input has ended"));
            };
            self.budget.spend(line.len() / 64);
            (self.input.line, self.input.read) = (line, 0);
        }
        Ok(())
    }

    pub(super) fn input_word(&mut self) -> Flow {
        self.log.mark("io-input");
        self.await_input("io-input")?;
        let rest = self.input.rest().trim_start();
        let word = &rest[..rest.find(char::is_whitespace).unwrap_or(rest.len())];
        let word =
            (!word.is_empty()).then(|| self.heap.string(word).map(|value| (value, word.len())));
        self.input.read = self.input.line.len() - rest.len();
        let Some((word, length)) = word.transpose()? else {
            // The op runs again, so that endless blank lines use up steps.
            self.next -= 1;
            return Ok(());
        };
        self.input.read += length;
        self.input.after_word = true;
        self.stack.push(word)
    }

    pub(super) fn input_line(&mut self) -> Flow {
        self.log.mark("io-inputln");
        if std::mem::take(&mut self.input.after_word) {
            self.log.touch("input-delimiter");
        }
        self.await_input("io-inputln")?;
        let rest = self.input.rest();
        let (line, after) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        self.log.touch_if("blank-lines", || line.is_empty());
        self.log.touch_if("line-ends", || {
            line.contains(RARE_LINE_ENDS) || after.starts_with('\r') && !after.starts_with("\r\n")
        });
        let value = self.heap.string(line)?;
        self.input.read +=
            line.len() + if after.starts_with("\r\n") { 2 } else { after.len().min(1) };
        self.stack.push(value)
    }
}
