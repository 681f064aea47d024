//! The routes by which a callable reaches the place where it is called.

use super::{Place, Scene};
use crate::sof::generate::rule::Topic;

/// Code that must run first, and code that then pushes the callable.
type Route = (String, String);

impl Scene<'_, '_> {
    /// A code block. It runs in the scope of its caller, wherever it was written.
    pub(super) fn block(&mut self, place: Place) -> Route {
        let is_direct = self.chance(60);
        let write = |scene: &mut Self| {
            format!("{{ {} }}", scene.body(Place { may_use: place.may_use && is_direct, ..place }))
        };
        if is_direct { (String::new(), write(self)) } else { self.route(write) }
    }

    /// What `word` makes of the code block that `write` gives. It keeps the globals of the module
    /// in which that word runs.
    pub(super) fn made(
        &mut self,
        word: &str,
        arity: usize,
        write: impl FnOnce(&mut Self) -> String,
    ) -> Route {
        if self.expander.has(Topic::Modules) && self.chance(15) {
            let maker = self.exported(|_| format!("{{ {word} return }} 2 function"));
            return self.route_at_home(|scene| format!("{} {arity} {maker} :", write(scene)));
        }
        self.route(|scene| format!("{} {arity} {word}", write(scene)))
    }

    /// Code that curries the function `name` with `count` values, here or in a module.
    pub(super) fn curried(&mut self, name: &str, count: usize) -> String {
        let currying = format!("| {}{name} :", self.values(count));
        let wrapped = format!("{{ {name} def {currying} return }} 1 function");
        match self.below(4) {
            0 if self.expander.has(Topic::Modules) => {
                format!("{name} . {} :", self.exported(|_| wrapped))
            }
            0 | 1 => format!("{name} . {wrapped} ."),
            _ => currying,
        }
    }

    fn route(&mut self, write: impl FnOnce(&mut Self) -> String) -> Route {
        if !self.expander.has(Topic::Modules) || self.chance(45) {
            return self.route_at_home(write);
        }
        let code = if self.chance(35) {
            let factory = |scene: &mut Self| format!("{{ {} return }} 0 function", write(scene));
            format!("{} :", self.exported(factory))
        } else {
            format!("{} .", self.exported(write))
        };
        (String::new(), code)
    }

    fn route_at_home(&mut self, write: impl FnOnce(&mut Self) -> String) -> Route {
        let (code, name) = (write(self), self.temporary());
        let code = match self.below(10) {
            0 | 1 => return (format!("{code} {name} def"), format!("{name} .")),
            // What the maker had defined is gone by the time of the call.
            2 => format!("{{ {} {code} return }} 0 function .", self.change()),
            3 => format!("{code} {{ return }} 1 function ."),
            4 => format!("{code} {{ {name} def }} 1 constructor . {name} , swap pop"),
            _ => code,
        };
        (String::new(), code)
    }

    /// A name that the preamble imports, for the value that `write` pushes in a new module.
    fn exported(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let name = self.temporary();
        let export = |scene: &mut Self| {
            let (value, later) = (write(scene), scene.chance(30).then(|| scene.change()));
            let words = if scene.chance(50) { "dexport" } else { &format!("def {name} export") };
            format!("{value} {name} {words} {}", later.unwrap_or_default())
        };
        let import = if self.chance(25) {
            self.module(|scene| format!("{} {name} export", scene.module(export)))
        } else {
            self.module(export)
        };
        self.preamble += &format!(" {import}");
        name
    }
}
