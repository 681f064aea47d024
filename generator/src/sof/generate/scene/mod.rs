//! Scenes: calls, controls and modules nested in each other, which all read and write the same few
//! names. Each value is written once, so what is printed shows which binding was found.
//!
//! A scene leaves the stack as it was. It is valid by construction, as far as its writer can tell.

mod callables;
mod controls;
mod routes;

use super::expander::Expander;
use super::rule::Topic;

/// Every module defines these.
const NAMES: [&str; 3] = ["a", "b", "c"];

/// What a `return` must give at some place.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    /// There may be none.
    Barred,
    Value,
    Nothing,
}

/// Where code will run.
#[derive(Clone, Copy)]
struct Place {
    exit: Exit,
    /// Whether it runs at most once, while its own module is the running one.
    may_use: bool,
}

impl Place {
    const TOP: Self = Self { exit: Exit::Barred, may_use: true };
}

pub(super) struct Scene<'e, 'a> {
    expander: &'e mut Expander<'a>,
    /// How many more statements may hold others.
    fuel: usize,
    /// What must run first at the top level of the module that is being written.
    preamble: String,
    /// A statement to put at some place, such as one that fails.
    guest: Option<&'static str>,
}

impl<'e, 'a> Scene<'e, 'a> {
    /// A scene for the top level, which may have `guest`, a template, among its statements.
    pub(super) fn write(expander: &'e mut Expander<'a>, guest: Option<&'static str>) -> String {
        let fuel = expander.choices.between(1, 4);
        let mut scene = Self { expander, fuel, preamble: String::new(), guest };
        let (names, code) = (scene.define_names("def"), scene.nested(Place::TOP));
        let shown = NAMES.map(|name| format!("{name} . writeln")).join(" ");
        format!("{names} {} {code} {shown}", scene.preamble)
    }

    /// A statement for any place at which the names are defined.
    pub(super) fn aside(expander: &'e mut Expander<'a>) -> String {
        let mut scene = Self { expander, fuel: 1, preamble: String::new(), guest: None };
        let code = scene.statement(Place::TOP);
        format!("{} {code}", scene.preamble)
    }

    fn below(&mut self, count: usize) -> usize {
        self.expander.choices.below(count)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.expander.choices.chance(percent)
    }

    fn name(&mut self) -> &'static str {
        self.expander.choices.pick(&["a", "a", "a", "b", "b", "c"])
    }

    /// A name that nothing else has.
    fn temporary(&mut self) -> String {
        format!("t{}", self.expander.serial())
    }

    fn values(&mut self, count: usize) -> String {
        (0..count).map(|_| format!("{} ", self.expander.serial())).collect()
    }

    fn define_names(&mut self, word: &str) -> String {
        NAMES.map(|name| format!("{} {name} {word}", self.expander.serial())).join(" ")
    }

    /// Mostly a write, something that holds further statements, and a read.
    fn body(&mut self, place: Place) -> String {
        let mut parts = Vec::new();
        parts.extend(self.chance(60).then(|| self.change()));
        parts.push(self.statement(place));
        parts.extend(self.chance(25).then(|| self.statement(place)));
        parts.extend(self.chance(60).then(|| self.show()));
        parts.join(" ")
    }

    fn statement(&mut self, place: Place) -> String {
        match self.below(12) {
            0..8 if self.fuel > 0 => self.nested(place),
            _ if let Some(guest) = self.guest.take() => self.expander.text(guest),
            0..3 | 8 if place.exit != Exit::Barred => self.early_exit(place),
            3 => self.expander.text("$int writeln"),
            4..7 | 9 => self.change(),
            _ => self.show(),
        }
    }

    fn nested(&mut self, place: Place) -> String {
        self.fuel = self.fuel.saturating_sub(1);
        let code = match self.below(12) {
            0 | 1 if self.expander.has(Topic::Modules) && place.may_use => self.import(),
            0..6 => self.control(place),
            6..9 => self.call(),
            _ => self.object(),
        };
        // A value beneath it shows whether it left or took one.
        if self.chance(40) { format!("{} {code} writeln", self.expander.serial()) } else { code }
    }

    fn show(&mut self) -> String {
        format!("{} . writeln", self.name())
    }

    fn change(&mut self) -> String {
        let (name, value) = (self.name(), self.expander.serial());
        match self.below(10) {
            0..4 => format!("{value} {name} def"),
            4..6 => format!("{value} {name} globaldef"),
            6 | 7 => format!("{name} {value}00 +"),
            8 => format!("{name} . {value}00 + {name} def"),
            _ => format!("{} . {name} def", self.name()),
        }
    }

    /// Code that leaves the function, with values and markers that must go with it.
    fn exit(&mut self, exit: Exit) -> String {
        let leftovers = self.expander.choices.pick(&["", "", "", "1", "1 2", "[ 1", "|", "1 |"]);
        match (exit, self.below(3)) {
            // Each fair reading has one of the two words (ruling `return-nothing`).
            (Exit::Nothing, 0) => format!("{leftovers} return:0 return:nothing"),
            (Exit::Nothing, _) => format!("{leftovers} return:nothing return:0"),
            (_, 0) => format!("{leftovers} {} . return", self.name()),
            _ => format!("{leftovers} {} return", self.expander.serial()),
        }
    }

    fn early_exit(&mut self, place: Place) -> String {
        let exit = self.exit(place.exit);
        match self.below(4) {
            0 => format!("{{ {exit} }} false if"),
            1 => format!("{{ {exit} }} true if"),
            _ => exit,
        }
    }

    /// Writes a module with the code that `write` gives, and returns the code that uses it.
    fn module(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        self.expander.library.open(&mut self.expander.choices);
        let outer = std::mem::take(&mut self.preamble);
        let (names, code) = (self.define_names("def"), write(self));
        let preamble = std::mem::replace(&mut self.preamble, outer);
        format!("{} use", self.expander.library.close(format!("{names} {preamble} {code}")))
    }

    /// Uses a module that exports some of the names that its user has too.
    fn import(&mut self) -> String {
        let import = self.module(|scene| {
            let mut parts = Vec::new();
            for _ in 0..=scene.below(3) {
                let (name, value) = (scene.name(), scene.expander.serial());
                parts.push(match scene.below(6) {
                    0 => format!("{value} {name} dexport"),
                    1 => format!("{{ {value} {name} dexport }} 0 function ."),
                    2 => format!("{{ {value} {name} def {name} export }} 0 function ."),
                    3 => format!("{name} export {}", scene.change()),
                    _ => format!("{} {name} export", scene.body(Place::TOP)),
                });
            }
            parts.join(" ")
        });
        let (change, show) = (self.change(), self.show());
        match self.below(8) {
            0 | 1 => format!("{{ {change} {import} {show} }} 0 function ."),
            2 => format!("{{ {change} {import} {show} }} 0 constructor . pop"),
            _ => import,
        }
    }
}
