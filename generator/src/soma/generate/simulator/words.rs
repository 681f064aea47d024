//! What the simulator knows of each word.

use std::cmp::Ordering;

use super::super::rejection::{Rejected, Result, require};
use super::super::script::Script;
use super::super::value::Value;
use super::Simulator;
use crate::soma::input::INPUT;

/// The longest string that the simulator lets a program build.
const LONGEST_STRING: usize = 5000;

impl Simulator {
    pub(super) fn word(&mut self, script: &Script, word: &str) -> Result {
        match word {
            "dup" => self.shuffle(1, &[0, 0]),
            "drop" => self.shuffle(1, &[]),
            "swap" => self.shuffle(2, &[1, 0]),
            "over" => self.shuffle(2, &[0, 1, 0]),
            "rot" => self.shuffle(3, &[1, 2, 0]),
            "noop" => Ok(()),
            "print" => self.print(),
            "Chain" | "chain" => self.chain(script),
            "thread" => self.thread(script),
            "result" => self.result(),
            "Choose" | "ifelse" | "if" | "^" => self.branch(script, word),
            "times" | "while" | "do" => self.repeat(script, word),
            _ => match self.compute(word)? {
                Some(value) => {
                    self.al.push(value);
                    Ok(())
                }
                None => {
                    self.check_ruling("exec-path", self.is_1_0)?;
                    let block = self.read(word, false)?;
                    self.execute(script, &block)
                }
            },
        }
    }

    /// Runs a word that pushes one value. `None` if `word` is not such a word.
    fn compute(&mut self, word: &str) -> Result<Option<Value>> {
        Ok(Some(match word {
            "+" | "-" | "*" | "/" | "%" | "min" | "max" => {
                let (right, left) = (self.int()?, self.int()?);
                self.arithmetic(word, left, right)?
            }
            "inc" | "dec" | "abs" => {
                let operand = self.int()?;
                self.arithmetic(word, operand, 1)?
            }
            "==" | "=!" | "<" | ">" | "=<" | "=>" => Value::Bool(self.compare(word)?),
            "not" => Value::Bool(!self.bool()?),
            "and" => Value::Bool(self.bool()? & self.bool()?),
            "or" => Value::Bool(self.bool()? | self.bool()?),
            "isNil" => Value::Bool(self.known()? == Value::Nil),
            "isVoid" => Value::Bool(self.known()? == Value::Void),
            "choose" => self.choose()?,
            "block" => self.running_block(),
            "concat" | "toString" | "toInt" | "readLine" => self.text(word)?,
            "type" | "id" | "debug.type" | "debug.id" | "ToPath" | "FromPath" => {
                self.reflect(word)?
            }
            "list" => {
                self.serial += 1;
                Value::Thing(self.serial)
            }
            _ => return Ok(None),
        }))
    }

    /// Pops `count` values, and pushes those that `order` names, counted from the deepest.
    fn shuffle(&mut self, count: usize, order: &[usize]) -> Result {
        let base = self.al.len().checked_sub(count).ok_or(Rejected)?;
        self.check_ruling("void-write", !self.is_1_0 && self.al[base..].contains(&Value::Void))?;
        for index in order {
            self.al.push(self.al[base + index].clone());
        }
        self.al.drain(base..base + count);
        Ok(())
    }

    fn print(&mut self) -> Result {
        self.claim_output()?;
        match self.pop()? {
            Value::Int(_) | Value::UnknownInt | Value::Str(_) => Ok(()),
            Value::Ref(_) if self.check_holder("ref-read").is_ok() => Ok(()),
            _ => self.check_ruling("print-form", true),
        }
    }

    fn arithmetic(&self, word: &str, left: i64, right: i64) -> Result<Value> {
        let result = match word {
            "+" | "inc" => left.checked_add(right),
            "-" | "dec" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "min" => Some(left.min(right)),
            "max" => Some(left.max(right)),
            "abs" => left.checked_abs(),
            _ => {
                let inexact = left.checked_rem(right).ok_or(Rejected)? != 0;
                self.check_ruling("int-division", inexact && (left < 0 || right < 0))?;
                let quotient = left / right - i64::from(inexact && (left < 0) != (right < 0));
                // The product may overflow, but the remainder always fits.
                let remainder = left.wrapping_sub(quotient.wrapping_mul(right));
                Some(if word == "/" { quotient } else { remainder })
            }
        };
        self.check_ruling("int-width", result.is_none_or(|int| i32::try_from(int).is_err()))?;
        Ok(result.map_or(Value::UnknownInt, Value::Int))
    }

    fn compare(&mut self, word: &str) -> Result<bool> {
        let (right, left) = (self.known()?, self.known()?);
        let tests_equality = matches!(word, "==" | "=!");
        let order = match (&left, &right) {
            (Value::Int(left), Value::Int(right)) => left.cmp(right),
            (Value::Str(left), Value::Str(right)) => {
                let first = left.chars().zip(right.chars()).find(|(a, b)| a != b);
                let is_open = first.is_some_and(|(a, b)| !every_order_agrees(a, b));
                self.check_ruling("string-order", is_open && !tests_equality)?;
                left.cmp(right)
            }
            _ => {
                require(tests_equality)?;
                self.equality_is_defined(&left, &right)?;
                if left == right { Ordering::Equal } else { Ordering::Less }
            }
        };
        Ok(match word {
            "==" => order.is_eq(),
            "=!" => order.is_ne(),
            "<" => order.is_lt(),
            ">" => order.is_gt(),
            "=<" => order.is_le(),
            _ => order.is_ge(),
        })
    }

