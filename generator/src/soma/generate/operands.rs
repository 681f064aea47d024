//! Pushes operands of a given type, and prints results.

use super::builder::Builder;
use super::rejection::{Rejected, Result};
use super::value::{Type, Value};

/// The types of the values that snippets pass around, the likelier ones repeated.
const STORABLE: [Type; 10] = {
    use Type::{Block, Bool, Int, Nil, Str};
    [Int, Int, Int, Int, Int, Str, Str, Bool, Nil, Block]
};

impl Builder<'_> {
    /// Pushes a value of type `wanted`, from a Cell or as a literal.
    pub(super) fn operand(&mut self, wanted: Type) -> Result {
        if self.choices.chance(25)
            && let Some(path) = self.live_path(|kind| kind == wanted)
        {
            return self.code(&path);
        }
        self.constant(wanted)
    }

    /// Pushes a value of type `wanted` in a way that works in any Block.
    pub(super) fn constant(&mut self, wanted: Type) -> Result {
        match wanted {
            Type::Int => {
                let int = self.draw_int();
                self.int(int)
            }
            Type::Str => {
                let text = self.draw_string();
                self.string(&text)
            }
            Type::Bool => self.one_of(&["True", "False"]),
            Type::Nil => self.code("Nil"),
            Type::Void => self.code("Void"),
            Type::Block => self.one_of(&["{}", "{ 1 }", "{ 2 3 }", "{ Nil }", "{ }"]),
            Type::Ref => self.one_of(&["1 !r r.", "True !r r.", "{ 1 } !r r.", "1 !r.a r."]),
            Type::Other if self.config.is_1_0() => self.code(">list"),
            Type::Other => Err(Rejected),
        }
    }

    /// Pushes a value that a Cell can hold.
    pub(super) fn storable(&mut self) -> Result {
        let wanted = self.choices.pick(&STORABLE);
        self.operand(wanted)
    }

    /// Pushes a value of any type.
    pub(super) fn any_value(&mut self) -> Result {
        match self.choices.below(12) {
            10 => self.code("Void"),
            11 => self.reference(),
            _ => self.storable(),
        }
    }

    /// Pushes a CellRef, making a Cell if there is none.
    pub(super) fn reference(&mut self) -> Result {
        let path = self.some_cell()?;
        self.code(&format!("{path}."))
    }

    /// The path of a Cell, made now if there is none.
    pub(super) fn some_cell(&mut self) -> Result<String> {
        if let Some(path) = self.live_cell() {
            self.used_paths.push(path.clone());
            return Ok(path);
        }
        let path = self.path();
        self.fill(&path)?;
        Ok(path)
    }

    /// Writes some value to `path`.
    pub(super) fn fill(&mut self, path: &str) -> Result {
        self.storable()?;
        self.code(&format!("!{path}"))
    }

    /// Pushes a value of type `wanted`, unless it takes the one that is on top already.
    pub(super) fn top_or_operand(&mut self, wanted: Type) -> Result {
        if self.top() == Some(wanted) && self.choices.chance(65) {
            return Ok(());
        }
        self.operand(wanted)
    }

    /// Pushes a second operand of the same type. It is often equal or close to the first, to reach
    /// the edge cases of comparison and division.
    pub(super) fn similar_operand(&mut self) -> Result {
        let first = self.al().first().cloned().ok_or(Rejected)?;
        match (&first, self.choices.below(10)) {
            (Value::Int(digits), 5..) if let Ok(int) = digits.parse::<i32>().map(i64::from) => {
                let near = self.choices.pick(&[int, int, int + 1, int - 1, -int, int / 2, 1, -1]);
                self.int(near)
            }
            (Value::Str(text), 4..) => {
                let near = match self.choices.below(8) {
                    0..3 => text.to_string(),
                    3 => format!("{text}{}", self.choices.pick(&["a", " ", "\n"])),
                    4 => text.chars().rev().collect(),
                    5 => text.to_ascii_uppercase(),
                    6 => text.replace('é', "e\u{301}"),
                    _ => with_last_changed(text),
                };
                self.string(&near)
            }
            _ => self.operand(Type::of(&first)),
        }
    }

    /// Prints the value on top, or leaves it for later snippets and the final AL.
    pub(super) fn maybe_show(&mut self) -> Result {
        if self.config.prints && self.choices.chance(45) {
            self.attempt(Self::show);
        }
        Ok(())
    }

    /// Like [`Self::maybe_show`], for a value that matters: it is printed if that can be done.
    pub(super) fn reveal(&mut self) -> Result {
        if self.config.prints {
            self.attempt(Self::show);
        }
        Ok(())
    }

    /// Takes the value on top off the AL, into the output or the Store if it can go there.
    pub(super) fn consume(&mut self) -> Result {
        if self.config.prints && self.attempt(Self::show) {
            return Ok(());
        }
        if let Some(Type::Int | Type::Str | Type::Bool) = self.top() {
            // The dot keeps this from failing where another answer gives Void.
            return self.code(&format!("!o{}.", self.position()));
        }
        let is_void = self.top() == Some(Type::Void);
        self.code(if is_void && !self.config.is_1_0() { ">isVoid >drop" } else { ">drop" })
    }

    /// Prints something that depends on the value on top.
    pub(super) fn show(&mut self) -> Result {
        match self.top().ok_or(Rejected)? {
            Type::Int | Type::Str | Type::Ref => return self.code(">print"),
            Type::Block => return Err(Rejected),
            _ if self.config.opens("print-form") && self.choices.chance(60) => {
                return self.code(">print");
            }
            Type::Bool => {}
            Type::Nil => self.either(">type Nil >type >==", ">isNil")?,
            Type::Void => self.either(">type Void >type >==", ">isVoid")?,
            Type::Other => return Err(Rejected),
        }
        self.either("{ 1 } { 0 } >Choose >print", "1 0 >choose >print")
    }
}

fn with_last_changed(text: &str) -> String {
    let mut changed = text.to_owned();
    let last = if changed.pop() == Some('b') { 'a' } else { 'b' };
    changed.push(last);
    changed
}
