//! Each word that calls, with each kind of callable.

use super::callables::{Callable, Gives};
use super::{Exit, Place, Scene};

/// A branch that must not run.
const WRONG: &str = "{ 0 writeln }";

impl Scene<'_, '_> {
    pub(super) fn control(&mut self, place: Place) -> String {
        match self.below(10) {
            0..3 => self.branch(place),
            3..7 => self.repetition(Place { may_use: false, ..place }),
            _ => self.switch(place),
        }
    }

    fn branch(&mut self, place: Place) -> String {
        let Callable { setup, code, takes, gives } = self.callable(place, false);
        let call = match self.below(6) {
            0 => format!("{code} ."),
            1 => format!("{code} {{ return }} 1 function :"),
            2 => format!("{code} {{ }} :"),
            3 => format!("{code} true if"),
            4 => format!("{code} true {WRONG} ifelse"),
            _ => format!("{WRONG} false {code} ifelse"),
        };
        format!("{setup} {}{call} {}", self.values(takes), self.take(gives))
    }

    fn repetition(&mut self, place: Place) -> String {
        let Callable { setup, code, takes, gives } = self.callable(place, false);
        // A result would be the next round's argument.
        let most = if takes > 0 && gives != Gives::Nothing { 1 } else { 3 };
        let (rounds, is_while) = (1 + self.below(most), self.chance(55));
        let counter = self.temporary();
        let test = format!("{counter} . 1 + dup {counter} globaldef {rounds} <=");
        let condition = self.condition(place, &test);
        let (first, word) = if is_while { (0, "while") } else { (1, "dowhile") };
        let (arguments, results) = (self.values(takes * rounds), self.take(gives).repeat(rounds));
        format!(
            "{first} {counter} globaldef {setup} {arguments}{code} {condition} {word} {results}"
        )
    }

    /// A callable that gives the Boolean of `test`, and may do more first.
    fn condition(&mut self, place: Place, test: &str) -> String {
        match self.below(6) {
            0 | 1 => format!("{{ {} {test} }}", self.statement(place)),
            2 => format!("{{ {test} return }} 0 function"),
            3 => {
                let body = self.body(Place { exit: Exit::Barred, may_use: false });
                format!("{{ {body} {test} return }} 0 function")
            }
            _ => format!("{{ {test} }}"),
        }
    }

    /// Its cases are tested from the top. What a body leaves is open (ruling `switch-stack`).
    fn switch(&mut self, place: Place) -> String {
        let Callable { mut setup, code, .. } = self.callable(place, true);
        let count = self.below(4);
        let chosen = self.below(count + 1);
        let mut cases = String::new();
        for index in (0..count).rev() {
            let truth = index == chosen || index > chosen && self.chance(50);
            let condition = if self.chance(15) {
                let name = self.temporary();
                setup += &format!(" {truth} {name} def");
                name
            } else {
                self.condition(place, &format!("{index} write {truth}"))
            };
            cases += &format!("{} {condition} ", if index == chosen { &code } else { WRONG });
        }
        let default = if chosen == count { &code } else { WRONG };
        format!("{setup} switch:: {cases}{default} switch")
    }
}