    fn equality_is_defined(&self, left: &Value, right: &Value) -> Result {
        use Value::{Bool, Label, Nil, Thing, Void};
        match (left, right) {
            (Thing(_), Thing(_)) => Ok(()),
            (Label(left, _), Label(right, _)) => require(left == right),
            (Bool(_), Bool(_)) | (Nil, Nil) | (Void, _) | (_, Void) => {
                self.check_ruling("equality", true)
            }
            (Nil, _) | (_, Nil) if !self.is_1_0 => self.check_ruling("equality", true),
            _ => Err(Rejected),
        }
    }

    fn text(&mut self, word: &str) -> Result<Value> {
        let text = match word {
            "toString" => self.int()?.to_string(),
            "toInt" => return self.parse_int(),
            "readLine" => {
                self.lines_read += 1;
                INPUT.lines().nth(self.lines_read - 1).ok_or(Rejected)?.to_owned()
            }
            _ => {
                let (right, left) = (self.str()?, self.str()?);
                require(left.len() + right.len() <= LONGEST_STRING)?;
                [left, right].concat()
            }
        };
        Ok(Value::Str(text.into()))
    }

    fn parse_int(&mut self) -> Result<Value> {
        let text = self.str()?;
        match text.parse() {
            Ok(int) => {
                self.check_ruling("to-int", text.starts_with('+'))?;
                self.arithmetic("+", int, 0)
            }
            Err(_) => {
                self.check_ruling("to-int", text.contains(char::is_numeric)).map(|()| Value::Nil)
            }
        }
    }

    fn reflect(&mut self, word: &str) -> Result<Value> {
        match (word, self.known()?) {
            ("ToPath", Value::Str(path)) => {
                self.check_ruling("path-strings", path.starts_with('_') || path.ends_with('.'))?;
                self.read(&path, false)
            }
            ("FromPath", Value::Ref(cell)) => self.path_of(cell),
            ("id" | "debug.id", Value::Ref(cell)) => Ok(Value::Label("id", 2 * cell)),
            ("id", Value::Thing(thing)) => Ok(Value::Label("id", 2 * thing + 1)),
            ("type", Value::Thread(_) | Value::Label(..)) => Err(Rejected),
            ("type" | "debug.type", value) => self
                .check_ruling("print-form", word != "type")
                .map(|()| Value::Label("type", value.kind() as usize)),
            _ => Err(Rejected),
        }
    }

    fn choose(&mut self) -> Result<Value> {
        let (no, yes) = (self.pop()?, self.pop()?);
        Ok(if self.bool()? { yes } else { no })
    }

    fn branch(&mut self, script: &Script, word: &str) -> Result {
        if word == "if" {
            self.al.push(Value::Block(0..0));
        }
        let block = if word == "^" { self.pop()? } else { self.choose()? };
        self.execute(script, &block)
    }

    fn chain(&mut self, script: &Script) -> Result {
        require(matches!(self.al.last(), Some(Value::Block(_))))?;
        while let Some(block) = self.al.pop_if(|top| matches!(top, Value::Block(_))) {
            self.execute(script, &block)?;
        }
        require(self.al.last() != Some(&Value::Unknown))
    }

    fn repeat(&mut self, script: &Script, word: &str) -> Result {
        let last = self.pop()?;
        if word == "times" {
            let count = self.int()?;
            self.check_ruling("times-zero", count < 1)?;
            return (0..count).try_for_each(|_| self.execute(script, &last));
        }
        let first = self.pop()?;
        let (test, body) = if word == "do" { (last, first) } else { (first, last) };
        if word == "do" {
            self.execute(script, &body)?;
        }
        loop {
            self.execute(script, &test)?;
            if !self.bool()? {
                return Ok(());
            }
            self.execute(script, &body)?;
        }
    }

    /// Runs the new thread to its end at once. [`Self::claim`] makes all schedules equivalent.
    fn thread(&mut self, script: &Script) -> Result {
        let block = self.pop()?;
        let spawner = self.thread;
        let al = self.spawn();
        self.execute(script, &block)?;
        let left = std::mem::replace(&mut self.al, al);
        self.thread = spawner;
        self.al.push(Value::Thread(left.into()));
        Ok(())
    }

    fn result(&mut self) -> Result {
        let Value::Thread(left) = self.pop()? else { return Err(Rejected) };
        self.al.extend(left.iter().cloned());
        self.check_ruling("thread-result", true)
    }

    fn known(&mut self) -> Result<Value> {
        self.al
            .pop()
            .filter(|value| !matches!(value, Value::Unknown | Value::UnknownInt))
            .ok_or(Rejected)
    }

    fn int(&mut self) -> Result<i64> {
        if let Value::Int(int) = self.pop()? { Ok(int) } else { Err(Rejected) }
    }

    fn str(&mut self) -> Result<std::rc::Rc<str>> {
        if let Value::Str(text) = self.pop()? { Ok(text) } else { Err(Rejected) }
    }

    fn bool(&mut self) -> Result<bool> {
        match self.known()? {
            Value::Bool(truth) => Ok(truth),
            _ if self.is_1_0 => Err(Rejected),
            other => self
                .check_ruling("choose-condition", true)
                .map(|()| !matches!(other, Value::Nil | Value::Void)),
        }
    }
}

/// Whether code order and dictionary order put two different characters the same way round.
fn every_order_agrees(a: char, b: char) -> bool {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || it == ' ';
    is_plain(a) && is_plain(b) && a.cmp(&b) == a.to_ascii_lowercase().cmp(&b.to_ascii_lowercase())
}
