//! Each kind of callable, and the plain ways to call it.

use super::{Exit, Place, Scene};

/// What one call leaves on the stack.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gives {
    Nothing,
    Int,
    Object,
}

/// A callable, with its effect on the stack.
pub(super) struct Callable {
    /// Code that must run first.
    pub(super) setup: String,
    /// Code that pushes it.
    pub(super) code: String,
    pub(super) takes: usize,
    pub(super) gives: Gives,
}

impl Scene<'_, '_> {
    /// A callable of any kind. If it must be `neutral`, it takes and gives nothing.
    pub(super) fn callable(&mut self, place: Place, neutral: bool) -> Callable {
        let takes = if neutral { 0 } else { self.expander.choices.pick(&[0, 0, 1, 2]) };
        let (setup, code, takes, gives) = match self.below(if neutral { 6 } else { 10 }) {
            0..4 => {
                let (setup, code) = self.block(place);
                (setup, code, 0, Gives::Nothing)
            }
            4 | 5 => return self.function(takes, Gives::Nothing),
            6 | 7 => return self.function(takes, Gives::Int),
            8 => return self.function(takes, Gives::Object),
            _ => (String::new(), self.name().to_owned(), 0, Gives::Int),
        };
        Callable { setup, code, takes, gives }
    }

    /// A function or a constructor, which currying may have left with `takes` arguments.
    pub(super) fn function(&mut self, takes: usize, gives: Gives) -> Callable {
        let rounds = if takes > 0 { self.expander.choices.pick(&[0, 0, 1, 1, 2]) } else { 0 };
        let stored: Vec<_> =
            (0..rounds).map(|_| self.expander.choices.pick(&[1, 1, 2, 0])).collect();
        let arity = takes + stored.iter().sum::<usize>();
        let word = if gives == Gives::Object { "constructor" } else { "function" };
        let (mut setup, mut code) =
            self.made(word, arity, |scene| scene.function_code(arity, gives));
        for count in stored {
            let (whole, curried) = (self.temporary(), self.temporary());
            let currying = self.curried(&whole, count);
            setup += &format!(" {code} {whole} def {currying} {curried} def");
            code = format!("{curried} .");
        }
        Callable { setup, code, takes, gives }
    }

    /// The code block of a function.
    fn function_code(&mut self, arity: usize, gives: Gives) -> String {
        let exit = if gives == Gives::Int { Exit::Value } else { Exit::Nothing };
        let mut code = String::from("{ ");
        if gives == Gives::Object {
            code += &format!("{} a def {} b def ", self.expander.serial(), self.expander.serial());
        }
        for left in (0..arity).rev() {
            match self.below(5) {
                0 if left == 0 => {}
                0..3 => code += "writeln ",
                _ => code += &format!("{} def ", self.name()),
            }
        }
        let body = self.body(Place { exit, may_use: false });
        let end = match exit {
            _ if self.chance(20) => self.tail_call(exit),
            Exit::Value => self.exit(exit),
            _ => self.expander.choices.pick(&["", "", "1", "1 2", "[", "|"]).to_owned(),
        };
        format!("{code}{body} {end} }}")
    }

    /// Ends a function with a call, whose value it gives only by `return`.
    fn tail_call(&mut self, exit: Exit) -> String {
        let (callee, name) = (self.temporary(), self.name());
        self.preamble += &format!(" {{ {name} . return }} 0 function {callee} def");
        format!("{callee} : {}", if exit == Exit::Value { "return" } else { "" })
    }

    /// Code that prints what `gives` describes, and takes it off the stack.
    pub(super) fn take(&self, gives: Gives) -> &'static str {
        match gives {
            Gives::Nothing => "",
            Gives::Int => "writeln ",
            Gives::Object => "a , writeln b , writeln pop ",
        }
    }

    /// Calls a function once or twice, with a change in between.
    pub(super) fn call(&mut self) -> String {
        let gives = self.expander.choices.pick(&[Gives::Nothing, Gives::Int, Gives::Int]);
        let (takes, name) = (self.below(4), self.temporary());
        let Callable { setup, code, .. } = self.function(takes, gives);
        let mut parts = vec![format!("{setup} {code} {name} def")];
        for _ in 0..=self.below(2) {
            let call = self.expander.choices.pick(&[":", ":", ". ."]);
            parts.extend(self.chance(50).then(|| self.change()));
            parts.push(format!("{}{name} {call} {}", self.values(takes), self.take(gives)));
        }
        parts.join(" ")
    }

    /// Makes an Object or two, and calls methods on the upper. They stay on the stack, since
    /// a lookup might copy them (ruling `dup-object`).
    pub(super) fn object(&mut self) -> String {
        let (takes, class) = (self.below(3), self.temporary());
        let Callable { setup, code, .. } = self.function(takes, Gives::Object);
        let mut setup = format!("{setup} {code} {class} def");
        let count = 1 + usize::from(self.chance(30));
        let mut uses: String =
            (0..count).map(|_| format!("{}{class} : ", self.values(takes))).collect();
        for _ in 0..self.below(3) {
            let (takes, name) = (self.below(3), self.temporary());
            let gives = self.expander.choices.pick(&[Gives::Nothing, Gives::Int]);
            let method = self.function(takes, gives);
            setup += &format!(" {} {} {name} def", method.setup, method.code);
            for _ in 0..=self.below(2) {
                uses += &format!("{}{name} ; {}", self.values(takes), self.take(gives));
            }
        }
        let (field, value) = (self.temporary(), self.expander.serial());
        match self.below(8) {
            0 => {
                setup += &format!(" {{ {value} {field} def 0 return }} 0 function {field}m def");
                uses += &format!("{field}m ; pop {field} , writeln ");
            }
            1 => uses += "{ a . b . - } , writeln ",
            // A method that is called on another Object from within a method.
            3 if count == 2 => {
                setup += &format!(
                    " {{ {value} a def }} 0 function {field} def \
                     {{ {field} ; a . writeln return }} 1 function {field}m def"
                );
                uses += &format!("{field}m ; ");
            }
            2 if count == 2 => {
                return format!("{setup} {uses} = {{ 1 }} swap {{ 0 }} ifelse writeln");
            }
            _ => {}
        }
        format!("{setup} {uses}{}", self.take(Gives::Object).repeat(count))
    }
}
